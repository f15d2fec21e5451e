//! An island's search for better covers of one part.
//!
//! It improves one [`Lineage`] at a time, job after job. A lineage that has gone stale is written
//! back as a chromosome, joins the population and goes up to the pot.

mod job;
mod lineage;
mod payoff;
mod population;
mod search;
mod tactic;
mod territory;
mod warmth;

use hypercover_decoder::{Decoder, Scratch, obig};
use hypercover_engine::descent::{MELTING, SEEDING};
use hypercover_engine::island::{Individual, Route};
use hypercover_graph::{Cost, Work};
use hypercover_search::Window;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use self::job::Job;
use self::lineage::{Depth, Lineage};
use self::payoff::Payoff;
use self::population::Population;
pub(crate) use self::search::{Arena, Leg};
pub(crate) use self::tactic::{Brief, Tactic};
use self::territory::Territory;
use self::warmth::Warmth;
use crate::model::Terrain;
use crate::shift::{Manner, Milestone, Shift};
use crate::sweeping::{Method, Sweeping};

/// The least and the most work that a sparse job gets for each vertex, and what a climb gets.
const LEAST_VERTEX_WORK: Work = 400;
const MOST_VERTEX_WORK: Work = 1_000_000;
const CLIMB_VERTEX_WORK: Work = 100;
/// The least for ensembles on windows, so that a short run gets all around its territory.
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
    deep_payoff: Payoff,
    quick_payoff: Payoff,
    warmth: Warmth,
    territory: Option<Territory>,
    work: Work,
    quick_work: Work,
    #[serde(skip)]
    scratch: Box<Scratch>,
}

impl Evolution {
    pub fn new(shift: &mut Shift) -> Self {
        let is_climbing = shift.post.manner == Manner::Climbing;
        let tactics = if is_climbing { vec![Tactic::Climb] } else { Tactic::suited_to(shift.part) };
        let mut evolution = Self {
            population: Population::default(),
            lineage: Lineage::new(shift.best().clone(), Depth::Deep),
            propagation: None,
            job: None,
            deep_payoff: Payoff::new(tactics.clone(), shift.post.index),
            quick_payoff: Payoff::new(tactics, shift.post.index),
            warmth: Warmth::new(),
            territory: Territory::of(shift),
            work: 0,
            quick_work: 0,
            scratch: Box::default(),
        };
        if shift.best().cost < shift.part.start_cost || is_climbing {
            return evolution;
        }
        // These orders are blind to weights, so with those the greedy start is the better one.
        if shift.part.weights.is_unit() {
            evolution.start_afresh(FIRST_ONES, Depth::Deep, shift);
            evolution.grow_crystal(shift);
        }
        evolution.consult_beliefs(shift);
        shift.step.bill(SEEDING);
        evolution
    }

    /// Works until the budget is spent or a job has ended.
    pub fn advance(&mut self, shift: &mut Shift) {
        if !shift.context.settings.local_search {
            shift.milestone = Milestone::Generation;
            self.end_lineage(shift);
        } else if let Some(propagation) = &mut self.propagation {
            if let Some(result) =
                propagation.advance(shift.part, 1, shift.budget, shift.rng, &mut shift.step)
            {
                let spent = propagation.spent;
                self.propagation = None;
                let result = shift.part.melt(&result, &self.lineage.present, &mut shift.step);
                self.move_on(result, Method::BeliefPropagation.operator(), spent, shift);
            }
        } else {
            let mut job = self.job.take().unwrap_or_else(|| self.begin_job(shift).into());
            job.advance(shift);
            shift.step.bill(job.operator());
            if job.is_done() {
                self.end_job(*job, shift);
            } else {
                self.job = Some(job);
            }
        }
        shift.step.bill(SEEDING);
        self.work += shift.step.work;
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

    fn payoff(&mut self) -> &mut Payoff {
        match self.lineage.depth {
            Depth::Deep => &mut self.deep_payoff,
            Depth::Quick => &mut self.quick_payoff,
        }
    }

    fn begin_job(&mut self, shift: &mut Shift) -> Job {
        let tactic = self.payoff().choose();
        let base = self.lineage.present.clone();
        let window = self
            .territory
            .as_mut()
            .and_then(|territory| territory.open(&base.cover, tactic, shift));
        let work = tactic.job_work(self.job_work(window.as_ref(), shift));
        let brief = Brief { work, warmth: self.warmth.draw(shift.rng) };
        Job::new(base, window, tactic, brief, shift)
    }

    fn job_work(&self, window: Option<&Window>, shift: &mut Shift) -> Work {
        let size = shift.part.start.len();
        let searched = window.map_or(size, |window| window.graph().vertex_count()) as Work;
        if let Terrain::Dense(_) = shift.part.terrain {
            return (self.work / DENSE_JOBS_SO_FAR)
                .max(LEAST_DENSE_VERTEX_WORK * searched)
                .min(MOST_DENSE_WORK);
        }
        let doublings = shift.rng.random_range(0..=DOUBLINGS);
        let own_share = self.territory.as_ref().map_or(size, |territory| territory.size());
        let has_ensembles = window.is_some() && shift.part.weights.is_unit();
        let least = if has_ensembles { LEAST_WINDOW_VERTEX_WORK } else { LEAST_VERTEX_WORK };
        searched
            * match (shift.post.manner, self.lineage.depth) {
                (Manner::Climbing, _) => CLIMB_VERTEX_WORK,
                (_, Depth::Quick) => LEAST_VERTEX_WORK << doublings,
                (_, Depth::Deep) => {
                    let longest = self.work / (DEEP_JOBS_SO_FAR * own_share as Work);
                    (longest >> doublings).clamp(least, MOST_VERTEX_WORK)
                }
            }
    }

    fn end_job(&mut self, job: Job, shift: &mut Shift) {
        let (operator, tactic, spent, before) =
            (job.operator(), job.tactic, job.spent, job.base.cost);
        let is_overtaken = job.base.cover != self.lineage.present.cover;
        let has_recovered = job.has_recovered();
        let mut result = job.finish(shift);
        if tactic == Tactic::MultiSpin && result.cost == before {
            self.warmth.learn(has_recovered);
        }
        self.payoff().record(tactic, spent, reward(before, result.cost, spent, shift));
        if is_overtaken || result.cost > before {
            result = shift.part.melt(&result, &self.lineage.present, &mut shift.step);
        }
        self.move_on(result, operator, spent, shift);
    }

    /// Goes on from `result`, for which `operator` has `spent` this much.
    fn move_on(
        &mut self,
        result: Individual,
        operator: &'static str,
        spent: Work,
        shift: &mut Shift,
    ) {
        shift.offer(&result, operator);
        shift.champion.drift_to(&result);
        self.lineage.follow(result, spent);
        shift.milestone =
            if spent > LONG_JOB_WORK { Milestone::Breakthrough } else { Milestone::Generation };
        let is_stale = self.lineage.is_stale() || matches!(shift.part.terrain, Terrain::Dense(_));
        if is_stale && shift.post.manner == Manner::Evolving {
            self.end_lineage(shift);
        }
    }

    fn decoder<'a>(&self, shift: &Shift<'a>) -> Option<&'a Decoder> {
        // Without local search there is nothing else to do.
        shift.part.decoder(if shift.context.settings.local_search { self.work } else { Work::MAX })
    }

    /// The individual that `decoder` has just left in the scratch.
    fn decoded(&self, decoder: &Decoder, shift: &mut Shift) -> Individual {
        shift.step.work += decoder.work();
        shift.step.evaluations += 1;
        Individual {
            chromosome: self.scratch.chromosome().clone(),
            ..shift.part.individual(self.scratch.cover().clone())
        }
    }

    fn end_lineage(&mut self, shift: &mut Shift) {
        let Some(decoder) = self.decoder(shift) else { return };
        decoder.encode(&self.lineage.present.cover, &mut self.scratch);
        let matured = self.decoded(decoder, shift).child_of(&self.lineage.present, "encoding");
        let child = shift.melt_with_best(&matured);
        shift.offer(&child, MELTING);
        shift.step.emigrants.push((Route::Up, matured.clone()));
        self.population.admit(shift.context, matured, shift.rng);
        if self.lineage.depth == Depth::Quick {
            self.quick_work += self.lineage.work();
        }
        self.begin_lineage(decoder, child, shift);
    }

    fn begin_lineage(&mut self, decoder: &Decoder, champion: Individual, shift: &mut Shift) {
        let can_deepen =
            shift.context.settings.local_search && matches!(shift.part.terrain, Terrain::Sparse(_));
        let quick_share =
            if shift.part.weights.is_unit() { QUICK_SHARE } else { WEIGHTED_QUICK_SHARE };
        if can_deepen && self.quick_work as f64 > quick_share * self.work as f64 {
            self.lineage = Lineage::new(champion, Depth::Deep);
        } else if self.population.members.len() >= 2 && shift.rng.random_bool(CROSSOVER) {
            let parent = self.population.cross(decoder, &mut self.scratch, shift.rng);
            let child = self.decoded(decoder, shift).child_of(parent, "crossover");
            self.lineage = Lineage::new(child, Depth::Quick);
        } else {
            let ones = MOST_ONES * shift.rng.random::<f64>();
            self.start_afresh(ones, Depth::Quick, shift);
            self.consult_beliefs(shift);
        }
    }

    /// OBIG grows its cover from one place, so on a lattice it has none of the seams that annealing
    /// is slow to heal.
    fn grow_crystal(&mut self, shift: &mut Shift) {
        let Terrain::Sparse(sparse) = &shift.part.terrain else { return };
        let Some(decoder) = self.decoder(shift).filter(|_| sparse.is_local) else { return };
        let crystal = shift.part.individual(obig(&sparse.graph, shift.rng).0);
        shift.step.work += OBIG_DECODES * decoder.work();
        shift.offer(&crystal, SEEDING);
        if crystal.cost < self.lineage.present.cost {
            self.lineage = Lineage::new(crystal, Depth::Deep);
        }
    }

    /// Begins a lineage from a chromosome with this share of 1 bits.
    fn start_afresh(&mut self, ones: f64, depth: Depth, shift: &mut Shift) {
        if let Some(decoder) = self.decoder(shift) {
            decoder.walk(&mut self.scratch, |_| shift.rng.random_bool(ones));
            self.lineage = Lineage::new(self.decoded(decoder, shift), depth);
            shift.offer(&self.lineage.present, SEEDING);
        }
    }

    /// Where belief propagation works, its result takes the place of the new lineage's start.
    fn consult_beliefs(&mut self, shift: &mut Shift) {
        if let Terrain::Sparse(sparse) = &shift.part.terrain
            && sparse.is_tree_like
            && sparse.side.is_none()
            && shift.context.settings.local_search
            && !shift.part.is_mustered()
        {
            if self.work == 0 {
                shift.step.work += Sweeping::layout_work(shift.part, 1);
            }
            let grown = self.work
                / (PROPAGATIONS_SO_FAR * Method::BeliefPropagation.sweep_work(shift.part));
            let sweeps = grown.max(BELIEF_SWEEPS[shift.post.index % BELIEF_SWEEPS.len()]);
            self.propagation = Some(
                Sweeping::new(
                    Method::BeliefPropagation,
                    shift.part,
                    &self.lineage.present,
                    sweeps,
                    shift.rng,
                )
                .into(),
            );
        }
    }
}

/// What a job has earned that went from `before` to `after`.
fn reward(before: Cost, after: Cost, spent: Work, shift: &Shift) -> f64 {
    let behind = shift.part.steps(after - shift.best().cost);
    match shift.part.terrain {
        // Records are too rare to learn from, so coming close counts, for as long as it took.
        Terrain::Dense(_) => {
            (0..behind.min(MOST_BEHIND)).fold(spent as f64, |reward, _| reward * REWARD_DECAY)
        }
        _ => shift.part.steps(before - after) as f64 / (1 + behind) as f64,
    }
}
