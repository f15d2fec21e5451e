//! Clause learning on a clique partition, for graphs that encode constraints.

mod analysis;
mod core_guided;
mod order;
mod solver;
mod totaliser;

use hypercover_graph::{Cover, Rng, Work};
use hypercover_search::Spent;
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

    /// Searches until the budget is spent or there is a verdict.
    pub fn run(&mut self, formula: &Formula, budget: Work) -> (Spent, Option<Verdict>) {
        let mut spent = Spent::default();
        let verdict = self.0.run(budget, &mut spent).map(|answer| match answer {
            Answer::Model => Verdict::Found(formula.cover(self.0.model())),
            Answer::Core(_) => Verdict::Refuted,
        });
        (spent, verdict)
    }

    /// Whether each literal is true in an assignment that fails few clauses, once the search has
    /// made some decisions.
    pub fn guess(&mut self) -> (Spent, Option<Vec<bool>>) {
        let mut spent = Spent::default();
        let guess = self.0.completion(&mut spent);
        (spent, guess)
    }

    /// How often it has dropped learnt clauses.
    pub fn reductions(&self) -> usize {
        self.0.reductions
    }
}
