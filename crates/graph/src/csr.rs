//! A simple undirected graph in compressed sparse rows.

use serde::{Deserialize, Serialize};

use crate::Cover;
use crate::cost::Cost;
use crate::digest::Hasher;
use crate::simd::prefetch;
use crate::weights::{Weight, Weights};

/// How far ahead in a queue lists are fetched. Their places are fetched twice as far ahead.
const LOOKAHEAD: usize = 8;

/// A vertex, numbered from 0.
pub type Vertex = u32;

/// A graph with no loops or parallel edges. Every neighbour list is ascending.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<Vertex>,
    weights: Weights,
}

impl Default for Graph {
    fn default() -> Self {
        Self::from_rows(vec![0], Vec::new())
    }
}

impl Graph {
    /// Wraps finished rows: `neighbours[starts[v]..starts[v + 1]]` is the ascending list of `v`.
    pub fn from_rows(starts: Vec<u32>, neighbours: Vec<Vertex>) -> Self {
        assert_eq!(starts.last().map(|&end| end as usize), Some(neighbours.len()));
        Self { starts, neighbours, weights: Weights::default() }
    }

    /// The same graph with these weights. Subgraphs keep them.
    #[must_use]
    pub fn weighted(self, weights: Weights) -> Self {
        assert!(weights.is_unit() || weights.stored().len() == self.vertex_count());
        Self { weights, ..self }
    }

    /// The weights of the vertices.
    #[inline]
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The weight of all vertices.
    pub fn total_weight(&self) -> Weight {
        self.weights.total(self.vertex_count())
    }

    /// What `cover` costs.
    pub fn cost(&self, cover: &Cover) -> Cost {
        self.weights.cost(cover)
    }

    /// Builds a graph from symmetric neighbour lists, each in any order and without repeats.
    pub fn from_lists<L: IntoIterator<Item = Vertex>>(lists: impl IntoIterator<Item = L>) -> Self {
        let mut graph = Self::default();
        for list in lists {
            let start = graph.neighbours.len();
            graph.neighbours.extend(list);
            graph.neighbours[start..].sort_unstable();
            graph.starts.push(graph.neighbours.len() as u32);
        }
        graph
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.neighbours.len() / 2
    }

    /// All vertices.
    #[inline]
    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    /// Each edge once, the smaller end first.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.vertices().flat_map(move |u| {
            self.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| (u, v))
        })
    }

    /// The neighbours of `v`, ascending.
    #[inline]
    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.neighbours[self.arcs(v)]
    }

    /// Where the neighbours of `v` lie among all `2 * edge_count` list entries.
    #[inline]
    pub fn arcs(&self, v: Vertex) -> std::ops::Range<usize> {
        self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize
    }

    /// The number of neighbours of `v`.
    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.arcs(v).len()
    }

    /// The largest degree, or 0 without vertices.
    pub fn max_degree(&self) -> usize {
        self.vertices().map(|v| self.degree(v)).max().unwrap_or(0)
    }

    /// Whether `u` and `v` are adjacent.
    #[inline]
    pub fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.neighbours(u).binary_search(&v).is_ok()
    }

    /// Whether `cover` has a bit for each vertex and touches every edge.
    pub fn is_covered_by(&self, cover: &Cover) -> bool {
        let guarded =
            |v| cover.contains(v) || self.neighbours(v).iter().all(|&u| cover.contains(u));
        cover.len() == self.vertex_count() && self.vertices().all(guarded)
    }

    /// All neighbour lists, end to end.
    #[inline]
    pub fn entries(&self) -> &[Vertex] {
        &self.neighbours
    }

    /// Both ends of each edge of a maximal matching, in which vertices choose a partner in `order`.
    pub fn matched_ends(&self, order: impl IntoIterator<Item = Vertex>) -> Cover {
        let mut matched = Cover::new(self.vertex_count());
        for v in order {
            if !matched.contains(v)
                && let Some(&u) = self.neighbours(v).iter().find(|&&u| !matched.contains(u))
            {
                matched.insert(u);
                matched.insert(v);
            }
        }
        matched
    }

    /// Starts to load the neighbours of `v`.
    #[inline(always)]
    pub fn prefetch(&self, v: Vertex) {
        prefetch(&self.neighbours, self.starts[v as usize] as usize);
    }

    /// Starts to load the neighbours of vertices that come up soon in `queue`.
    #[inline(always)]
    pub fn prefetch_queued(&self, queue: &[Vertex]) {
        if let Some(&later) = queue.get(2 * LOOKAHEAD) {
            prefetch(&self.starts, later as usize);
            self.prefetch(queue[LOOKAHEAD]);
        }
    }

    /// Adds the vertices, edges and weights to a hash.
    pub fn hash_into(&self, hasher: &mut Hasher) {
        hasher.list(&self.starts);
        hasher.list(&self.neighbours);
        hasher.list(self.weights.stored());
    }

    /// The memory that the rows take.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.neighbours)
    }
}

/// Stirs `number` into `hash`, cheaply. Two flipped bits can cancel, so it identifies nothing: that
/// is what a [`Digest`](crate::Digest) is for. Stored files depend on it, so it must never change.
#[inline]
pub fn mix(hash: u64, number: u64) -> u64 {
    (hash.rotate_left(23) ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
