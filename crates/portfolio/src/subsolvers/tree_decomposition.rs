//! Tries to solve a part by dynamic programming, in attempts that get ever longer.

use hypercover_exact::{Outcome, TreeDecomposition as Attempt};
use hypercover_graph::{Graph, Work};
use hypercover_memory::Lease;
use serde::{Deserialize, Serialize};

use crate::model::Part;
use crate::scheduler::Bid;
use crate::solve::{Job, Slice, Subsolver, View};

/// What a hasty and a careful order take for each vertex, at a guess.
const HASTY_WORK: Work = 2000;
const CAREFUL_WORK: Work = 20_000;
/// The tables of the first attempt may take this for each vertex. That doubles with each attempt.
const TABLE_WORK: Work = 20_000;
/// Its priority is down from 1 to a quarter after this much work for each vertex.
const FADING_WORK: f64 = 40_000.0;
/// Larger parts are seldom narrow unless they are thin, so their priority falls with the square.
const USUAL_VERTICES: f64 = 10_000.0;
/// After this many orders in a row that were too wide, no other is tried.
const PATIENCE: u32 = 3;
/// The memory of an order, for each vertex.
const VERTEX_BYTES: usize = 250;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct TreeDecomposition {
    attempt: Option<Attempt>,
    attempts: u32,
    table_work: Work,
    wide_orders: u32,
    #[serde(skip)]
    tables: Lease,
}

impl Subsolver for TreeDecomposition {
    fn suits(view: &View) -> bool {
        let form = &view.part.form;
        let is_sparse = Attempt::suits(form.vertex_count(), form.edge_count()) && form.has_edges();
        view.is_searching()
            && view.is_proving()
            && is_sparse
            && view.rank_in_team(Job::Decomposition).is_some()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let count = view.part.start.len() as f64;
        let is_thin = view.part.sparse().is_some_and(|sparse| sparse.is_thin);
        let usualness = if is_thin { 1.0 } else { (USUAL_VERTICES / count).min(1.0) };
        let hope =
            if self.wide_orders == 0 { usualness * view.fading(FADING_WORK * count) } else { 0.0 };
        let vertex_work = match (&self.attempt, self.attempts) {
            (Some(_), _) => 0,
            (None, 0) => HASTY_WORK,
            (None, _) => CAREFUL_WORK,
        };
        let bid =
            Bid::at(view.owners_priority().max(hope * hope)).after(vertex_work * count as Work);
        (self.wide_orders < PATIENCE).then_some(bid)
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(graph) = &slice.part.short_lists() else { return };
        // The other islands of the team try other orders meanwhile.
        let is_first = self.attempts == 0 && slice.is_owner(Job::Decomposition);
        let begin = if is_first { Attempt::hasty } else { Attempt::careful };
        let attempt = self.attempt.get_or_insert_with(|| begin(graph));
        let has_ended = advance(attempt, graph, &mut self.tables, slice);
        let is_ordering = attempt.is_ordering();
        self.table_work += if is_ordering { 0 } else { slice.effort.spent() };
        let allowed = TABLE_WORK * graph.vertex_count() as Work;
        if has_ended || self.table_work.unbounded_shr(self.attempts) >= allowed {
            let wide_orders = if is_ordering { self.wide_orders + 1 } else { 0 };
            *self = Self { attempts: self.attempts + 1, wide_orders, ..Self::default() };
        }
    }

    fn least_bytes(part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }
}

/// Goes on with an `attempt`, hands in any optimum, and tells whether it has ended.
pub(super) fn advance(
    attempt: &mut Attempt,
    graph: &Graph,
    tables: &mut Lease,
    slice: &mut Slice,
) -> bool {
    let bytes = tables.stretch(slice.memory(), Attempt::MOST_TABLE_BYTES);
    let outcome = attempt.advance(graph, bytes, slice.rng, &mut slice.effort);
    tables.settle(attempt.table_bytes());
    let has_ended = outcome.is_some();
    if let Some(Outcome::Solved(set)) = outcome {
        slice.announce_set(set);
        slice.prove(slice.record().cost);
    }
    has_ended
}
