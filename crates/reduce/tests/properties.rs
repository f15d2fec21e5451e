//! Reductions and bounds against brute force.

use hypercover_graph::oracle::{
    optimum, random_cover, random_graph, random_weights, small_graphs, small_graphs_of_both_kinds,
    small_weighted_graphs,
};
use hypercover_graph::order::{Degeneracy, side};
use hypercover_graph::{BitMatrix, BitSet, Cost, Cover, Effort, Graph, Rng, Work, generate};
use hypercover_reduce::{
    Chunks, CliqueLp, EdgeLp, IteratedGreedy, Kernel, Partition, Rule, Subproblem, bound,
    dense_cores, list_cliques,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// Checks a kernel, and tells whether it is smaller than the graph.
fn check(graph: &Graph, rules: &[Rule], work: Work, rng: &mut Rng) -> bool {
    check_kernel(graph, Kernel::new(graph, rules, &mut Effort::new(work)), rules, rng)
}

fn check_kernel(graph: &Graph, kernel: Kernel, rules: &[Rule], rng: &mut Rng) -> bool {
    assert_eq!(
        optimum(&kernel.graph) + kernel.lifting.offset(),
        optimum(graph),
        "{rules:?} on {graph:?}"
    );
    let cover = random_cover(&kernel.graph, rng);
    let lifted = kernel.lifting.lift(&cover);
    assert!(graph.is_covered_by(&lifted), "{rules:?} on {graph:?}");
    assert_eq!(graph.cost(&lifted), kernel.graph.cost(&cover) + kernel.lifting.offset());
    assert_eq!(kernel.lifting.project(&lifted), cover);
    assert!(kernel.graph.is_covered_by(&kernel.lifting.project(&random_cover(graph, rng))));
    kernel.graph.vertex_count() < graph.vertex_count()
}

#[test]
fn each_rule_applies_and_keeps_the_optimum() {
    for rule in Rule::ALL.into_iter().take_while(|&rule| rule != Rule::Outweighed) {
        let shrunk = small_graphs(3000, 16)
            .filter(|(graph, rng)| check(graph, &[rule], Work::MAX, &mut rng.clone()));
        assert!(shrunk.count() >= 10, "{rule:?} was hardly tested");
    }
}

#[test]
fn each_rule_for_weights_applies_and_keeps_the_optimum() {
    let (alone, both) =
        ([Rule::Crown, Rule::Outweighed, Rule::Struction], [Rule::Struction, Rule::Densifying]);
    for rules in alone.chunks(1).chain([&both[..]]) {
        let shrunk = small_weighted_graphs(3000, 18)
            .filter(|(graph, rng)| check(graph, rules, Work::MAX, &mut rng.clone()));
        assert!(shrunk.count() >= 1000, "{rules:?} was hardly tested");
    }
}

#[test]
fn any_mix_of_rules_on_any_budget_keeps_the_optimum() {
    for (graph, mut rng) in small_graphs_of_both_kinds(4000, 30) {
        let rules: Vec<_> = Rule::ALL.into_iter().filter(|_| rng.random_bool(0.6)).collect();
        check(&graph, &rules, 1 << rng.random_range(6..24), &mut rng);
    }
}

/// A graph whose edges mostly join close numbers.
fn band(rng: &mut Rng) -> Graph {
    let (count, reach) = (rng.random_range(10..40), rng.random_range(2..6));
    let edges = (0..rng.random_range(count..3 * count)).map(|_| {
        let (v, reach) =
            (rng.random_range(0..count), if rng.random_bool(0.05) { count } else { reach });
        (v, (v + rng.random_range(1..=reach)) % count)
    });
    Graph::from_edges(count as usize, &Vec::from_iter(edges))
}

#[test]
fn chunks_keep_the_optimum_and_their_cliques_bound_it() {
    for seed in 0..12_000 {
        let rng = &mut Rng::seed_from_u64(seed);
        let graph = band(rng);
        let chunks = Chunks::even(graph.vertex_count(), rng.random_range(4..20));
        let effort = &mut Effort::new(Work::MAX);
        assert!(
            Partition::find_in_chunks(&graph, &chunks, &Effort::new(10_000)).bound()
                <= optimum(&graph)
        );
        let weights = graph.vertices().map(|_| rng.random_range(1..=9)).collect();
        let graph = if seed % 3 == 0 { graph.weighted(weights) } else { graph };
        let rules: Vec<_> = Rule::ALL.into_iter().filter(|_| rng.random_bool(0.5)).collect();
        check_kernel(&graph, Kernel::in_chunks(&graph, &chunks, &rules, effort), &rules, rng);
    }
}

#[test]
fn the_crown_rule_solves_a_grid() {
    let links =
        |v: u32| [(v, if v % 30 < 29 { v + 1 } else { v }), (v, if v < 870 { v + 30 } else { v })];
    let grid = Graph::from_edges(900, &(0..900).flat_map(links).collect::<Vec<_>>());
    let kernel = Kernel::new(&grid, &[Rule::Crown], &mut Effort::new(Work::MAX));
    assert_eq!((kernel.graph.vertex_count(), kernel.lifting.offset()), (0, Cost::new(450)));
}

#[test]
fn a_large_graph_with_hubs_lifts_to_a_cover() {
    let mut rng = Rng::seed_from_u64(1);
    let mut end = || (60_000.0 * rng.random::<f64>().powi(3)) as u32;
    let graph =
        Graph::from_edges(60_000, &(0..400_000).map(|_| (end(), end())).collect::<Vec<_>>());
    let weights = graph.vertices().map(|_| rng.random_range(1..=200)).collect();
    for graph in [graph.clone(), graph.weighted(weights)] {
        let kernel = Kernel::new(&graph, &Rule::ALL, &mut Effort::new(100_000_000));
        let cover = random_cover(&kernel.graph, &mut rng);
        let lifted = kernel.lifting.lift(&cover);
        assert!(graph.is_covered_by(&lifted));
        assert_eq!(graph.cost(&lifted), kernel.graph.cost(&cover) + kernel.lifting.offset());
    }
}

#[test]
fn no_bound_passes_the_weighted_optimum() {
    let mut tight = 0;
    for (graph, mut rng) in small_weighted_graphs(1500, 26) {
        let (best, work) = (optimum(&graph), 1 << rng.random_range(6..18));
        let linear = bound::linear_programme(&graph, &mut Effort::new(Work::MAX)).unwrap();
        let by_lists = bound::by_shared_cliques(&graph, &mut Effort::new(work));
        let by_matrix = bound::by_shared_cliques(&BitMatrix::new(&graph), &mut Effort::new(work));
        assert!(bound::matching(&graph) <= linear);
        assert!(linear.max(by_lists).max(by_matrix) <= best, "{graph:?}");
        tight += usize::from(by_lists == best && linear < best);
    }
    assert!(tight > 50, "{tight}");
}

#[test]
fn no_bound_passes_the_optimum() {
    for (graph, mut rng) in small_graphs(1500, 26) {
        let work = 1 << rng.random_range(6..18);
        let (matrix, effort) = (BitMatrix::new(&graph), &mut Effort::new(work));
        let dense = IteratedGreedy::settle(&matrix, Partition::grow_dense(&matrix, effort), effort);
        let partition = Partition::find(&graph, &mut Effort::new(work));
        for clique in [partition.cliques(), dense.cliques()].concat() {
            assert!(clique.iter().all(|&u| clique.iter().all(|&v| u == v || graph.has_edge(u, v))));
        }
        let linear = bound::linear_programme(&graph, &mut Effort::new(Work::MAX)).unwrap();
        assert!(bound::matching(&graph) <= linear);
        assert!(linear.max(partition.bound()).max(dense.bound()) <= optimum(&graph));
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

#[test]
fn a_partition_without_effort_is_still_greedy() {
    let graph = random_graph(300, 0.7, &mut Rng::seed_from_u64(1));
    let dense = Partition::grow_dense(&BitMatrix::new(&graph), &mut Effort::new(0));
    for partition in [dense, Partition::find(&graph, &mut Effort::new(0))] {
        assert!(partition.clique_count() < 60, "{}", partition.clique_count());
    }
}

#[test]
fn a_relaxation_pauses_anywhere_and_solves_bipartite_graphs() {
    let mut bipartite = 0;
    for (mut graph, mut rng) in small_graphs(3000, 30) {
        if rng.random() {
            let across: Vec<_> = graph.edges().filter(|(u, v)| (u + v) % 2 == 1).collect();
            graph = Graph::from_edges(graph.vertex_count(), &across);
        }
        if rng.random() {
            let weights = random_weights(graph.vertex_count(), &mut rng);
            graph = graph.weighted(weights);
        }
        let (side, best) = (side(&graph), optimum(&graph));
        let mut relaxation = EdgeLp::new(&graph, side.clone());
        while !relaxation.solve(&graph, &mut Effort::new(rng.random_range(1..200))) {
            assert!(relaxation.bound(&graph) <= best);
        }
        let cover = random_cover(&graph, &mut rng);
        let improved = relaxation.improve(&graph, &cover);
        assert!(graph.is_covered_by(&improved) && graph.cost(&improved) <= graph.cost(&cover));
        assert!(relaxation.bound(&graph) <= best);
        if side.is_some() {
            assert_eq!([relaxation.bound(&graph), graph.cost(&improved)], [best; 2]);
            bipartite += 1;
        }
    }
    assert!(bipartite > 100, "{bipartite}");
}

#[test]
fn dense_cores_are_told_from_each_other_and_from_their_neighbourhood() {
    let rng = &mut Rng::seed_from_u64(1);
    let mut edges: Vec<_> = generate::gnm(5000, 25_000, rng).unwrap().edges().collect();
    for (first, density) in [(0, 0.6), (200, 0.3), (400, 0.3)] {
        edges.extend(random_graph(200, density, rng).edges().map(|(u, v)| (first + u, first + v)));
    }
    let graph = Graph::from_edges(5000, &edges);
    let cores = dense_cores(&graph, &Degeneracy::of(&graph), 16, &mut Effort::new(Work::MAX));
    let mut found: Vec<_> = cores.into_iter().map(|core| core.members).collect();
    found.sort();
    assert_eq!(found, [0..200, 200..400, 400..600].map(Vec::from_iter));
}

fn by_listing(graph: &Graph) -> CliqueLp {
    let (mut cliques, effort) = (Default::default(), &mut Effort::new(0));
    let bits = &mut vec![0; graph.vertex_count()];
    graph.vertices().for_each(|v| list_cliques(graph, v, bits, &mut cliques, effort));
    CliqueLp::new(graph, cliques, false, effort)
}

#[test]
fn a_fractional_cover_never_passes_the_optimum_and_beats_matchings() {
    let mut ahead = 0;
    for (graph, mut rng) in small_graphs_of_both_kinds(600, 30) {
        let (mut fractional, best) = (by_listing(&graph), optimum(&graph));
        while fractional.checks() < 6 {
            fractional.advance(&graph, &mut Effort::new(rng.random_range(1..3000)));
            assert!(fractional.bound() <= best, "{graph:?}");
        }
        let linear = bound::linear_programme(&graph, &mut Effort::new(Work::MAX)).unwrap();
        ahead += usize::from(fractional.bound() > linear);
    }
    assert!(ahead > 300, "{ahead}");
}

#[test]
fn a_fractional_cover_stays_true_around_hubs() {
    for seed in 0..40 {
        // Four hubs over small graphs, of which any best set leaves the hubs in the cover.
        let (mut rng, mut edges, mut best) = (Rng::seed_from_u64(seed), vec![(0, 1), (1, 2)], 4);
        for first in (4..124).step_by(12) {
            let part = random_graph(12, 0.4, &mut rng);
            edges.extend(part.edges().map(|(u, v)| (first + u, first + v)));
            best += optimum(&part).size();
        }
        edges.extend(
            (0..4).flat_map(|hub| (4..124).map(move |v| (hub, v))).filter(|_| rng.random_bool(0.9)),
        );
        let graph = Graph::from_edges(124, &edges);
        let mut fractional = by_listing(&graph);
        let effort = &mut Effort::new(1_000_000);
        while fractional.advance(&graph, effort).is_some() {}
        assert!((best - 8..=best).contains(&fractional.bound().size()), "seed {seed}");
    }
}

#[test]
fn a_cover_of_a_subproblem_lifts_to_a_cover() {
    for (graph, mut rng) in small_graphs_of_both_kinds(500, 40) {
        let cover = random_cover(&graph, &mut rng);
        let region: BitSet = graph.vertices().map(|_| rng.random_bool(0.6)).collect();
        let around = Subproblem::around(&graph, &cover, &region);
        let (before, own) = (around.project(&cover), random_cover(around.graph(), &mut rng));
        assert!(around.graph().is_covered_by(&before));
        let lifted = around.lift(&graph, &own, &cover);
        assert!(graph.is_covered_by(&lifted) && around.project(&lifted) == own);
        let rest = |all: &Cover, own: &Cover| graph.cost(all) - around.graph().cost(own);
        assert_eq!(rest(&lifted, &own), rest(&cover, &before), "the rest stays as it was");

        let anywhere = Subproblem::new(&graph, &region);
        let own = random_cover(anywhere.graph(), &mut rng);
        let lifted = anywhere.lift(&graph, &own, &cover);
        assert!(graph.is_covered_by(&lifted) && anywhere.project(&lifted) == own);
    }
}
