//! Cliques in networks with an uneven dense core, one neighbourhood at a time.

use hypercover::{Config, Graph, Problem, Solver};
use hypercover_graph::Rng;
use rand::{RngExt, SeedableRng};

/// Random points in a cube of five dimensions, joined if they are close.
fn network(vertices: usize, seed: u64) -> Graph {
    let rng = &mut Rng::seed_from_u64(seed);
    let points = Vec::from_iter((0..vertices).map(|_| rng.random::<[f64; 5]>()));
    let distance = |u: usize, v: usize| {
        (0..5).map(|axis| (points[u][axis] - points[v][axis]).powi(2)).sum::<f64>()
    };
    let pairs = (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v)));
    Graph::from_edges(vertices, pairs.filter(|&(u, v)| distance(u, v) < 0.5)).unwrap()
}

fn only(subsolvers: &str) -> Config {
    let config = Config::default().problem(Problem::Clique).seed(1).islands(3).epochs(2000);
    config.set("auto.only", subsolvers).unwrap()
}

#[test]
fn the_neighbourhoods_prove_what_one_tree_proves() {
    for seed in 0..4 {
        let mut graph = network(500, seed);
        if seed % 2 == 1 {
            graph.set_weights((0..500u32).map(|v| 1 + v % 20)).unwrap();
        }
        let solve = |subsolvers| Solver::new(&graph, &only(subsolvers)).solve().unwrap();
        let (split, whole) = (solve(r#"["neighbourhoods"]"#), solve(r#"["branch-and-bound"]"#));
        assert!(split.optimal && whole.optimal && split.epochs > 0);
        assert_eq!((split.weight, seed % 2 == 1 || split.size == whole.size), (whole.weight, true));
    }
}

#[test]
fn without_a_proof_in_reach_the_bound_keeps_falling() {
    let rng = &mut Rng::seed_from_u64(1);
    let chances = Vec::from_iter((0..900).map(|_| rng.random_range(0.6..1.0)));
    let pairs = (0..chances.len()).flat_map(|v| (0..v).map(move |u| (u, v)));
    let edges = Vec::from_iter(pairs.filter(|&(u, v)| rng.random_bool(chances[u] * chances[v])));
    let graph = Graph::from_edges(chances.len(), edges).unwrap();
    let config = only(r#"["neighbourhoods"]"#).islands(1);
    let bound = |epochs| Solver::new(&graph, &config.clone().epochs(epochs)).solve().unwrap().bound;
    let bounds = [3, 60, 300].map(bound);
    assert!(bounds.is_sorted_by(|a, b| a > b), "{bounds:?}");
}
