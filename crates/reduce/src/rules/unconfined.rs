//! Xiao and Nagamochi's unconfined vertices.
//!
//! Suppose every minimum cover leaves out a set `S`, at first `{v}`. A vertex with one neighbour in
//! `S` could trade places with it, unless another of its neighbours is left out. If it has just one
//! such candidate, that joins `S`. If it has none, the supposition fails and `v` may be covered.

use hypercover_graph::Vertex;

use super::{Reducer, Rule};

/// Longer chains seldom end in a contradiction.
const LARGEST_SET: usize = 12;

/// Hubs are seldom unconfined, and would be asked again at every change around them.
const MOST_NEIGHBOURS: usize = 2000;

const UNSEEN: u32 = 0;
const ONE_NEIGHBOUR: u32 = 1;
/// In `S`, or with several neighbours there.
const OTHER: u32 = 2;

impl Reducer {
    pub(super) fn reduce_unconfined(&mut self, v: Vertex) {
        if self.uses(Rule::Unconfined)
            && self.graph.degree(v) <= MOST_NEIGHBOURS
            && self.is_unconfined(v)
        {
            self.graph.remove(v);
        }
    }

    fn is_unconfined(&mut self, v: Vertex) -> bool {
        self.marks.wipe();
        self.near.clear();
        let mut joining = v;
        for _ in 0..LARGEST_SET {
            if self.boundary.contains(joining) {
                self.hindered.push(v);
                break;
            }
            self.marks.set(joining, OTHER);
            self.graph.touched += self.graph.degree(joining);
            for &u in self.graph.neighbours(joining) {
                let is_new = self.marks.get(u) == UNSEEN;
                self.marks.set(u, if is_new { ONE_NEIGHBOUR } else { OTHER });
                self.near.extend(is_new.then_some(u));
            }
            self.graph.touched += self.near.len();
            let mut forced = None;
            for &u in &self.near {
                if self.marks.get(u) != ONE_NEIGHBOUR
                    || self.graph.degree(u) > self.near.len() + 1
                    || self.boundary.contains(u)
                {
                    continue;
                }
                let mut candidates =
                    self.graph.neighbours(u).iter().filter(|&&w| self.marks.get(w) == UNSEEN);
                match (candidates.next(), candidates.next()) {
                    (None, _) => return true,
                    (Some(&only), None) => forced = forced.or(Some(only)),
                    _ => {}
                }
            }
            let Some(next) = forced else { break };
            joining = next;
        }
        false
    }
}
