//! Graphs that are given by groups.

use hypercover::{Algorithm, Config, Graph, Problem, Solver};
use hypercover_engine::checkpoint::Checkpoint;
use hypercover_graph::oracle::small_hypergraphs;
use hypercover_graph::{Adjacency, Rng};
use rand::{RngExt, SeedableRng};

fn packing() -> Config {
    Config::default().problem(Problem::IndependentSet).threads(2).islands(2).seed(1)
}

/// So many bids for few lots that they stay groups.
fn auction(bids: usize, lots: usize, seed: u64) -> Graph {
    let rng = &mut Rng::seed_from_u64(seed);
    let sets = Vec::from_iter((0..bids).map(|_| [(); 4].map(|()| rng.random_range(0..lots))));
    Graph::from_sets(sets)
        .unwrap()
        .with_weights((0..bids).map(|_| rng.random_range(300..400)))
        .unwrap()
}

#[test]
fn groups_and_their_edges_give_the_same_optimum_under_constraints() {
    for (index, (groups, mut rng)) in small_hypergraphs(240, 24).enumerate() {
        let count = groups.vertex_count();
        let members = groups.members().iter().map(|group| group.iter().map(|&v| v as usize));
        let edges = groups.expanded();
        let edges = edges.edges().map(|(u, v)| (u as usize, v as usize));
        let weights = Vec::from_iter((0..count).map(|_| rng.random_range(-1..9)));
        let graphs =
            [Graph::from_groups(count, members), Graph::from_edges(count, edges)].map(|graph| {
                if index % 2 == 0 {
                    graph.unwrap()
                } else {
                    graph.unwrap().with_weights(weights.clone()).unwrap()
                }
            });
        let problem = [Problem::Cover, Problem::IndependentSet, Problem::Clique][index % 3];
        let [include, exclude] =
            [(); 2].map(|()| Vec::from_iter((0..count).filter(|_| rng.random_bool(0.05))));
        let config = packing().problem(problem).epochs(100);
        let [given, expanded] = graphs.each_ref().map(|graph| {
            let outcome =
                Solver::new(graph, &config).include(&include).exclude(&exclude).solve().ok()?;
            assert!(
                outcome.optimal
                    && graphs.iter().all(|it| it.check(problem, &outcome.solution).is_ok())
            );
            Some((outcome.weight.unwrap_or(outcome.size.into()), outcome.edges))
        });
        assert_eq!(given, expanded, "{index}");
    }
}

#[test]
fn large_groups_are_solved_without_their_edges() {
    let graph = auction(6000, 16, 1);
    let outcome = Solver::new(&graph, &packing().epochs(500)).solve().unwrap();
    assert!(outcome.optimal && outcome.size >= 4);
    assert_eq!((outcome.groups, outcome.edges), (Some(16), None));
}

#[test]
fn beliefs_beat_the_other_searches_on_a_large_auction_and_resume_exactly() {
    let (graph, folder) = (auction(30_000, 3000, 1), tempfile::tempdir().unwrap());
    let config = packing().set("auto.climb_share", "0").unwrap();
    let solve =
        |config: Config, epochs| Solver::new(&graph, &config.epochs(epochs)).solve().unwrap();
    let with = solve(config.clone(), 60);
    let without =
        solve(config.clone().set("auto.disable", r#"["beliefs-on-groups"]"#).unwrap(), 60);
    assert!(with.weight.as_ref().unwrap().to_f64() > 1.01 * without.weight.unwrap().to_f64());
    let saving = config.checkpoint(folder.path().join("state"));
    let [_, resumed] = [9, 60].map(|epochs| solve(saving.clone(), epochs));
    assert_eq!(resumed.solution, with.solution);
}

#[test]
fn a_run_on_groups_resumes_as_if_it_had_never_stopped_and_refuses_other_groups() {
    let (graph, folder) = (auction(4000, 100, 1), tempfile::tempdir().unwrap());
    let config = packing().set("auto.climb_share", "0").unwrap();
    let straight = Solver::new(&graph, &config.clone().epochs(24)).solve().unwrap();
    let path = folder.path().join("state");
    let saving =
        config.set("checkpoint", path.to_str().unwrap()).unwrap().set("resume", "true").unwrap();
    let runs = [7, 15, 24]
        .map(|epochs| Solver::new(&graph, &saving.clone().epochs(epochs)).solve().unwrap());
    assert!(!straight.optimal);
    assert_eq!(
        (&runs[2].solution, &runs[2].weight_bound),
        (&straight.solution, &straight.weight_bound)
    );
    let error = Solver::new(&auction(4000, 100, 2), &saving.epochs(1)).solve().unwrap_err();
    assert!(error.to_string().contains("a different graph"), "{error}");
}

#[test]
fn islands_store_no_copy_of_the_groups_and_derive_it_exactly() {
    let (graph, folder) = (auction(3000, 600, 1), tempfile::tempdir().unwrap());
    let config = packing().islands(8).set("auto.climb_share", "0").unwrap();
    let only = r#"["ejection-chains", "diving", "clique-lp"]"#;
    let config = config.set("auto.only", only).unwrap();
    let state = |name: &str, stops: &[u64]| {
        let path = folder.path().join(name);
        for &epochs in stops {
            Solver::new(&graph, &config.clone().checkpoint(&path).epochs(epochs)).solve().unwrap();
        }
        let state = Checkpoint::read(std::fs::File::open(&path).unwrap()).unwrap().state;
        std::fs::read(path).unwrap()[state.start as usize..state.end as usize].to_vec()
    };
    let straight = state("straight", &[12]);
    assert!(straight == state("broken", &[3, 5, 6, 9, 12]));
    assert!(straight.len() < 500_000, "{}", straight.len());
}

#[test]
fn islands_that_anneal_trade_their_present_covers_unless_nobody_may_leave() {
    let graph = auction(4000, 100, 1);
    let migrants = |count: &str| {
        let config = packing().epochs(12).set("auto.pots", "false").unwrap();
        let config = config.set("auto.only", r#"["ejection-chains"]"#).unwrap();
        let config = config.set("migration.count", count).unwrap();
        Solver::new(&graph, &config).solve().unwrap().traffic.accepted
    };
    // A champion leaves at most once for each search, and there are fewer than ten of those.
    assert!(migrants("1") > 40 && migrants("0") == 0);
}

#[test]
fn the_papers_algorithms_get_edges_if_those_fit() {
    let config = packing().algorithm(Algorithm::Bddga).epochs(2);
    let small = auction(100, 30, 1);
    let outcome = Solver::new(&small, &config).solve().unwrap();
    assert!(outcome.size > 3 && small.check(Problem::IndependentSet, &outcome.solution).is_ok());
    let one_lot = Graph::from_sets(std::iter::repeat_n(["lot"], 100_000)).unwrap();
    let error = Solver::new(&one_lot, &config).solve().unwrap_err();
    assert!(error.to_string().contains("needs the groups' edges"), "{error}");
    assert_eq!(Solver::new(&one_lot, &packing()).solve().unwrap().size, 1);
    assert!(Graph::from_groups(2, [[0, 2]]).is_err());
}
