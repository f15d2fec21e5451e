//! Finds cliques whose values add up to more than 1.

use hypercover_graph::{Adjacency, BitSet, Effort, Graph, Vertex, price};
use serde::{Deserialize, Serialize};

use super::lagrangian::Lagrangian;

/// A clique is grown from a vertex whose value is further than this from 0 and 1. Neighbours count
/// from a tenth of it.
const LEAST_FRACTION: f32 = 0.05;
/// So many neighbours are tried as its first partner.
const TRIES: usize = 3;
/// The values are not exact, so a clique must exceed 1 by this much.
const LEAST_VIOLATION: f32 = 0.03;

/// One round through all vertices.
#[derive(Serialize, Deserialize)]
pub(super) struct Separation {
    next: Vertex,
    /// The members of the violated cliques so far, which would only find the same again.
    settled: BitSet,
}

impl Separation {
    pub fn new(graph: &Graph) -> Self {
        Self { next: 0, settled: BitSet::new(graph.vertex_count()) }
    }

    /// Adds groups to `programme` while the effort lasts, and tells whether the round is over.
    pub fn advance(
        &mut self,
        graph: &Graph,
        programme: &mut Lagrangian,
        effort: &mut Effort,
    ) -> bool {
        while (self.next as usize) < graph.vertex_count() && !effort.is_spent() {
            let (v, value) = (self.next, programme.values[self.next as usize]);
            self.next += 1;
            effort.spend(price::LOOKUP);
            if value.min(1.0 - value) >= LEAST_FRACTION
                && !self.settled.contains(v)
                && let Some(clique) = violated_clique(graph, v, &programme.values, effort)
            {
                clique.iter().for_each(|&u| self.settled.insert(u));
                programme.groups.push(made_maximal(graph, clique, &programme.demands, effort));
                programme.weights.push(0.0);
            }
        }
        self.next as usize == graph.vertex_count()
    }
}

fn violated_clique(
    graph: &Graph,
    v: Vertex,
    values: &[f32],
    effort: &mut Effort,
) -> Option<Vec<Vertex>> {
    let value = |v: Vertex| values[v as usize];
    let mut near = graph.neighbours(v).to_vec();
    near.retain(|&u| value(u) > LEAST_FRACTION / 10.0);
    near.sort_by(|&a, &b| value(b).total_cmp(&value(a)));
    effort.spend(price::LOOKUP * graph.degree(v) + TRIES * price::ALLOCATION * near.len());
    let (mut best, mut most) = (None, 1.0 + LEAST_VIOLATION);
    for &partner in near.iter().take(TRIES) {
        let mut clique = vec![partner];
        for &u in &near {
            if clique.iter().all(|&member| graph.has_edge(member, u)) {
                clique.push(u);
            }
        }
        clique.push(v);
        let sum = clique.iter().map(|&u| value(u)).sum();
        if sum > most {
            (best, most) = (Some(clique), sum);
        }
    }
    best
}

/// The vertices that are nearest to getting a value join first.
fn made_maximal(
    graph: &Graph,
    mut clique: Vec<Vertex>,
    demands: &[f32],
    effort: &mut Effort,
) -> Vec<Vertex> {
    let by_demand = |a: &Vertex, b: &Vertex| demands[*a as usize].total_cmp(&demands[*b as usize]);
    let mut candidates = graph.neighbours(clique[0]).to_vec();
    clique.iter().for_each(|&v| graph.keep_neighbours(v, &mut candidates));
    while let Some(v) = candidates.iter().copied().max_by(by_demand) {
        clique.push(v);
        graph.keep_neighbours(v, &mut candidates);
    }
    effort.spend(clique.iter().map(|&v| price::SCAN * graph.degree(v)).sum());
    clique
}
