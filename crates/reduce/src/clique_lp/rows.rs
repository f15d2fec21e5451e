//! The inequalities of the programme.

use hypercover_graph::{Sets, Vertex};
use serde::{Deserialize, Serialize};

/// Sets of vertices, each with the most that an independent set holds of it: 1 for a clique, and
/// more for an odd set.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Rows {
    members: Sets,
    limits: Vec<u32>,
}

impl Rows {
    /// A row for each of `cliques`.
    pub fn of_cliques(cliques: Sets) -> Self {
        Self { limits: vec![1; cliques.count()], members: cliques }
    }

    /// The vertices of each.
    #[inline]
    pub fn members(&self) -> &Sets {
        &self.members
    }

    /// The vertices and the limit of each.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&[Vertex], u32)> {
        self.members.iter().zip(self.limits.iter().copied())
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.limits.len()
    }

    /// The sum of their sizes.
    pub fn memberships(&self) -> usize {
        self.members.entries().len()
    }

    pub(crate) fn push(&mut self, members: impl IntoIterator<Item = Vertex>, limit: u32) {
        self.members.push(members);
        self.limits.push(limit);
    }

    /// Those whose number `is_kept`.
    #[must_use]
    pub fn filtered(&self, mut is_kept: impl FnMut(usize) -> bool) -> Self {
        let mut kept = Self::default();
        for (_, (members, limit)) in self.iter().enumerate().filter(|&(row, _)| is_kept(row)) {
            kept.push(members.iter().copied(), limit);
        }
        kept
    }
}
