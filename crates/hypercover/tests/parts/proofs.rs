//! The methods of proof together, on the islands.

use hypercover::{Config, Problem, StopReason};
use hypercover_engine::checkpoint::Checkpoint;
use hypercover_graph::oracle::{optimum, random_graph};
use hypercover_graph::{Graph, Rng, Vertex, generate};
use hypercover_portfolio::{Family, SUBSOLVERS};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::graphs::{TRIANGULAR, config, rng, solve, torus, union};

fn with_proof(config: Config, effort: &str) -> Config {
    config.set("auto.proof", effort).unwrap()
}

/// Disables all that can give a bound, except for the subsolvers that are `kept`.
fn proving_by(config: &Config, kept: &[&str]) -> Config {
    let provers = [Family::Satisfiability, Family::Relaxation, Family::Exact];
    let others =
        SUBSOLVERS.iter().filter(|row| provers.contains(&row.family) && !kept.contains(&row.name));
    let names = Vec::from_iter(others.map(|row| row.name));
    config.clone().set("auto.disable", &format!("{names:?}")).unwrap()
}

/// A graph whose proof takes some twenty epochs of one island.
fn provable() -> Graph {
    random_graph(220, 0.24, &mut rng())
}

#[test]
fn every_effort_brackets_the_optimum_without_reductions() {
    for seed in 0..40 {
        let mut rng = Rng::seed_from_u64(seed);
        let graph = random_graph(rng.random_range(35..50), rng.random_range(0.1..0.4), &mut rng);
        let plain = config(Problem::Cover, 10).seed(seed).set("auto.reductions", "false").unwrap();
        let best = optimum(&graph).size();
        for effort in ["balanced", "always"] {
            let outcome = solve(&graph, &with_proof(plain.clone(), effort));
            assert_eq!((outcome.size, outcome.bound), (best, best), "seed {seed}");
        }
    }
}

#[test]
fn each_kind_of_graph_is_proven_by_the_subsolver_that_is_meant_for_it() {
    let mut rng = rng();
    let strip =
        (0..3000u32).flat_map(|v| (0..3).map(move |_| v)).map(|v| (v, v + rng.random_range(1..12)));
    let strip = Graph::from_edges(3012, &Vec::from_iter(strip));
    // The complement of a Mycielski graph has sets of 2 and needs 4 cliques.
    let ring = (0..5).flat_map(|v: Vertex| {
        [(v, (v + 1) % 5), (v + 5, (v + 1) % 5), (v + 5, (v + 4) % 5), (v + 5, 10)]
    });
    let cluster = Graph::from_edges(11, &Vec::from_iter(ring)).complement();
    let ties = generate::gnm(440, 700, &mut rng).unwrap();
    let clusters = union(&[&cluster; 40], ties.edges().filter(|(u, v)| u % 11 > 1 || v % 11 > 1));
    let mut order = Vec::from_iter(0..72 * 72);
    order.shuffle(&mut rng);
    let lattice = torus(72, TRIANGULAR).induced(&order);
    let cases = [
        ("branch-and-bound", provable()),
        ("tree-decomposition", strip),
        ("clusters", clusters),
        ("clique-lp", lattice),
    ];
    let all = config(Problem::IndependentSet, 150);
    for (subsolver, graph) in cases {
        let alone = solve(&graph, &proving_by(&all, &[subsolver]));
        assert!(alone.optimal && solve(&graph, &all).optimal, "{subsolver}");
        let without = solve(&graph, &proving_by(&all, &[]).epochs(alone.epochs));
        assert!(!without.optimal, "{subsolver}");
    }
}

#[test]
fn islands_share_a_proof_the_same_way_on_any_number_of_threads() {
    let (graph, config) = (provable(), with_proof(config(Problem::Cover, 500), "always"));
    let alone = solve(&graph, &config.clone().islands(1));
    let [one, three] =
        [1, 3].map(|threads| solve(&graph, &config.clone().islands(4).threads(threads)));
    assert!(
        alone.optimal && one.optimal && 2 * one.epochs < alone.epochs,
        "{} and {}",
        one.epochs,
        alone.epochs
    );
    assert_eq!((one.epochs, one.solution), (three.epochs, three.solution));
}

#[test]
fn a_proof_survives_a_restart_even_on_other_islands() {
    let (graph, folder) = (provable(), tempfile::tempdir().unwrap());
    let config = |name: &str| {
        with_proof(config(Problem::Cover, 500), "always")
            .islands(1)
            .checkpoint(folder.path().join(name))
    };
    let state = |name: &str| {
        let bytes = std::fs::read(folder.path().join(name)).unwrap();
        let state = Checkpoint::read(std::io::Cursor::new(&bytes)).unwrap().state;
        bytes[state.start as usize..state.end as usize].to_vec()
    };
    let whole = solve(&graph, &config("whole")).epochs;
    let most = 4 * whole / 5;
    solve(&graph, &config("straight").epochs(most));
    for epochs in [most / 3, most / 2, most] {
        assert_eq!(solve(&graph, &config("broken").epochs(epochs)).stop_reason, StopReason::Epochs);
    }
    assert!(state("straight") == state("broken"));
    // Another seed leaves the islands aside, so only the lemmas carry over.
    let resumed = solve(&graph, &config("broken").seed(2));
    assert!(resumed.optimal && resumed.epochs - most < whole / 2, "{} and {whole}", resumed.epochs);
}
