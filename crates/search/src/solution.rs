//! The vertices outside a cover of a sparse graph, and every vertex's tightness.

use hypercover_graph::order::ByDegree;
use hypercover_graph::{Adjacency, BitSet, Cover, Graph, Hypergraph, Vertex};
use serde::{Deserialize, Serialize};

/// A cover in one pass: vertices stay outside where they can, first those that are heavy for their
/// degree.
pub fn greedy_cover(graph: &impl Adjacency) -> Cover {
    if graph.weights().is_unit() {
        return first_fit(graph, ByDegree::new(graph).between(0, usize::MAX).iter().copied());
    }
    first_fit(graph, by_worth(graph, |v| graph.degree(v)))
}

/// The same for groups, whose sizes stand in for the degrees.
pub fn greedy_packing(groups: &Hypergraph) -> Cover {
    groups.first_fit(packing_order(groups))
}

/// The order in which [`greedy_packing`] goes through the vertices.
pub fn packing_order(groups: &Hypergraph) -> impl Iterator<Item = Vertex> {
    by_worth(groups, |v| groups.scan_work(v))
}

fn by_worth(
    graph: &impl Adjacency,
    degree: impl Fn(Vertex) -> usize,
) -> impl Iterator<Item = Vertex> {
    descending(graph.vertices().map(|v| graph.weights().of(v) as f32 / (1 + degree(v)) as f32))
}

/// The vertices in descending order of their `values`, which are not negative.
pub(crate) fn descending(values: impl Iterator<Item = f32>) -> std::vec::IntoIter<Vertex> {
    // Such floats sort as their bits do.
    let key = |(value, v): (f32, u64)| u64::from(!value.to_bits()) << 32 | v;
    let mut order = Vec::from_iter(values.zip(0..).map(key));
    order.sort_unstable();
    Vec::from_iter(order.into_iter().map(|key| key as Vertex)).into_iter()
}

/// The cover that leaves out each vertex where it can, in an `order` that holds all of them.
pub fn first_fit(graph: &impl Adjacency, order: impl Iterator<Item = Vertex>) -> Cover {
    let mut cover = Cover::new(graph.vertex_count());
    for v in order {
        if !cover.contains(v) {
            graph.mark_neighbours(v, &mut cover);
        }
    }
    cover
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Solution {
    pub members: BitSet,
    pub size: usize,
    /// Modulo 256, so that a million vertices fit in the cache, and padded with ones to whole
    /// words of `members`. A low value is a hint; [`Self::blockers`] tells the truth.
    pub tightness: Vec<u8>,
}

impl Solution {
    pub fn of(graph: &Graph, cover: &Cover) -> Self {
        let mut tightness = vec![0; graph.vertex_count()];
        tightness.resize(graph.vertex_count().next_multiple_of(64), u8::MAX);
        let mut outside = Self { members: BitSet::new(graph.vertex_count()), size: 0, tightness };
        cover.complement().iter().for_each(|v| outside.insert(graph, v));
        outside
    }

    pub fn cover(&self) -> Cover {
        self.members.complement()
    }

    /// How many neighbours of `v` are outside, and which one if it is one.
    #[inline(always)]
    pub fn blockers(&self, graph: &Graph, v: Vertex) -> (u32, Vertex) {
        let words = self.members.words();
        graph.neighbours(v).iter().fold((0, 0), |(count, sum), &u| {
            let is_outside = (words[u as usize / 64] >> (u % 64)) as u32 & 1;
            (count + is_outside, sum ^ (u * is_outside))
        })
    }

    #[inline(always)]
    pub fn insert(&mut self, graph: &Graph, v: Vertex) {
        self.members.insert(v);
        self.size += 1;
        self.shift(graph, v, 1);
    }

    #[inline(always)]
    pub fn remove(&mut self, graph: &Graph, v: Vertex) {
        self.members.remove(v);
        self.size -= 1;
        self.shift(graph, v, -1);
    }

    /// Moves `v` outside and its neighbours in, and tells `evicted` of each.
    #[inline(always)]
    pub fn force(&mut self, graph: &Graph, v: Vertex, mut evicted: impl FnMut(Vertex)) {
        for &u in graph.neighbours(v) {
            if self.members.contains(u) {
                self.remove(graph, u);
                evicted(u);
            }
        }
        self.insert(graph, v);
    }

    #[inline(always)]
    fn shift(&mut self, graph: &Graph, v: Vertex, change: i8) {
        let tightness = &mut self.tightness[..];
        for &u in graph.neighbours(v) {
            tightness[u as usize] = tightness[u as usize].wrapping_add_signed(change);
        }
    }
}
