//! What the rules for weights have put off, in the order in which they did.

use hypercover_graph::{BitSet, Vertex};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Role {
    /// If the vertex ends up outside the cover, so do the others.
    StandsFor,
    /// The vertex ends up outside unless one of the others does.
    YieldsTo,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Substitutions {
    /// Each with its vertex and the number of its others.
    entries: Vec<(Role, Vertex, u32)>,
    others: Vec<Vertex>,
}

impl Substitutions {
    pub fn push(&mut self, v: Vertex, role: Role, others: impl IntoIterator<Item = Vertex>) {
        let before = self.others.len();
        self.others.extend(others);
        self.entries.push((role, v, (self.others.len() - before) as u32));
    }

    /// Completes the vertices that are `outside` a cover of the kernel.
    pub fn replay(&self, outside: &mut BitSet) {
        let mut earlier = &self.others[..];
        for &(role, v, count) in self.entries.iter().rev() {
            let others;
            (earlier, others) = earlier.split_at(earlier.len() - count as usize);
            match role {
                Role::StandsFor if outside.contains(v) => {
                    others.iter().for_each(|&u| outside.insert(u))
                }
                Role::StandsFor => {}
                Role::YieldsTo => outside.set(v, others.iter().all(|&u| !outside.contains(u))),
            }
        }
    }

    /// Puts each stand-in `outside` in place of its vertices, if all of those are there.
    pub fn forward(&self, outside: &mut BitSet) {
        let mut later = &self.others[..];
        for &(role, v, count) in &self.entries {
            let others;
            (others, later) = later.split_at(count as usize);
            if matches!(role, Role::StandsFor) && others.iter().all(|&u| outside.contains(u)) {
                others.iter().for_each(|&u| outside.remove(u));
                outside.insert(v);
            }
        }
    }
}
