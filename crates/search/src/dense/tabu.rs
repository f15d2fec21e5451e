//! Tabu swap search (after Jin and Hao): take a free vertex, else swap, else evict two.

use std::collections::VecDeque;

use hypercover_graph::simd::{Isa, Simd};
use hypercover_graph::{BitMatrix, Cover, Effort, Rng, Vertex, with_simd};
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use super::solution::{Solution, Tightness};
use crate::random::below;

/// How restless the search is. Kinds of graph differ widely in what suits them.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Parameters {
    /// An evicted vertex rests until this many more have been evicted.
    pub tenure: usize,
    /// One move in this many evicts two vertices although it could swap.
    pub patience: usize,
}

/// The state of the search.
#[derive(Clone, Serialize, Deserialize)]
pub struct Tabu {
    solution: Solution,
    parameters: Parameters,
    tabu: VecDeque<Vertex>,
}

impl Tabu {
    /// Starts from `cover`.
    pub fn new(matrix: &BitMatrix, cover: &Cover, parameters: Parameters) -> Self {
        let solution = with_simd!(Isa::selected(), |simd| Solution::new(simd, matrix, cover));
        Self { solution, parameters, tabu: VecDeque::new() }
    }

    /// The smallest cover so far.
    pub fn best(&self) -> &Cover {
        self.solution.best()
    }

    /// Searches until the effort is spent or `goal` vertices are outside.
    pub fn run(&mut self, matrix: &BitMatrix, goal: usize, rng: &mut Rng, effort: &mut Effort) {
        with_simd!(Isa::selected(), |simd| while !effort.is_spent()
            && self.solution.best_size < goal
        {
            self.step(simd, matrix, rng.next_u64());
            effort.spend(self.solution.move_work());
            effort.count_moves(1);
        });
    }

    #[inline(always)]
    fn step(&mut self, simd: impl Simd, matrix: &BitMatrix, random: u64) {
        let (choice, dice) = (random as u32, (random >> 32) as u32);
        let mut chosen = self.solution.pick(simd, Tightness::Free, choice);
        if chosen.is_none() && below(dice, self.parameters.patience) > 0 {
            chosen = self.solution.pick(simd, Tightness::One, choice);
        }
        if chosen.is_none() {
            chosen = self.solution.pick(simd, Tightness::Two, choice);
        }
        let v = chosen.unwrap_or(below(choice, matrix.nobody() as usize) as Vertex);
        let can_move = chosen.is_some() || self.solution.is_eligible(v);
        if can_move {
            self.solution.place(simd, matrix, v, &mut self.tabu);
            self.solution.keep_if_best();
        }
        let most_tabu = if can_move { self.parameters.tenure } else { 0 };
        while self.tabu.len() > most_tabu
            && let Some(released) = self.tabu.pop_front()
        {
            self.solution.flip_eligible(simd, released);
        }
    }
}
