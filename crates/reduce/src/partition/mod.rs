//! Partitions the vertices into few cliques. A cover misses at most one vertex of each.

mod cliques;
mod grow;
mod iterated_greedy;
mod partial_col;

pub use cliques::Partition;
use hypercover_graph::{BitMatrix, Effort, Graph};
pub use iterated_greedy::IteratedGreedy;
use rayon::prelude::*;

use crate::chunks::{Chunks, inside};

impl Partition {
    /// Grows cliques greedily, then makes them fewer while that pays and the effort lasts.
    pub fn find(graph: &Graph, effort: &mut Effort) -> Self {
        IteratedGreedy::settle(graph, grow::grow(graph, effort), effort)
    }

    /// The same on all threads, with no clique in two `chunks`.
    pub fn find_in_chunks(graph: &Graph, chunks: &Chunks, effort: &Effort) -> Self {
        let find = |chunk| Self::find(&inside(graph, chunk), &mut effort.fraction(chunks.0.len()));
        let mut whole = Self { clique_of: Vec::new(), cliques: 0 };
        for part in chunks.0.par_iter().map(find).collect::<Vec<_>>() {
            whole
                .clique_of
                .extend(part.clique_of.iter().map(|clique| whole.cliques as u32 + clique));
            whole.cliques += part.cliques;
        }
        whole
    }

    /// Grows cliques greedily on a matrix, with care while the effort lasts.
    pub fn grow_dense(matrix: &BitMatrix, effort: &mut Effort) -> Self {
        grow::grow_dense(matrix, effort)
    }
}
