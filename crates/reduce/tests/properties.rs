//! Reductions and bounds against brute force.

use hypercover_graph::oracle::{optimum, random_cover, small_graphs};
use hypercover_graph::{Cost, Effort, Graph, Rng, Work, generate};
use hypercover_reduce::{Kernel, Partition, Rule, bound};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// Checks a kernel, and tells whether it is smaller than the graph.
fn check(graph: &Graph, rules: &[Rule], work: Work, rng: &mut Rng) -> bool {
    let kernel = Kernel::new(graph, rules, &mut Effort::new(work));
    assert_eq!(optimum(kernel.graph()) + kernel.offset(), optimum(graph), "{rules:?} on {graph:?}");
    let cover = random_cover(kernel.graph(), rng);
    let lifted = kernel.lift(&cover);
    assert!(graph.is_covered_by(&lifted), "{rules:?} on {graph:?}");
    assert_eq!(Cost::of(&lifted), Cost::of(&cover) + kernel.offset());
    assert_eq!(kernel.project(&lifted), cover);
    assert!(kernel.graph().is_covered_by(&kernel.project(&random_cover(graph, rng))));
    kernel.graph().vertex_count() < graph.vertex_count()
}

#[test]
fn each_rule_applies_and_keeps_the_optimum() {
    for rule in Rule::ALL.into_iter().filter(|&rule| rule != Rule::Component) {
        let shrunk = small_graphs(3000, 16)
            .filter(|(graph, rng)| check(graph, &[rule], Work::MAX, &mut rng.clone()));
        assert!(shrunk.count() >= 10, "{rule:?} was hardly tested");
    }
}

#[test]
fn any_mix_of_rules_on_any_budget_keeps_the_optimum() {
    for (graph, mut rng) in small_graphs(4000, 30) {
        let rules: Vec<_> = Rule::ALL.into_iter().filter(|_| rng.random_bool(0.6)).collect();
        check(&graph, &rules, 1 << rng.random_range(6..24), &mut rng);
    }
}

#[test]
fn the_crown_rule_solves_a_grid() {
    let links =
        |v: u32| [(v, if v % 30 < 29 { v + 1 } else { v }), (v, if v < 870 { v + 30 } else { v })];
    let grid = Graph::from_edges(900, &(0..900).flat_map(links).collect::<Vec<_>>());
    let kernel = Kernel::new(&grid, &[Rule::Crown], &mut Effort::new(Work::MAX));
    assert_eq!((kernel.graph().vertex_count(), kernel.offset()), (0, Cost::new(450)));
}

#[test]
fn a_large_graph_with_hubs_lifts_to_a_cover() {
    let mut rng = Rng::seed_from_u64(1);
    let mut end = || (60_000.0 * rng.random::<f64>().powi(3)) as u32;
    let graph =
        Graph::from_edges(60_000, &(0..400_000).map(|_| (end(), end())).collect::<Vec<_>>());
    let kernel = Kernel::new(&graph, &Rule::ALL, &mut Effort::new(100_000_000));
    let cover = random_cover(kernel.graph(), &mut rng);
    assert!(graph.is_covered_by(&kernel.lift(&cover)));
    assert_eq!(Cost::of(&kernel.lift(&cover)), Cost::of(&cover) + kernel.offset());
}

#[test]
fn no_bound_passes_the_optimum() {
    for (graph, mut rng) in small_graphs(1500, 26) {
        let partition = Partition::find(&graph, &mut Effort::new(1 << rng.random_range(6..18)));
        for clique in partition.cliques() {
            assert!(clique.iter().all(|&u| clique.iter().all(|&v| u == v || graph.has_edge(u, v))));
        }
        let linear = bound::linear_programme(&graph, &mut Effort::new(Work::MAX)).unwrap();
        assert!(bound::matching(&graph) <= linear);
        assert!(linear.max(partition.bound()) <= optimum(&graph));
    }
}

#[test]
fn the_partition_finds_hidden_cliques_in_any_order() {
    for seed in 0..100 {
        let mut rng = Rng::seed_from_u64(seed);
        let planted = generate::planted(30, None, &mut rng).unwrap();
        let mut order: Vec<_> = planted.vertices().collect();
        order.shuffle(&mut rng);
        assert_eq!(
            Partition::find(&planted.induced(&order), &mut Effort::new(12_000_000)).cliques().len(),
            30,
            "seed {seed}"
        );
    }
}
