//! Runs a local search on a dense part again and again, each time from a new lineage.

use hypercover_engine::island::Individual;
use hypercover_graph::{BitMatrix, Cost, Cover, Effort, Rng, Weight, Work, price};
use hypercover_search::dense::{self, Penalties, Tabu};
use hypercover_search::weighted::{self, WeightedTabu};
use rand::RngExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::model::Form;
use crate::scheduler::{Bid, Scheduler};
use crate::solve::{Lineage, Slice, Subsolver, View};

/// Searches grow with the run: this many would fill the time so far. But each gets at least so much
/// for each vertex. Restarts must stay frequent, so beyond this much they grow only with the root of
/// that time, at which they have reached it after so many.
const SEARCHES_SO_FAR: f64 = 3.0;
const LEAST_VERTEX_WORK: Work = 500;
const LONG_WORK: f64 = 40e6;
const LONG_SEARCHES: f64 = 40.0;
/// Records are too rare to learn from, so a preset is rewarded for coming close. That falls by this
/// factor for each step behind the record, up to so many.
const REWARD_DECAY: f64 = 0.25;
const MOST_BEHIND: usize = 15;
/// A search lags if its best cover is this many steps behind the record.
const LAG: usize = 2;

/// Random graphs want a tabu search that is greedy or stays on its plateau, structured ones one that
/// leaves it.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Preset {
    Calm,
    Restless,
    Greedy,
}

pub(crate) trait DenseSearch: Serialize + DeserializeOwned + Send + 'static {
    const IS_WEIGHTED: bool;
    const PRIORITY: f64;
    /// What it has while it lags.
    const LAGGING_PRIORITY: f64 = Self::PRIORITY;
    const PRESETS: &[Preset] = &[Preset::Calm, Preset::Restless];

    fn begin(matrix: &BitMatrix, start: &Cover, preset: Preset, rng: &mut Rng) -> Self;
    /// Searches until the effort is spent or the weight `goal` is left out.
    fn search(
        &mut self,
        matrix: &BitMatrix,
        goal: Weight,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> &Cover;
}

/// `least`, doubled up to so many times.
fn doubled(least: usize, times: u32, rng: &mut Rng) -> usize {
    least << rng.random_range(0..=times)
}

fn patience(preset: Preset, rng: &mut Rng) -> usize {
    match preset {
        Preset::Calm => 1000,
        Preset::Restless => doubled(10, 3, rng),
        Preset::Greedy => doubled(12, 2, rng),
    }
}

impl DenseSearch for Tabu {
    const IS_WEIGHTED: bool = false;
    const PRIORITY: f64 = 0.7;
    const PRESETS: &[Preset] = &[Preset::Greedy, Preset::Restless];

    fn begin(matrix: &BitMatrix, start: &Cover, preset: Preset, rng: &mut Rng) -> Self {
        let tenure = rng.random_range(match preset {
            Preset::Calm => 7..=10,
            Preset::Restless => 8..=20,
            Preset::Greedy => 7..=8,
        });
        let (patience, is_greedy) = (patience(preset, rng), preset == Preset::Greedy);
        Self::new(matrix, start, dense::Parameters { tenure, patience, is_greedy })
    }

    fn search(
        &mut self,
        matrix: &BitMatrix,
        goal: Weight,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> &Cover {
        self.run(matrix, goal as usize, rng, effort);
        self.best()
    }
}

impl DenseSearch for Penalties {
    const IS_WEIGHTED: bool = false;
    const PRIORITY: f64 = 0.3;
    const LAGGING_PRIORITY: f64 = 0.06;

    fn begin(matrix: &BitMatrix, start: &Cover, _: Preset, rng: &mut Rng) -> Self {
        let delay = doubled(24, 2, rng);
        Self::new(matrix, start, delay)
    }

    fn search(
        &mut self,
        matrix: &BitMatrix,
        goal: Weight,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> &Cover {
        self.run(matrix, goal as usize, rng, effort);
        self.best()
    }
}

impl DenseSearch for WeightedTabu {
    const IS_WEIGHTED: bool = true;
    const PRIORITY: f64 = 1.0;
    const PRESETS: &[Preset] = &[Preset::Greedy, Preset::Restless, Preset::Calm];

    fn begin(matrix: &BitMatrix, start: &Cover, preset: Preset, rng: &mut Rng) -> Self {
        let (tenure, is_greedy) = (rng.random_range(4..=14), preset == Preset::Greedy);
        let (patience, depth) = match preset {
            Preset::Restless => (patience(preset, rng), doubled(30, 5, rng) as u64),
            _ => (patience(Preset::Calm, rng), doubled(4000, 4, rng) as u64),
        };
        Self::new(matrix, start, weighted::Parameters { tenure, patience, depth, is_greedy })
    }

    fn search(
        &mut self,
        matrix: &BitMatrix,
        goal: Weight,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> &Cover {
        self.run(matrix, goal, rng, effort);
        self.best()
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Restarts<S> {
    presets: Scheduler<Preset>,
    current: Option<Run<S>>,
    /// The least cost that it has reached.
    record: Cost,
}

#[derive(Serialize, Deserialize)]
struct Run<S> {
    search: S,
    start: Individual,
    preset: usize,
    length: Work,
    spent: Work,
}

impl<S> Default for Restarts<S> {
    fn default() -> Self {
        Self { presets: Scheduler::default(), current: None, record: Cost::MAX }
    }
}

impl<S: DenseSearch> Subsolver for Restarts<S> {
    fn suits(view: &View) -> bool {
        matches!(view.part.form, Form::Dense(_)) && view.part.weights.is_unit() != S::IS_WEIGHTED
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let lags =
            self.record < Cost::MAX && view.part.steps(self.record - view.record().cost) >= LAG;
        Some(Bid::at(if lags { S::LAGGING_PRIORITY } else { S::PRIORITY }))
    }

    fn run(&mut self, slice: &mut Slice) {
        let (part, matrix) = (slice.part, &*slice.part.matrix());
        let mut run = self.current.take().unwrap_or_else(|| self.begin(matrix, slice));
        let (goal, before) = (part.left_out(slice.gap.goal), slice.effort.spent());
        let search = |effort: &mut _| run.search.search(matrix, goal, slice.rng, effort).clone();
        let best = slice.effort.share(run.length - run.spent, search);
        let best = slice.child(best, &run.start);
        run.spent += slice.effort.spent() - before;
        if best.cost < slice.record().cost {
            slice.offer(&best);
        }
        if run.spent < run.length && best.cost > slice.gap.goal {
            self.current = Some(run);
            return;
        }
        self.record = self.record.min(best.cost);
        let behind = part.steps(best.cost - slice.record().cost).min(MOST_BEHIND);
        let reward = (0..behind).fold(run.spent as f64, |reward, _| reward * REWARD_DECAY);
        self.presets.record(run.preset, run.spent, Some(reward));
        slice.end_lineage(Lineage { best, work: 0 }, run.spent);
        slice.outbox.has_ended_search = true;
    }
}

impl<S: DenseSearch> Restarts<S> {
    fn begin(&mut self, matrix: &BitMatrix, slice: &mut Slice) -> Run<S> {
        if self.presets.len() == 0 {
            // Islands begin with different presets.
            let mut presets = S::PRESETS.to_vec();
            presets.rotate_left(slice.island.index % S::PRESETS.len());
            self.presets = presets.into_iter().collect();
        }
        let preset = self.presets.next(|_| Some(Bid::at(1.0))).unwrap_or_default();
        let start = slice.take_lineage().map_or_else(|| slice.record().clone(), |it| it.best);
        let so_far = slice.own_work as f64;
        let most = LONG_WORK.max((so_far * LONG_WORK / LONG_SEARCHES).sqrt());
        let grown = so_far / (S::PRIORITY * SEARCHES_SO_FAR);
        let length =
            grown.max((LEAST_VERTEX_WORK * start.cover.len() as Work) as f64).min(most) as Work;
        slice.effort.spend(price::STEP * start.cover.len());
        let search = S::begin(matrix, &start.cover, *self.presets.task(preset), slice.rng);
        Run { search, start, preset, length, spent: 0 }
    }
}
