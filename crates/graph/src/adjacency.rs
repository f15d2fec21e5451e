//! What lists and bit matrices have in common.

use std::iter::StepBy;
use std::ops::Range;

use crate::bit_set::BitSet;
use crate::csr::{Graph, Vertex};
use crate::price;
use crate::weights::Weights;

/// A simple undirected graph, however it is stored.
pub trait Adjacency: Sync {
    /// The number of vertices.
    fn vertex_count(&self) -> usize;

    /// The number of edges.
    fn edge_count(&self) -> usize;

    /// The weights of the vertices.
    fn weights(&self) -> &Weights;

    /// The number of neighbours of `v`.
    fn degree(&self, v: Vertex) -> usize;

    /// Whether `u` and `v` are adjacent.
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool;

    /// Whether `v` has a neighbour in `set`.
    fn touches(&self, v: Vertex, set: &BitSet) -> bool;

    /// How many it has there.
    fn links(&self, v: Vertex, set: &BitSet) -> usize;

    /// Calls `visit` with each neighbour of `v`, ascending.
    fn for_each_neighbour(&self, v: Vertex, visit: impl FnMut(Vertex));

    /// The same at less cost: in any order, perhaps several times, and perhaps with `v` itself.
    #[inline(always)]
    fn for_each_partner(&self, v: Vertex, visit: impl FnMut(Vertex)) {
        self.for_each_neighbour(v, visit);
    }

    /// Adds the neighbours of `v` to `marks`.
    #[inline]
    fn mark_neighbours(&self, v: Vertex, marks: &mut BitSet) {
        self.for_each_neighbour(v, |u| marks.insert(u));
    }

    /// Adds each of `vertices` that keeps `clique` one.
    fn grow_clique(&self, clique: &mut BitSet, vertices: impl IntoIterator<Item = Vertex>) {
        let mut count = clique.count();
        for v in vertices {
            if self.links(v, clique) == count {
                clique.insert(v);
                count += 1;
            }
        }
    }

    /// The ascending neighbours of `v` that pass `test`.
    fn neighbours_where(&self, v: Vertex, test: impl Fn(Vertex) -> bool) -> Vec<Vertex> {
        let mut neighbours = Vec::new();
        self.for_each_neighbour(v, |u| neighbours.extend(test(u).then_some(u)));
        neighbours
    }

    /// Keeps those of the ascending `vertices` that are neighbours of `v`.
    fn keep_neighbours(&self, v: Vertex, vertices: &mut Vec<Vertex>) {
        vertices.retain(|&u| self.has_edge(v, u));
    }

    /// The subgraph on `kept` as lists, numbered in ascending order.
    fn induced_by(&self, kept: &BitSet) -> Graph;

    /// The effort of looking at the neighbours of `v` together.
    fn scan_work(&self, v: Vertex) -> usize;

    /// The effort of putting `v` in a small subgraph.
    fn copy_work(&self, v: Vertex) -> usize {
        self.scan_work(v)
    }

    /// Up to `count` vertices, evenly spaced.
    fn spaced_vertices(&self, count: usize) -> StepBy<Range<Vertex>> {
        self.vertices().step_by(1 + self.vertex_count() / count)
    }

    /// All vertices.
    fn vertices(&self) -> Range<Vertex> {
        0..self.vertex_count() as Vertex
    }
}

impl Adjacency for Graph {
    #[inline]
    fn vertex_count(&self) -> usize {
        self.vertex_count()
    }

    #[inline]
    fn edge_count(&self) -> usize {
        self.edge_count()
    }

    #[inline]
    fn weights(&self) -> &Weights {
        self.weights()
    }

    #[inline]
    fn degree(&self, v: Vertex) -> usize {
        self.degree(v)
    }

    #[inline]
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.has_edge(u, v)
    }

    #[inline]
    fn touches(&self, v: Vertex, set: &BitSet) -> bool {
        self.neighbours(v).iter().any(|&u| set.contains(u))
    }

    #[inline]
    fn links(&self, v: Vertex, set: &BitSet) -> usize {
        self.neighbours(v).iter().filter(|&&u| set.contains(u)).count()
    }

    #[inline]
    fn for_each_neighbour(&self, v: Vertex, visit: impl FnMut(Vertex)) {
        self.neighbours(v).iter().copied().for_each(visit);
    }

    fn keep_neighbours(&self, v: Vertex, vertices: &mut Vec<Vertex>) {
        let mut list = self.neighbours(v);
        if list.len() > price::STEP * vertices.len() {
            return vertices.retain(|&u| self.has_edge(v, u));
        }
        vertices.retain(|u| {
            list = &list[list.iter().take_while(|&w| w < u).count()..];
            list.first() == Some(u)
        });
    }

    fn induced_by(&self, kept: &BitSet) -> Graph {
        self.induced_by(kept)
    }

    #[inline]
    fn scan_work(&self, v: Vertex) -> usize {
        self.degree(v)
    }
}
