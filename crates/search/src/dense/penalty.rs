//! Vertex penalties (Pullan and Hoos's DLS-MC), for optima that hide among unlikely vertices.
//!
//! Short climbs start from one vertex each and prefer the vertices that recent climbs ended on
//! least, so every vertex gets its turn whatever its degree.

use std::collections::VecDeque;

use hypercover_graph::simd::{Isa, Simd};
use hypercover_graph::{BitMatrix, Cover, Effort, Rng, Vertex, with_simd};
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use super::solution::{Solution, Tightness};
use crate::random::below;

const MOST_SWAPS: usize = 100;
/// With its choice by penalties, a move takes so many times the solution's work.
const SLOWNESS: f64 = 2.5;

/// The state of the search.
#[derive(Clone, Serialize, Deserialize)]
pub struct Penalties {
    solution: Solution,
    penalties: Vec<u16>,
    climbs: usize,
    delay: usize,
    #[serde(skip)]
    evicted: VecDeque<Vertex>,
}

impl Penalties {
    /// Starts with `cover` as the one to beat. All penalties fall by one every `delay` climbs.
    pub fn new(matrix: &BitMatrix, cover: &Cover, delay: usize) -> Self {
        Self {
            solution: with_simd!(Isa::selected(), |simd| Solution::new(simd, matrix, cover)),
            penalties: vec![0; cover.len()],
            climbs: 0,
            delay,
            evicted: VecDeque::new(),
        }
    }

    /// The smallest cover so far.
    pub fn best(&self) -> &Cover {
        self.solution.best()
    }

    /// Searches until the effort is spent or `goal` vertices are outside.
    pub fn run(&mut self, matrix: &BitMatrix, goal: usize, rng: &mut Rng, effort: &mut Effort) {
        let move_work = (SLOWNESS * self.solution.move_work() as f64) as usize;
        with_simd!(Isa::selected(), |simd| while !effort.is_spent()
            && self.solution.best_size < goal
        {
            let moves = self.climb(simd, matrix, rng);
            self.penalise(simd);
            effort.spend(moves as usize * move_work);
            effort.count_moves(moves);
        });
    }

    #[inline(always)]
    fn climb(&mut self, simd: impl Simd, matrix: &BitMatrix, rng: &mut Rng) -> u64 {
        self.solution.clear();
        let (mut next, mut moves) =
            (Some(below(rng.next_u32(), self.penalties.len()) as Vertex), 0);
        while let Some(v) = next {
            self.solution.place(simd, matrix, v, &mut self.evicted);
            self.solution.keep_if_best();
            moves += 1;
            let random = rng.next_u32();
            next = self.least_penalised(simd, Tightness::Free, random);
            if next.is_none() && self.evicted.len() < MOST_SWAPS {
                next = self.least_penalised(simd, Tightness::One, random);
            }
        }
        for evicted in self.evicted.drain(..) {
            self.solution.flip_eligible(simd, evicted);
        }
        moves
    }

    #[inline(always)]
    fn least_penalised(
        &self,
        simd: impl Simd,
        tightness: Tightness,
        random: u32,
    ) -> Option<Vertex> {
        let mut least = u64::MAX;
        self.solution.for_each_candidate(simd, tightness, |v| {
            let tie_break = (v ^ random).wrapping_mul(0x9E37_79B1) >> 16;
            least = least.min(
                u64::from(self.penalties[v as usize]) << 48
                    | u64::from(tie_break) << 32
                    | u64::from(v),
            );
        });
        (least != u64::MAX).then_some(least as Vertex)
    }

    #[inline(always)]
    fn penalise(&mut self, simd: impl Simd) {
        self.solution.for_each_member(simd, |v| {
            self.penalties[v as usize] = self.penalties[v as usize].saturating_add(1)
        });
        self.climbs += 1;
        if self.climbs.is_multiple_of(self.delay) {
            self.penalties.iter_mut().for_each(|penalty| *penalty = penalty.saturating_sub(1));
        }
    }
}
