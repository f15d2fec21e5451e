//! Tries to solve a part by dynamic programming, on one island, in attempts that get ever longer.

use hypercover_exact::{Outcome, TreeDecomposition};
use hypercover_graph::Work;
use hypercover_graph::memory::Lease;
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, Technique, owners_trickle};
use crate::model::{Form, Part};
use crate::slice::Slice;

/// What a hasty and a careful order take for each vertex, at a guess.
const HASTY_WORK: Work = 2000;
const CAREFUL_WORK: Work = 20_000;
/// The tables of the first attempt may take this for each vertex. That doubles with each attempt.
const TABLE_WORK: Work = 20_000;
/// Its weight at first. That is down to a quarter after this much work for each vertex.
const FIRST_WEIGHT: f64 = 1.0;
const FADING_WORK: f64 = 40_000.0;
/// Larger parts are seldom narrow unless they are thin, so their weight falls with the square.
const USUAL_VERTICES: f64 = 10_000.0;
/// After this many orders in a row that were too wide, no other is tried.
const PATIENCE: u32 = 3;
/// The memory of an order, for each vertex.
const VERTEX_BYTES: usize = 250;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Narrowing {
    attempt: Option<TreeDecomposition>,
    attempts: u32,
    table_work: Work,
    wide_orders: u32,
    /// For the tables.
    #[serde(skip)]
    lease: Lease,
}

impl Technique for Narrowing {
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid> {
        let (form, count) = (&slice.part.form, slice.part.start.len());
        if !slice.is_owner(0)
            || !TreeDecomposition::suits(count, form.edge_count())
            || self.wide_orders == PATIENCE
        {
            return None;
        }
        let is_thin = matches!(form, Form::Sparse(sparse) if sparse.is_thin);
        let unusual = if is_thin { 1.0 } else { (count as f64 / USUAL_VERTICES).max(1.0) };
        let doubt = unusual * (1.0 + history.own as f64 / (FADING_WORK * count as f64));
        let hope = if self.wide_orders == 0 { FIRST_WEIGHT / (doubt * doubt) } else { 0.0 };
        let vertex_work = match (&self.attempt, self.attempts) {
            (Some(_), _) => 0,
            (None, 0) => HASTY_WORK,
            (None, _) => CAREFUL_WORK,
        };
        Some(Bid {
            weight: hope.max(owners_trickle(slice)),
            least_work: vertex_work * count as Work,
        })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        let Some(graph) = slice.part.cache.lists(&slice.part.form) else { return };
        let begin =
            if self.attempts == 0 { TreeDecomposition::hasty } else { TreeDecomposition::careful };
        let attempt = self.attempt.get_or_insert_with(|| begin(graph));
        let most_bytes = self.lease.stretch(slice.memory, TreeDecomposition::MOST_TABLE_BYTES);
        let outcome = slice
            .with_effort(|slice, effort| attempt.advance(graph, most_bytes, slice.rng, effort));
        self.lease.settle(attempt.table_bytes());
        let is_ordering = attempt.is_ordering();
        self.table_work += if is_ordering { 0 } else { slice.step.work };
        let most_work = (TABLE_WORK * graph.vertex_count() as Work)
            .saturating_mul(2u64.saturating_pow(self.attempts));
        match outcome {
            Some(Outcome::Solved(set)) => {
                let best = slice.leaving_out(set);
                slice.announce(&best, "dynamic programming");
                slice.prove(&[], best.cost);
            }
            None if self.table_work < most_work => {}
            _ => {
                let wide_orders = if is_ordering { self.wide_orders + 1 } else { 0 };
                *self = Self { attempts: self.attempts + 1, wide_orders, ..Self::default() };
            }
        }
    }
}
