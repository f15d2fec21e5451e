//! An island's search for better covers of one part.
//!
//! It improves one [`Lineage`] at a time, job after job. A lineage that has gone stale is written
//! back as a chromosome, joins the population and goes up to the pot.

mod bandit;
mod job;
mod lineage;
mod population;
mod preset;
mod search;
mod temperature;
mod windows;

use hypercover_decoder::{Decoder, Scratch, obig};
use hypercover_engine::descent::{MELTING, SEEDING};
use hypercover_engine::island::{Individual, Route};
use hypercover_graph::{Cost, Work};
use hypercover_search::Window;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use self::bandit::Bandit;
use self::job::Job;
use self::lineage::{Depth, Lineage};
use self::population::Population;
pub(crate) use self::preset::{Brief, Preset};
pub(crate) use self::search::{Arena, Leg};
use self::temperature::Temperature;
use self::windows::Windows;
use crate::model::Form;
use crate::slice::{Milestone, Phase, Slice};
use crate::sweeping::{Method, Sweeping};

/// The least and the most work that a sparse job gets for each vertex, and what a climb gets.
const LEAST_VERTEX_WORK: Work = 400;
const MOST_VERTEX_WORK: Work = 1_000_000;
const CLIMB_VERTEX_WORK: Work = 100;
/// The least for ensembles on windows, so that a short run gets all around its windows.
const LEAST_WINDOW_VERTEX_WORK: Work = 120;
/// Jobs grow with the run, so a long run anneals slowly and a short one still gets around: this
/// many of the longest deep jobs on each vertex, or dense jobs, would fill the time so far.
const DEEP_JOBS_SO_FAR: Work = 6;
const DENSE_JOBS_SO_FAR: Work = 3;
/// The length of a sparse job varies by up to this many doublings.
const DOUBLINGS: u32 = 2;
/// The least work of a dense job for each vertex, and the most in all.
const LEAST_DENSE_VERTEX_WORK: Work = 500;
const MOST_DENSE_WORK: Work = 40_000_000;
/// After a job this long an island emigrates without waiting for the interval.
const LONG_JOB_WORK: Work = 200_000_000;
/// The share of its effort that an island gives to quick lineages, once the first has gone stale.
/// Without weights, ensembles bring much of the variety.
const QUICK_SHARE: f64 = 0.3;
const WEIGHTED_QUICK_SHARE: f64 = 0.6;
/// The chance that a quick lineage starts from a crossover.
const CROSSOVER: f64 = 0.5;
/// The share of 1 bits in the first chromosome, and the most in a later one.
const FIRST_ONES: f64 = 0.01;
const MOST_ONES: f64 = 0.5;
/// OBIG takes as long as this many decodes.
const OBIG_DECODES: Work = 3;
/// Half of the islands get a quick result from belief propagation, and half a better one. Later,
/// this many propagations would fill the time so far.
const BELIEF_SWEEPS: [Work; 2] = [60, 240];
const PROPAGATIONS_SO_FAR: Work = 6;
/// A dense job's reward falls by this factor for each step that it ends behind the champion, up to
/// so many.
const REWARD_DECAY: f64 = 0.25;
const MOST_BEHIND: usize = 30;

#[derive(Serialize, Deserialize)]
pub(crate) struct Evolution {
    pub population: Population,
    lineage: Lineage,
    /// It comes before the first job of a lineage.
    propagation: Option<Box<Sweeping>>,
    job: Option<Box<Job>>,
    /// What pays in quick lineages says little of deep ones.
    deep_bandit: Bandit,
    quick_bandit: Bandit,
    temperature: Temperature,
    windows: Option<Windows>,
    work: Work,
    quick_work: Work,
    #[serde(skip)]
    scratch: Box<Scratch>,
}

impl Evolution {
    pub fn new(slice: &mut Slice) -> Self {
        let is_climbing = slice.post.phase == Phase::Climbing;
        let presets = if is_climbing { vec![Preset::Climb] } else { Preset::suited_to(slice.part) };
        let mut evolution = Self {
            population: Population::default(),
            lineage: Lineage::new(slice.best().clone(), Depth::Deep),
            propagation: None,
            job: None,
            deep_bandit: Bandit::new(presets.clone(), slice.post.index),
            quick_bandit: Bandit::new(presets, slice.post.index),
            temperature: Temperature::new(),
            windows: Windows::of(slice),
            work: 0,
            quick_work: 0,
            scratch: Box::default(),
        };
        if slice.best().cost < slice.part.start_cost || is_climbing {
            return evolution;
        }
        // These orders are blind to weights, so with those the greedy start is the better one.
        if slice.part.weights.is_unit() {
            evolution.start_afresh(FIRST_ONES, Depth::Deep, slice);
            evolution.grow_crystal(slice);
        }
        evolution.consult_beliefs(slice);
        slice.step.bill(SEEDING);
        evolution
    }

    /// Works until the budget is spent or a job has ended.
    pub fn advance(&mut self, slice: &mut Slice) {
        if !slice.context.settings.local_search {
            slice.milestone = Milestone::Generation;
            self.end_lineage(slice);
        } else if let Some(propagation) = &mut self.propagation {
            if let Some(result) =
                propagation.advance(slice.part, 1, slice.budget, slice.rng, &mut slice.step)
            {
                let spent = propagation.spent;
                self.propagation = None;
                let result = slice.part.melt(&result, &self.lineage.present, &mut slice.step);
                self.move_on(result, Method::BeliefPropagation.operator(), spent, slice);
            }
        } else {
            let mut job = self.job.take().unwrap_or_else(|| self.begin_job(slice).into());
            job.advance(slice);
            slice.step.bill(job.operator());
            if job.is_done() {
                self.end_job(*job, slice);
            } else {
                self.job = Some(job);
            }
        }
        slice.step.bill(SEEDING);
        self.work += slice.step.work;
    }

    /// A deep lineage goes on from a champion that came from outside.
    pub fn adopt(&mut self, champion: &Individual) {
        if self.lineage.depth == Depth::Deep {
            self.lineage.follow(champion.clone(), 0);
        }
    }

    pub fn task(&self) -> &'static str {
        let between_jobs = if self.propagation.is_some() {
            Method::BeliefPropagation.operator()
        } else {
            "breeding"
        };
        self.job.as_ref().map_or(between_jobs, |job| job.operator())
    }

    fn bandit(&mut self) -> &mut Bandit {
        match self.lineage.depth {
            Depth::Deep => &mut self.deep_bandit,
            Depth::Quick => &mut self.quick_bandit,
        }
    }

    fn begin_job(&mut self, slice: &mut Slice) -> Job {
        let preset = self.bandit().choose();
        let base = self.lineage.present.clone();
        let window =
            self.windows.as_mut().and_then(|windows| windows.open(&base.cover, preset, slice));
        let work = preset.job_work(self.job_work(window.as_ref(), slice));
        let brief = Brief { work, temperature: self.temperature.draw(slice.rng) };
        Job::new(base, window, preset, brief, slice)
    }

    fn job_work(&self, window: Option<&Window>, slice: &mut Slice) -> Work {
        let size = slice.part.start.len();
        let searched = window.map_or(size, |window| window.graph().vertex_count()) as Work;
        if let Form::Dense(_) = slice.part.form {
            return (self.work / DENSE_JOBS_SO_FAR)
                .max(LEAST_DENSE_VERTEX_WORK * searched)
                .min(MOST_DENSE_WORK);
        }
        let doublings = slice.rng.random_range(0..=DOUBLINGS);
        let own_share = self.windows.as_ref().map_or(size, |windows| windows.size());
        let has_ensembles = window.is_some() && slice.part.weights.is_unit();
        let least = if has_ensembles { LEAST_WINDOW_VERTEX_WORK } else { LEAST_VERTEX_WORK };
        searched
            * match (slice.post.phase, self.lineage.depth) {
                (Phase::Climbing, _) => CLIMB_VERTEX_WORK,
                (_, Depth::Quick) => LEAST_VERTEX_WORK << doublings,
                (_, Depth::Deep) => {
                    let longest = self.work / (DEEP_JOBS_SO_FAR * own_share as Work);
                    (longest >> doublings).clamp(least, MOST_VERTEX_WORK)
                }
            }
    }

    fn end_job(&mut self, job: Job, slice: &mut Slice) {
        let (operator, preset, spent, before) =
            (job.operator(), job.preset, job.spent, job.base.cost);
        let is_overtaken = job.base.cover != self.lineage.present.cover;
        let has_recovered = job.has_recovered();
        let mut result = job.finish(slice);
        if preset == Preset::MultiSpin && result.cost == before {
            self.temperature.learn(has_recovered);
        }
        self.bandit().record(preset, spent, reward(before, result.cost, spent, slice));
        if is_overtaken || result.cost > before {
            result = slice.part.melt(&result, &self.lineage.present, &mut slice.step);
        }
        self.move_on(result, operator, spent, slice);
    }

    /// Goes on from `result`, for which `operator` has `spent` this much.
    fn move_on(
        &mut self,
        result: Individual,
        operator: &'static str,
        spent: Work,
        slice: &mut Slice,
    ) {
        slice.offer(&result, operator);
        slice.champion.drift_to(&result);
        self.lineage.follow(result, spent);
        slice.milestone =
            if spent > LONG_JOB_WORK { Milestone::Breakthrough } else { Milestone::Generation };
        let is_stale = self.lineage.is_stale() || matches!(slice.part.form, Form::Dense(_));
        if is_stale && slice.post.phase == Phase::Evolving {
            self.end_lineage(slice);
        }
    }

    fn decoder<'a>(&self, slice: &Slice<'a>) -> Option<&'a Decoder> {
        // Without local search there is nothing else to do.
        slice.part.decoder(if slice.context.settings.local_search { self.work } else { Work::MAX })
    }

    /// The individual that `decoder` has just left in the scratch.
    fn decoded(&self, decoder: &Decoder, slice: &mut Slice) -> Individual {
        slice.step.work += decoder.work();
        slice.step.evaluations += 1;
        Individual {
            chromosome: self.scratch.chromosome().clone(),
            ..slice.part.individual(self.scratch.cover().clone())
        }
    }

    fn end_lineage(&mut self, slice: &mut Slice) {
        let Some(decoder) = self.decoder(slice) else { return };
        decoder.encode(&self.lineage.present.cover, &mut self.scratch);
        let matured = self.decoded(decoder, slice).child_of(&self.lineage.present, "encoding");
        let child = slice.melt_with_best(&matured);
        slice.offer(&child, MELTING);
        slice.step.emigrants.push((Route::Up, matured.clone()));
        self.population.admit(slice.context, matured, slice.rng);
        if self.lineage.depth == Depth::Quick {
            self.quick_work += self.lineage.work();
        }
        self.begin_lineage(decoder, child, slice);
    }

    fn begin_lineage(&mut self, decoder: &Decoder, champion: Individual, slice: &mut Slice) {
        let can_deepen =
            slice.context.settings.local_search && matches!(slice.part.form, Form::Sparse(_));
        let quick_share =
            if slice.part.weights.is_unit() { QUICK_SHARE } else { WEIGHTED_QUICK_SHARE };
        if can_deepen && self.quick_work as f64 > quick_share * self.work as f64 {
            self.lineage = Lineage::new(champion, Depth::Deep);
        } else if self.population.members.len() >= 2 && slice.rng.random_bool(CROSSOVER) {
            let parent = self.population.cross(decoder, &mut self.scratch, slice.rng);
            let child = self.decoded(decoder, slice).child_of(parent, "crossover");
            self.lineage = Lineage::new(child, Depth::Quick);
        } else {
            let ones = MOST_ONES * slice.rng.random::<f64>();
            self.start_afresh(ones, Depth::Quick, slice);
            self.consult_beliefs(slice);
        }
    }

    /// OBIG grows its cover from one place, so on a lattice it has none of the seams that annealing
    /// is slow to heal.
    fn grow_crystal(&mut self, slice: &mut Slice) {
        let Form::Sparse(sparse) = &slice.part.form else { return };
        let Some(decoder) = self.decoder(slice).filter(|_| sparse.is_local) else { return };
        let crystal = slice.part.individual(obig(&sparse.graph, slice.rng).0);
        slice.step.work += OBIG_DECODES * decoder.work();
        slice.offer(&crystal, SEEDING);
        if crystal.cost < self.lineage.present.cost {
            self.lineage = Lineage::new(crystal, Depth::Deep);
        }
    }

    /// Begins a lineage from a chromosome with this share of 1 bits.
    fn start_afresh(&mut self, ones: f64, depth: Depth, slice: &mut Slice) {
        if let Some(decoder) = self.decoder(slice) {
            decoder.walk(&mut self.scratch, |_| slice.rng.random_bool(ones));
            self.lineage = Lineage::new(self.decoded(decoder, slice), depth);
            slice.offer(&self.lineage.present, SEEDING);
        }
    }

    /// Where belief propagation works, its result takes the place of the new lineage's start.
    fn consult_beliefs(&mut self, slice: &mut Slice) {
        if let Form::Sparse(sparse) = &slice.part.form
            && sparse.is_tree_like
            && sparse.side.is_none()
            && slice.context.settings.local_search
            && !slice.part.is_parallel()
        {
            if self.work == 0 {
                slice.step.work += Sweeping::layout_work(slice.part, 1);
            }
            let grown = self.work
                / (PROPAGATIONS_SO_FAR * Method::BeliefPropagation.sweep_work(slice.part));
            let sweeps = grown.max(BELIEF_SWEEPS[slice.post.index % BELIEF_SWEEPS.len()]);
            self.propagation = Some(
                Sweeping::new(
                    Method::BeliefPropagation,
                    slice.part,
                    &self.lineage.present,
                    sweeps,
                    slice.rng,
                )
                .into(),
            );
        }
    }
}

/// What a job has earned that went from `before` to `after`.
fn reward(before: Cost, after: Cost, spent: Work, slice: &Slice) -> f64 {
    let behind = slice.part.steps(after - slice.best().cost);
    match slice.part.form {
        // Records are too rare to learn from, so coming close counts, for as long as it took.
        Form::Dense(_) => {
            (0..behind.min(MOST_BEHIND)).fold(spent as f64, |reward, _| reward * REWARD_DECAY)
        }
        _ => slice.part.steps(before - after) as f64 / (1 + behind) as f64,
    }
}
