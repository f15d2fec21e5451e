//! Solves the linear programme over the edges of a sparse part. That gives a bound and a crown, and
//! solves a bipartite part outright.

use hypercover_graph::{Work, price};
use serde::{Deserialize, Serialize};

use crate::model::Part;
use crate::scheduler::{Bid, TOP_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, View};

/// The programme's optimum is at most half the weight. A cover up to this share may meet it.
const NEAR_HALF: f64 = 0.501;
/// A bound over this share of the weight is out of its reach, and crowns are unlikely.
const OUT_OF_REACH: f64 = 0.55;
/// What a matching takes for each edge, at a guess.
const EDGE_WORK: usize = 100;
/// The memory of a matching or a flow, for each vertex and each edge.
const ENTRY_BYTES: usize = 24;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct EdgeLp {
    programme: Option<hypercover_reduce::EdgeLp>,
    is_solved: bool,
}

impl Subsolver for EdgeLp {
    fn suits(view: &View) -> bool {
        view.is_searching() && view.part.sparse().is_some() && view.is_owner(Job::Recognition)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let total = view.part.total as f64;
        if self.is_solved || view.gap.bound.weight() as f64 > OUT_OF_REACH * total {
            return None;
        }
        let may_close = view.gap.ceiling.weight() as f64 <= NEAR_HALF * total;
        let priority = if may_close { TOP_PRIORITY } else { view.owners_priority() };
        // It pays only at its end, so it waits until it can afford most of the way.
        let edges = if self.programme.is_none() { view.part.form.edge_count() } else { 0 };
        Some(Bid::at(priority).after((EDGE_WORK * edges) as Work))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(sparse) = slice.part.sparse() else { return };
        let (graph, effort) = (&*sparse.graph, &mut slice.effort);
        let programme = self.programme.get_or_insert_with(|| {
            effort.spend(price::STEP * graph.vertex_count());
            hypercover_reduce::EdgeLp::new(graph, sparse.side.clone())
        });
        self.is_solved = programme.solve(graph, effort);
        if self.is_solved {
            effort.spend(price::STEP * graph.vertex_count());
            slice.prove(programme.bound(graph));
            slice.announce(programme.improve(graph, &slice.record().cover));
        }
    }

    fn least_bytes(part: &Part) -> usize {
        ENTRY_BYTES * (part.start.len() + part.form.edge_count())
    }
}
