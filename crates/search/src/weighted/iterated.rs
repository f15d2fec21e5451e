//! Iterated local search for sparse graphs (after Nogueira, Pinheiro and Subramanian, and CHILS).
//!
//! A round forces one vertex outside, repairs around it with moves that gain, and is undone if it
//! lost, unless the temperature lets it stand.

use hypercover_graph::{Cover, Effort, Graph, Rng, Vertex, price};
use rand::{Rng as _, RngExt};
use serde::{Deserialize, Serialize};

use super::lane::{Either, Lane, either, in_lanes};
use super::solution::Solution;
use crate::random::below;

/// The most vertices that a round forces.
const MOST_KICKS: usize = 5;

/// A cover that only gets better, or nearly so.
#[derive(Clone, Serialize, Deserialize)]
pub struct WeightedIls(Either<Rounds<i32>, Rounds<i64>>);

#[derive(Clone, Serialize, Deserialize)]
struct Rounds<L> {
    solution: Solution<L>,
    /// The vertices that changed sides in this round, and the weight that it has won.
    #[serde(skip)]
    trail: Vec<Vertex>,
    #[serde(skip)]
    won: i64,
    /// Those that may have a gain.
    #[serde(skip)]
    candidates: Vec<Vertex>,
}

impl WeightedIls {
    /// Starts from `cover`.
    pub fn new(graph: &Graph, cover: &Cover) -> Self {
        Self(in_lanes!(graph, |weights| Rounds {
            solution: Solution::new(graph, weights, cover),
            trail: Vec::new(),
            won: 0,
            candidates: Vec::new(),
        }))
    }

    /// The present cover.
    pub fn cover(&self) -> Cover {
        either!(&self.0, |rounds| rounds.solution.members.complement())
    }

    /// Runs rounds until the effort is spent. One may lose up to `temperature` times the weight that it
    /// forced first.
    pub fn run(&mut self, graph: &Graph, temperature: f64, rng: &mut Rng, effort: &mut Effort) {
        if either!(&self.0, |rounds| rounds.solution.weights.is_empty()) {
            *self = Self::new(graph, &self.cover());
        }
        either!(&mut self.0, |rounds| while !effort.is_spent() {
            effort.spend(price::LOOKUP);
            let v = below(rng.next_u32(), graph.vertex_count()) as Vertex;
            if !rounds.solution.members.contains(v) {
                effort.spend(rounds.kick(graph, v, temperature, rng));
                effort.count_moves(1);
            }
        });
    }
}

impl<L: Lane> Rounds<L> {
    fn kick(&mut self, graph: &Graph, v: Vertex, temperature: f64, rng: &mut Rng) -> usize {
        self.won = 0;
        self.trail.clear();
        let mut kicked = Some(v);
        for _ in 0..MOST_KICKS {
            let Some(v) = kicked else { break };
            self.force(graph, v);
            self.repair(graph, v);
            kicked = (self.won < 0).then(|| self.follow_up(graph, rng)).flatten();
        }
        let work = |&v: &Vertex| price::STEP + price::LOOKUP * graph.degree(v);
        let work = self.trail.iter().map(work).sum();
        let allowed =
            temperature * self.solution.weights[v as usize].into() as f64 * rng.random::<f64>();
        if (self.won as f64) < -allowed {
            self.undo(graph);
        }
        work
    }

    /// The best move beside a vertex that this round has evicted, of those that have not moved in
    /// it.
    fn follow_up(&self, graph: &Graph, rng: &mut Rng) -> Option<Vertex> {
        let evicted = self.trail[below(rng.next_u32(), self.trail.len())];
        let is_open = |u: &Vertex| !self.solution.members.contains(*u) && !self.trail.contains(u);
        let mut best = None;
        for &u in graph.neighbours(evicted) {
            if best.is_none_or(|best| self.solution.gain(u) > self.solution.gain(best))
                && is_open(&u)
            {
                best = Some(u);
            }
        }
        best.filter(|_| !self.solution.members.contains(evicted))
    }

    fn force(&mut self, graph: &Graph, v: Vertex) {
        let first = self.trail.len();
        self.won += self.solution.gain(v).into();
        self.solution.force(graph, v, |evicted| self.trail.push(evicted));
        for &evicted in &self.trail[first..] {
            let gaining =
                graph.neighbours(evicted).iter().filter(|&&u| self.solution.gain(u) > L::default());
            self.candidates.extend(gaining);
        }
        self.trail.push(v);
    }

    /// Makes the move that gains most, again and again. None may evict the vertex that was
    /// `kicked`.
    fn repair(&mut self, graph: &Graph, kicked: Vertex) {
        loop {
            let solution = &self.solution;
            self.candidates
                .retain(|&u| solution.gain(u) > L::default() && !solution.members.contains(u));
            let best = (0..self.candidates.len())
                .max_by_key(|&index| solution.gain(self.candidates[index]));
            let Some(v) = best.map(|index| self.candidates.swap_remove(index)) else { return };
            if !graph.has_edge(v, kicked) {
                self.force(graph, v);
            }
        }
    }

    fn undo(&mut self, graph: &Graph) {
        while let Some(v) = self.trail.pop() {
            if self.solution.members.contains(v) {
                self.solution.remove(graph, v);
            } else {
                self.solution.insert(graph, v);
            }
        }
    }
}
