//! The Hopfield network of Shrivastava, Dasgupta and Reddy, as we read it.
//!
//! Each vertex is a neuron with a threshold of 0, and each edge a synapse of weight -1. The neurons
//! that do not fire are the cover, so the stable states are exactly the minimal covers.

use hypercover_graph::{BitSet, Cover, Graph, Rng, Vertex};
use rand::RngExt;

use crate::classical::shuffled;

const SYNAPSE: isize = -1;
const THRESHOLD: isize = 0;
/// After one round of updates no two neighbours fire, and after two every neuron fires that can.
const ROUNDS: usize = 2;

/// Whether the neuron `v` fires when it is next updated.
pub fn fires(graph: &Graph, firing: &BitSet, v: Vertex) -> bool {
    let inputs = graph.neighbours(v).iter().filter(|&&u| firing.contains(u));
    inputs.map(|_| SYNAPSE).sum::<isize>() >= THRESHOLD
}

/// Makes 2n updates, in `order`, which leave the network stable.
pub fn settle(graph: &Graph, firing: &mut BitSet, order: &[Vertex]) {
    for _ in 0..ROUNDS {
        for &v in order {
            firing.set(v, fires(graph, firing, v));
        }
    }
}

/// The cover in which a random state settles, in a random order.
pub fn cover(graph: &Graph, rng: &mut Rng) -> Cover {
    let mut firing = graph.vertices().map(|_| rng.random::<bool>()).collect();
    settle(graph, &mut firing, &shuffled(graph, rng));
    firing.complement()
}
