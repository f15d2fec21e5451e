//! The limits of the main search, and of the hill climb after it.

use std::time::Instant;

use hypercover_graph::Work;

use super::plan::{Limits, Plan};
use crate::island::Algorithm;

/// Short, so that a timed run stops promptly and migrants are fresh.
pub(super) const FREE_STEP: Work = 4_000_000;
/// Longer, so that the barrier costs little.
pub const EPOCH: Work = 10_000_000;

/// The main search or the hill climb.
#[derive(Clone, Copy)]
pub(super) struct Phase<'a> {
    pub limits: Limits<'a>,
    pub is_climb: bool,
    /// The epochs of the phase before.
    earlier_epochs: u64,
}

impl<'a> Phase<'a> {
    pub fn main(algorithm: &dyn Algorithm, plan: &Plan<'a>) -> Self {
        let share = algorithm.climb().map_or(0.0, |climb| climb.share);
        let leave_room =
            |end: Instant| end - end.saturating_duration_since(Instant::now()).mul_f64(share);
        Self {
            limits: Limits { deadline: plan.limits.deadline.map(leave_room), ..plan.limits },
            is_climb: false,
            earlier_epochs: 0,
        }
    }

    /// Its epochs come on top, so the islands' course does not depend on how many are planned.
    pub fn climb(share: f64, plan: &Plan<'a>, earlier_epochs: u64) -> Self {
        let epochs = plan.limits.epochs.map(|epochs| (epochs as f64 * share).ceil() as u64);
        Self { limits: Limits { epochs, ..plan.limits }, is_climb: true, earlier_epochs }
    }

    /// The epoch of an island that has taken so many `steps`. Those of a timed run are shorter.
    pub fn epoch(&self, steps: u64) -> u64 {
        let is_timed = self.limits.epochs.is_none();
        self.earlier_epochs + if is_timed { (steps * FREE_STEP).div_ceil(EPOCH) } else { steps }
    }
}
