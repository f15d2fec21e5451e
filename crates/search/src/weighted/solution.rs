//! The vertices outside a cover of a sparse graph, and every vertex's gain.

use hypercover_graph::{BitSet, Cover, Graph, Vertex};
use serde::{Deserialize, Serialize};

use super::lane::Lane;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Solution<L> {
    pub members: BitSet,
    /// A checkpoint leaves out these and the gains.
    #[serde(skip, default = "Vec::new")]
    pub weights: Vec<L>,
    /// A member's is its weight.
    #[serde(skip, default = "Vec::new")]
    gains: Vec<L>,
}

impl<L: Lane> Solution<L> {
    pub fn new(graph: &Graph, weights: Vec<L>, cover: &Cover) -> Self {
        let gains = weights.clone();
        let mut solution = Self { members: BitSet::new(weights.len()), weights, gains };
        cover.complement().iter().for_each(|v| solution.insert(graph, v));
        solution
    }

    #[inline(always)]
    pub fn gain(&self, v: Vertex) -> L {
        self.gains[v as usize]
    }

    #[inline(always)]
    pub fn insert(&mut self, graph: &Graph, v: Vertex) {
        self.members.insert(v);
        self.shift(graph, v, -self.weights[v as usize]);
    }

    #[inline(always)]
    pub fn remove(&mut self, graph: &Graph, v: Vertex) {
        self.members.remove(v);
        self.shift(graph, v, self.weights[v as usize]);
    }

    /// Moves `v` outside and its neighbours in, and tells `evicted` of each.
    #[inline(always)]
    pub fn force(&mut self, graph: &Graph, v: Vertex, mut evicted: impl FnMut(Vertex)) {
        for chunk in graph.neighbours(v).chunks(64) {
            let (words, mut blockers) = (self.members.words(), 0);
            for (index, &u) in chunk.iter().enumerate() {
                blockers |= (words[u as usize / 64] >> (u % 64) & 1) << index;
            }
            while blockers != 0 {
                let u = chunk[blockers.trailing_zeros() as usize];
                blockers &= blockers - 1;
                self.remove(graph, u);
                evicted(u);
            }
        }
        self.insert(graph, v);
    }

    #[inline(always)]
    fn shift(&mut self, graph: &Graph, v: Vertex, change: L) {
        let gains = &mut self.gains[..];
        for &u in graph.neighbours(v) {
            gains[u as usize] += change;
        }
    }
}
