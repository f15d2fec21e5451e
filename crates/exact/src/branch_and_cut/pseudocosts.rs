//! Chooses the vertex to branch on, by what branching on it has cost the objective before. One
//! without a past is tried both ways first (after Achterberg, Koch and Martin).

use hypercover_graph::{Effort, Vertex, Work};
use serde::{Deserialize, Serialize};

use super::{BranchAndCut, fix};

/// A value is fractional if it is further than this from 0 and 1.
const LEAST_FRACTION: f64 = 1e-6;
/// The most vertices that are tried at a node, and what a try may take, in copies of the basis.
const MOST_TRIES: usize = 4;
const TRY_COPIES: usize = 60;
/// Keeps one side that costs nothing from hiding the other.
const LEAST_LOSS: f64 = 1e-6;

#[derive(Serialize, Deserialize)]
pub(super) struct Pseudocosts {
    /// For leaving and for taking each vertex, and last for all together.
    losses: Vec<[Mean; 2]>,
}

/// Of the loss for each unit by which a value moved.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Pseudocosts {
    pub fn new(count: usize) -> Self {
        Self { losses: vec![Default::default(); count + 1] }
    }

    pub fn learn(&mut self, v: Vertex, is_taken: bool, value: f64, loss: f64) {
        let moved = (f64::from(is_taken) - value).abs();
        for index in
            [v as usize, self.losses.len() - 1].into_iter().filter(|_| moved > LEAST_FRACTION)
        {
            let mean = &mut self.losses[index][usize::from(is_taken)];
            (mean.sum, mean.count) = (mean.sum + loss.max(0.0) / moved, mean.count + 1.0);
        }
    }

    fn is_known(&self, v: Vertex) -> bool {
        self.losses[v as usize].iter().all(|mean| mean.count > 0.0)
    }

    fn score(&self, v: Vertex, value: f64) -> f64 {
        let rate = |side: usize| {
            let means = [v as usize, self.losses.len() - 1].map(|index| self.losses[index][side]);
            means.iter().find(|mean| mean.count > 0.0).map_or(1.0, |mean| mean.sum / mean.count)
        };
        (rate(0) * value).max(LEAST_LOSS) * (rate(1) * (1.0 - value)).max(LEAST_LOSS)
    }
}

impl BranchAndCut {
    /// The vertex to branch on, unless all are fixed.
    pub(super) fn choose(&mut self, objective: f64, effort: &mut Effort) -> Option<Vertex> {
        let value = |v: Vertex| (v, self.simplex.values[v as usize]);
        let free =
            self.graph.vertices().filter(|&v| self.simplex.sides[v as usize].is_none()).map(value);
        // Floats may fail to prove even a whole solution the best.
        let fallback = free.clone().max_by(|a, b| a.1.total_cmp(&b.1));
        let mut fractional =
            Vec::from_iter(free.filter(|&(_, it)| it.min(1.0 - it) > LEAST_FRACTION));
        let by_score = |costs: &Pseudocosts, a: &(Vertex, f64), b: &(Vertex, f64)| {
            costs.score(b.0, b.1).total_cmp(&costs.score(a.0, a.1))
        };
        fractional.sort_by(|a, b| by_score(&self.pseudocosts, a, b));
        fractional.truncate(MOST_TRIES);
        for &(v, value) in &fractional {
            if self.pseudocosts.is_known(v) {
                continue;
            }
            for is_taken in [false, true] {
                let loss = objective - self.objective_with(v, is_taken, effort);
                self.pseudocosts.learn(v, is_taken, value, loss);
            }
        }
        let best = fractional.into_iter().min_by(|a, b| by_score(&self.pseudocosts, a, b));
        best.or(fallback).map(|(v, _)| v)
    }

    /// The objective after a few pivots with `v` fixed.
    fn objective_with(&self, v: Vertex, is_taken: bool, effort: &mut Effort) -> f64 {
        let (mut simplex, work) = (self.simplex.clone(), self.simplex.copy_work());
        fix(&self.graph, v, is_taken, &mut simplex, &mut Vec::new());
        let own = &mut Effort::new((TRY_COPIES * work) as Work);
        simplex.solve(&self.programme, self.cutoff(), own);
        effort.spend(work + own.spent() as usize);
        simplex.objective(&self.programme)
    }
}
