//! Gathers the components of a graph into blocks.

use hypercover_graph::order::{components, for_each_component};
use hypercover_graph::{Graph, Vertex};
use rayon::prelude::*;

use crate::model::is_local_at;

/// Smaller components share blocks, since there may be millions.
const LEAST_OWN_BLOCK: usize = 100;
/// A shared block is full at this many vertices and edges. It is presolved in milliseconds, so the
/// time limit holds, and the parts that are solved at once never pile up in memory.
const SHARED_BLOCK_SIZE: usize = 20_000;
/// Larger ones are renumbered so that neighbours lie close, in memory and in an island's stretch.
const MOST_UNORDERED: usize = 50_000;
const BALLS: usize = 4;

/// The vertices of each block, in the order in which it numbers them.
pub(super) fn block_members(graph: &Graph) -> Vec<Vec<Vertex>> {
    let (mut own, mut shared, mut room) = (Vec::new(), Vec::<Vec<Vertex>>::new(), 0);
    let mut take = |component: &[Vertex]| {
        if component.len() >= LEAST_OWN_BLOCK {
            let members = own.push_mut(component.to_vec());
            if members.len() <= MOST_UNORDERED {
                members.sort_unstable();
            }
            return;
        }
        match shared.last_mut().filter(|_| room > 0) {
            Some(members) => members.extend_from_slice(component),
            None => {
                shared.push(component.to_vec());
                room = SHARED_BLOCK_SIZE;
            }
        }
        let edges = component.iter().map(|&v| graph.degree(v)).sum::<usize>() / 2;
        room = room.saturating_sub(component.len() + edges);
    };
    if graph.vertex_count() > MOST_UNORDERED && is_tangled_throughout(graph) {
        components(graph).iter().for_each(|component| take(component));
    } else {
        for_each_component(graph, take);
    }
    shared.iter_mut().for_each(Vec::shrink_to_fit);
    own.append(&mut shared);
    own
}

/// Whether no order could bring neighbours close, as far as a few balls tell.
fn is_tangled_throughout(graph: &Graph) -> bool {
    let start = |ball: usize| ((2 * ball + 1) * graph.vertex_count() / (2 * BALLS)) as Vertex;
    (0..BALLS).into_par_iter().all(|ball| !is_local_at(graph, start(ball)))
}
