//! The first bound of a sparse graph.

use hypercover_graph::{Cost, Effort, Graph, Work};
use hypercover_reduce::{Chunks, Partition, bound};

use crate::model::may_have_transversal;

/// The share of the effort that goes to the partition; matchings get the rest.
const PARTITION_SHARE: f64 = 0.75;

/// A bound, and the partition that was tried for it.
pub(super) struct Bounded {
    pub bound: Cost,
    pub partition: Option<Partition>,
}

impl Bounded {
    pub fn find(graph: &Graph, effort: &mut Effort) -> Self {
        if !graph.weights().is_unit() {
            let bound = bound::by_shared_cliques(graph, effort).max(bound::matching(graph));
            return Self { bound, partition: None };
        }
        let share = (PARTITION_SHARE * effort.left() as f64) as Work;
        let partition = effort.share(share, |effort| match Chunks::of(graph) {
            Some(chunks) => {
                let partition = Partition::find_in_chunks(graph, &chunks, effort);
                effort.spend(share as usize);
                partition
            }
            None => Partition::find(graph, effort),
        });
        Self {
            bound: bound::by_matchings(graph, partition.bound(), effort),
            partition: Some(partition),
        }
    }

    pub fn in_haste(graph: &Graph) -> Self {
        Self { bound: bound::matching(graph), partition: None }
    }

    /// Whether the bound is the partition's, and a cover of cost `greedy` is near it.
    pub fn may_be_met(&self, greedy: Cost) -> bool {
        let partition = self.partition.as_ref().filter(|partition| partition.bound() == self.bound);
        partition.is_some_and(|partition| may_have_transversal(partition, greedy))
    }
}
