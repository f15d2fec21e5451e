//! A run at one moment, as an observer sees it. Sizes are in the terms of the problem.

use hypercover_engine::island::ProofStatus;
use hypercover_engine::run;

use crate::Error;
use crate::form::CoverForm;

/// A run at one moment, as an observer sees it.
pub struct Progress<'a> {
    pub(crate) form: &'a CoverForm<'a>,
    pub(crate) run: &'a run::Progress<'a>,
    pub(crate) islands: usize,
    pub(crate) seconds: f64,
}

impl Progress<'_> {
    /// The size of the best solution so far.
    pub fn size(&self) -> usize {
        self.form.size(self.run.cost)
    }

    /// The best bound so far.
    pub fn bound(&self) -> usize {
        self.form.size(self.run.bound)
    }

    /// The seconds since the start.
    pub fn seconds(&self) -> f64 {
        self.seconds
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
        self.form.solution(&(self.run.cover)())
    }

    /// The estimated share of the proof of optimality that is done, from 0 to 1, once there is an
    /// estimate.
    pub fn proof_share(&self) -> Option<f64> {
        self.run.proof()?.share
    }

    #[doc(hidden)]
    pub fn proof_note(&self) -> String {
        describe(self.run.proof())
    }

    #[doc(hidden)]
    pub fn nodes(&self) -> Vec<NodeView> {
        let view = |report: &run::NodeReport| NodeView {
            is_pot: report.node >= self.islands,
            size: report.best.map(|cost| self.form.size(cost)),
            diversity: report.diversity,
            task: report.task.clone(),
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
    /// Its best present member.
    pub size: Option<usize>,
    /// How much its members differ, from 0 to 1.
    pub diversity: f64,
    /// What it is doing.
    pub task: String,
}
