//! A fractional clique cover that keeps improving, for sparse graphs of any size.
//!
//! The method is the augmented Lagrangian. Each vertex has a *value*, its share in a fractional
//! independent set, and a *demand*, which exceeds that by what it lacks of being covered. A clique
//! gains weight while the demands in it add up to more than 1.

mod certificate;
mod pool;

use hypercover_graph::{Cost, Effort, Graph, Vertex, price};
use serde::{Deserialize, Serialize};

use self::pool::Pool;

/// The lack of weight that raises a demand by 1. With more the weights swing, with less they creep.
const PENALTY: f32 = 0.4;
/// How far a value follows its demand in a pass. All the way sets off waves in lattices.
const DAMPING: f32 = 0.4;
/// The even start gives a bound, and so do this many passes. Each later one comes after half as
/// many again.
const FIRST_CHECK: u32 = 8;

/// The state of the cover.
#[derive(Serialize, Deserialize)]
pub struct CliqueLp {
    pool: Pool,
    /// The vertices whose cliques are in the pool.
    listed: Vertex,
    /// In units of [`PENALTY`] times the mean weight of a vertex.
    weights: Vec<f32>,
    values: Vec<f32>,
    demands: Vec<f32>,
    passes: u32,
    checks: u32,
    next_check: u32,
    bound: Cost,
}

impl CliqueLp {
    /// Starts with `cliques` in its pool, which should hold those of the graph's dense places.
    pub fn new<'a>(graph: &Graph, cliques: impl Iterator<Item = &'a [Vertex]>) -> Self {
        let mut pool = Pool::default();
        cliques.for_each(|clique| pool.push(clique.iter().copied()));
        let (count, mean) = (graph.vertex_count(), graph.weights().mean() as f32);
        Self {
            pool,
            listed: 0,
            weights: Vec::new(),
            values: vec![0.0; count],
            demands: graph
                .vertices()
                .map(|v| graph.weights().of(v) as f32 / mean / PENALTY)
                .collect(),
            passes: 0,
            checks: 0,
            next_check: FIRST_CHECK,
            bound: Cost::ZERO,
        }
    }

    /// No cover costs less.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// How often it has worked the bound out.
    pub fn checks(&self) -> u32 {
        self.checks
    }

    /// Goes on while the effort lasts. A pass cannot pause.
    pub fn advance(&mut self, graph: &Graph, effort: &mut Effort) {
        self.fill_pool(graph, effort);
        while !effort.is_spent() {
            self.pass();
            effort.spend(self.pass_work());
            if self.passes == self.next_check {
                self.check(graph, effort);
            }
        }
    }

    fn pass_work(&self) -> usize {
        price::SCAN * (self.pool.entries() + self.values.len())
            + price::LOOKUP * (1 + self.pool.len())
    }

    fn fill_pool(&mut self, graph: &Graph, effort: &mut Effort) {
        let mut bits = Vec::new();
        while (self.listed as usize) < graph.vertex_count() && !effort.is_spent() {
            bits.resize(graph.vertex_count(), 0);
            self.pool.add_cliques_of(graph, self.listed, &mut bits, effort);
            self.listed += 1;
        }
        if self.listed as usize == graph.vertex_count() && self.weights.len() < self.pool.len() {
            self.spread_evenly(graph);
            effort.spend(self.pass_work());
            self.check(graph, effort);
        }
    }

    /// Each vertex shares its weight among its cliques, and each clique its value among its
    /// vertices. On a regular graph that is the optimum.
    fn spread_evenly(&mut self, graph: &Graph) {
        let (own, mean) = (graph.weights(), graph.weights().mean() as f32);
        let mut counts = vec![0.0f32; self.values.len()];
        self.pool.iter().flatten().for_each(|&v| counts[v as usize] += 1.0);
        for clique in self.pool.iter() {
            let shares: f32 =
                clique.iter().map(|&v| own.of(v) as f32 / mean / counts[v as usize]).sum();
            let weight = shares / clique.len() as f32 / PENALTY;
            for &v in clique {
                let value = 1.0 / (clique.len() as f32 * counts[v as usize]);
                self.values[v as usize] += value;
                self.demands[v as usize] += value - weight;
            }
            self.weights.push(weight);
        }
    }

    fn pass(&mut self) {
        let demands = &mut self.demands[..];
        for (clique, weight) in self.pool.iter().zip(&mut self.weights) {
            let demand: f32 = clique.iter().map(|&v| demands[v as usize].max(0.0)).sum();
            let change = ((demand - 1.0) / clique.len() as f32).max(-*weight);
            *weight += change;
            clique.iter().for_each(|&v| demands[v as usize] -= change);
        }
        for (value, demand) in self.values.iter_mut().zip(demands) {
            let step = DAMPING * (demand.max(0.0) - *value);
            *value += step;
            *demand += step;
        }
        self.passes = self.passes.saturating_add(1);
    }

    fn check(&mut self, graph: &Graph, effort: &mut Effort) {
        let weights = self.weights.iter().map(|weight| weight * PENALTY);
        self.bound = self.bound.max(certificate::bound(graph, &self.pool, weights));
        effort.spend((1 + certificate::POLISHES) * self.pass_work());
        self.checks += 1;
        self.next_check = self.passes.saturating_add(self.passes / 2).max(FIRST_CHECK);
    }
}
