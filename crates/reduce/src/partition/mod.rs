//! Partitions the vertices into few cliques. A cover misses at most one vertex of each.

mod cliques;
mod dissolve;
mod grow;
mod grow_dense;
mod regrouping;

pub use cliques::Partition;
use hypercover_graph::{BitMatrix, Effort, Graph};
pub use regrouping::Regrouping;

impl Partition {
    /// Grows cliques greedily, then makes them fewer while that pays and the effort lasts.
    pub fn find(graph: &Graph, effort: &mut Effort) -> Self {
        Regrouping::settle(graph, grow::grow(graph, effort), effort)
    }

    /// Grows cliques greedily on a matrix, with care while the effort lasts.
    pub fn grow_dense(matrix: &BitMatrix, effort: &mut Effort) -> Self {
        grow_dense::grow(matrix, effort)
    }
}
