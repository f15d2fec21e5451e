//! Clause learning on cliques, for graphs that encode constraints.

mod analysis;
mod clauses;
mod core_guided;
mod exchange;
mod knapsack;
mod modes;
mod order;
mod packing;
mod propagation;
mod search;
mod solver;
mod totaliser;

use hypercover_graph::{Effort, Rng};
use hypercover_search::transversal::Formula;
use serde::{Deserialize, Serialize};

pub use self::core_guided::CoreGuided;
pub use self::exchange::{Batch, Exchange};
use self::modes::Mode;
pub use self::packing::{PackingSearch, Slack};
use self::search::Answer;
pub use self::search::Verdict;
use self::solver::Solver;

/// The search for a transversal.
#[derive(Serialize, Deserialize)]
pub struct Cdcl(Solver);

impl Cdcl {
    /// Starts with a random order and random phases, in the mode that suits finding models.
    pub fn new(formula: &Formula, rng: &mut Rng) -> Self {
        Self(Solver::with(formula.variables(), formula.clauses(), Mode::Stable, rng))
    }

    /// The clauses that it trades with searches of the same formula.
    pub fn exchange(&mut self) -> &mut Exchange {
        &mut self.0.exchange
    }

    /// Searches until the effort is spent or there is a verdict.
    pub fn run(&mut self, formula: &Formula, effort: &mut Effort) -> Option<Verdict> {
        self.0.run(effort).map(|answer| match answer {
            Answer::Model => Verdict::Found(formula.cover(self.0.model())),
            Answer::Core(_) => Verdict::Refuted,
        })
    }

    /// Whether each literal is true in an assignment that fails few clauses, once the search has
    /// made some decisions.
    pub fn completion(&mut self, effort: &mut Effort) -> Option<Vec<bool>> {
        self.0.completion(effort)
    }

    /// How often it has dropped learnt clauses.
    pub fn reductions(&self) -> usize {
        self.0.clauses.reductions
    }
}
