//! A focused random walk (Balint and Schöning's probSAT), for formulas without structure.

use hypercover_graph::{Cover, Effort, Graph, Rng, price};
use rand::{Rng as _, RngExt};
use serde::{Deserialize, Serialize};

use super::Formula;
use super::literal::Literal;
use crate::random::below;

/// The weight of a flip that breaks 0, 1, 2... clauses: 10,000 / (1 + breaks)^2.38.
const WEIGHTS: [u32; 12] = [10_000, 1921, 732, 369, 217, 141, 97, 71, 54, 42, 33, 27];

/// The state of the walk.
#[derive(Clone, Serialize, Deserialize)]
pub struct ProbSat {
    /// The clauses that hold each literal.
    occurrences: Vec<Vec<u32>>,
    is_true: Vec<bool>,
    /// For each clause, how many of its literals are true, and all those XORed.
    support: Vec<(u32, Literal)>,
    /// For each true literal, the clauses that it alone satisfies.
    breaks: Vec<u32>,
    unsatisfied: Vec<u32>,
    /// Where each unsatisfied clause stands in that list.
    positions: Vec<u32>,
}

impl ProbSat {
    /// Starts from a random assignment.
    pub fn new(formula: &Formula, rng: &mut Rng) -> Self {
        let mut walk = Self {
            occurrences: vec![Vec::new(); 2 * formula.variables],
            is_true: (0..formula.variables)
                .map(|_| rng.random())
                .flat_map(|value: bool| [value, !value])
                .collect(),
            support: vec![(0, 0); formula.clauses.len()],
            breaks: vec![0; 2 * formula.variables],
            unsatisfied: (0..formula.clauses.len() as u32).collect(),
            positions: (0..formula.clauses.len() as u32).collect(),
        };
        for (clause, index) in formula.clauses.iter().zip(0..) {
            clause.iter().for_each(|&literal| walk.occurrences[literal as usize].push(index));
        }
        for variable in 0..formula.variables as Literal {
            walk.add_support(2 * variable + u32::from(!walk.is_true[2 * variable as usize]));
        }
        walk
    }

    /// The clauses that do not hold.
    pub fn misses(&self) -> usize {
        self.unsatisfied.len()
    }

    /// The cover of the formula's `graph` that it stands at. With no misses, that meets the bound.
    pub fn cover(&self, formula: &Formula, graph: &Graph) -> Cover {
        let mut cover = formula.cover(&self.is_true);
        let has_rival = |cover: &Cover, v| graph.neighbours(v).iter().any(|&u| !cover.contains(u));
        for v in graph.vertices() {
            if !cover.contains(v) && has_rival(&cover, v) {
                cover.insert(v);
            }
        }
        for v in graph.vertices() {
            if cover.contains(v) && !has_rival(&cover, v) {
                cover.remove(v);
            }
        }
        cover
    }

    /// Walks until the effort is spent or there are at most `most_misses`.
    pub fn run(
        &mut self,
        formula: &Formula,
        most_misses: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        while !effort.is_spent() && self.misses() > most_misses {
            let random = rng.next_u64();
            let clause = self.some_miss(formula, random as u32);
            let weight = |literal: Literal| {
                WEIGHTS[(self.breaks[literal as usize ^ 1] as usize).min(WEIGHTS.len() - 1)]
                    as usize
            };
            let mut ticket =
                below((random >> 32) as u32, clause.iter().map(|&literal| weight(literal)).sum());
            let wins = |&&literal: &&Literal| {
                ticket.checked_sub(weight(literal)).map(|rest| ticket = rest).is_none()
            };
            let literal = *clause.iter().find(wins).unwrap_or(&clause[0]);
            self.make_true(literal, effort);
            effort.spend(price::SCAN * clause.len());
        }
    }

    /// Goes to the assignment in which these literals are true.
    pub fn jump_to(&mut self, is_true: &[bool], effort: &mut Effort) {
        for literal in (0..is_true.len()).filter(|&literal| is_true[literal]) {
            if !self.is_true[literal] {
                self.make_true(literal as Literal, effort);
            }
        }
    }

    /// Takes only flips that add no miss, until the effort is spent. In a circuit that pushes each
    /// wrong gate about until it meets another or ceases to matter.
    pub fn descend(&mut self, formula: &Formula, rng: &mut Rng, effort: &mut Effort) {
        while !effort.is_spent() && self.misses() > 0 {
            let random = rng.next_u64();
            let clause = self.some_miss(formula, random as u32);
            let literal = clause[below((random >> 32) as u32, clause.len())];
            effort.spend(price::SCAN * clause.len());
            if self.breaks[literal as usize ^ 1] <= 1 {
                self.make_true(literal, effort);
            }
        }
    }

    fn some_miss<'a>(&self, formula: &'a Formula, random: u32) -> &'a [Literal] {
        &formula.clauses[self.unsatisfied[below(random, self.misses())] as usize]
    }

    fn make_true(&mut self, literal: Literal, effort: &mut Effort) {
        self.is_true.swap(literal as usize, literal as usize ^ 1);
        self.add_support(literal);
        self.remove_support(literal ^ 1);
        let touched =
            self.occurrences[literal as usize].len() + self.occurrences[literal as usize ^ 1].len();
        effort.spend(price::MISS + price::VISIT * touched);
        effort.count_moves(1);
    }

    fn add_support(&mut self, literal: Literal) {
        for &clause in &self.occurrences[literal as usize] {
            let (count, sum) = &mut self.support[clause as usize];
            if *count == 0 {
                self.breaks[literal as usize] += 1;
                let position = self.positions[clause as usize];
                self.positions[self.unsatisfied[self.unsatisfied.len() - 1] as usize] = position;
                self.unsatisfied.swap_remove(position as usize);
            } else if *count == 1 {
                self.breaks[*sum as usize] -= 1;
            }
            (*count, *sum) = (*count + 1, *sum ^ literal);
        }
    }

    fn remove_support(&mut self, literal: Literal) {
        self.breaks[literal as usize] = 0;
        for &clause in &self.occurrences[literal as usize] {
            let (count, sum) = &mut self.support[clause as usize];
            (*count, *sum) = (*count - 1, *sum ^ literal);
            if *count == 0 {
                self.positions[clause as usize] = self.unsatisfied.len() as u32;
                self.unsatisfied.push(clause);
            } else if *count == 1 {
                self.breaks[*sum as usize] += 1;
            }
        }
    }
}
