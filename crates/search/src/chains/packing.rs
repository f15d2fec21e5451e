//! An independent set among groups, and what each vertex would gain by joining it.

use std::sync::Arc;

use hypercover_graph::{Adjacency, BitSet, Cover, Graph, Hypergraph, Vertex, price};
use serde::{Deserialize, Serialize};

/// Weights are scaled so that the heaviest is this. Hundreds of those still fit a gain.
const HEAVIEST: f64 = (1 << 21) as f64;
/// The owner of a group that is free.
const NOBODY: Owner = Owner { vertex: Vertex::MAX, weight: 0 };

#[derive(Clone, Copy)]
struct Owner {
    vertex: Vertex,
    weight: i32,
}

/// A checkpoint holds only its members, from which [`Packing::new`] makes it again.
#[derive(Serialize, Deserialize)]
pub(super) struct Packing {
    pub members: BitSet,
    #[serde(skip)]
    pub groups: Hypergraph,
    #[serde(skip)]
    pub weights: Vec<i32>,
    /// The member that holds each group.
    #[serde(skip)]
    owners: Vec<Owner>,
    #[serde(skip)]
    table: Option<Table>,
}

/// Where the edges fit, it is several times quicker to keep all gains up to date along the edges.
struct Table {
    graph: Arc<Graph>,
    gains: Vec<i32>,
}

impl Packing {
    pub fn new(groups: Hypergraph, edges: Option<Arc<Graph>>, cover: &Cover) -> Self {
        let mut packing = Self {
            weights: Vec::new(),
            members: cover.complement(),
            owners: vec![NOBODY; groups.groups().len()],
            table: edges.map(|graph| Table { graph, gains: Vec::new() }),
            groups,
        };
        packing.reweigh(|_| 0.0);
        packing
    }

    /// Lowers the weight of each vertex by its `penalty`, and gives the work.
    pub fn reweigh(&mut self, penalty: impl Fn(Vertex) -> f64) -> usize {
        let weights = self.groups.weights();
        let factor = HEAVIEST / weights.heaviest() as f64;
        let scaled = |v| ((weights.of(v) as f64 - penalty(v)).max(0.0) * factor).ceil() as i32;
        self.weights = self.groups.vertices().map(scaled).collect();
        self.table.iter_mut().for_each(|table| table.gains.clone_from(&self.weights));
        let members = std::mem::replace(&mut self.members, BitSet::new(self.weights.len()));
        price::LOOKUP * members.len() + members.iter().map(|v| self.flip(v)).sum::<usize>()
    }

    #[inline(always)]
    pub fn owner(&self, group: u32) -> Option<Vertex> {
        Some(self.owners[group as usize].vertex).filter(|&owner| owner != NOBODY.vertex)
    }

    /// For each vertex, its weight less that of the members which it would evict.
    #[inline(always)]
    pub fn gains(&self) -> Option<&[i32]> {
        self.table.as_ref().map(|table| &table.gains[..])
    }

    /// The same for `v` without a table. A few of those members may be overlooked.
    #[inline(always)]
    pub fn estimated_gain(&self, v: Vertex) -> i32 {
        // A bit for each owner keeps it from counting twice, without a branch.
        let (mut gain, mut counted) = (self.weights[v as usize], 0u64);
        for &group in self.groups.groups_of(v) {
            let Owner { vertex, weight } = self.owners[group as usize];
            let bit = 1 << (vertex % u64::BITS);
            gain = gain.wrapping_sub(if counted & bit == 0 { weight } else { 0 });
            counted |= bit;
        }
        gain
    }

    /// The work of so many estimates.
    pub fn estimate_work(&self, count: usize) -> usize {
        let groups = self.groups.memberships().div_ceil(self.weights.len().max(1));
        count
            * if self.table.is_some() { price::LOOKUP } else { price::VISIT + price::SCAN * groups }
    }

    /// Moves `v` in or out, and gives the work. One that comes in must have no blockers.
    #[inline(always)]
    pub fn flip(&mut self, v: Vertex) -> usize {
        let (joins, weight) = (!self.members.contains(v), self.weights[v as usize]);
        self.members.set(v, joins);
        let (own, owner) =
            (self.groups.groups_of(v), if joins { Owner { vertex: v, weight } } else { NOBODY });
        own.iter().for_each(|&group| self.owners[group as usize] = owner);
        let shifted =
            self.table.as_mut().map(|it| it.shift(v, if joins { -weight } else { weight }));
        price::STEP + own.len() + shifted.unwrap_or(0)
    }
}

impl Table {
    #[inline(always)]
    fn shift(&mut self, v: Vertex, change: i32) -> usize {
        let gains = &mut self.gains[..];
        for &u in self.graph.neighbours(v) {
            gains[u as usize] = gains[u as usize].wrapping_add(change);
        }
        3 * self.graph.degree(v) / 2
    }
}
