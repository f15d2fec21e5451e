//! Exact moves of whole domains, for graphs that are nearly bipartite.
//!
//! There a good cover is a patchwork of the two sides, and its flaws lie along walls that local
//! moves shift only slowly. An independent set within the cover is the other side almost
//! everywhere, so melting with it moves many walls at once, like Boykov, Veksler and Zabih's
//! expansion moves.

use hypercover_graph::{BitSet, Cover, Effort, Graph, Rng, Vertex, Work, price};
use rand::RngExt;

use crate::melt;

/// A front spreads from up to two to the power of this many vertices.
const MOST_DOUBLINGS: u32 = 5;

/// The cover that one move makes of `cover`. It is never worse.
pub fn expand(graph: &Graph, cover: &Cover, rng: &mut Rng, effort: &mut Effort) -> Cover {
    // A wall can move only towards the end of its edges that is chosen. Behind a front, that is the
    // same end all along it.
    let mut other = cover.complement();
    for v in front(graph, rng) {
        if !other.contains(v) {
            graph.neighbours(v).iter().for_each(|&u| other.insert(u));
        }
    }
    let melting = &mut Effort::new(Work::MAX);
    let child = melt(graph, &other, cover, melting);
    effort.add(melting);
    effort.spend(price::VISIT * graph.vertex_count() + price::LOOKUP * graph.edge_count());
    effort.count_moves(1);
    child
}

/// All vertices, in the order in which a front from a few random ones reaches them, or in reverse.
fn front(graph: &Graph, rng: &mut Rng) -> Vec<Vertex> {
    let sources = 1 << rng.random_range(0..=MOST_DOUBLINGS);
    let sources = (0..sources).map(|_| rng.random_range(graph.vertices()));
    let mut seen = BitSet::with_members(graph.vertex_count(), sources);
    let (mut order, mut next) = (Vec::from_iter(seen.iter()), 0);
    while let Some(&v) = order.get(next) {
        next += 1;
        for &u in graph.neighbours(v) {
            if !seen.contains(u) {
                seen.insert(u);
                order.push(u);
            }
        }
    }
    order.extend(seen.complement().iter());
    if rng.random() {
        order.reverse();
    }
    order
}
