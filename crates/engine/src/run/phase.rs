//! The limits of the main search, and of the hill climb after it.

use std::time::Instant;

use super::plan::{Limits, Plan};
use crate::island::Algorithm;

/// The main search or the hill climb.
#[derive(Clone, Copy)]
pub(super) struct Phase<'a> {
    pub limits: Limits<'a>,
    pub is_climb: bool,
}

impl<'a> Phase<'a> {
    pub fn main(algorithm: &dyn Algorithm, plan: &Plan<'a>) -> Self {
        let share = algorithm.climb().map_or(0.0, |climb| climb.share);
        let leave_room =
            |end: Instant| end - end.saturating_duration_since(Instant::now()).mul_f64(share);
        Self {
            limits: Limits { deadline: plan.limits.deadline.map(leave_room), ..plan.limits },
            is_climb: false,
        }
    }

    /// Its epochs come on top, so the islands' course does not depend on how many are planned.
    pub fn climb(share: f64, plan: &Plan<'a>) -> Self {
        let epochs = plan.limits.epochs.map(|epochs| (epochs as f64 * share).ceil() as u64);
        Self { limits: Limits { epochs, ..plan.limits }, is_climb: true }
    }
}
