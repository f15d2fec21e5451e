//! Recovering groups, and the programme over them.

use std::collections::BTreeSet;

use hypercover_graph::oracle::{
    optimum, random_graph, random_groups, random_weights, small_graphs_of_both_kinds,
    small_hypergraphs,
};
use hypercover_graph::{Adjacency, BitSet, Cost, Effort, Graph, Rng, Sets, Vertex, Work};
use hypercover_reduce::{CliqueLp, Dive, EdgeCover, bound, has_groups, undominated};
use rand::{RngExt, SeedableRng};

fn solved(graph: &impl Adjacency, checks: u32, rng: &mut Rng) -> CliqueLp {
    let unused = &mut Effort::new(0);
    let mut programme = CliqueLp::new(graph, EdgeCover::cliques_of(graph, unused), true, unused);
    while programme.checks() < checks {
        programme.advance(graph, &mut Effort::new(rng.random_range(1..5000)));
    }
    programme
}

#[test]
fn recovered_groups_are_maximal_cliques_that_hold_every_edge_wherever_recovery_pauses() {
    for (graph, mut rng) in small_graphs_of_both_kinds(300, 40) {
        let (mut cover, mut groups) = (EdgeCover::default(), Sets::default());
        while !cover.advance(&graph, &mut groups, &mut Effort::new(rng.random_range(0..3000))) {}
        let (mut cover, mut shared) = (EdgeCover::default(), Sets::default());
        let threads = rng.random_range(2..6);
        while !cover.advance_in_parallel(&graph, &mut shared, threads, &mut Effort::new(0)) {}
        for groups in [&groups, &shared] {
            let mut edges = BTreeSet::new();
            for group in groups.iter() {
                assert!(!graph.vertices().any(|v| group.iter().all(|&u| graph.has_edge(u, v))));
                for &u in group {
                    edges.extend(group.iter().filter(|&&v| u < v).map(|&v| (u, v)));
                }
            }
            assert_eq!(edges, graph.edges().map(|(u, v)| (u.min(v), u.max(v))).collect());
        }
        assert_eq!(&groups, EdgeCover::groups_of(&graph).members());
    }
}

#[test]
fn a_union_of_large_cliques_has_groups_and_a_random_graph_has_none() {
    let rng = &mut Rng::seed_from_u64(1);
    assert!(has_groups(&random_groups(600, 100, 20, rng)));
    assert!([0.02, 0.1, 0.5].iter().all(|&density| !has_groups(&random_graph(600, density, rng))));
}

#[test]
fn the_bound_over_groups_never_passes_the_optimum_and_often_meets_it() {
    let mut met = 0;
    for seed in 0..150 {
        let rng = &mut Rng::seed_from_u64(seed);
        let graph = random_groups(30, 7, 9, rng).weighted(random_weights(30, rng));
        let (bound, best) = (solved(&graph, 12, rng).bound(), optimum(&graph));
        assert!(bound <= best, "{graph:?}");
        met += usize::from(bound.weight() as f64 >= 0.999 * best.weight() as f64);
    }
    assert!(met > 100, "{met}");
}

#[test]
fn separation_finds_a_clique_whose_edges_all_lie_in_other_groups() {
    // Vertices 0 to 2 each make a triangle with an edge of the heavy triangle 3, 4, 5.
    let edges = [(3, 4), (4, 5), (3, 5), (0, 3), (0, 4), (1, 4), (1, 5), (2, 3), (2, 5)];
    let graph = Graph::from_edges(6, &edges).weighted([1, 1, 1, 20, 20, 20].into_iter().collect());
    assert_eq!(EdgeCover::groups_of(&graph).groups().len(), 3);
    assert_eq!(solved(&graph, 12, &mut Rng::seed_from_u64(1)).bound(), optimum(&graph));
}

#[test]
fn a_dive_solves_an_assignment_problem_nearly() {
    let (side, rng) = (20, &mut Rng::seed_from_u64(1));
    let clash = |u: Vertex, v: Vertex| u != v && (u / side == v / side || u % side == v % side);
    let cells = || 0..side * side;
    let graph = Graph::from_lists(cells().map(|u| cells().filter(move |&v| clash(u, v))));
    let graph = graph.weighted(cells().map(|_| rng.random_range(1..1000)).collect());
    let (programme, effort) = (solved(&graph, 10, rng), &mut Effort::new(Work::MAX));
    let mut dive =
        Dive::new(&programme.core_problem(effort).unwrap(), graph.weights(), rng, effort);
    assert!(dive.advance(effort));
    let mut set = BitSet::new(graph.vertex_count());
    for v in dive.ranking() {
        let is_free = !set.iter().any(|u| clash(u, v));
        set.set(v, is_free);
    }
    assert!((graph.cost(&set.complement()) - programme.bound()).weight() < 100);
}

#[test]
fn odd_sets_close_the_gap_of_holes() {
    // Ten heptagons, whose edges alone allow half of all vertices.
    let graph =
        Graph::from_edges(70, &Vec::from_iter((0..70).map(|v| (v, v / 7 * 7 + (v + 1) % 7))));
    assert_eq!(solved(&graph, 12, &mut Rng::seed_from_u64(1)).bound(), Cost::new(40));
}

#[test]
fn bounds_on_groups_never_pass_the_optimum() {
    for (groups, mut rng) in small_hypergraphs(400, 30) {
        let best = optimum(&groups.expanded());
        let plain = groups.expanded().weighted(Default::default());
        assert!(bound::most_packed(&groups) >= plain.vertex_count() - optimum(&plain).size());
        assert!(bound::by_groups(&groups) <= best && solved(&groups, 10, &mut rng).bound() <= best);
    }
}

#[test]
fn dominance_keeps_the_optimum_and_the_edges_of_what_is_left() {
    let mut removed = 0;
    for (groups, _) in small_hypergraphs(1000, 24) {
        let (kept, reduced) = undominated(&groups, &mut Effort::new(Work::MAX));
        let [whole, left] = [&groups, &reduced].map(|groups| groups.expanded());
        assert_eq!(left, whole.induced(&kept));
        let best = |graph: &Graph| graph.total_weight() - optimum(graph).weight();
        assert_eq!(best(&left), best(&whole));
        removed += groups.vertex_count() - kept.len();
    }
    assert!(removed > 1000, "{removed}");
}
