//! Codes, whose best solutions are unions of orbits.

use hypercover::{Config, Graph, Problem, Solver};

/// The words of `length` bits with so many `ones`. Two clash if they differ in only two places.
fn constant_weight(length: u32, ones: u32) -> Graph {
    let words = Vec::from_iter((0..1u32 << length).filter(|word| word.count_ones() == ones));
    let pairs = (0..words.len()).flat_map(|v| (0..v).map(move |u| (u, v)));
    let clashes = pairs.filter(|&(u, v)| (words[u] ^ words[v]).count_ones() < 4);
    Graph::from_edges(words.len(), clashes).unwrap()
}

/// The same as groups: the words that share all but one of their ones.
fn as_groups(length: u32, ones: u32) -> Graph {
    let with = |ones| (0..1u32 << length).filter(move |word| word.count_ones() == ones);
    let words = Vec::from_iter(with(ones));
    let holders = |item: u32| {
        let others = (0..length).map(move |place| item | 1 << place);
        Vec::from_iter(others.filter_map(|word| words.binary_search(&word).ok()))
    };
    Graph::from_groups(words.len(), with(ones - 1).map(holders)).unwrap()
}

#[test]
fn orbits_find_a_code_that_the_other_searches_miss() {
    for (graph, best) in [(constant_weight(14, 5), 169), (as_groups(16, 6), 616)] {
        let config =
            Config::default().problem(Problem::IndependentSet).seed(1).islands(2).epochs(100);
        let size = |config: Config| Solver::new(&graph, &config.target(best)).solve().unwrap().size;
        assert!(size(config.clone()) >= best);
        assert!(size(config.set("auto.disable", r#"["orbits"]"#).unwrap()) < best);
    }
}

#[test]
fn a_search_of_subgroups_resumes_exactly() {
    resumes_exactly(&constant_weight(12, 5));
    resumes_exactly(&as_groups(16, 6));
}

fn resumes_exactly(graph: &Graph) {
    let folder = tempfile::tempdir().unwrap();
    let config = Config::default().problem(Problem::IndependentSet).seed(1).islands(3);
    // A broken run would keep what the hill climbs at its stops have gained.
    let config = config.set("auto.climb_share", "0").unwrap();
    let run = |name: &str, stops: &[u64]| {
        let config = config.clone().checkpoint(folder.path().join(name));
        let solve = |&epochs: &u64| Solver::new(graph, &config.clone().epochs(epochs)).solve();
        let outcomes = Vec::from_iter(stops.iter().map(|epochs| solve(epochs).unwrap()));
        let stored = hypercover_engine::checkpoint::Checkpoint::read(
            std::fs::File::open(folder.path().join(name)).unwrap(),
        )
        .unwrap();
        (outcomes[stops.len() - 1].solution.clone(), stored.elites)
    };
    assert_eq!(run("broken", &[3, 9, 14, 15, 21, 30, 37, 44, 50]), run("whole", &[50]));
}
