//! Every algorithm and problem through the public API, against brute force where that reaches.

use hypercover::{Algorithm, Cancel, Config, Graph, Outcome, Problem, Solver, StopReason};
use hypercover_graph::oracle::{optimum, random_graph, small_graphs};
use hypercover_graph::{Rng, generate};
use rand::{RngExt, SeedableRng};

fn public(graph: &hypercover_graph::Graph) -> Graph {
    Graph::from_edges(graph.vertex_count(), graph.edges().map(|(u, v)| (u as usize, v as usize)))
        .unwrap()
}

fn random(vertices: u32, edges: u64) -> Graph {
    public(&generate::gnm(vertices, edges, &mut Rng::seed_from_u64(1)).unwrap())
}

/// A grid with a random diagonal in each square: sparse, local, and hardly reducible.
fn mesh(side: usize) -> Graph {
    let mut rng = Rng::seed_from_u64(1);
    let links = (0..side * side).flat_map(|v| {
        [
            (v, v + 1),
            (v, v + side),
            if rng.random() { (v, v + side + 1) } else { (v + 1, v + side) },
        ]
    });
    Graph::from_edges(side * side + side + 1, links).unwrap()
}

fn solve(graph: &Graph, config: &Config) -> Outcome {
    Solver::new(graph, config).solve().unwrap()
}

fn algorithms() -> impl Iterator<Item = Algorithm> {
    Algorithm::WORDS.iter().map(|word| word.parse().unwrap())
}

#[test]
fn auto_solves_all_three_problems_with_loops() {
    for (graph, mut rng) in small_graphs(60, 30) {
        let count = graph.vertex_count();
        let (loops, kept): (Vec<_>, Vec<_>) = graph.vertices().partition(|_| rng.random_bool(0.1));
        let edges = graph.edges().chain(loops.iter().map(|&v| (v, v)));
        let input = Graph::from_edges(count, edges.map(|(u, v)| (u as usize, v as usize))).unwrap();
        let cover = loops.len() + optimum(&graph.induced(&kept)).size();
        let clique = count - optimum(&graph.complement()).size();
        for (problem, best) in [
            (Problem::Cover, cover),
            (Problem::IndependentSet, count - cover),
            (Problem::Clique, clique),
        ] {
            let outcome = solve(&input, &Config::default().problem(problem).threads(1));
            assert_eq!(
                (outcome.size, outcome.bound, outcome.stop_reason),
                (best, best, StopReason::Optimal)
            );
            input.check(problem, &outcome.solution).unwrap();
        }
    }
}

#[test]
fn every_algorithm_brackets_the_optimum() {
    let tiny = [Graph::from_edges(0, []).unwrap(), Graph::from_edges(1, []).unwrap()]
        .map(|graph| (graph, 0));
    let small = [0.1, 0.5].map(|density| random_graph(28, density, &mut Rng::seed_from_u64(2)));
    for (graph, best) in
        small.iter().map(|graph| (public(graph), optimum(graph).size())).chain(tiny)
    {
        for algorithm in algorithms() {
            let config = Config::default()
                .algorithm(algorithm)
                .epochs(1)
                .islands(1)
                .seed(1)
                .set("auto.reductions", "false")
                .unwrap();
            let outcome = solve(&graph, &config);
            graph.check(Problem::Cover, &outcome.solution).unwrap();
            assert!(
                outcome.bound <= best && best <= outcome.size && outcome.size <= 2 * best,
                "{algorithm}"
            );
            let is_one_pass =
                outcome.evaluations <= 1 && outcome.stop_reason == StopReason::Completed;
            assert!(
                is_one_pass || outcome.size <= best + 1,
                "{algorithm} stops at {}, not {best}",
                outcome.size
            );
        }
    }
}

#[test]
fn epochs_give_one_result_on_any_number_of_threads() {
    let cases = [
        (random(400, 12_000), Algorithm::Auto),
        (mesh(60), Algorithm::Auto),
        (random(3000, 12_000), Algorithm::Auto),
        (random(300, 900), Algorithm::HpgaHc),
        (random(300, 900), Algorithm::IslandGa),
    ];
    for (graph, algorithm) in cases {
        let config = Config::default()
            .algorithm(algorithm)
            .seed(7)
            .islands(5)
            .epochs(5)
            .set("auto.window", "400")
            .unwrap();
        let runs = [1, 2, 5].map(|threads| solve(&graph, &config.clone().threads(threads)));
        assert!(runs[0].stop_reason == StopReason::Epochs && runs[0].epochs == 5);
        assert!(
            runs.iter()
                .all(|run| run.solution == runs[0].solution
                    && run.evaluations == runs[0].evaluations),
            "{algorithm}"
        );
    }
}

#[test]
fn a_resumed_run_ends_like_one_that_was_never_stopped() {
    let mut interrupted = 0;
    let sparse = algorithms().map(|algorithm| (random(300, 1000), algorithm));
    for (graph, algorithm) in sparse.chain(
        [mesh(60), random(400, 12_000), random(3000, 12_000)].map(|graph| (graph, Algorithm::Auto)),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let config = Config::default()
            .algorithm(algorithm)
            .seed(3)
            .islands(2)
            .epochs(6)
            .set("auto.window", "400")
            .unwrap();
        let [straight, broken] =
            ["straight", "broken"].map(|name| config.clone().checkpoint(folder.path().join(name)));
        let expected = solve(&graph, &straight);

        let cancel = Cancel::new();
        let stop_soon = |progress: &hypercover::Progress| {
            if progress.epochs() >= 1 {
                cancel.cancel()
            }
        };
        let stopped = Solver::new(&graph, &broken.clone().threads(1))
            .cancel_with(cancel.clone())
            .on_progress(stop_soon)
            .solve()
            .unwrap();
        interrupted +=
            usize::from(stopped.stop_reason == StopReason::Interrupted && stopped.epochs < 6);
        let resumed = solve(&graph, &broken.threads(3));
        assert_eq!(
            (&resumed.solution, resumed.epochs),
            (&expected.solution, expected.epochs),
            "{algorithm}"
        );

        // The islands themselves must be the same too, not just their best.
        let state = |name| {
            let bytes = std::fs::read(folder.path().join(name)).unwrap();
            let state =
                hypercover_engine::checkpoint::Checkpoint::read(std::io::Cursor::new(&bytes))
                    .unwrap()
                    .state;
            bytes[state.start as usize..state.end as usize].to_vec()
        };
        assert!(state("straight") == state("broken"), "{algorithm}");
    }
    assert!(interrupted >= 12, "only {interrupted} runs were stopped midway");
}

#[test]
fn the_result_is_never_worse_than_the_initial_solution() {
    let graph = random(500, 2000);
    let good = solve(&graph, &Config::default().epochs(5).islands(2).seed(1));
    for algorithm in algorithms() {
        let config = Config::default().algorithm(algorithm).epochs(1).islands(1);
        assert!(
            Solver::new(&graph, &config).initial(&good.solution).solve().unwrap().size <= good.size,
            "{algorithm}"
        );
    }
    let error = Solver::new(&graph, &Config::default()).initial(&[0]).solve().unwrap_err();
    assert!(error.to_string().contains("is not covered"));
}

#[test]
fn islands_add_their_gains_up() {
    let graph = mesh(200);
    let together = Config::default()
        .seed(1)
        .islands(4)
        .epochs(8)
        .set("auto.window", "1000")
        .unwrap()
        .set("auto.climb_share", "0")
        .unwrap();
    let apart = together
        .clone()
        .set("auto.pots", "false")
        .unwrap()
        .set("topology.shape", "isolated")
        .unwrap();
    let [together, apart] = [together, apart].map(|config| solve(&graph, &config));
    assert!(
        together.size < apart.size && apart.traffic.migrations == 0,
        "{} and {}",
        together.size,
        apart.size
    );
}

#[test]
fn a_run_that_is_cancelled_before_it_starts_still_has_a_solution() {
    let (graph, cancel) = (random(500, 2000), Cancel::new());
    cancel.cancel();
    for algorithm in [Algorithm::Auto, Algorithm::HpgaHc] {
        let outcome = Solver::new(&graph, &Config::default().algorithm(algorithm))
            .cancel_with(cancel.clone())
            .solve()
            .unwrap();
        assert!(outcome.stop_reason == StopReason::Interrupted && outcome.size < 400);
    }
}
