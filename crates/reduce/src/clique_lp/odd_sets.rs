//! Finds violated odd sets, from short odd cycles among the fractional vertices.
//!
//! Take an odd number of cliques. A vertex that lies in two of them uses both up, so an independent
//! set holds fewer such vertices than half the cliques. That covers odd holes, and the blossoms of
//! matchings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypercover_graph::{BitSet, Effort, Sets, Vertex, price};

use super::rows::Rows;
use super::separation::LEAST_VIOLATION;

/// Around a violated cycle the values are nearly a half on average, so small ones are left out.
const LEAST_VALUE: f32 = 0.15;
/// The most vertices that the search from one vertex settles.
const MOST_SETTLED: usize = 150;
/// Makes the shorter of two cycles of equal slack win.
const EDGE_LENGTH: f32 = 0.001;

/// A cycle is violated if the slacks of its edges add up to less than 1.
struct Search<'a> {
    values: &'a [f32],
    /// The fractional members of each clique, and the other way round.
    members: Sets,
    cliques: Sets,
    labels: Vec<Label>,
}

#[derive(Clone, Copy)]
struct Label {
    /// The vertex whose search has settled this one.
    root: Vertex,
    distance: f32,
    depth: u32,
    parent: Vertex,
    clique: u32,
}

/// Adds violated odd sets to `rows` while the effort lasts. The searches go round from `first`, and
/// the vertex that is due next is returned.
pub fn add_odd_sets(rows: &mut Rows, values: &[f32], first: Vertex, effort: &mut Effort) -> Vertex {
    let is_fractional = |v: Vertex| (LEAST_VALUE..1.0 - LEAST_VALUE).contains(&values[v as usize]);
    let members = Sets::from_iter(rows.iter().map(|(members, limit)| {
        members.iter().copied().filter(move |&v| limit == 1 && is_fractional(v))
    }));
    effort.spend(price::SCAN * rows.memberships() + price::LOOKUP * values.len());
    let unreached = Label { root: Vertex::MAX, distance: 0.0, depth: 0, parent: 0, clique: 0 };
    let (count, cliques) = (values.len() as Vertex, members.transposed(values.len()));
    let mut search = Search { values, members, cliques, labels: vec![unreached; values.len()] };
    let mut is_cut = BitSet::new(values.len());
    for root in (first..count).chain(0..first).filter(|&v| is_fractional(v)) {
        if effort.is_spent() {
            return root;
        }
        if !is_cut.contains(root)
            && let Some(cycle) = search.odd_cycle(root, effort)
        {
            let (set, limit) = (shared_by_two(rows, &cycle, effort), cycle.len() as u32 / 2);
            if set.iter().map(|&v| values[v as usize]).sum::<f32>() > limit as f32 + LEAST_VIOLATION
            {
                set.iter().for_each(|&v| is_cut.insert(v));
                rows.push(set, limit);
            }
        }
    }
    first
}

/// The vertices that lie in two or more of `cliques`.
fn shared_by_two(rows: &Rows, cliques: &[u32], effort: &mut Effort) -> Vec<Vertex> {
    let mut all = Vec::from_iter(cliques.iter().flat_map(|&it| &rows.members()[it]).copied());
    effort.spend(price::STEP * all.len());
    all.sort_unstable();
    all.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect()
}

impl Search<'_> {
    /// The cliques along a violated odd cycle near `root`, by Dijkstra's search.
    fn odd_cycle(&mut self, root: Vertex, effort: &mut Effort) -> Option<Vec<u32>> {
        // Distances are not negative, and so sort as their bits do.
        let (mut queue, mut settled) = (BinaryHeap::from([Reverse((0, root, root, 0))]), 0);
        while let Some(Reverse((bits, v, parent, clique))) = queue.pop() {
            if self.labels[v as usize].root == root {
                continue;
            } else if settled == MOST_SETTLED {
                break;
            }
            settled += 1;
            let depth = if v == root { 0 } else { self.labels[parent as usize].depth + 1 };
            let distance = f32::from_bits(bits);
            self.labels[v as usize] = Label { root, distance, depth, parent, clique };
            for &clique in &self.cliques[v] {
                for &u in self.members[clique].iter().filter(|&&u| u != v) {
                    effort.spend(price::VISIT);
                    let slack = (1.0 - self.values[v as usize] - self.values[u as usize]).max(0.0);
                    let (reach, other) = (distance + slack + EDGE_LENGTH, self.labels[u as usize]);
                    if other.root != root && 2.0 * reach < 1.0 {
                        effort.spend(price::MISS);
                        queue.push(Reverse((reach.to_bits(), u, v, clique)));
                    } else if other.root == root
                        && other.depth % 2 == depth % 2
                        && reach + other.distance < 1.0 - 2.0 * LEAST_VIOLATION
                    {
                        return Some(self.cycle_through([u, v], clique));
                    }
                }
            }
        }
        None
    }

    /// `closing` joins the two `ends`, whose paths go back until they meet.
    fn cycle_through(&self, mut ends: [Vertex; 2], closing: u32) -> Vec<u32> {
        let mut cycle = vec![closing];
        while ends[0] != ends[1] {
            let labels = ends.map(|v| self.labels[v as usize]);
            let deeper = usize::from(labels[1].depth > labels[0].depth);
            cycle.push(labels[deeper].clique);
            ends[deeper] = labels[deeper].parent;
        }
        cycle
    }
}
