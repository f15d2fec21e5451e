//! Holds each way through the sets to brute force, whichever a run would choose.

use hypercover_graph::oracle::{random_graph, small_graphs_of_both_kinds, small_hypergraphs};
use hypercover_graph::{BitMatrix, BitSet, Effort, Graph, Rng, Vertex, Weight, Work};
use hypercover_portfolio::Input;
use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};

use crate::oracle::Answer;
use crate::{Census, Conflicts, Islands, Listed, Lister, Quality};

type Set = (Weight, Vec<Vertex>);
const BUDGET: Work = 100_000_000;

fn islands() -> Option<Islands> {
    Some(Islands::new(2, 1))
}

/// All independent sets, or the maximal ones, the heaviest last.
fn brute_force(graph: &Graph, is_maximal: bool) -> Vec<Set> {
    let fits = |set: &[Vertex], v| set.iter().all(|&u| u != v && !graph.has_edge(u, v));
    let mut sets = vec![Vec::new()];
    for v in graph.vertices() {
        let grown = sets.iter().filter(|set| fits(set, v)).map(|set| [&set[..], &[v]].concat());
        sets.extend(Vec::from_iter(grown));
    }
    sets.retain(|set| !is_maximal || !graph.vertices().any(|v| fits(set, v)));
    sorted(graph, sets)
}

fn sorted(graph: &Graph, sets: Vec<Vec<Vertex>>) -> Vec<Set> {
    let mut sets = Vec::from_iter(sets.into_iter().map(|set| (graph.weights().sum(&set), set)));
    sets.iter_mut().for_each(|(_, set)| set.sort_unstable());
    sets.sort();
    sets
}

/// Calls `check` with small graphs in every form.
fn for_each_form(count: u64, mut check: impl FnMut(&Graph, &Conflicts, &mut Rng)) {
    for (graph, mut rng) in small_graphs_of_both_kinds(count, 13) {
        let complement = graph.complement().weighted(graph.weights().clone());
        check(&graph, &Conflicts::Matrix(BitMatrix::new(&graph).into()), &mut rng);
        check(&graph, &Conflicts::Given(Input::Graph(&graph.clone().into())), &mut rng);
        check(&graph, &Conflicts::Given(Input::ComplementOf(&complement.clone().into())), &mut rng);
    }
    for (groups, mut rng) in small_hypergraphs(count, 13) {
        check(&groups.expanded(), &Conflicts::Given(Input::Groups(&groups)), &mut rng);
    }
}

/// A random quality, the sets that have it, and a lister that starts from an optimal one.
fn case<'a>(
    graph: &Graph,
    conflicts: &'a Conflicts,
    is_maximal: bool,
    rng: &mut Rng,
) -> (Quality, Vec<Set>, Lister<'a>) {
    let mut all = brute_force(graph, is_maximal);
    let ((optimum, best), (lighter, _)) =
        (all[all.len() - 1].clone(), &all[rng.random_range(0..all.len())]);
    let quality =
        Quality { slack: if is_maximal { optimum - lighter } else { 0 }, least: 0, is_maximal };
    all.retain(|&(weight, _)| weight >= optimum - quality.slack);
    let mut lister = Lister::new(conflicts, best, islands(), BUDGET, rng.random());
    lister.declare_proven();
    (quality, all, lister)
}

fn list(lister: &mut Lister, quality: Quality, most: u64) -> (Vec<Vec<Vertex>>, Listed) {
    let mut sets = Vec::new();
    let listed = lister.list(quality, most, &mut Effort::new(Work::MAX), &mut |set| {
        sets.push(set.to_vec());
        true
    });
    (sets, listed)
}

#[test]
fn every_good_set_is_listed_once_and_the_best_come_first() {
    for_each_form(400, |graph, conflicts, rng| {
        let (quality, all, mut lister) = case(graph, conflicts, rng.random_bool(0.7), rng);
        let most = rng.random_range(1..=2 * all.len());
        let (sets, listed) = list(&mut lister, quality, most as u64);
        let weights = Vec::from_iter(sets.iter().map(|set| graph.weights().sum(set)));
        assert_eq!(weights, Vec::from_iter(all.iter().rev().take(most).map(|set| set.0)));
        assert_eq!(listed, if most >= all.len() { Listed::All } else { Listed::Enough });
        let sets = sorted(graph, sets);
        assert!(sets.is_sorted_by(|a, b| a < b) && sets.iter().all(|set| all.contains(set)));
    });
}

#[test]
fn sets_of_hundreds_of_vertices_are_listed_from_a_dense_graph() {
    // Of the first 600 vertices only three pairs clash. Each of the others clashes with all.
    let others = (600..900).flat_map(|v| (0..v).map(move |u| (u, v)));
    let graph = Graph::from_edges(900, &Vec::from_iter(others.chain([(0, 1), (2, 3), (4, 5)])));
    let set =
        |bits: Vertex| (0..3).map(move |at| 2 * at + (bits >> at & 1)).chain(6..600).collect();
    let (all, complement) = (Vec::from_iter((0..8).map(set)), graph.complement().into());
    let matrix = Conflicts::Matrix(BitMatrix::new(&graph).into());
    for conflicts in [matrix, Conflicts::Given(Input::ComplementOf(&complement))] {
        let mut lister = Lister::new(&conflicts, set(0), islands(), BUDGET, 1);
        lister.declare_proven();
        let (sets, listed) = list(&mut lister, Quality { slack: 0, least: 0, is_maximal: true }, 9);
        assert_eq!((sorted(&graph, sets), listed), (sorted(&graph, all.clone()), Listed::All));
    }
}

#[test]
fn without_a_proof_the_sets_are_distinct_and_all_only_if_they_are() {
    for_each_form(200, |graph, conflicts, rng| {
        let all = brute_force(graph, true);
        let (least, start) = all[rng.random_range(0..all.len())].clone();
        let good = Vec::from_iter(all.into_iter().filter(|set| set.0 >= least));
        let mut lister = Lister::new(conflicts, start, islands(), BUDGET, 1);
        let quality = Quality { slack: Weight::MAX, least, is_maximal: true };
        let (sets, listed) = list(&mut lister, quality, 6);
        assert!(sets.iter().rev().is_sorted_by_key(|set| graph.weights().sum(set)));
        assert_eq!(lister.best(), sets[0]);
        let sets = sorted(graph, sets);
        assert!(sets.is_sorted_by(|a, b| a < b) && sets.iter().all(|set| good.contains(set)));
        assert!(listed != Listed::All || sets == good);
    });
}

#[test]
fn the_census_is_that_of_the_optimal_sets() {
    for_each_form(400, |graph, conflicts, rng| {
        let (_, all, mut lister) = case(graph, conflicts, false, rng);
        let census = lister.count(&mut Effort::new(Work::MAX)).unwrap();
        assert_eq!(census.count, all.len().into());
        for v in graph.vertices() {
            let holding = all.iter().filter(|(_, set)| set.contains(&v)).count();
            assert_eq!(census.sometimes_in.contains(v), holding > 0);
            assert_eq!(census.sometimes_out.contains(v), holding < all.len());
        }
    });
}

#[test]
fn parts_multiply_also_behind_a_hub_and_along_a_strip() {
    let count = |edges: &[(Vertex, Vertex)], vertices, best: Vec<Vertex>| {
        let graph = Graph::from_edges(vertices, edges);
        let conflicts = Conflicts::Given(Input::Graph(&graph.clone().into()));
        let mut lister = Lister::new(&conflicts, best, islands(), BUDGET, 1);
        lister.declare_proven();
        lister.count(&mut Effort::new(Work::MAX)).unwrap().count
    };
    let corners = || (0..600).map(|v| (v, v - v % 3 + (v + 1) % 3));
    let with_hub = Vec::from_iter(corners().chain((0..600).map(|v| (v, 600))));
    assert_eq!(count(&with_hub, 601, (0..600).step_by(3).collect()), BigUint::from(3u8).pow(200));
    // Each triangle's first corner clashes with the next one's: 3, 8, 22, 60 and so on.
    let strip = Vec::from_iter(corners().chain((3..600).step_by(3).map(|v| (v - 3, v))));
    let start = (BigUint::from(1u8), BigUint::from(3u8));
    let (expected, _) = (0..200).fold(start, |(a, b), _| (b.clone(), (a + b) * 2u8));
    assert_eq!(count(&strip, 600, (1..600).step_by(3).collect()), expected);
}

#[test]
fn a_sweep_takes_the_same_census_as_a_list() {
    let rng = &mut Rng::seed_from_u64(1);
    for round in 0..40 {
        let pairs = (0..44).flat_map(|v: Vertex| (v.saturating_sub(5)..v).map(move |u| (u, v)));
        let edges = Vec::from_iter(pairs.filter(|&(u, v)| v == u + 1 || rng.random_bool(0.6)));
        let mut graph = Graph::from_edges(44, &edges);
        if round % 2 == 1 {
            graph = graph.weighted((0..44).map(|_| rng.random_range(0..4)).collect());
        }
        let (unlimited, conflicts) =
            (&mut Effort::new(Work::MAX), Conflicts::Given(Input::Graph(&graph.clone().into())));
        let mut lister = Lister::new(&conflicts, Vec::new(), islands(), BUDGET, 1);
        let Answer::Found(best) =
            lister.oracle.solve(&Vec::from_iter(0..44), 0..=Weight::MAX, unlimited)
        else {
            panic!("there is a set")
        };
        lister = Lister::new(&conflicts, best, islands(), BUDGET, 1);
        lister.declare_proven();
        let mut listed = Census::of_none(44);
        let (sets, _) =
            list(&mut lister, Quality { slack: 0, least: 0, is_maximal: false }, u64::MAX);
        sets.iter().for_each(|set| listed.add(set));
        let swept = lister.count(unlimited).unwrap();
        assert_eq!(swept.count, listed.count);
        assert_eq!(
            [swept.sometimes_in, swept.sometimes_out],
            [listed.sometimes_in, listed.sometimes_out]
        );
    }
}

#[test]
fn the_islands_answer_as_brute_force_does() {
    for_each_form(25, |graph, conflicts, rng| {
        let (_, all, mut lister) = case(graph, conflicts, false, rng);
        let (everyone, optimum) = (Vec::from_iter(graph.vertices()), all[0].0);
        let mut ask =
            |wanted| lister.oracle.ask_islands(&everyone, wanted, &mut Effort::new(Work::MAX));
        let Answer::Found(set) = ask(0..=Weight::MAX) else { panic!("there is a set") };
        assert!(all.contains(&sorted(graph, vec![set])[0]));
        assert!(matches!(ask(optimum + 1..=optimum + 1), Answer::Refuted));
    });
}

fn least_distance(sets: &[Vec<Vertex>], vertices: usize) -> usize {
    let sets = Vec::from_iter(sets.iter().map(|set| BitSet::with_members(vertices, set.clone())));
    let pairs = (0..sets.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| sets[a].distance(&sets[b])).min().unwrap_or(0)
}

fn diverse(
    lister: &mut Lister,
    quality: Quality,
    count: usize,
    work: Work,
) -> (Vec<Vec<Vertex>>, Listed) {
    let (mut sets, vertices) = (Vec::new(), lister.oracle.conflicts.vertex_count());
    let (listed, least) = lister.diverse(quality, count, &mut Effort::new(work), &mut |set| {
        sets.push(set.to_vec());
        true
    });
    assert_eq!(least.unwrap_or(0), least_distance(&sets, vertices));
    (sets, listed)
}

#[test]
fn of_few_good_sets_the_two_furthest_apart_are_chosen() {
    for_each_form(60, |graph, conflicts, rng| {
        let (quality, all, mut lister) = case(graph, conflicts, true, rng);
        let (sets, listed) = diverse(&mut lister, quality, 2, Work::MAX);
        let pairs = all.iter().flat_map(|a| all.iter().map(|b| [a.1.clone(), b.1.clone()]));
        let widest = pairs.map(|pair| least_distance(&pair, graph.vertex_count())).max();
        assert_eq!(Some(least_distance(&sets, graph.vertex_count())), widest);
        assert_eq!(listed == Listed::All, all.len() <= 2);
        assert!(sorted(graph, sets).iter().all(|set| all.contains(set)));
    });
}

#[test]
fn without_a_proof_runs_and_walks_give_distinct_maximal_sets_of_the_quality() {
    let graph = random_graph(300, 0.02, &mut Rng::seed_from_u64(1));
    let conflicts = Conflicts::Given(Input::Graph(&graph.clone().into()));
    let mut lister = Lister::new(&conflicts, Vec::new(), islands(), BUDGET, 1);
    let quality = Quality { slack: 3, least: 0, is_maximal: true };
    let (sets, _) = diverse(&mut lister, quality, 5, BUDGET);
    assert!(sets.len() == 5 && least_distance(&sets, 300) > 30, "{}", least_distance(&sets, 300));
    for set in sets {
        let cover = BitSet::with_members(300, set.clone()).complement();
        let is_blocked = |v| graph.neighbours(v).iter().any(|&u| !cover.contains(u));
        assert!(graph.is_covered_by(&cover) && cover.iter().all(is_blocked));
        assert!(set.len() + 3 >= lister.best().len());
    }
}
