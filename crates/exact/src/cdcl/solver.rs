//! Conflict-driven clause learning, for formulas with structure: two watched literals, first unique
//! implication points, saved phases, Luby restarts, and Audemard and Simon's glue to forget by.

use hypercover_graph::{Effort, Rng, price};
use hypercover_search::transversal::{Formula, Literal};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::order::Order;

pub(super) const DECIDED: u32 = u32::MAX;
/// Luby's sequence counts in this many conflicts, and starts over after its longest run, so that
/// clauses are still dropped often.
const LONGEST_RUN: u64 = 64;
const RESTART_CONFLICTS: u64 = 100;
/// The learnt clauses that are kept at first, how many more after each reduction, and the most.
/// That bounds the memory of a long run.
const FIRST_LEARNT: usize = 2000;
const MORE_LEARNT: usize = 500;
const MOST_LEARNT: usize = 8000;

/// How a search ended.
pub(super) enum Answer {
    /// [`Solver::model`] satisfies the clauses and the assumptions.
    Model,
    /// No model satisfies these of the assumptions.
    Core(Vec<Literal>),
}

/// What propagation does about a false clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnConflict {
    Strict,
    /// It goes on, and so learnt clauses no longer follow from the formula's.
    Lenient,
}

/// A stretch of `literals`. The first two are watched; a reason's first is the one it implied.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Clause {
    start: u32,
    len: u32,
    /// The number of decision levels it was learnt from; 0 for the formula's own.
    glue: u32,
}

impl Clause {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Variable {
    pub level: u32,
    pub reason: u32,
    /// The literal that was last true.
    phase: Literal,
    pub is_seen: bool,
}

/// Level 0 holds what the clauses imply, and level 1 all assumptions.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Solver {
    pub clauses: Vec<Clause>,
    pub literals: Vec<Literal>,
    /// How many of the clauses were not learnt.
    given: usize,
    /// For each literal: the clauses that watch it, each with a literal that may satisfy it.
    watches: Vec<Vec<(u32, Literal)>>,
    is_true: Vec<bool>,
    pub variables: Vec<Variable>,
    pub trail: Vec<Literal>,
    /// Where each level begins on the trail.
    pub decisions: Vec<usize>,
    propagated: usize,
    assumptions: Vec<Literal>,
    assumed: usize,
    pub order: Order,
    pub conflicts_to_restart: u64,
    luby: (u64, u64),
    pub reductions: usize,
    is_refuted: bool,
}

impl Solver {
    /// Starts with a random order and random phases.
    pub fn new(formula: &Formula, rng: &mut Rng) -> Self {
        let mut order: Vec<_> = (0..formula.variables() as u32).collect();
        let variable = |&index: &u32| Variable {
            level: 0,
            reason: DECIDED,
            phase: 2 * index + rng.random_range(0..2),
            is_seen: false,
        };
        let variables = order.iter().map(variable).collect();
        order.shuffle(rng);
        let mut search = Self {
            clauses: Vec::new(),
            literals: Vec::new(),
            given: 0,
            watches: vec![Vec::new(); 2 * formula.variables()],
            is_true: vec![false; 2 * formula.variables()],
            variables,
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            assumptions: Vec::new(),
            assumed: 0,
            order: Order::new(order),
            conflicts_to_restart: RESTART_CONFLICTS,
            luby: (1, 1),
            reductions: 0,
            is_refuted: false,
        };
        formula.clauses().iter().for_each(|clause| search.add(clause));
        search
    }

    /// The positive literal of a new variable.
    pub fn fresh(&mut self) -> Literal {
        let literal = 2 * self.variables.len() as Literal;
        self.variables.push(Variable {
            level: 0,
            reason: DECIDED,
            phase: literal ^ 1,
            is_seen: false,
        });
        self.watches.extend([Vec::new(), Vec::new()]);
        self.is_true.extend([false, false]);
        self.order.grow();
        literal
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.backtrack(0);
        let open: Vec<_> =
            clause.iter().copied().filter(|&literal| !self.is_false(literal)).collect();
        match open[..] {
            [] => self.is_refuted = true,
            [unit] if self.is_true[unit as usize] => {}
            [unit] => self.assign(unit, DECIDED),
            _ => {
                self.attach(&open, 0);
                self.given += 1;
            }
        }
    }

    /// Starts over, with these in place of the assumptions so far.
    pub fn assume(&mut self, assumptions: Vec<Literal>) {
        self.backtrack(0);
        self.assumptions = assumptions;
    }

    /// Searches until the effort is spent or there is an answer.
    pub fn run(&mut self, effort: &mut Effort) -> Option<Answer> {
        while !effort.is_spent() && !self.is_refuted {
            effort.count_moves(1);
            if let Some(conflict) = self.propagate(OnConflict::Strict, effort) {
                match self.decisions.len() {
                    0 => self.is_refuted = true,
                    1 => {
                        let falsified =
                            self.literals[self.clauses[conflict as usize].range()].to_vec();
                        return Some(Answer::Core(self.assumptions_behind(&falsified, effort)));
                    }
                    _ => self.learn(conflict, effort),
                }
            } else if self.decisions.is_empty() {
                self.decisions.push(self.trail.len());
                self.assumed = 0;
            } else if let Some(&assumption) = self.assumptions.get(self.assumed) {
                self.assumed += 1;
                if self.is_false(assumption) {
                    let mut core = self.assumptions_behind(&[assumption], effort);
                    core.push(assumption);
                    return Some(Answer::Core(core));
                } else if !self.is_true[assumption as usize] {
                    self.assign(assumption, DECIDED);
                }
            } else if self.conflicts_to_restart == 0 {
                self.restart();
            } else if !self.decide() {
                return Some(Answer::Model);
            }
        }
        self.is_refuted.then_some(Answer::Core(Vec::new()))
    }

    /// Whether each literal is true.
    pub fn model(&self) -> &[bool] {
        &self.is_true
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

    fn is_false(&self, literal: Literal) -> bool {
        self.is_true[literal as usize ^ 1]
    }

    pub fn variable(&mut self, literal: Literal) -> &mut Variable {
        &mut self.variables[literal as usize / 2]
    }

    pub fn assign(&mut self, literal: Literal, reason: u32) {
        self.is_true[literal as usize] = true;
        *self.variable(literal) =
            Variable { level: self.decisions.len() as u32, reason, phase: literal, is_seen: false };
        self.trail.push(literal);
    }

    pub fn attach(&mut self, literals: &[Literal], glue: u32) -> u32 {
        let index = self.clauses.len() as u32;
        self.clauses.push(Clause {
            start: self.literals.len() as u32,
            len: literals.len() as u32,
            glue,
        });
        self.literals.extend(literals);
        self.watches[literals[0] as usize].push((index, literals[1]));
        self.watches[literals[1] as usize].push((index, literals[0]));
        index
    }

    fn decide(&mut self) -> bool {
        while let Some(variable) = self.order.pop() {
            let phase = self.variables[variable as usize].phase;
            if !self.is_true[phase as usize] {
                self.decisions.push(self.trail.len());
                self.assign(phase, DECIDED);
                return true;
            }
        }
        false
    }

    /// Assigns what the trail implies, up to the first clause that it falsifies.
    fn propagate(&mut self, on_conflict: OnConflict, effort: &mut Effort) -> Option<u32> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = self.trail[self.propagated] ^ 1;
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified as usize]);
            effort.spend(price::MISS + price::VISIT * watches.len());
            watches.retain_mut(|(clause, other)| {
                if conflict.is_some() || self.is_true[*other as usize] {
                    return true;
                }
                let stretch = self.clauses[*clause as usize];
                if on_conflict == OnConflict::Lenient && stretch.glue > 0 {
                    return true;
                }
                let literals = &mut self.literals[stretch.range()];
                *other = literals[0] ^ literals[1] ^ falsified;
                (literals[0], literals[1]) = (*other, falsified);
                if self.is_true[*other as usize] {
                    return true;
                }
                if let Some(index) =
                    (2..literals.len()).find(|&index| !self.is_true[literals[index] as usize ^ 1])
                {
                    literals.swap(1, index);
                    self.watches[literals[1] as usize].push((*clause, *other));
                    return false;
                }
                if self.is_false(*other) {
                    conflict = (on_conflict == OnConflict::Strict).then_some(*clause);
                } else {
                    self.assign(*other, *clause);
                }
                true
            });
            self.watches[falsified as usize] = watches;
        }
        conflict
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for literal in self.trail.drain(kept..) {
            self.is_true[literal as usize] = false;
            self.order.push(literal / 2);
        }
        self.decisions.truncate(level);
        self.propagated = kept;
    }

    fn restart(&mut self) {
        self.backtrack(1);
        // Knuth's reluctant doubling gives Luby's sequence.
        let (u, v) = self.luby;
        self.luby = match v {
            LONGEST_RUN => (1, 1),
            _ if u & u.wrapping_neg() == v => (u + 1, 1),
            _ => (u, 2 * v),
        };
        self.conflicts_to_restart = RESTART_CONFLICTS * self.luby.1;
        if self.clauses.len() > self.given + self.learnt_limit() {
            self.backtrack(0);
            self.forget();
        }
    }

    fn learnt_limit(&self) -> usize {
        MOST_LEARNT.min(FIRST_LEARNT + MORE_LEARNT * self.reductions)
    }

    /// Drops the learnt clauses of the highest glue, the oldest first. Reasons of level 0 are never
    /// read.
    fn forget(&mut self) {
        let (mut clauses, literals) =
            (std::mem::take(&mut self.clauses), std::mem::take(&mut self.literals));
        clauses.sort_by_key(|clause| (clause.glue, !clause.start));
        clauses.truncate(self.given + self.learnt_limit() / 2);
        self.watches.iter_mut().for_each(|watches| *watches = Vec::new());
        for clause in clauses {
            self.attach(&literals[clause.range()], clause.glue);
        }
        self.reductions += 1;
    }
}
