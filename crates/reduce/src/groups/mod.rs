//! Groups: cliques of a graph, of each of which an independent set holds at most one vertex.

mod edge_cover;
mod listing;

pub use edge_cover::EdgeCover;
use hypercover_graph::{Adjacency, BitSet, Effort, Vertex, price};
use serde::{Deserialize, Serialize};

use crate::greedy_clique::extend;

/// How many edges [`has_groups`] looks at.
const SAMPLES: usize = 16;
/// Smaller cliques are few enough to list them all.
const LEAST_SIZE: usize = 8;

/// Cliques, end to end.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Groups {
    members: Vec<Vertex>,
    sizes: Vec<u32>,
}

impl Groups {
    /// The members of each.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[Vertex]> {
        let mut rest = &self.members[..];
        self.sizes.iter().map(move |&size| rest.split_off(..size as usize).unwrap_or_default())
    }

    pub(crate) fn count(&self) -> usize {
        self.sizes.len()
    }

    pub(crate) fn memberships(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn push(&mut self, clique: impl IntoIterator<Item = Vertex>) {
        let before = self.members.len();
        self.members.extend(clique);
        self.sizes.push((self.members.len() - before) as u32);
    }
}

/// Whether `graph` looks like a union of large cliques, as choices that clash over resources do.
pub fn has_groups(graph: &impl Adjacency) -> bool {
    let samples = || graph.vertices().step_by(graph.vertex_count() / SAMPLES + 1);
    let mut marks = BitSet::new(graph.vertex_count());
    let is_in_group = |&v: &Vertex| {
        let mut near = Vec::new();
        graph.for_each_neighbour(v, |u| near.push(u));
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
    let (mut clique, mut candidates) = (vec![v, u], Vec::new());
    graph.for_each_neighbour(v, |w| candidates.push(w));
    effort.spend(price::VISIT * candidates.len());
    graph.keep_neighbours(u, &mut candidates);
    extend(graph, &mut clique, candidates, marks, effort);
    clique.sort_unstable();
    clique
}
