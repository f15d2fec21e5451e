//! Iterated (1,2)-swaps (Andrade, Resende and Werneck).
//!
//! A round forces one vertex outside, repairs around it with free moves and swaps of one vertex for
//! two, and is undone if it lost, unless the temperature lets it stand.

use hypercover_graph::{Cover, Effort, Graph, Price, Rng, Vertex, price};
use rand::{Rng as _, RngExt};
use serde::{Deserialize, Serialize};

use crate::random::below;
use crate::solution::Solution;

/// The work of moving a vertex, and of looking through its neighbours, by the degree.
const MOVE: Price = Price(20, 4);
const SCAN: Price = Price(10, 1);

/// A cover that only gets better, or nearly so.
#[derive(Clone, Serialize, Deserialize)]
pub struct Swaps {
    solution: Solution,
    /// The vertices that changed sides in this round.
    #[serde(skip)]
    trail: Vec<Vertex>,
    #[serde(skip)]
    loose: Vec<Vertex>,
}

impl Swaps {
    /// Starts from `cover`.
    pub fn new(graph: &Graph, cover: &Cover) -> Self {
        Self { solution: Solution::of(graph, cover), trail: Vec::new(), loose: Vec::new() }
    }

    /// The present cover.
    pub fn cover(&self) -> Cover {
        self.solution.cover()
    }

    /// The number of vertices outside the present cover.
    pub fn left_out(&self) -> usize {
        self.solution.size
    }

    /// Makes every free move and every (1,2)-swap that one pass finds or causes.
    pub fn descend(&mut self, graph: &Graph, effort: &mut Effort) {
        for v in graph.vertices() {
            self.trail.clear();
            if self.solution.members.contains(v) {
                self.swap_for_two(graph, v, effort);
            } else {
                self.insert_if_free(graph, v);
            }
            self.repair(graph, Vertex::MAX, effort);
        }
    }

    /// Runs rounds until the effort is spent or more than `record` vertices are outside.
    /// A round that loses `k` vertices stands with probability `temperature^k`.
    pub fn run(
        &mut self,
        graph: &Graph,
        temperature: f64,
        record: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        while !effort.is_spent() && self.solution.size <= record {
            effort.spend(price::LOOKUP);
            let v = below(rng.next_u32(), graph.vertex_count()) as Vertex;
            if self.solution.members.contains(v) {
                continue;
            }
            let before = self.solution.size;
            self.trail.clear();
            self.solution.force(graph, v, |evicted| self.trail.push(evicted));
            self.trail.push(v);
            self.repair(graph, v, effort);
            if !(self.solution.size..before).all(|_| rng.random_bool(temperature)) {
                self.undo(graph);
            }
            effort.count_moves(1);
        }
    }

    /// Works through the trail: only around an evicted vertex can new moves appear.
    fn repair(&mut self, graph: &Graph, forced: Vertex, effort: &mut Effort) {
        let mut next = 0;
        while next < self.trail.len() {
            let batch = next..self.trail.len();
            next = batch.end;
            for index in batch.clone() {
                let v = self.trail[index];
                effort.spend(MOVE.of(graph.degree(v)));
                if !self.solution.members.contains(v) {
                    graph.neighbours(v).iter().for_each(|&u| self.insert_if_free(graph, u));
                }
            }
            for index in batch {
                if self.solution.members.contains(self.trail[index]) {
                    continue;
                }
                for &u in graph.neighbours(self.trail[index]) {
                    if self.solution.tightness[u as usize] == 1 {
                        effort.spend(SCAN.of(graph.degree(u)));
                        if let (1, blocker) = self.solution.blockers(graph, u)
                            && blocker != forced
                        {
                            self.swap_for_two(graph, blocker, effort);
                        }
                    }
                }
            }
        }
    }

    #[inline]
    fn insert_if_free(&mut self, graph: &Graph, v: Vertex) {
        if self.solution.tightness[v as usize] == 0
            && !self.solution.members.contains(v)
            && self.solution.blockers(graph, v).0 == 0
        {
            self.solution.insert(graph, v);
            self.trail.push(v);
        }
    }

    /// Trades `v` for two neighbours that only `v` keeps in the cover, if there are such.
    fn swap_for_two(&mut self, graph: &Graph, v: Vertex, effort: &mut Effort) {
        self.loose.clear();
        self.loose.extend(
            graph.neighbours(v).iter().filter(|&&u| self.solution.tightness[u as usize] == 1),
        );
        effort.spend(SCAN.of(graph.degree(v)) + price::LOOKUP * self.loose.len().pow(2));
        let is_loose = |u| self.solution.blockers(graph, u).0 == 1;
        let partner = |(index, &a): (usize, &Vertex)| {
            let b = self.loose[index + 1..]
                .iter()
                .find(|&&b| !graph.has_edge(a, b) && is_loose(a) && is_loose(b))?;
            Some([a, *b])
        };
        if let Some(pair) = self.loose.iter().enumerate().find_map(partner) {
            self.solution.remove(graph, v);
            pair.into_iter().for_each(|u| self.solution.insert(graph, u));
            self.trail.extend([v, pair[0], pair[1]]);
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
