//! What every pursuit offers.

use hypercover_graph::Work;

use crate::shift::Shift;

/// What a pursuit deserves at present.
pub(super) struct Prospect {
    /// Its effort for each unit that goes to evolution. Infinity takes every shift.
    pub weight: f64,
    /// What its next move takes, since that cannot pause.
    pub least_work: Work,
}

impl Prospect {
    pub fn of(weight: f64) -> Self {
        Self { weight, least_work: 0 }
    }
}

pub(super) trait Technique {
    /// What it deserves after `spent`, or `None` if it will never be of use again.
    fn prospect(&self, spent: Work, shift: &Shift) -> Option<Prospect>;

    /// Works for about the budget.
    fn advance(&mut self, shift: &mut Shift);
}
