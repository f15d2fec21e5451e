//! Annealing by sweeps, for sparse graphs.
//!
//! A sweep goes through the vertices in order, 64 at a time. Free vertices move outside, about
//! half of the possible swaps are made, and now and then a vertex evicts two. Only those vertices
//! are visited, so a move costs the same however cold it is.

use hypercover_graph::simd::{Isa, Simd};
use hypercover_graph::{Cover, Effort, Graph, Price, Rng, Vertex, price, with_simd};
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use crate::random::below;
use crate::solution::Solution;

/// The work of each kind of move, by the degree.
const EVICTION: Price = Price(60, 6);
const SWAP: Price = Price(30, 3);

/// A cover that drifts.
#[derive(Clone, Serialize, Deserialize)]
pub struct Annealing {
    solution: Solution,
    next_word: usize,
}

impl Annealing {
    /// Starts from `cover`.
    pub fn new(graph: &Graph, cover: &Cover) -> Self {
        Self { solution: Solution::of(graph, cover), next_word: 0 }
    }

    /// The present cover.
    pub fn cover(&self) -> Cover {
        self.solution.cover()
    }

    /// Goes on to the end of the sweep, or of the effort. `temperature` is the chance that a vertex of
    /// tightness 2 evicts its neighbours, though at most one of 64 vertices does.
    pub fn sweep(&mut self, graph: &Graph, temperature: f64, rng: &mut Rng, effort: &mut Effort) {
        with_simd!(Isa::selected(), |simd| {
            let words = self.solution.members.words().len();
            let threshold = (temperature * f64::from(u32::MAX)) as u64;
            while self.next_word < words && !effort.is_spent() {
                self.visit_word(simd, graph, threshold, rng, effort);
                self.next_word += 1;
            }
            if self.next_word == words {
                self.next_word = 0;
            }
        })
    }

    #[inline(always)]
    fn visit_word(
        &mut self,
        simd: impl Simd,
        graph: &Graph,
        threshold: u64,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let (solution, first) = (&mut self.solution, 64 * self.next_word as Vertex);
        let tightness = solution.tightness.as_chunks::<64>().0[self.next_word];
        let inside = !solution.members.words()[self.next_word];
        let mut movers = inside
            & (simd.equal_bytes(&tightness, 0) | simd.equal_bytes(&tightness, 1) & rng.next_u64());
        effort.spend(price::STEP);

        let (doubles, random) = (simd.equal_bytes(&tightness, 2), rng.next_u64());
        if random >> 32 < threshold * u64::from(doubles.count_ones()) {
            let v = first
                + simd.select(doubles, below(random as u32, doubles.count_ones() as usize) as u32);
            solution.force(graph, v, |_| {});
            effort.spend(EVICTION.of(graph.degree(v)));
        }
        while movers != 0 {
            let v = first + movers.trailing_zeros();
            movers &= movers - 1;
            if solution.tightness[v as usize] > 1 || solution.members.contains(v) {
                continue;
            }
            match solution.blockers(graph, v) {
                (0, _) => {}
                (1, blocker) => solution.remove(graph, blocker),
                _ => continue,
            }
            solution.insert(graph, v);
            effort.spend(SWAP.of(graph.degree(v)));
            effort.count_moves(1);
        }
    }
}
