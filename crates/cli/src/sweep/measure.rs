//! What a group of runs measures, which follows from how they end.

use serde::Serialize;

use super::runs::Run;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    SecondsToTarget,
    SecondsToProof,
    /// Strong scaling: the same islands and work on every thread count.
    Seconds,
    /// Weak scaling: the work grows with the threads.
    EvaluationsPerSecond,
    /// What a machine with a core for each island would need, counted on any machine.
    EpochsToTarget,
}

impl Measure {
    /// `runs` are in the order of their threads.
    pub fn of_group(runs: &[&Run], is_simulated: bool) -> Self {
        let is_mostly_proven =
            |cell: &[&Run]| 2 * cell.iter().filter(|run| run.is_proven()).count() > cell.len();
        let is_counted = |run: &&Run| run.epochs > 0 || run.stop_reason == "completed";
        let is_timed = |run: &Run| matches!(&*run.stop_reason, "time_limit" | "stall");
        let is_same_work = runs.iter().any(is_counted)
            && runs.iter().all(|run| run.islands == runs[0].islands && !is_timed(run));
        if is_simulated {
            Self::EpochsToTarget
        } else if runs.iter().any(|run| run.reached.is_some()) {
            Self::SecondsToTarget
        } else if is_same_work {
            Self::Seconds
        } else if runs.chunk_by(|a, b| a.threads == b.threads).any(is_mostly_proven) {
            Self::SecondsToProof
        } else {
            Self::EvaluationsPerSecond
        }
    }

    /// Whether `run` got to the goal, if there is one.
    pub fn is_reached(self, run: &Run) -> Option<bool> {
        if self == Self::SecondsToProof { Some(run.is_proven()) } else { run.reached }
    }

    /// A run that misses the goal counts as infinitely long.
    pub fn of(self, run: &Run) -> f64 {
        match self {
            _ if self.is_reached(run) == Some(false) => f64::INFINITY,
            Self::SecondsToTarget => run.seconds_to_best,
            Self::Seconds | Self::SecondsToProof => run.seconds,
            Self::EvaluationsPerSecond => {
                run.evaluations as f64 / (run.seconds - run.seconds_to_search)
            }
            Self::EpochsToTarget => run.epochs.max(1) as f64,
        }
    }

    /// Its name where no counts of threads are compared.
    pub fn quantity(self) -> &'static str {
        match self {
            Self::Seconds => "time, in seconds",
            Self::EvaluationsPerSecond => "pace, in evaluations a second",
            _ => self.title(),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::SecondsToTarget => "time to target, in seconds",
            Self::SecondsToProof => "time to proof, in seconds",
            Self::Seconds => "strong scaling, in seconds",
            Self::EvaluationsPerSecond => "weak scaling, in evaluations a second",
            Self::EpochsToTarget => "simulated scaling, in epochs to the target",
        }
    }
}
