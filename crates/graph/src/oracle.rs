//! Brute force and seeded small graphs, for the property tests of every crate.

use std::collections::HashMap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::{Cost, Cover, Graph, Hypergraph, Rng, Sets, Vertex, Weight, Weights};

/// The cost of a minimum cover, by exhaustive branching. The graph has at most 64 vertices.
pub fn optimum(graph: &Graph) -> Cost {
    type Known = HashMap<u64, Weight>;
    fn most_left_out(rows: &[u64], weights: &Weights, open: u64, known: &mut Known) -> Weight {
        if let Some(&most) = known.get(&open) {
            return most;
        }
        let (v, rest) = (open.trailing_zeros(), open & (open - 1));
        let row = rows[v as usize];
        let without = if row & rest == 0 { 0 } else { most_left_out(rows, weights, rest, known) };
        let most = without.max(weights.of(v) + most_left_out(rows, weights, rest & !row, known));
        known.insert(open, most);
        most
    }
    assert!(graph.vertex_count() <= 64);
    let mask = |list: &[Vertex]| list.iter().map(|&v| 1 << v).sum();
    let rows: Vec<u64> = graph.vertices().map(|v| mask(graph.neighbours(v))).collect();
    let all = graph.vertices().map(|v| 1 << v).sum();
    let known = &mut Known::from([(0, 0)]);
    Cost::weighing(graph.total_weight() - most_left_out(&rows, graph.weights(), all, known))
}

/// A graph in which each pair is an edge with probability `density`.
pub fn random_graph(vertices: usize, density: f64, rng: &mut Rng) -> Graph {
    let pairs = (0..vertices as Vertex).flat_map(|u| (0..u).map(move |v| (u, v)));
    let edges: Vec<_> = pairs.filter(|_| rng.random_bool(density)).collect();
    Graph::from_edges(vertices, &edges)
}

/// The union of `count` cliques, each on `size` random vertices.
pub fn random_groups(vertices: usize, count: usize, size: usize, rng: &mut Rng) -> Graph {
    let (mut all, mut edges) = (Vec::from_iter(0..vertices as Vertex), Vec::new());
    for _ in 0..count {
        all.shuffle(rng);
        edges.extend(
            (0..size).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (all[a], all[b])),
        );
    }
    Graph::from_edges(vertices, &edges)
}

/// So many intervals among so many `points`, which are the groups.
pub fn random_intervals(count: usize, points: u32, rng: &mut Rng) -> Hypergraph {
    let interval = |_| {
        let start = rng.random_range(0..points);
        start..points.min(start + rng.random_range(1..=points / 3))
    };
    Hypergraph::from_choices((0..count).map(interval).collect(), points as usize)
}

/// Up to so many distinct `edges` among so many `nodes`, which are the groups.
pub fn random_matching(nodes: usize, edges: usize, rng: &mut Rng) -> Hypergraph {
    let mut pairs = Vec::from_iter((0..nodes as u32).flat_map(|a| (0..a).map(move |b| [b, a])));
    pairs.shuffle(rng);
    Hypergraph::from_choices(pairs.into_iter().take(edges).collect(), nodes)
}

/// `count` graphs of up to `most` vertices, mostly sparse, each with its own seeded stream.
pub fn small_graphs(count: u64, most: usize) -> impl Iterator<Item = (Graph, Rng)> {
    (0..count).map(move |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let vertices = rng.random_range(0..=most);
        let density = 0.05 + 0.9 * rng.random::<f64>().powi(3);
        (random_graph(vertices, density, &mut rng), rng)
    })
}

/// The same graphs with [`random_weights`].
pub fn small_weighted_graphs(count: u64, most: usize) -> impl Iterator<Item = (Graph, Rng)> {
    small_graphs(count, most).map(|(graph, mut rng)| {
        let weights = random_weights(graph.vertex_count(), &mut rng);
        (graph.weighted(weights), rng)
    })
}

/// Both [`small_graphs`] and [`small_weighted_graphs`].
pub fn small_graphs_of_both_kinds(count: u64, most: usize) -> impl Iterator<Item = (Graph, Rng)> {
    small_graphs(count, most).chain(small_weighted_graphs(count, most))
}

/// `count` hypergraphs of up to `most` vertices, in which each vertex draws a few groups. Every
/// other one has [`random_weights`].
pub fn small_hypergraphs(count: u64, most: usize) -> impl Iterator<Item = (Hypergraph, Rng)> {
    (0..count).map(move |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let (vertices, draws) = (rng.random_range(0..=most), rng.random_range(2..6));
        let (groups, mut choices) = (rng.random_range(1..=1 + vertices), Sets::default());
        for _ in 0..vertices {
            let drawn =
                (0..rng.random_range(seed % 3..=draws)).map(|_| rng.random_range(0..groups as u32));
            choices.push_sorted(&mut drawn.collect());
        }
        let weights =
            if seed % 2 == 0 { Weights::default() } else { random_weights(vertices, &mut rng) };
        (Hypergraph::from_choices(choices, groups).weighted(weights), rng)
    })
}

/// Weights of a random kind: with zeros and ties, spread widely, or a hair apart near the limit.
pub fn random_weights(count: usize, rng: &mut Rng) -> Weights {
    let (kind, most) = (rng.random_range(0..5), Weights::MOST_TOTAL / count.max(1) as Weight);
    let weight = |_| match kind {
        0 => rng.random_range(0..3),
        1 => rng.random_range(1..=200),
        2 => rng.random_range(10..=13),
        3 => most >> rng.random_range(0..Weight::BITS),
        _ => most - rng.random_range(0..4),
    };
    (0..count).map(weight).collect()
}

/// A random cover, seldom minimal.
pub fn random_cover(graph: &Graph, rng: &mut Rng) -> Cover {
    let mut cover = Cover::full(graph.vertex_count());
    for _ in 0..2 * graph.vertex_count() {
        let v = rng.random_range(graph.vertices());
        if graph.neighbours(v).iter().all(|&u| cover.contains(u)) {
            cover.remove(v);
        }
    }
    cover
}
