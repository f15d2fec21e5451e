//! Finds sets that differ little from a good one: each forces a vertex in, evicts its neighbours,
//! and adds what fits then. Where only a few sets are wanted, these spare a search.

use std::cmp::Reverse;

use hypercover_graph::{Effort, Vertex, price};

use crate::Conflicts;
use crate::conflicts::Visitor;

/// Shows `visit` up to `most` maximal sets around the ascending `set`, those first whose swap loses least. They
/// may repeat, and may have any weight.
pub(crate) fn visit_swaps(
    conflicts: &Conflicts,
    set: &[Vertex],
    most: usize,
    effort: &mut Effort,
    visit: &mut Visitor,
) {
    let weights = conflicts.weights();
    let mut gains = Vec::from_iter(conflicts.vertices().map(|v| i128::from(weights.of(v))));
    let mut work = price::VISIT * gains.len();
    for &v in set {
        work += conflicts.scan(v, |u| gains[u as usize] -= i128::from(weights.of(v)));
    }
    let mut outside =
        Vec::from_iter(conflicts.vertices().filter(|v| set.binary_search(v).is_err()));
    outside.sort_unstable_by_key(|&v| (Reverse(gains[v as usize]), v));
    for &v in outside.iter().take(most) {
        if effort.is_spent() {
            return;
        }
        let mut swapped = vec![v];
        conflicts.fill(&mut swapped, set.iter().chain(&outside).copied());
        effort.spend(work);
        visit(&swapped, weights.sum(&swapped), effort);
    }
}
