//! The exact methods for groups, against brute force and each other.

use hypercover_exact::{
    BranchAndCut, ByComponents, Matching, Termination, solve_acyclic, solve_chordal,
};
use hypercover_graph::oracle::{
    optimum, random_intervals, random_matching, random_weights, small_graphs_of_both_kinds,
    small_hypergraphs,
};
use hypercover_graph::{Adjacency, Cost, Cover, Effort, Graph, Hypergraph, Rng, Weight, Work};
use hypercover_reduce::line_graph_groups;
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn unlimited() -> Effort<'static> {
    Effort::new(Work::MAX)
}

fn restored<T: Serialize + DeserializeOwned>(state: &T) -> T {
    postcard::from_bytes(&postcard::to_stdvec(state).unwrap()).unwrap()
}

#[track_caller]
fn assert_minimum(graph: &Graph, cover: &Cover) {
    assert!(graph.is_covered_by(cover) && graph.cost(cover) == optimum(graph), "{graph:?}");
}

/// Every other one has weights.
fn drawn(
    count: u64,
    draw: impl Fn(&mut Rng) -> Hypergraph,
) -> impl Iterator<Item = (Hypergraph, Rng)> {
    (0..count).map(move |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let groups = draw(&mut rng);
        let weights = (seed % 2 == 1).then(|| random_weights(groups.vertex_count(), &mut rng));
        (groups.weighted(weights.unwrap_or_default()), rng)
    })
}

fn matched(groups: &Hypergraph, rng: &mut Rng) -> Cover {
    let mut matching = Matching::new(groups).unwrap();
    loop {
        match matching.advance(&mut Effort::new(rng.random_range(1..50_000))) {
            Some(cover) => return cover,
            None => matching = restored(&matching),
        }
    }
}

fn branched(graph: &Graph, wanted: Weight, rng: &mut Rng) -> Option<Cover> {
    let mut search = BranchAndCut::new(graph.clone(), wanted, &mut unlimited());
    loop {
        match search.advance(&mut Effort::new(rng.random_range(1..1_000_000))) {
            Termination::Paused => search = restored(&search),
            Termination::Complete => return search.best().cloned(),
            Termination::TooLarge => panic!("{graph:?}"),
        }
    }
}

#[test]
fn intervals_are_solved_with_edges_and_without() {
    for (groups, _) in drawn(300, |rng| random_intervals(rng.random_range(1..40), 30, rng)) {
        let graph = groups.expanded();
        assert_minimum(&graph, &solve_chordal(&graph, &mut unlimited()).unwrap());
        assert_minimum(&graph, &solve_acyclic(&groups, &mut unlimited()).unwrap());
    }
}

#[test]
fn other_graphs_are_solved_rightly_or_not_at_all() {
    let mut declined = 0;
    for (groups, _) in small_hypergraphs(1000, 20) {
        let graph = groups.expanded();
        let lines = line_graph_groups(&graph, &mut unlimited());
        assert!(
            lines.iter().all(|lines| lines.expanded() == graph && Matching::new(lines).is_some())
        );
        for solved in
            [solve_chordal(&graph, &mut unlimited()), solve_acyclic(&groups, &mut unlimited())]
        {
            solved.iter().for_each(|cover| assert_minimum(&graph, cover));
            declined += usize::from(solved.is_none());
        }
    }
    assert!(declined > 100, "{declined}");
}

#[test]
fn matchings_are_the_heaviest_wherever_they_pause() {
    let draw =
        |rng: &mut Rng| random_matching(rng.random_range(2..18), rng.random_range(0..36), rng);
    for (groups, mut rng) in drawn(2000, draw) {
        assert_minimum(&groups.expanded(), &matched(&groups, &mut rng));
    }
}

#[test]
fn a_large_line_graph_is_recognised_and_branch_and_cut_agrees_with_its_matching() {
    for seed in 0..40 {
        let rng = &mut Rng::seed_from_u64(seed);
        let groups = random_matching(60, 200, rng);
        let weights = groups.vertices().map(|_| rng.random_range(1..100)).collect();
        let graph = groups.weighted(weights).expanded();
        let cover = matched(&line_graph_groups(&graph, &mut unlimited()).unwrap(), rng);
        assert!(graph.is_covered_by(&cover));
        assert_eq!(graph.cost(&cover), graph.cost(&branched(&graph, 0, rng).unwrap()));
    }
}

#[test]
fn branch_and_cut_finds_the_optimum_and_refutes_anything_better() {
    let expanded = small_hypergraphs(400, 40).map(|(groups, rng)| (groups.expanded(), rng));
    for (graph, mut rng) in small_graphs_of_both_kinds(200, 26).chain(expanded) {
        let best = graph.total_weight() - optimum(&graph).weight();
        assert_minimum(&graph, &branched(&graph, rng.random_range(0..=best), &mut rng).unwrap());
        assert_minimum(&graph, &branched(&graph, best, &mut rng).unwrap());
        assert_eq!(branched(&graph, best + 1, &mut rng), None);
    }
}

#[test]
fn components_add_up_to_the_optimum_whatever_is_wanted() {
    for (graph, mut rng) in small_graphs_of_both_kinds(300, 40) {
        let best = graph.total_weight() - optimum(&graph).weight();
        let (start, wanted) = (Cover::full(graph.vertex_count()), rng.random_range(0..=best + 1));
        let mut search = ByComponents::new(
            &graph,
            &start,
            wanted.max(best * rng.random_range(0..2)),
            &mut unlimited(),
        );
        while search.advance(&mut Effort::new(100_000)) == Termination::Paused {
            search = restored(&search);
        }
        let cost = graph.cost(&search.cover());
        assert!(graph.is_covered_by(&search.cover()));
        assert!(cost == Cost::weighing(graph.total_weight() - best) || wanted > best, "{graph:?}");
    }
}
