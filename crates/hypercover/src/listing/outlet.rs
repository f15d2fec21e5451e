//! Checks each listed set, and hands it to the caller as a solution.

use hypercover_graph::{BitSet, Decimal, Vertex};

use super::{Listing, cover_of};
use crate::form::CoverForm;
use crate::request::SolutionObserver;
use crate::{Cancel, Error};

pub(super) struct Outlet<'a, 'o> {
    pub form: &'a CoverForm<'a>,
    /// With rounded weights, the true value that a solution must reach.
    pub worst: Option<Decimal>,
    cancel: &'a Cancel,
    observer: Option<SolutionObserver<'o>>,
    kept: Vec<Vec<usize>>,
    listed: u64,
    /// With rounded weights, the truly best solution, which need not come first.
    best: Option<(Decimal, BitSet)>,
    /// Whether the observer has cancelled the run, and whether a solution was held back after that.
    has_had_enough: bool,
    has_held_back: bool,
    failure: Option<Error>,
}

impl<'a, 'o> Outlet<'a, 'o> {
    pub fn new(
        form: &'a CoverForm<'a>,
        cancel: &'a Cancel,
        observer: Option<SolutionObserver<'o>>,
    ) -> Self {
        Self {
            form,
            worst: None,
            cancel,
            observer,
            kept: Vec::new(),
            listed: 0,
            best: None,
            has_had_enough: false,
            has_held_back: false,
            failure: None,
        }
    }

    /// Tells whether the independent `set` of the cover form is listed.
    pub fn take(&mut self, set: &[Vertex]) -> bool {
        let chosen = match self.form.solution(&cover_of(self.form, set)) {
            Ok(chosen) if self.is_good_enough(&chosen) => chosen,
            checked => {
                self.failure = self.failure.take().or(checked.err());
                return false;
            }
        };
        if self.has_had_enough {
            self.has_held_back = true;
            return false;
        }
        let solution = Vec::from_iter(chosen.iter().map(|v| v as usize));
        let was_cancelled = self.cancel.is_cancelled();
        match &mut self.observer {
            Some(observer) => observer(&solution),
            None => self.kept.push(solution),
        }
        self.has_had_enough =
            self.observer.is_some() && !was_cancelled && self.cancel.is_cancelled();
        self.listed += 1;
        true
    }

    fn is_good_enough(&mut self, chosen: &BitSet) -> bool {
        let (Some(worst), gauge) = (&self.worst, &self.form.gauge) else { return true };
        let value = self.form.instance.weigh(chosen).unwrap_or_default();
        let is_good_enough = !gauge.lead(worst, &value).is_positive();
        if self.best.as_ref().is_none_or(|(best, _)| gauge.lead(&value, best).is_positive()) {
            self.best = Some((value, chosen.clone()));
        }
        is_good_enough
    }

    /// Enters what has been listed, unless a set has failed its check.
    pub fn close(self, listing: &mut Listing) -> Result<(), Error> {
        (listing.kept, listing.listed) = (self.kept, Some(self.listed));
        listing.is_all &= !self.has_held_back;
        self.best.into_iter().for_each(|(_, chosen)| listing.improve(self.form, chosen));
        self.failure.map_or(Ok(()), Err)
    }
}
