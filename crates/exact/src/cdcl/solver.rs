//! The constraints of a solver, and its assignment.

use hypercover_graph::{Rng, mix};
use hypercover_search::transversal::Literal;
use rand::RngExt;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::clauses::{Clause, Clauses};
use super::exchange::Exchange;
use super::knapsack::{Knapsack, Term};
use super::modes::{Mode, Modes};
use super::order::Order;

/// What has made a literal true.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Reason {
    Decision,
    /// This literal implies it.
    Binary(Literal),
    Clause(Clause),
    /// A knapsack, after so many payments.
    Knapsack(u16, u32),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Variable {
    pub level: u32,
    pub reason: Reason,
    /// The literal that was last true.
    pub phase: Literal,
    pub is_seen: bool,
}

/// Level 0 holds what the constraints imply, and level 1 all assumptions.
#[derive(Serialize, Deserialize)]
pub(super) struct Solver {
    pub clauses: Clauses,
    /// For each literal: those that it implies by given clauses of two.
    pub implications: Vec<Vec<Literal>>,
    pub knapsacks: Vec<Knapsack>,
    /// For each literal, unless there are no knapsacks: those that it counts in, and its cost there.
    pub costs: Vec<Vec<(u16, u64)>>,
    pub is_true: Vec<bool>,
    pub variables: Vec<Variable>,
    pub trail: Vec<Literal>,
    /// Where each level begins on the trail.
    pub decisions: Vec<usize>,
    pub propagated: usize,
    pub assumptions: Vec<Literal>,
    pub assumed: usize,
    pub order: Order,
    pub modes: Modes,
    /// How many literals held for good when the implications were last cleared of them.
    pub simplified: usize,
    pub exchange: Exchange,
    pub is_refuted: bool,
}

impl Solver {
    /// A solver with a random order and random phases, which starts in `mode`.
    pub fn new(variables: usize, mode: Mode, rng: &mut Rng) -> Self {
        let mut order: Vec<_> = (0..variables as u32).collect();
        order.shuffle(rng);
        let mut solver = Self {
            clauses: Clauses::default(),
            implications: Vec::new(),
            knapsacks: Vec::new(),
            costs: Vec::new(),
            is_true: Vec::new(),
            variables: Vec::new(),
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            assumptions: Vec::new(),
            assumed: 0,
            order: Order::new(order),
            modes: Modes::new(mode),
            simplified: 0,
            exchange: Exchange::default(),
            is_refuted: false,
        };
        (0..variables as u32).for_each(|index| solver.grow(2 * index + rng.random_range(0..2)));
        solver
    }

    /// The same with these `clauses`, and open for an exchange.
    pub fn with(variables: usize, clauses: &[Vec<Literal>], mode: Mode, rng: &mut Rng) -> Self {
        let mut solver = Self::new(variables, mode, rng);
        clauses.iter().for_each(|clause| solver.add(clause));
        solver.open_exchange();
        solver
    }

    /// From now on it trades clauses with solvers that have been given the same so far. What is added
    /// later must rule out no solution that is wanted.
    pub fn open_exchange(&mut self) {
        self.exchange.open(self.variables.len());
    }

    /// The positive literal of a new variable.
    pub fn fresh(&mut self) -> Literal {
        let literal = 2 * self.variables.len() as Literal;
        self.grow(literal ^ 1);
        self.order.grow();
        literal
    }

    fn grow(&mut self, phase: Literal) {
        self.variables.push(Variable { level: 0, reason: Reason::Decision, phase, is_seen: false });
        self.clauses.watches.extend([Vec::new(), Vec::new()]);
        self.implications.extend([Vec::new(), Vec::new()]);
        self.is_true.extend([false, false]);
    }

    /// Has the search try `literal` before its negation.
    pub fn prefer(&mut self, literal: Literal) {
        self.variable(literal).phase = literal;
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.exchange.note_given(clause.iter().fold(0, |hash, &it| mix(hash, it.into())));
        self.backtrack(0);
        match *clause {
            [a, b] if self.is_open(a) && self.is_open(b) => {
                self.implications[a as usize ^ 1].push(b);
                self.implications[b as usize ^ 1].push(a);
            }
            _ => self.attach_at_root(clause, 0),
        }
    }

    /// Adds one half of a clause of two for each of `implied`. The other halves must be added too,
    /// before the search begins.
    pub fn add_implications(&mut self, literal: Literal, implied: Vec<Literal>) {
        self.exchange
            .note_given(implied.iter().fold(literal.into(), |hash, &it| mix(hash, it.into())));
        self.implications[literal as usize].extend(implied);
    }

    /// Lets the costs of the true literals among `terms` add up to no more than `limit`.
    pub fn add_knapsack(&mut self, mut terms: Vec<Term>, limit: u64) {
        let hash = |hash, &(literal, cost): &Term| mix(mix(hash, literal.into()), cost);
        self.exchange.note_given(terms.iter().fold(limit, hash));
        self.backtrack(0);
        let is_paid = |&mut (literal, _): &mut Term| self.is_true[literal as usize];
        let paid: u64 = terms.extract_if(.., is_paid).map(|(_, cost)| cost).sum();
        self.is_refuted |= paid > limit;
        let limit = limit.saturating_sub(paid);
        self.costs.resize(self.is_true.len(), Vec::new());
        for &(literal, cost) in &terms {
            if cost > limit {
                self.attach_at_root(&[literal ^ 1], 0);
            } else {
                self.costs[literal as usize].push((self.knapsacks.len() as u16, cost));
            }
        }
        self.knapsacks.push(Knapsack::new(terms, limit));
    }

    pub fn attach_at_root(&mut self, clause: &[Literal], glue: u32) {
        let open = Vec::from_iter(clause.iter().copied().filter(|&it| !self.is_false(it)));
        match open[..] {
            _ if open.iter().any(|&literal| self.is_true[literal as usize]) => {}
            [] => self.is_refuted = true,
            [unit] => self.assign(unit, Reason::Decision),
            _ => drop(self.clauses.attach(&open, glue)),
        }
    }

    /// Starts over, with these in place of the assumptions so far.
    pub fn assume(&mut self, assumptions: Vec<Literal>) {
        self.backtrack(0);
        self.assumptions = assumptions;
    }

    /// Whether each literal is true.
    pub fn model(&self) -> &[bool] {
        &self.is_true
    }

    #[inline]
    pub fn is_false(&self, literal: Literal) -> bool {
        self.is_true[literal as usize ^ 1]
    }

    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        !self.is_true[literal as usize] && !self.is_false(literal)
    }

    #[inline]
    pub fn variable(&mut self, literal: Literal) -> &mut Variable {
        &mut self.variables[literal as usize / 2]
    }

    #[inline]
    pub fn assign(&mut self, literal: Literal, reason: Reason) {
        let level = self.decisions.len() as u32;
        self.is_true[literal as usize] = true;
        let variable = self.variable(literal);
        (variable.level, variable.reason, variable.phase) = (level, reason, literal);
        self.trail.push(literal);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for literal in self.trail.drain(kept..) {
            self.is_true[literal as usize] = false;
            self.order.push(literal / 2);
        }
        self.knapsacks.iter_mut().for_each(|knapsack| knapsack.backtrack(&self.is_true));
        self.decisions.truncate(level);
        self.propagated = kept;
    }
}
