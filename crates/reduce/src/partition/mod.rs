//! Partitions the vertices into few cliques. A cover misses at most one vertex of each.

mod cliques;
mod dissolve;
mod grow;
mod grow_dense;
mod regrouping;

pub use cliques::Partition;
use hypercover_graph::{BitMatrix, Effort, Graph};
use rayon::prelude::*;
pub use regrouping::Regrouping;

use crate::slabs::{Slabs, inside};

impl Partition {
    /// Grows cliques greedily, then makes them fewer while that pays and the effort lasts.
    pub fn find(graph: &Graph, effort: &mut Effort) -> Self {
        Regrouping::settle(graph, grow::grow(graph, effort), effort)
    }

    /// The same on all threads, with no clique in two `slabs`.
    pub fn find_in_slabs(graph: &Graph, slabs: &Slabs, effort: &Effort) -> Self {
        let find = |slab| Self::find(&inside(graph, slab), &mut effort.fraction(slabs.0.len()));
        let mut whole = Self { clique_of: Vec::new(), cliques: 0 };
        for part in slabs.0.par_iter().map(find).collect::<Vec<_>>() {
            whole
                .clique_of
                .extend(part.clique_of.iter().map(|clique| whole.cliques as u32 + clique));
            whole.cliques += part.cliques;
        }
        whole
    }

    /// Grows cliques greedily on a matrix, with care while the effort lasts.
    pub fn grow_dense(matrix: &BitMatrix, effort: &mut Effort) -> Self {
        grow_dense::grow(matrix, effort)
    }
}
