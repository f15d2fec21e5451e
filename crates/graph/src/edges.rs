//! The edges of a graph, as lists or as bits.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use crate::{Adjacency, BitMatrix, BitSet, Graph, Vertex, Weights};

/// With an edge for every so many ordered pairs, a matrix takes half the memory of lists.
const PAIRS_PER_DENSE_EDGE: usize = 32;

/// A graph that stays in the form that it came in, and makes the other on first use. Its clones
/// share both.
///
/// Its own methods and those of [`Adjacency`] make no form. All others are those of the lists.
#[derive(Clone, Debug)]
pub struct Edges(Arc<Forms>);

/// At least one is there.
#[derive(Debug, Default)]
struct Forms {
    lists: OnceLock<Graph>,
    matrix: OnceLock<BitMatrix>,
}

/// Evaluates an expression on the quicker of the forms that are there.
macro_rules! on_either {
    ($edges:expr, |$graph:ident| $result:expr) => {
        match $edges.quicker_matrix() {
            Some($graph) => $result,
            None => {
                let $graph = $edges.lists();
                $result
            }
        }
    };
}

fn is_dense(graph: &impl Adjacency) -> bool {
    graph.vertex_count().pow(2) <= PAIRS_PER_DENSE_EDGE * graph.edge_count()
}

impl Edges {
    /// The lists.
    #[inline]
    pub fn lists(&self) -> &Graph {
        self.0.lists.get_or_init(|| self.matrix().lists())
    }

    /// The matrix.
    pub fn matrix(&self) -> &BitMatrix {
        self.0.matrix.get_or_init(|| BitMatrix::new(self.lists()))
    }

    #[inline]
    fn quicker_matrix(&self) -> Option<&BitMatrix> {
        self.0.matrix.get().filter(|&matrix| is_dense(matrix) || self.0.lists.get().is_none())
    }

    /// Whether a matrix is much smaller than lists.
    pub fn is_dense(&self) -> bool {
        is_dense(self)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        on_either!(self, |graph| graph.vertex_count())
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        on_either!(self, |graph| graph.edge_count())
    }

    /// All vertices.
    pub fn vertices(&self) -> Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    /// The subgraph on `kept`, numbered in ascending order, with these `weights`.
    #[must_use]
    pub fn restricted(&self, kept: &BitSet, weights: Weights) -> Self {
        let is_whole = kept.count() == kept.len();
        match self.quicker_matrix() {
            _ if is_whole && weights == *Adjacency::weights(self) => self.clone(),
            Some(matrix) => matrix.restricted(kept).weighted(weights).into(),
            None if is_whole => self.lists().clone().weighted(weights).into(),
            None => self.lists().induced_by(kept).weighted(weights).into(),
        }
    }

    /// The matrix in which vertex `i` stands for `members[i]`. Those ascend.
    pub fn matrix_among(&self, members: &[Vertex]) -> BitMatrix {
        let kept = || BitSet::with_members(self.vertex_count(), members.iter().copied());
        match self.quicker_matrix() {
            Some(matrix) => matrix.restricted(&kept()),
            None => BitMatrix::among(self.lists(), members),
        }
    }
}

impl From<Graph> for Edges {
    fn from(lists: Graph) -> Self {
        Self(Forms { lists: lists.into(), ..Forms::default() }.into())
    }
}

impl From<BitMatrix> for Edges {
    fn from(matrix: BitMatrix) -> Self {
        Self(Forms { matrix: matrix.into(), ..Forms::default() }.into())
    }
}

impl Deref for Edges {
    type Target = Graph;

    #[inline]
    fn deref(&self) -> &Graph {
        self.lists()
    }
}

impl PartialEq for Edges {
    fn eq(&self, other: &Self) -> bool {
        self.lists() == other.lists()
    }
}

impl Eq for Edges {}

impl Adjacency for Edges {
    fn vertex_count(&self) -> usize {
        self.vertex_count()
    }

    fn edge_count(&self) -> usize {
        self.edge_count()
    }

    #[inline]
    fn weights(&self) -> &Weights {
        on_either!(self, |graph| graph.weights())
    }

    #[inline]
    fn degree(&self, v: Vertex) -> usize {
        on_either!(self, |graph| graph.degree(v))
    }

    #[inline]
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        on_either!(self, |graph| graph.has_edge(u, v))
    }

    #[inline]
    fn touches(&self, v: Vertex, set: &BitSet) -> bool {
        on_either!(self, |graph| graph.touches(v, set))
    }

    #[inline]
    fn links(&self, v: Vertex, set: &BitSet) -> usize {
        on_either!(self, |graph| graph.links(v, set))
    }

    #[inline]
    fn for_each_neighbour(&self, v: Vertex, visit: impl FnMut(Vertex)) {
        on_either!(self, |graph| graph.for_each_neighbour(v, visit))
    }

    #[inline]
    fn mark_neighbours(&self, v: Vertex, marks: &mut BitSet) {
        on_either!(self, |graph| graph.mark_neighbours(v, marks))
    }

    fn induced_by(&self, kept: &BitSet) -> Graph {
        on_either!(self, |graph| graph.induced_by(kept))
    }

    /// That of the lists, so that no result depends on which forms are there.
    fn scan_work(&self, v: Vertex) -> usize {
        self.degree(v)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::oracle::small_graphs;

    #[test]
    fn both_forms_give_the_same_subgraphs_and_bits_stay_bits() {
        for (graph, mut rng) in small_graphs(60, 150) {
            let kept: BitSet = graph.vertices().map(|_| rng.random_bool(0.98)).collect();
            let (members, part) = (Vec::from_iter(kept.iter()), graph.induced_by(&kept));
            let weights: Weights = members.iter().map(|&v| 2 + u64::from(v)).collect();
            let bits = Edges::from(BitMatrix::new(&graph));
            for edges in [&bits, &graph.clone().into()] {
                let restricted = edges.restricted(&kept, weights.clone());
                assert_eq!(*restricted.lists(), part.clone().weighted(weights.clone()));
                assert_eq!(edges.matrix_among(&members).lists(), part);
                assert!(graph.vertices().all(|v| edges.links(v, &kept) == graph.links(v, &kept)));
            }
            assert!(bits.0.lists.get().is_none());
            assert_eq!(*bits.lists(), graph);
        }
    }
}
