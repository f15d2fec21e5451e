//! Solves the linear programme of a sparse part, on one island. That gives a bound and a crown, and
//! solves a bipartite part outright.

use hypercover_graph::{Effort, Work};
use hypercover_reduce::EdgeLp;
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, Technique, owners_trickle};
use crate::model::{Form, Part};
use crate::slice::Slice;

/// The programme's optimum is at most half the weight. A cover up to this share may meet it.
const NEAR_HALF: f64 = 0.501;
/// A bound over this share of the weight is out of its reach, and crowns are unlikely.
const OUT_OF_REACH: f64 = 0.55;
/// Its weight if it may close the part.
const CLOSING_WEIGHT: f64 = 10.0;
/// The work of beginning and of concluding, for each vertex.
const VERTEX_WORK: usize = 30;
/// What a matching takes for each edge, at a guess.
const EDGE_WORK: usize = 100;
/// The memory of a matching or a flow, for each vertex and each edge.
const ENTRY_BYTES: usize = 24;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Relaxing {
    relaxation: Option<EdgeLp>,
    is_done: bool,
}

impl Technique for Relaxing {
    fn bid(&self, _: History, slice: &Slice) -> Option<Bid> {
        let Form::Sparse(sparse) = &slice.part.form else { return None };
        let total = slice.part.total as f64;
        let is_own = slice.is_owner(0);
        if self.is_done || !is_own || slice.gap.bound.weight() as f64 > OUT_OF_REACH * total {
            return None;
        }
        let may_close = slice.gap.ceiling.weight() as f64 <= NEAR_HALF * total;
        let weight = if may_close { CLOSING_WEIGHT } else { owners_trickle(slice) };
        // It pays only at its end, so it waits until it can afford most of the way.
        let least_work =
            if self.relaxation.is_none() { EDGE_WORK * sparse.graph.edge_count() } else { 0 };
        Some(Bid { weight, least_work: least_work as Work })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        ENTRY_BYTES * (part.start.len() + part.form.edge_count())
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        let Form::Sparse(sparse) = &slice.part.form else { return };
        let (graph, mut effort) = (&sparse.graph, Effort::new(slice.left()));
        let relaxation = self.relaxation.get_or_insert_with(|| {
            effort.spend(VERTEX_WORK * graph.vertex_count());
            EdgeLp::new(graph, sparse.side.clone())
        });
        self.is_done = relaxation.solve(graph, &mut effort);
        if self.is_done {
            effort.spend(VERTEX_WORK * graph.vertex_count());
            slice.prove(&[], relaxation.bound(graph));
            slice.announce(
                &slice.part.individual(relaxation.improve(graph, &slice.best().cover)),
                "matching",
            );
        }
        slice.step.work += effort.spent();
    }
}
