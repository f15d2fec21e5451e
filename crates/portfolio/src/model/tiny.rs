//! A short try of branch and bound, for a graph that may need no more.

use std::sync::Arc;

use hypercover_exact::{BranchAndBound, Workspace};
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort};

/// The best cover below `cost` that the effort finds, and whether it has ruled out any better.
pub(crate) fn try_to_beat(
    matrix: Arc<BitMatrix>,
    cost: Cost,
    effort: &mut Effort,
) -> (Option<Cover>, bool) {
    let count = matrix.vertex_count();
    let to_beat = matrix.weights().total(count).saturating_sub(cost.weight());
    let searched =
        BranchAndBound::by_degree(matrix).search(to_beat, &mut Workspace::default(), effort);
    (searched.best.map(|set| Cover::with_members(count, set).complement()), searched.is_complete)
}
