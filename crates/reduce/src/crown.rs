//! The LP reduction: finds an independent set that is matched onto all its neighbours.
//!
//! Some minimum cover avoids such a crown (Nemhauser and Trotter). Crowns with a surplus come
//! straight from the matching. The others are closed sets of the graph in which a vertex points to
//! the partners of its neighbours (Iwata, Oka and Yoshida). With weights, only the surplus is
//! taken.

use hypercover_graph::{BitSet, Effort, Graph, Vertex, price};

use crate::edge_lp::EdgeLp;
use crate::matching::Matching;

/// Vertices that can all stay out of the cover, or `None` if the effort ran out.
pub(crate) fn find(graph: &Graph, effort: &mut Effort) -> Option<BitSet> {
    if !graph.weights().is_unit() {
        let surplus = EdgeLp::solved(graph, None, effort)?.surplus(graph);
        return Some(BitSet::with_members(graph.vertex_count(), surplus));
    }
    let matching = Matching::maximum(graph, graph.vertices(), effort)?;
    effort.spend(price::STEP * (graph.vertex_count() + graph.edge_count()));
    let mut crown = BitSet::with_members(graph.vertex_count(), matching.surplus().iter().copied());
    let successor =
        |v, index: usize| graph.neighbours(v).get(index).map(|&u| matching.partner(u).unwrap_or(v));
    for_each_strong_component(graph.vertex_count(), successor, |component| {
        if crown.contains(component[0]) {
            return;
        }
        component.iter().for_each(|&v| crown.insert(v));
        let is_head = |u: Vertex| {
            !crown.contains(u) && matching.partner(u).is_some_and(|w| crown.contains(w))
        };
        if !component.iter().all(|&v| graph.neighbours(v).iter().all(|&u| is_head(u))) {
            component.iter().for_each(|&v| crown.remove(v));
        }
    });
    Some(crown)
}

/// Tarjan's algorithm without recursion. A component comes after all those it points to.
fn for_each_strong_component(
    count: usize,
    successor: impl Fn(Vertex, usize) -> Option<Vertex>,
    mut visit: impl FnMut(&[Vertex]),
) {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    // The lowest height on `open` that each vertex is known to reach, counted from 1.
    let mut low = vec![UNSEEN; count];
    let (mut open, mut calls) = (Vec::new(), Vec::new());
    for root in 0..count as Vertex {
        if low[root as usize] == UNSEEN {
            calls.push((root, 0, open.len()));
        }
        while let Some((v, index, height)) = calls.pop() {
            if low[v as usize] == UNSEEN {
                open.push(v);
                low[v as usize] = open.len() as u32;
            }
            match successor(v, index) {
                Some(next) if low[next as usize] == UNSEEN => {
                    calls.extend([(v, index, height), (next, 0, open.len())])
                }
                Some(next) => {
                    low[v as usize] = low[v as usize].min(low[next as usize]);
                    calls.push((v, index + 1, height));
                }
                None if low[v as usize] as usize == height + 1 => {
                    visit(&open[height..]);
                    open.drain(height..).for_each(|u| low[u as usize] = DONE);
                }
                None => {}
            }
        }
    }
}
