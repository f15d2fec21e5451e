//! What every subsolver offers.

use hypercover_graph::Work;

use crate::model::Part;
use crate::settings::ProofEffort;
use crate::slice::Slice;

/// The share of the whole run that each hopeless subsolver gets.
pub(super) const TRICKLE: f64 = 0.007;

/// Where the work on a part has gone so far, as a subsolver sees it.
#[derive(Clone, Copy)]
pub(super) struct History {
    pub own: Work,
    pub evolution: Work,
}

/// What a subsolver deserves at present.
pub(super) struct Bid {
    /// Its effort for each unit that goes to evolution. Infinity takes every slice.
    pub weight: f64,
    /// What it must have saved up before its next move.
    pub least_work: Work,
}

impl Bid {
    pub fn of(weight: f64) -> Self {
        Self { weight, least_work: 0 }
    }
}

/// The weight of a hopeless subsolver that a single island follows for all.
pub(super) fn owners_trickle(slice: &Slice) -> f64 {
    let is_all_out = slice.context.settings.proof == ProofEffort::Always;
    if is_all_out { 1.0 } else { TRICKLE * slice.post.count as f64 }
}

pub(super) trait Technique {
    /// What it deserves, or `None` if it will never be of use again.
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid>;

    /// The memory without which it cannot begin. It waits until the budget has that.
    fn least_bytes(&self, _: &Part) -> usize {
        0
    }

    /// Works for about the budget.
    fn advance(&mut self, history: History, slice: &mut Slice);
}
