//! A try on the calling thread before presolve, so that an easy call needs no threads or islands.

use std::time::{Duration, Instant};

use hypercover_engine::ledger::Ledger;
use hypercover_engine::run::Limits;
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort, Rng, Work};
use hypercover_reduce::bound;
use hypercover_search::greedy_cover;
use hypercover_search::weighted::{Parameters, WeightedTabu};
use rand::SeedableRng;

use crate::model::try_to_beat;
use crate::presolve::Input;

/// Branch and bound gets this much, on up to so many vertices. On very few it needs no help.
const TREE_WORK: Work = 700_000;
const MOST_FOR_TREE: usize = 256;
const MOST_TINY: usize = 64;
/// Tabu search gets the first amount in any case. For a target it goes on up to the second before
/// branch and bound, or up to the third without that. With too little time for islands it has no limit.
const LEAST_TABU_WORK: Work = 30_000;
const TABU_WORK_BEFORE_TREE: Work = 150_000;
const MOST_TABU_WORK: Work = 3_000_000;
const TABU: Parameters = Parameters { tenure: 7, patience: 200, depth: 1000, is_greedy: false };
/// In less time than this, islands would hardly get going.
const SHORT_TIME: Duration = Duration::from_millis(30);
/// A bound within this factor of the best set is near, so that the presolve may close the gap.
const NEAR_FACTOR: u64 = 2;

/// What the try has come to.
pub struct FirstTry {
    /// The best cover.
    pub cover: Cover,
    /// What found it.
    pub operator: &'static str,
    /// The proven lower bound.
    pub bound: Cost,
    /// What each operator cost and brought.
    pub ledger: Ledger,
    /// The moves of local search.
    pub moves: u64,
}

impl FirstTry {
    /// Whether a try may end a run within `limits` on so many `vertices` of `input`.
    pub fn suits(input: Input, vertices: usize, limits: &Limits) -> bool {
        vertices <= MOST_FOR_TREE || can_end_unproven(input, limits)
    }

    /// Tries to cover the `matrix` of `input` as `limits` ask, and does no worse than `initial`.
    pub fn on(
        input: Input,
        matrix: BitMatrix,
        initial: Option<&Cover>,
        limits: &Limits,
        seed: u64,
    ) -> Self {
        let (count, weights) = (matrix.vertex_count(), matrix.weights().clone());
        let mut own = Self {
            cover: greedy_cover(&matrix),
            operator: "greedy",
            bound: bound::by_first_cliques(&matrix),
            ledger: Ledger::default(),
            moves: 0,
        };
        if let Some(initial) = initial.filter(|&it| weights.cost(it) <= weights.cost(&own.cover)) {
            (own.cover, own.operator) = (initial.clone(), "initial");
        }
        if count > MOST_TINY {
            own.search(input, &matrix, limits, seed);
        }
        let cost = weights.cost(&own.cover);
        let is_open = count <= MOST_TINY || limits.verdict(cost, own.bound).is_none();
        if count <= MOST_FOR_TREE && is_open && cost > own.bound {
            own.prove(matrix);
        }
        own
    }

    fn search(&mut self, input: Input, matrix: &BitMatrix, limits: &Limits, seed: u64) {
        let (count, weights) = (matrix.vertex_count(), matrix.weights());
        let left_out = |cost: Cost| weights.total(count).saturating_sub(cost.weight());
        let is_called_off = || limits.expired().is_some();
        let is_near = left_out(self.bound) / NEAR_FACTOR <= left_out(weights.cost(&self.cover));
        let most = match count {
            ..=MOST_FOR_TREE => TABU_WORK_BEFORE_TREE,
            _ if ends_by(Instant::now() + input.least_time(is_near), limits) => Work::MAX,
            _ => MOST_TABU_WORK,
        };
        let (effort, rng) =
            (&mut Effort::until(most, &is_called_off), &mut Rng::seed_from_u64(seed));
        let mut tabu = WeightedTabu::new(matrix, &self.cover, TABU);
        effort.share(LEAST_TABU_WORK, |effort| tabu.run(matrix, left_out(self.bound), rng, effort));
        if can_end_unproven(input, limits) {
            tabu.run(
                matrix,
                left_out(self.bound.max(limits.target.unwrap_or_default())),
                rng,
                effort,
            );
        }
        let is_better = weights.cost(tabu.best()) < weights.cost(&self.cover);
        self.record("weighted-tabu", is_better.then(|| tabu.best().clone()), effort);
    }

    fn prove(&mut self, matrix: BitMatrix) {
        let (weights, effort) = (matrix.weights().clone(), &mut Effort::new(TREE_WORK));
        let (better, is_proven) = try_to_beat(matrix.into(), weights.cost(&self.cover), effort);
        self.record("branch-and-bound", better, effort);
        if is_proven {
            self.bound = weights.cost(&self.cover);
            self.ledger.entry("branch-and-bound").bounds += 1;
        }
    }

    fn record(&mut self, operator: &'static str, better: Option<Cover>, effort: &Effort) {
        let entry = self.ledger.entry(operator);
        entry.work += effort.spent();
        self.moves += effort.moves();
        if let Some(cover) = better {
            (entry.gains, entry.records) = (1, 1);
            (self.cover, self.operator) = (cover, operator);
        }
    }
}

fn can_end_unproven(input: Input, limits: &Limits) -> bool {
    let short = SHORT_TIME.max(input.least_time(false));
    limits.target.is_some() || ends_by(limits.started + short, limits)
}

fn ends_by(time: Instant, limits: &Limits) -> bool {
    limits.epochs.is_none() && limits.deadline.is_some_and(|end| end < time)
}
