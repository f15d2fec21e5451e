//! What all events share: their clock, and their words for nodes and costs.

use std::cell::Cell;

use hypercover_engine::run::Limits;
use hypercover_graph::{Cost, Decimal};

use crate::form::CoverForm;
use crate::internal::event;
use crate::warnings::Warnings;

pub(super) struct Logger<'a> {
    pub form: &'a CoverForm<'a>,
    pub limits: Limits<'a>,
    pub islands: usize,
    pub warnings: Warnings,
    /// The seconds of the latest event.
    latest: Cell<f64>,
}

impl<'a> Logger<'a> {
    pub fn new(
        form: &'a CoverForm<'a>,
        limits: Limits<'a>,
        islands: usize,
        warnings: Warnings,
    ) -> Self {
        Self { form, limits, islands, warnings, latest: Cell::new(0.0) }
    }

    /// The seconds of an event that happens now.
    pub fn now(&self) -> f64 {
        self.at(self.limits.seconds())
    }

    /// The same for one that happened earlier. Times in a log never run backwards.
    pub fn at(&self, seconds: f64) -> f64 {
        self.latest.set(self.latest.get().max(seconds));
        self.latest.get()
    }

    pub fn warn(&self, text: String) {
        event!(WARN, "warning", seconds = self.now(), "{text}");
        self.warnings.keep(text);
    }

    pub fn kind(&self, node: usize) -> &'static str {
        if node < self.islands { "island" } else { "pot" }
    }

    pub fn name(&self, node: usize) -> String {
        format!("{} {}", self.kind(node), node.checked_sub(self.islands).unwrap_or(node))
    }

    /// The field `weight` for `cost`.
    pub fn weight(&self, cost: Cost) -> Option<f64> {
        self.form.valuation.weight(cost).as_ref().map(Decimal::to_f64)
    }

    /// A cost in words, as in "size 59".
    pub fn words(&self, cost: Cost) -> String {
        format!("{} {}", self.form.valuation.noun(), self.form.valuation.value(cost))
    }
}
