//! Finds cliques whose values add up to more than 1.

use hypercover_graph::{Adjacency, BitSet, Effort, Vertex, price};
use serde::{Deserialize, Serialize};

use super::rows::Rows;

/// A clique is grown from a vertex whose value is further than this from 0 and 1. Neighbours count
/// from a tenth of it.
const LEAST_FRACTION: f32 = 0.05;
/// So many neighbours are tried as its first partner.
const TRIES: usize = 3;
/// The values are not exact, so a row must exceed its limit by this much.
pub(super) const LEAST_VIOLATION: f32 = 0.03;

/// One round through all vertices.
#[derive(Serialize, Deserialize)]
pub struct Separation {
    next: Vertex,
    /// The members of the violated cliques so far, which would only find the same again.
    settled: BitSet,
}

impl Separation {
    /// A round through so many vertices.
    pub fn new(count: usize) -> Self {
        Self { next: 0, settled: BitSet::new(count) }
    }

    /// Adds violated cliques to `rows` while the effort lasts, and tells whether the round is over.
    /// They are made maximal with the vertices of the most `promise`.
    pub fn advance(
        &mut self,
        graph: &impl Adjacency,
        [values, promise]: [&[f32]; 2],
        rows: &mut Rows,
        effort: &mut Effort,
    ) -> bool {
        while (self.next as usize) < graph.vertex_count() && !effort.is_spent() {
            let (v, value) = (self.next, values[self.next as usize]);
            self.next += 1;
            effort.spend(price::LOOKUP);
            if value.min(1.0 - value) >= LEAST_FRACTION
                && !self.settled.contains(v)
                && let Some(clique) = violated_clique(graph, v, values, effort)
            {
                clique.iter().for_each(|&u| self.settled.insert(u));
                rows.push(made_maximal(graph, clique, promise, effort), 1);
            }
        }
        self.next as usize == graph.vertex_count()
    }
}

fn violated_clique(
    graph: &impl Adjacency,
    v: Vertex,
    values: &[f32],
    effort: &mut Effort,
) -> Option<Vec<Vertex>> {
    let value = |v: Vertex| values[v as usize];
    let mut near = graph.neighbours_where(v, |u| value(u) > LEAST_FRACTION / 10.0);
    near.sort_by(|&a, &b| value(b).total_cmp(&value(a)));
    effort.spend(price::LOOKUP * graph.scan_work(v) + TRIES * price::ALLOCATION * near.len());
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

fn made_maximal(
    graph: &impl Adjacency,
    mut clique: Vec<Vertex>,
    promise: &[f32],
    effort: &mut Effort,
) -> Vec<Vertex> {
    let by_promise = |a: &Vertex, b: &Vertex| promise[*a as usize].total_cmp(&promise[*b as usize]);
    let mut candidates = graph.neighbours_where(clique[0], |_| true);
    clique.iter().for_each(|&v| graph.keep_neighbours(v, &mut candidates));
    while let Some(v) = candidates.iter().copied().max_by(by_promise) {
        clique.push(v);
        graph.keep_neighbours(v, &mut candidates);
    }
    effort.spend(clique.iter().map(|&v| price::SCAN * graph.scan_work(v)).sum());
    clique
}
