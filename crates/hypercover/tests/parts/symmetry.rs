//! Codes, whose best solutions are unions of orbits.

use hypercover::{Config, Graph, Problem, Solver};

/// The words of `length` bits with so many `ones`. Two clash if they differ in only two places.
fn constant_weight(length: u32, ones: u32) -> Graph {
    let words = Vec::from_iter((0..1u32 << length).filter(|word| word.count_ones() == ones));
    let pairs = (0..words.len()).flat_map(|v| (0..v).map(move |u| (u, v)));
    let clashes = pairs.filter(|&(u, v)| (words[u] ^ words[v]).count_ones() < 4);
    Graph::from_edges(words.len(), clashes).unwrap()
}

#[test]
fn orbits_find_a_code_that_the_other_searches_miss() {
    let graph = constant_weight(14, 5);
    let config = Config::default().problem(Problem::IndependentSet).seed(1).islands(2).epochs(100);
    let size = |config: Config| Solver::new(&graph, &config.target(169)).solve().unwrap().size;
    assert!(size(config.clone()) >= 169);
    assert!(size(config.set("auto.disable", r#"["orbits"]"#).unwrap()) < 169);
}

#[test]
fn a_search_of_subgroups_resumes_exactly() {
    let (graph, folder) = (constant_weight(12, 5), tempfile::tempdir().unwrap());
    let config = Config::default().problem(Problem::IndependentSet).seed(1).islands(3);
    let run = |name: &str, stops: &[u64]| {
        let config = config.clone().checkpoint(folder.path().join(name));
        let solve = |&epochs: &u64| Solver::new(&graph, &config.clone().epochs(epochs)).solve();
        let outcomes = Vec::from_iter(stops.iter().map(|epochs| solve(epochs).unwrap()));
        let stored = hypercover_engine::checkpoint::Checkpoint::read(
            std::fs::File::open(folder.path().join(name)).unwrap(),
        )
        .unwrap();
        (outcomes[stops.len() - 1].solution.clone(), stored.elites)
    };
    assert_eq!(run("broken", &[9, 14, 15, 21, 30]), run("whole", &[30]));
}
