//! Finds small dense clusters by label propagation (Raghavan, Albert and Kumara).
//!
//! A vertex keeps joining the cluster to which its edges weigh most. An edge weighs more for each
//! triangle that it lies in, which tells a cluster's own edges from those that stray.

use std::collections::BTreeMap;

use hypercover_graph::{Adjacency, BitSet, Effort, Rng, Vertex, price};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

/// Clusters of up to this size are solved at once.
const MOST_MEMBERS: usize = 64;
const ROUNDS: usize = 6;
/// What a triangle adds to the weight of an edge, which is 1 alone.
const TRIANGLE_WEIGHT: usize = 2;

#[derive(Serialize, Deserialize)]
pub(super) struct LabelPropagation {
    label_of: Vec<u32>,
    sizes: Vec<u32>,
    order: Vec<Vertex>,
    visits: usize,
}

impl LabelPropagation {
    pub fn new(vertices: usize, rng: &mut Rng) -> Self {
        let label_of: Vec<_> = (0..vertices as u32).collect();
        let mut order = label_of.clone();
        order.shuffle(rng);
        Self { label_of, sizes: vec![1; vertices], order, visits: 0 }
    }

    /// Goes on while the effort lasts, and gives the clusters at the end.
    pub fn advance(
        &mut self,
        graph: &impl Adjacency,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Vec<Vec<Vertex>>> {
        let mut near = BitSet::new(graph.vertex_count());
        while self.visits < ROUNDS * self.order.len() {
            if effort.is_spent() {
                return None;
            }
            self.visit(graph, self.order[self.visits % self.order.len()], &mut near, rng, effort);
            self.visits += 1;
        }
        let mut clusters = vec![Vec::new(); self.sizes.len()];
        graph.vertices().for_each(|v| clusters[self.label_of[v as usize] as usize].push(v));
        clusters.retain(|members| !members.is_empty());
        Some(clusters)
    }

    /// `near` is empty between visits.
    fn visit(
        &mut self,
        graph: &impl Adjacency,
        v: Vertex,
        near: &mut BitSet,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let (mut weights, old) = (BTreeMap::<u32, usize>::new(), self.label_of[v as usize]);
        self.sizes[old as usize] -= 1;
        effort.spend(price::STEP);
        graph.for_each_neighbour(v, |u| near.insert(u));
        graph.for_each_neighbour(v, |u| {
            let label = self.label_of[u as usize];
            if (self.sizes[label as usize] as usize) < MOST_MEMBERS {
                effort.spend(price::STEP + graph.scan_work(u));
                *weights.entry(label).or_default() += 1 + TRIANGLE_WEIGHT * graph.links(u, near);
            }
        });
        graph.for_each_neighbour(v, |u| near.remove(u));
        let heaviest =
            weights.into_iter().map(|(label, weight)| (weight, rng.random::<u16>(), label)).max();
        let label = heaviest.map_or(old, |(.., label)| label);
        self.label_of[v as usize] = label;
        self.sizes[label as usize] += 1;
    }
}
