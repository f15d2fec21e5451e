//! A partition into cliques.

use hypercover_graph::{Cost, Vertex};
use serde::{Deserialize, Serialize};

/// The clique of a vertex that has none yet.
pub(super) const NONE: u32 = u32::MAX;

/// Disjoint cliques that hold every vertex.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Partition {
    pub(super) clique_of: Vec<u32>,
    pub(super) cliques: usize,
}

impl Partition {
    /// Each vertex on its own.
    pub fn singletons(vertices: usize) -> Self {
        Self { clique_of: (0..vertices as u32).collect(), cliques: vertices }
    }

    /// The number of cliques.
    pub fn clique_count(&self) -> usize {
        self.cliques
    }

    /// The lower bound on a cover.
    pub fn bound(&self) -> Cost {
        Cost::new(self.clique_of.len() - self.cliques)
    }

    /// The number of each vertex's clique.
    pub fn labels(&self) -> &[u32] {
        &self.clique_of
    }

    /// The cliques.
    pub fn cliques(&self) -> Vec<Vec<Vertex>> {
        let mut cliques = vec![Vec::new(); self.cliques];
        self.clique_of.iter().zip(0..).for_each(|(&clique, v)| cliques[clique as usize].push(v));
        cliques
    }
}
