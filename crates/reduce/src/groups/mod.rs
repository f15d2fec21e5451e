//! Groups: cliques of a graph, of each of which an independent set holds at most one vertex.

mod edge_cover;
mod listing;

use std::cmp::Reverse;

pub use edge_cover::EdgeCover;
use hypercover_graph::{Adjacency, BitSet, Vertex};
use serde::{Deserialize, Serialize};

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
    let is_in_group = |&v: &Vertex| {
        // The cliques of a random graph are far smaller than the root of its degree.
        let size = clique_size_at(graph, v);
        size >= LEAST_SIZE && size * size >= graph.degree(v)
    };
    2 * samples().filter(is_in_group).count() > samples().count()
}

/// The size of a greedy clique around one edge of `v`.
fn clique_size_at(graph: &impl Adjacency, v: Vertex) -> usize {
    let mut candidates = Vec::new();
    graph.for_each_neighbour(v, |u| candidates.push(u));
    let Some(&partner) = candidates.get(candidates.len() / 2) else { return 1 };
    candidates.retain(|&u| graph.has_edge(partner, u));
    let among = BitSet::with_members(graph.vertex_count(), candidates.iter().copied());
    candidates.sort_by_cached_key(|&u| Reverse(graph.links(u, &among)));
    let mut clique = vec![v, partner];
    for u in candidates {
        if clique.iter().all(|&member| graph.has_edge(member, u)) {
            clique.push(u);
        }
    }
    clique.len()
}

/// Keeps those of the ascending `vertices` that are in the ascending `list`.
pub(crate) fn keep_common(vertices: &mut Vec<Vertex>, mut list: &[Vertex]) {
    vertices.retain(|v| {
        list = &list[list.iter().take_while(|&u| u < v).count()..];
        list.first() == Some(v)
    });
}
