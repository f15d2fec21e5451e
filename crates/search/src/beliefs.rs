//! Reinforced belief propagation, for sparse graphs with few short cycles (after Zhao and Zhou, and
//! Braunstein and Zecchina).
//!
//! Each vertex has odds of lying outside the cover: its bias, divided by `1 + x` for the odds `x`
//! that each neighbour would have without it. Every sweep pushes biases the way their vertices
//! lean, until all have made up their minds. On such graphs that beats annealing many times as
//! long, and a sweep reads the edges in order.

use hypercover_graph::simd::prefetch;
use hypercover_graph::{BitSet, Cover, Graph, Rng, Vertex, Work};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::Spent;

const FIRST_BIAS: f32 = 400.0;
/// Its logarithm, which with weights is that of a vertex of the mean weight.
const LOG_FIRST_BIAS: f32 = 6.0;
const SQUARINGS: u32 = 10;
/// These keep the floats finite.
const MOST_BIAS: f32 = 1e7;
const MOST_WEIGHTED_BIAS: f32 = 1e12;
const MESSAGE_ROOM: f32 = 100.0;
/// Over the whole run, the logarithm of every bias grows by this much.
const GROWTH: f32 = 4.0;
/// And by up to half of this, either way, as its vertex leans.
const PUSH: f32 = 3.0;

/// The state of the propagation.
#[derive(Clone, Serialize, Deserialize)]
pub struct Beliefs {
    odds: Vec<f32>,
    biases: Vec<f32>,
    /// Of the weights.
    mean: f32,
    /// For each list entry, `1 + x` as last heard from that neighbour.
    messages: Vec<f32>,
    next: Vertex,
    sweeps: u32,
    planned_sweeps: u32,
}

impl Beliefs {
    /// Plans for `sweeps` sweeps; more give a smaller cover.
    pub fn new(graph: &Graph, sweeps: u32, rng: &mut Rng) -> Self {
        let mean = graph.weights().mean() as f32;
        let biases = graph
            .vertices()
            .map(|v| first_bias(graph, v, mean) * rng.random_range(0.99..1.01))
            .collect();
        Self {
            odds: vec![0.3; graph.vertex_count()],
            biases,
            mean,
            messages: vec![1.5; 2 * graph.edge_count()],
            next: 0,
            sweeps: 0,
            planned_sweeps: sweeps,
        }
    }

    /// Whether all sweeps are done.
    pub fn is_done(&self) -> bool {
        self.sweeps >= self.planned_sweeps
    }

    /// Goes on to the end of the sweep, or of the budget.
    pub fn sweep(&mut self, graph: &Graph, budget: Work) -> Spent {
        let planned = self.planned_sweeps as f32;
        let (growth, push) =
            (GROWTH / planned / self.mean, PUSH / planned * (self.sweeps as f32 / planned));
        let most_bias = if graph.weights().is_unit() { MOST_BIAS } else { MOST_WEIGHTED_BIAS };
        let mut spent = Spent::default();
        while (self.next as usize) < graph.vertex_count() && spent.work < budget {
            let (v, mut product) = (self.next as usize, 1.0);
            let old = self.odds[v];
            // What `v` told a neighbour follows from its own odds, so one message an entry
            // suffices.
            let arcs = graph.arcs(self.next);
            for ((message, &u), arc) in
                self.messages[arcs.clone()].iter_mut().zip(graph.neighbours(self.next)).zip(arcs)
            {
                prefetch(
                    &self.odds,
                    graph.entries().get(arc + 48).map_or(0, |&later| later as usize),
                );
                *message = (1.0 + self.odds[u as usize] * (1.0 + old * *message))
                    .min(MESSAGE_ROOM * most_bias);
                product *= *message;
            }
            let lean = (old - 1.0) / (old + 1.0);
            let grow = 1.0 + growth * graph.weights().of(self.next) as f32;
            self.biases[v] = (self.biases[v] * grow * (1.0 + push * lean)).clamp(1e-3, most_bias);
            self.odds[v] = (self.biases[v] / product).max(1e-20);
            spent += Spent { work: 10 + 2 * graph.degree(self.next) as Work, moves: 1 };
            self.next += 1;
        }
        if self.next as usize == graph.vertex_count() {
            (self.next, self.sweeps) = (0, self.sweeps + 1);
        }
        spent
    }

    /// A cover that follows the odds as far as it can.
    pub fn cover(&self, graph: &Graph) -> Cover {
        let mut cover = Cover::new(graph.vertex_count());
        let mut placed = BitSet::new(graph.vertex_count());
        for threshold in [10.0, 1.0, 0.1, 0.0] {
            for v in graph.vertices().filter(|&v| self.odds[v as usize] >= threshold) {
                if !cover.contains(v) && !placed.contains(v) {
                    placed.insert(v);
                    graph.neighbours(v).iter().for_each(|&u| cover.insert(u));
                }
            }
        }
        placed.complement()
    }
}

/// With weights, the logarithm of a bias is in proportion to the weight.
fn first_bias(graph: &Graph, v: Vertex, mean: f32) -> f32 {
    if graph.weights().is_unit() {
        return FIRST_BIAS;
    }
    let logarithm = LOG_FIRST_BIAS * graph.weights().of(v) as f32 / mean;
    // Squaring gives the same on every platform, which `exp` need not.
    (0..SQUARINGS)
        .fold(1.0 + logarithm / (1 << SQUARINGS) as f32, |power, _| power * power)
        .min(MOST_WEIGHTED_BIAS)
}
