//! Conflict-driven clause learning, for formulas with structure: two watched literals, first unique
//! implication points, saved phases, Luby restarts, and Audemard and Simon's glue to forget by.

mod analysis;
mod order;

use hypercover_graph::{Cover, Rng, Work};
use hypercover_search::Spent;
use hypercover_search::transversal::{Formula, Literal};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use self::order::Order;

const DECIDED: u32 = u32::MAX;
const RESTART_CONFLICTS: u64 = 100;
/// The learnt clauses that are kept at first, how many more after each forgetting, and the most.
/// That bounds the memory of a long run.
const FIRST_LEARNT: usize = 2000;
const MORE_LEARNT: usize = 500;
const MOST_LEARNT: usize = 8000;

/// How a search for a transversal ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// This cover leaves out a vertex of every clique.
    Found(Cover),
    /// No cover does.
    Refuted,
}

/// A stretch of `literals`. The first two are watched; a reason's first is the one it implied.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Clause {
    start: u32,
    len: u32,
    /// The number of decision levels it was learnt from; 0 for the formula's own.
    glue: u32,
}

impl Clause {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Variable {
    level: u32,
    reason: u32,
    /// The literal that was last true.
    phase: Literal,
    is_seen: bool,
}

/// The state of the search.
#[derive(Clone, Serialize, Deserialize)]
pub struct Learning {
    clauses: Vec<Clause>,
    literals: Vec<Literal>,
    /// For each literal: the clauses that watch it, each with a literal that may satisfy it.
    watches: Vec<Vec<(u32, Literal)>>,
    is_true: Vec<bool>,
    variables: Vec<Variable>,
    trail: Vec<Literal>,
    /// Where each decision stands on the trail.
    decisions: Vec<usize>,
    propagated: usize,
    order: Order,
    conflicts_to_restart: u64,
    luby: (u64, u64),
    forgettings: usize,
    is_refuted: bool,
}

impl Learning {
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
            watches: vec![Vec::new(); 2 * formula.variables()],
            is_true: vec![false; 2 * formula.variables()],
            variables,
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            order: Order::new(order),
            conflicts_to_restart: RESTART_CONFLICTS,
            luby: (1, 1),
            forgettings: 0,
            is_refuted: false,
        };
        for clause in formula.clauses() {
            match clause[..] {
                [unit] if search.is_false(unit) => search.is_refuted = true,
                [unit] if search.is_true[unit as usize] => {}
                [unit] => search.assign(unit, DECIDED),
                _ => drop(search.attach(clause, 0)),
            }
        }
        search
    }

    /// Searches until the budget is spent or there is a verdict.
    pub fn run(&mut self, formula: &Formula, budget: Work) -> (Spent, Option<Verdict>) {
        let mut spent = Spent::default();
        while spent.work < budget && !self.is_refuted {
            if let Some(conflict) = self.propagate(&mut spent) {
                self.is_refuted = self.decisions.is_empty();
                if !self.is_refuted {
                    self.learn(conflict, &mut spent);
                }
            } else if self.conflicts_to_restart == 0 {
                self.restart(formula.clauses().len());
            } else if !self.decide() {
                return (spent, Some(Verdict::Found(formula.cover(&self.is_true))));
            }
            spent.moves += 1;
        }
        (spent, self.is_refuted.then_some(Verdict::Refuted))
    }

    /// How often it has dropped learnt clauses.
    pub fn forgettings(&self) -> usize {
        self.forgettings
    }

    fn is_false(&self, literal: Literal) -> bool {
        self.is_true[literal as usize ^ 1]
    }

    fn variable(&mut self, literal: Literal) -> &mut Variable {
        &mut self.variables[literal as usize / 2]
    }

    fn assign(&mut self, literal: Literal, reason: u32) {
        self.is_true[literal as usize] = true;
        *self.variable(literal) =
            Variable { level: self.decisions.len() as u32, reason, phase: literal, is_seen: false };
        self.trail.push(literal);
    }

    fn attach(&mut self, literals: &[Literal], glue: u32) -> u32 {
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
    fn propagate(&mut self, spent: &mut Spent) -> Option<u32> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = self.trail[self.propagated] ^ 1;
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified as usize]);
            spent.work += 50 + 10 * watches.len() as Work;
            watches.retain_mut(|(clause, other)| {
                if conflict.is_some() || self.is_true[*other as usize] {
                    return true;
                }
                let literals = &mut self.literals[self.clauses[*clause as usize].range()];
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
                    conflict = Some(*clause);
                } else {
                    self.assign(*other, *clause);
                }
                true
            });
            self.watches[falsified as usize] = watches;
        }
        conflict
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for literal in self.trail.drain(kept..) {
            self.is_true[literal as usize] = false;
            self.order.push(literal / 2);
        }
        self.decisions.truncate(level);
        self.propagated = kept;
    }

    fn restart(&mut self, given: usize) {
        self.backtrack(0);
        // Knuth's reluctant doubling gives Luby's sequence. It starts over, so forgetting stays
        // frequent.
        let (u, v) = self.luby;
        self.luby = match v {
            64 => (1, 1),
            _ if u & u.wrapping_neg() == v => (u + 1, 1),
            _ => (u, 2 * v),
        };
        self.conflicts_to_restart = RESTART_CONFLICTS * self.luby.1;
        if self.clauses.len() > given + self.learnt_limit() {
            self.forget();
        }
    }

    fn learnt_limit(&self) -> usize {
        MOST_LEARNT.min(FIRST_LEARNT + MORE_LEARNT * self.forgettings)
    }

    /// Drops the learnt clauses of the highest glue, the oldest first. Reasons of level 0 are never
    /// read.
    fn forget(&mut self) {
        let (mut clauses, literals) =
            (std::mem::take(&mut self.clauses), std::mem::take(&mut self.literals));
        clauses.sort_by_key(|clause| (clause.glue, !clause.start));
        clauses
            .truncate(clauses.partition_point(|clause| clause.glue == 0) + self.learnt_limit() / 2);
        self.watches.iter_mut().for_each(|watches| *watches = Vec::new());
        for clause in clauses {
            self.attach(&literals[clause.range()], clause.glue);
        }
        self.forgettings += 1;
    }
}
