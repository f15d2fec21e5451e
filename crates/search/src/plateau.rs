//! A walk among equally good covers, for sparse graphs in which few vertices can move.
//!
//! Near a perfect packing the last flaws must wander far before they meet and cancel. The walk
//! keeps a list of the possible swaps, so a move costs the same however few there are.

use hypercover_graph::{BitSet, Cover, Effort, Graph, Rng, Vertex, price};
use rand::Rng as _;
use serde::{Deserialize, Serialize};

use crate::random::below;
use crate::solution::Solution;

/// A cover that never gets worse.
#[derive(Clone, Serialize, Deserialize)]
pub struct Plateau {
    solution: Solution,
    /// Every vertex of the cover with a tightness up to 1, and some that were such.
    movers: Vec<Vertex>,
    listed: BitSet,
}

impl Plateau {
    /// Starts from `cover`.
    pub fn new(graph: &Graph, cover: &Cover) -> Self {
        let (solution, listed) = (Solution::of(graph, cover), BitSet::new(cover.len()));
        let mut walk = Self { solution, movers: Vec::new(), listed };
        cover.iter().for_each(|v| walk.consider(v));
        walk
    }

    /// The present cover.
    pub fn cover(&self) -> Cover {
        self.solution.cover()
    }

    /// Whether `goal` vertices are outside, or no vertex can move.
    pub fn is_done(&self, goal: usize) -> bool {
        self.solution.size >= goal || self.movers.is_empty()
    }

    /// Walks until the effort is spent or it [is done](Self::is_done).
    pub fn run(&mut self, graph: &Graph, goal: usize, rng: &mut Rng, effort: &mut Effort) {
        while !effort.is_spent() && !self.is_done(goal) {
            let v = self.movers.swap_remove(below(rng.next_u32(), self.movers.len()));
            self.listed.remove(v);
            effort.spend(price::STEP);
            if self.solution.tightness[v as usize] <= 1 {
                self.step(graph, v);
                effort.spend(price::VISIT * graph.degree(v));
                effort.count_moves(1);
            }
        }
    }

    #[inline]
    fn step(&mut self, graph: &Graph, v: Vertex) {
        match self.solution.blockers(graph, v) {
            (0, _) => self.solution.insert(graph, v),
            (1, blocker) => {
                self.solution.remove(graph, blocker);
                self.solution.insert(graph, v);
                self.consider(blocker);
                graph.neighbours(blocker).iter().for_each(|&u| self.consider(u));
            }
            _ => {}
        }
    }

    #[inline]
    fn consider(&mut self, v: Vertex) {
        if self.solution.tightness[v as usize] <= 1
            && !self.solution.members.contains(v)
            && !self.listed.contains(v)
        {
            self.listed.insert(v);
            self.movers.push(v);
        }
    }
}
