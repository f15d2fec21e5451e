//! Groups: cliques of a graph, of each of which an independent set holds at most one vertex.

mod dominance;
mod edge_cover;
mod line_graph;
mod listing;

pub use dominance::undominated;
pub use edge_cover::EdgeCover;
use hypercover_graph::{Adjacency, BitSet, Effort, Vertex, price};
pub use line_graph::line_graph_groups;
pub use listing::list_cliques;

use crate::greedy_clique::extend;

/// How many edges [`has_groups`] looks at.
const SAMPLES: usize = 16;
/// Smaller cliques are few enough to list them all.
const LEAST_SIZE: usize = 8;

/// Whether `graph` looks like a union of large cliques, as choices that clash over resources do.
pub fn has_groups(graph: &impl Adjacency) -> bool {
    let samples = || graph.spaced_vertices(SAMPLES);
    let mut marks = BitSet::new(graph.vertex_count());
    let is_in_group = |&v: &Vertex| {
        let near = graph.neighbours_where(v, |_| true);
        let Some(&u) = near.get(near.len() / 2) else { return false };
        let size = clique_around(graph, [v, u], &mut marks, &mut Effort::new(0)).len();
        // The cliques of a random graph are far smaller than the root of its degree.
        size >= LEAST_SIZE && size * size >= near.len()
    };
    2 * samples().filter(is_in_group).count() > samples().count()
}

/// An ascending maximal clique that holds the edge from `v` to `u`.
fn clique_around(
    graph: &impl Adjacency,
    [v, u]: [Vertex; 2],
    marks: &mut BitSet,
    effort: &mut Effort,
) -> Vec<Vertex> {
    let (mut clique, mut candidates) = (vec![v, u], graph.neighbours_where(v, |_| true));
    effort.spend(price::VISIT * candidates.len());
    graph.keep_neighbours(u, &mut candidates);
    extend(graph, &mut clique, candidates, marks, effort);
    clique.sort_unstable();
    clique
}
