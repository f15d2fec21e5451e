//! Conflict-driven clause learning, with assumptions and linear constraints.

use hypercover_graph::{Cover, Effort, price};
use hypercover_search::transversal::Literal;

use super::propagation::OnConflict;
use super::solver::{Reason, Solver};

/// Implications are cleared of fixed literals whenever those have grown by one in so many.
const SIMPLIFYING_GROWTH: usize = 10;

/// How a search ended.
pub(super) enum Answer {
    /// [`Solver::model`] satisfies the constraints and the assumptions.
    Model,
    /// No model satisfies these of the assumptions.
    Core(Vec<Literal>),
}

/// How a search for a cover of some cost ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// This cover has it.
    Found(Cover),
    /// No cover has.
    Refuted,
}

impl Solver {
    /// Searches until the effort is spent or there is an answer.
    pub fn run(&mut self, effort: &mut Effort) -> Option<Answer> {
        while !effort.is_spent() && !self.is_refuted {
            effort.count_moves(1);
            if let Some(conflict) = self.propagate(OnConflict::Strict, effort) {
                match self.decisions.len() {
                    0 => self.is_refuted = true,
                    1 => return Some(Answer::Core(self.assumptions_behind(&conflict, effort))),
                    _ => self.learn(conflict, effort),
                }
            } else if self.decisions.is_empty() {
                self.leave_root(effort);
            } else if let Some(&assumption) = self.assumptions.get(self.assumed) {
                self.assumed += 1;
                if self.is_false(assumption) {
                    let mut core = self.assumptions_behind(&[assumption], effort);
                    core.push(assumption);
                    return Some(Answer::Core(core));
                } else if !self.is_true[assumption as usize] {
                    self.assign(assumption, Reason::Decision);
                }
            } else if self.modes.is_restart_due() {
                self.restart();
            } else if !self.decide() {
                return Some(Answer::Model);
            }
        }
        self.is_refuted.then_some(Answer::Core(Vec::new()))
    }

    /// The present assignment, carried on through any conflicts to the end (after Cai and Zhang).
    /// The search loses its latest decision.
    pub fn completion(&mut self, effort: &mut Effort) -> Option<Vec<bool>> {
        let level = self.decisions.len().checked_sub(1).filter(|&level| level > 0)?;
        self.backtrack(level);
        let variables = self.variables.clone();
        while self.decide() {
            self.propagate(OnConflict::Lenient, effort);
        }
        let completion = self.is_true.clone();
        self.backtrack(level);
        self.variables = variables;
        Some(completion)
    }

    fn decide(&mut self) -> bool {
        while let Some(index) = self.order.pop() {
            if self.is_open(2 * index) {
                self.decisions.push(self.trail.len());
                self.assign(self.variables[index as usize].phase, Reason::Decision);
                return true;
            }
        }
        false
    }

    fn restart(&mut self) {
        self.modes.restart();
        let has_chores = self.clauses.is_full() || self.exchange.has_imports();
        self.backtrack(if has_chores { 0 } else { 1 });
    }

    /// Does one of the chores that need level 0, or else begins level 1. Reasons of level 0 are
    /// never read, so their clauses may go.
    fn leave_root(&mut self, effort: &mut Effort) {
        if let Some(clause) = self.exchange.next_import() {
            effort.spend(price::ALLOCATION);
            self.attach_at_root(&clause, clause.len() as u32);
        } else if self.clauses.is_full() {
            effort.spend(price::LOOKUP * self.clauses.size());
            self.clauses.reduce(&self.is_true);
        } else if self.trail.len() > self.simplified + self.simplified / SIMPLIFYING_GROWTH {
            self.simplified = self.trail.len();
            for implied in &mut self.implications {
                effort.spend(price::LOOKUP + implied.len());
                implied.retain(|&literal| !self.is_true[literal as usize]);
            }
        } else {
            self.decisions.push(self.trail.len());
            self.assumed = 0;
        }
    }
}
