//! Clause learning on a clique partition, for graphs that encode constraints.

mod analysis;
mod core_guided;
mod order;
mod solver;
mod totaliser;

use hypercover_graph::{Cover, Effort, Rng};
use hypercover_search::transversal::Formula;
use serde::{Deserialize, Serialize};

pub use self::core_guided::CoreGuided;
use self::solver::{Answer, Solver};

/// How a search for a transversal ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// This cover leaves out a vertex of every clique.
    Found(Cover),
    /// No cover does.
    Refuted,
}

/// The search for a transversal.
#[derive(Clone, Serialize, Deserialize)]
pub struct Cdcl(Solver);

impl Cdcl {
    /// Starts with a random order and random phases.
    pub fn new(formula: &Formula, rng: &mut Rng) -> Self {
        Self(Solver::new(formula, rng))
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
        self.0.reductions
    }
}
