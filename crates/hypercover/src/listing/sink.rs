//! Checks each listed set, and hands it to the caller as a solution.

use std::sync::atomic::{AtomicBool, Ordering};

use hypercover_graph::{BitSet, Decimal, Vertex};

use super::{Listing, cover_of};
use crate::Error;
use crate::budget::Budget;
use crate::form::CoverForm;
use crate::request::{Request, SolutionObserver};

/// The memory is looked at each time that the kept solutions have grown by this much. There must be
/// room for so many times their size, since callers make their own sets of them.
const CHECKED_BYTES: usize = 4 << 20;
const ROOM_FACTOR: usize = 8;

pub(super) struct Sink<'a, 'o> {
    pub form: &'a CoverForm<'a>,
    request: &'a Request<'a>,
    budget: &'a Budget<'a>,
    /// Set once it takes no more.
    is_full: &'a AtomicBool,
    observer: Option<SolutionObserver<'o>>,
    kept: Vec<Vec<usize>>,
    kept_bytes: usize,
    listed: u64,
    /// With rounded weights, the best true value and that which a solution must reach.
    demanded: Option<[Decimal; 2]>,
    /// A solution that has turned out truly better than was known.
    better: Option<BitSet>,
    has_held_back: bool,
    failure: Option<Error>,
}

impl<'a, 'o> Sink<'a, 'o> {
    pub fn new(
        form: &'a CoverForm<'a>,
        request: &'a Request<'a>,
        budget: &'a Budget<'a>,
        is_full: &'a AtomicBool,
        observer: Option<SolutionObserver<'o>>,
    ) -> Self {
        Self {
            form,
            request,
            budget,
            is_full,
            observer,
            kept: Vec::new(),
            kept_bytes: 0,
            listed: 0,
            demanded: None,
            better: None,
            has_held_back: false,
            failure: None,
        }
    }

    /// Has it weigh each solution, and list none that is worse than `worst`.
    pub fn demand(&mut self, best: Decimal, worst: Decimal) {
        self.demanded = Some([best, worst]);
    }

    /// Tells whether the independent `set` of the cover form is listed.
    pub fn take(&mut self, set: &[Vertex]) -> bool {
        if self.is_full.load(Ordering::Relaxed) || (self.listed > 0 && self.budget.is_overdue()) {
            self.has_held_back = true;
            return false;
        }
        match self.form.solution(&cover_of(self.form, set)) {
            Ok(chosen) if self.is_good_enough(&chosen) => self.hand_on(&chosen),
            checked => {
                self.failure = self.failure.take().or(checked.err());
                return false;
            }
        }
        true
    }

    fn hand_on(&mut self, chosen: &BitSet) {
        let (solution, cancel) =
            (Vec::from_iter(chosen.iter().map(|v| v as usize)), &self.request.cancel);
        let was_cancelled = cancel.is_cancelled();
        let is_full = match &mut self.observer {
            Some(observer) => {
                observer(&solution);
                !was_cancelled && cancel.is_cancelled()
            }
            None => !self.keep(solution),
        };
        self.is_full.store(is_full, Ordering::Relaxed);
        self.listed += 1;
    }

    /// Tells whether there is room for more.
    fn keep(&mut self, solution: Vec<usize>) -> bool {
        let checks = self.kept_bytes / CHECKED_BYTES;
        self.kept_bytes += size_of_val(&solution) + size_of_val(&*solution);
        self.kept.push(solution);
        let has_room = self.kept_bytes / CHECKED_BYTES == checks
            || hypercover_memory::ensure_memory((ROOM_FACTOR * self.kept_bytes) as u64, "").is_ok();
        if !has_room {
            let advice = "on_solution takes any number of them";
            self.request.warnings.warn(format!("no more solutions fit in memory; {advice}"));
        }
        has_room
    }

    fn is_good_enough(&mut self, chosen: &BitSet) -> bool {
        let (Some([best, worst]), valuation) = (&mut self.demanded, &self.form.valuation) else {
            return true;
        };
        let value = self.form.instance.value(chosen);
        if valuation.lead(&value, best).is_positive() {
            if self.request.config.run.target.is_none() {
                *worst = valuation.worse_by(&value, &valuation.lead(best, worst));
            }
            (*best, self.better) = (value.clone(), Some(chosen.clone()));
        }
        !valuation.lead(worst, &value).is_positive()
    }

    /// Enters what has been listed, unless a set has failed its check. No list is empty. Tells whether
    /// any solution was held back.
    pub fn close(mut self, listing: &mut Listing) -> Result<bool, Error> {
        // What came before a better solution may be too bad beside it.
        listing.is_all &= !self.has_held_back && self.better.is_none();
        self.better.take().into_iter().for_each(|chosen| listing.improve(self.form, chosen));
        if self.listed == 0 {
            self.hand_on(&listing.best);
        }
        (listing.kept, listing.listed) = (self.kept, Some(self.listed));
        self.failure.map_or(Ok(self.has_held_back), Err)
    }
}
