//! A run at one moment, as an observer sees it. Sizes are in the terms of the problem.

use hypercover_engine::island::ProofStatus;
use hypercover_engine::run;
use hypercover_graph::{BitSet, Decimal};

use crate::form::CoverForm;
use crate::{Error, Traffic};

/// A run at one moment, as an observer sees it.
pub struct Progress<'a> {
    pub(crate) form: &'a CoverForm<'a>,
    pub(crate) run: &'a run::Snapshot<'a>,
    pub(crate) has_bound: bool,
    pub(crate) islands: usize,
    pub(crate) seconds: f64,
    pub(crate) proof_rest: Option<f64>,
    pub(crate) migration: Option<&'a str>,
}

impl Progress<'_> {
    /// The size of the best solution so far. With weights, counting it takes time linear in the
    /// graph.
    pub fn size(&self) -> usize {
        self.form.valuation.size(self.run.cost).unwrap_or_else(|| self.chosen().count())
    }

    /// The best bound on the size so far.
    pub fn bound(&self) -> usize {
        self.form.valuation.size_bound(self.run.bound)
    }

    /// The weight of the best solution so far, if the graph has weights.
    pub fn weight(&self) -> Option<Decimal> {
        match self.form.valuation.rounding() {
            Some(_) => self.form.instance.weigh(&self.chosen()),
            None => self.form.valuation.weight(self.run.cost),
        }
    }

    /// The best bound on the weight so far.
    pub fn weight_bound(&self) -> Option<Decimal> {
        self.form.valuation.weight(self.run.bound)
    }

    fn chosen(&self) -> BitSet {
        self.form.chosen(&(self.run.cover)())
    }

    /// Falls with every improvement.
    #[doc(hidden)]
    pub fn cost(&self) -> u64 {
        self.run.cost.weight()
    }

    /// The best size or weight, its bound and the gap, in words.
    #[doc(hidden)]
    pub fn standing(&self) -> String {
        let valuation = &self.form.valuation;
        let (best, bound) = (valuation.value(self.run.cost), valuation.value(self.run.bound));
        if !self.has_bound {
            return format!("best {best}");
        }
        let gap = valuation.lead(&bound, &best);
        let share = gap.to_f64() / if best.is_zero() { 1.0 } else { best.to_f64().abs() };
        format!("best {best}, bound {bound}, gap {gap} ({:.2}%)", 100.0 * share)
    }

    /// The parts that are solved and the share of the proof that is done, as clauses that go on
    /// from the standing.
    #[doc(hidden)]
    pub fn proof_clauses(&self) -> String {
        describe(self.run.proof())
    }

    /// The seconds since the start.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The seconds since the best solution was found, or since this process resumed with it.
    pub fn seconds_since_best(&self) -> f64 {
        (self.seconds - self.run.found_at).max(0.0)
    }

    /// The decodes and local-search moves so far.
    pub fn evaluations(&self) -> u64 {
        self.run.tally.evaluations
    }

    /// The finished epochs; 0 in a timed run.
    pub fn epochs(&self) -> u64 {
        self.run.epochs
    }

    /// The best solution so far, checked. Making it takes time linear in the graph.
    pub fn solution(&self) -> Result<Vec<usize>, Error> {
        Ok(self.form.solution(&(self.run.cover)())?.iter().map(|v| v as usize).collect())
    }

    /// The estimated share of the proof of optimality that is done, from 0 to 1, once there is an
    /// estimate.
    pub fn proof_share(&self) -> Option<f64> {
        self.run.proof()?.share
    }

    /// The seconds that the proof would still take at its recent pace, once it has one.
    pub fn proof_seconds_left(&self) -> Option<f64> {
        self.proof_rest
    }

    /// What has moved between islands and pots so far.
    pub fn traffic(&self) -> Traffic {
        Traffic::of(self.run.tally)
    }

    /// The migration that was logged last, in words.
    #[doc(hidden)]
    pub fn latest_migration(&self) -> Option<&str> {
        self.migration
    }

    #[doc(hidden)]
    pub fn nodes(&self) -> Vec<NodeView> {
        let view = |report: &run::NodeReport| NodeView {
            is_pot: report.node >= self.islands,
            best: report.best.map(|cost| (cost.weight(), self.form.valuation.value(cost))),
            diversity: report.diversity,
            task: report.task.clone(),
            arrived: report.arrived,
            kept: report.kept,
        };
        self.run.nodes.iter().map(view).collect()
    }
}

/// What there is to tell of `proof`, as clauses that go on from the bound.
pub(crate) fn describe(proof: Option<ProofStatus>) -> String {
    let ProofStatus { parts, solved, share } = proof.unwrap_or_default();
    let parts = (parts > 1).then(|| format!("; {solved} of {parts} parts solved"));
    let share = share
        .filter(|&share| 0.0 < share && share < 1.0)
        .map(|share| format!("; proof about {:.0}% done", (100.0 * share).min(99.0)));
    parts.into_iter().chain(share).collect()
}

/// An island or a pot, for the progress display.
#[derive(Clone, Debug)]
pub struct NodeView {
    /// Which of the two it is.
    pub is_pot: bool,
    /// The cost of its best present member, and the size or weight that this stands for.
    pub best: Option<(u64, Decimal)>,
    /// How much its members differ, from 0 to 1.
    pub diversity: f64,
    /// What it is doing.
    pub task: String,
    /// The migrants that have arrived.
    pub arrived: u64,
    /// Those that it kept.
    pub kept: u64,
}
