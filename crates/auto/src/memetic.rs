//! An island of `auto`.
//!
//! It improves one [`Lineage`] at a time, job after job. A lineage that has gone stale is written
//! back as a chromosome, joins the population and goes up to the pot. Immigrants are melted with
//! the island's champion.

use hypercover_decoder::Scratch;
use hypercover_engine::island::{Activity, Individual, Route, Status, Step, Turn};
use hypercover_engine::{Champion, State};
use hypercover_graph::{Cost, Cover, Graph, Rng, Work};
use hypercover_search::Beliefs;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::job::{Job, Search};
use crate::kind::Kind;
use crate::lineage::Lineage;
use crate::payoff::Payoff;
use crate::population::Population;
use crate::prover::Prover;
use crate::tactic::Tactic;
use crate::territory::Territory;

/// The least and the most work that a sparse job gets for each vertex.
const JOB_WORK: (Work, Work) = (400, 1_000_000);
/// The least and the most work of a dense job.
const DENSE_JOB_WORK: (Work, Work) = (2_000_000, 40_000_000);
/// After a job this long an island emigrates without waiting for the interval.
const LONG_JOB_WORK: Work = 200_000_000;
/// The share of its effort that an island gives to quick lineages, once the first has gone stale.
const QUICK_SHARE: f64 = 0.6;
/// The chance that a quick lineage starts from a crossover.
const CROSSOVER: f64 = 0.5;
/// On a tiny kernel a step ends many lineages, more than a pot could use.
const MOST_EMIGRANTS: usize = 3;
/// Half of the islands get a quick result from belief propagation, and half a better one.
const BELIEF_SWEEPS: [u32; 2] = [80, 240];

#[derive(Serialize, Deserialize)]
pub(crate) struct Memetic {
    rng: Rng,
    is_climbing: bool,
    belief_sweeps: u32,
    population: Population,
    champion: Champion,
    lineage: Lineage,
    /// Without a tactic if it only seeds a lineage.
    job: Option<(Option<Tactic>, Job)>,
    payoff: Payoff,
    prover: Prover,
    territory: Option<Territory>,
    work: Work,
    quick_work: Work,
    generation: u64,
    /// The champion's cost when it last left.
    shared: Cost,
    #[serde(skip)]
    scratch: Scratch,
}

impl Memetic {
    pub fn new(
        context: &Context,
        index: usize,
        count: usize,
        is_climbing: bool,
        rng: Rng,
        seeds: &[Cover],
    ) -> Self {
        let (graph, step) = (context.graph(), &mut Step::default());
        let has_windows = matches!(context.kind, Kind::Sparse { is_local: true, .. })
            && graph.vertex_count() > 2 * context.settings.window;
        let seeds: Vec<_> = seeds
            .iter()
            .take(3)
            .map(|seed| context.individual(context.kernel.project(seed)))
            .collect();
        let greedy = context.individual(context.greedy.clone());
        let seed = seeds
            .iter()
            .cloned()
            .reduce(|a, b| context.melt(&a, &b, step))
            .filter(|seed| seed.cost < greedy.cost);
        let is_seeded = seed.is_some() || is_climbing;
        let mut island = Self {
            rng,
            is_climbing,
            belief_sweeps: BELIEF_SWEEPS[index % 2],
            population: Population(seeds),
            champion: Champion::default(),
            lineage: Lineage::new(seed.unwrap_or(greedy), true),
            job: None,
            payoff: Payoff::new(
                if is_climbing { vec![Tactic::Climb] } else { Tactic::suited_to(context) },
                index,
            ),
            prover: Prover::default(),
            territory: has_windows.then(|| Territory::new(graph, index, count)),
            work: 0,
            quick_work: 0,
            generation: 0,
            shared: Cost::MAX,
            scratch: Scratch::default(),
        };
        if !is_seeded {
            island.start_afresh(context, 0.01, step);
            island.lineage.is_deep = true;
        }
        island
    }

    fn welcome(&mut self, context: &Context, immigrant: Individual, step: &mut Step) -> bool {
        let Some(champion) = self.champion.get() else { return false };
        let child = context.melt(champion, &immigrant, step);
        let is_gain = child.cost < champion.cost;
        self.champion.challenge(&child, "melting", step);
        if is_gain && self.lineage.is_deep {
            self.lineage.follow(child, 0);
        }
        self.population.admit(context, immigrant, &mut self.rng) || is_gain
    }

    /// Begins a quick lineage from a chromosome with this share of 1 bits, or from beliefs.
    fn start_afresh(&mut self, context: &Context, ones: f64, step: &mut Step) {
        let rng = &mut self.rng;
        if let Some(decoder) = &context.decoder {
            decoder.walk(&mut self.scratch, |_| rng.random_bool(ones));
            self.lineage = Lineage::new(context.decoded(&self.scratch, step), false);
        }
        if context.settings.local_search
            && matches!(context.kind, Kind::Sparse { is_tree_like: true, .. })
        {
            let begin = |graph: &Graph, _: &Cover| {
                (Search::Beliefs(Beliefs::new(graph, self.belief_sweeps, rng)), Work::MAX)
            };
            self.job =
                Some((None, Job::new(context, self.lineage.present.clone(), None, step, begin)));
        }
    }

    fn end_lineage(&mut self, context: &Context, step: &mut Step) {
        let (Some(decoder), Some(champion)) = (&context.decoder, self.champion.get()) else {
            return;
        };
        decoder.encode(&self.lineage.present.cover, &mut self.scratch);
        let matured = context.decoded(&self.scratch, step);
        let child = context.melt(champion, &matured, step);
        self.champion.challenge(&child, "melting", step);
        step.converged = Some(matured.cost);
        if step.emigrants.len() < MOST_EMIGRANTS {
            step.emigrants.push((Route::Up, matured.clone()));
        }
        self.population.admit(context, matured, &mut self.rng);

        self.quick_work += if self.lineage.is_deep { 0 } else { self.lineage.work() };
        let can_deepen =
            context.settings.local_search && matches!(context.kind, Kind::Sparse { .. });
        if can_deepen && self.quick_work as f64 > QUICK_SHARE * self.work as f64 {
            self.lineage = Lineage::new(child, true);
        } else if self.population.0.len() >= 2 && self.rng.random_bool(CROSSOVER) {
            self.population.cross(decoder, &mut self.scratch, &mut self.rng);
            self.lineage = Lineage::new(context.decoded(&self.scratch, step), false);
        } else {
            let ones = 0.5 * self.rng.random::<f64>();
            self.start_afresh(context, ones, step);
        }
    }

    fn begin_job(&mut self, context: &Context, step: &mut Step) -> (Option<Tactic>, Job) {
        let (tactic, graph, rng) = (self.payoff.choose(), context.graph(), &mut self.rng);
        let (base, size) = (self.lineage.present.clone(), context.settings.window);
        let window =
            self.territory.as_mut().map(|territory| territory.open(graph, &base.cover, size, rng));
        step.work += window.as_ref().map_or(0, |_| 100 * size + graph.vertex_count() / 8) as Work;
        let per_vertex = if self.is_climbing {
            JOB_WORK.0 / 4
        } else if self.lineage.is_deep {
            // Jobs grow with the run, so a long run anneals slowly and a short one still gets
            // around.
            let share = self
                .territory
                .as_ref()
                .map_or(graph.vertex_count(), |territory| territory.size().max(size));
            ((self.work / (6 * share as Work)) >> rng.random_range(0..3))
                .clamp(JOB_WORK.0, JOB_WORK.1)
        } else {
            JOB_WORK.0 << rng.random_range(0..3)
        };
        let begin = |graph: &Graph, cover: &Cover| {
            let budget = match context.kind {
                Kind::Dense(_) => (self.work / 3).clamp(DENSE_JOB_WORK.0, DENSE_JOB_WORK.1),
                Kind::Sparse { .. } => per_vertex * graph.vertex_count() as Work,
            };
            (tactic.begin(context, graph, cover, rng), budget)
        };
        (Some(tactic), Job::new(context, base, window, step, begin))
    }

    fn end_job(&mut self, context: &Context, tactic: Option<Tactic>, job: Job, step: &mut Step) {
        let (operator, spent, before) = (job.operator(), job.spent, job.base.cost);
        let is_overtaken = job.base.cover != self.lineage.present.cover;
        let mut result = job.finish(context, step);
        let behind = (result.cost - self.champion.cost()).size();
        let reward = match context.kind {
            // Records are too rare to learn from, so coming close counts, for as long as it took.
            Kind::Dense(_) => spent as f64 / f64::from(1 << (2 * behind).min(20)),
            Kind::Sparse { .. } => (before - result.cost).size() as f64 / (1 + behind) as f64,
        };
        tactic.into_iter().for_each(|tactic| self.payoff.record(tactic, spent, reward));
        if is_overtaken || result.cost > before {
            result = context.melt(&result, &self.lineage.present, step);
        }
        self.champion.challenge(&result, operator, step);
        self.champion.drift_to(&result);
        self.lineage.follow(result, spent);
        if spent > LONG_JOB_WORK {
            self.generation =
                (self.generation + 1).next_multiple_of(context.migration.interval) - 1;
        }
    }

    fn end_generation(&mut self, context: &Context, step: &mut Step) {
        self.generation += 1;
        let is_stale = self.lineage.is_stale()
            || matches!(context.kind, Kind::Dense(_))
            || !context.settings.local_search;
        if is_stale && !self.is_climbing {
            self.end_lineage(context, step);
        }
        let Some(champion) = self.champion.get().filter(|_| step.emigrants.len() < MOST_EMIGRANTS)
        else {
            return;
        };
        let candidates: Vec<_> = std::iter::once(champion).chain(&self.population.0).collect();
        let costs: Vec<_> = candidates.iter().map(|candidate| candidate.cost).collect();
        // A champion that has left before would only be melted again.
        let is_news = champion.cost < self.shared;
        let leaving = context
            .migration
            .emigrants(self.generation, &costs, &mut self.rng)
            .into_iter()
            .filter(|&index| index > 0 || is_news);
        step.emigrants.extend(leaving.map(|index| (Route::Neighbours, candidates[index].clone())));
        if is_news && self.generation.is_multiple_of(context.migration.interval) {
            step.emigrants.push((Route::Up, champion.clone()));
            self.shared = champion.cost;
        }
    }
}

impl State<Context> for Memetic {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let mut step = Step::default();
        self.champion.challenge(&self.lineage.present, "seeding", &mut step);
        // What comes down last holds all that came before, so the cost of melting stays bounded.
        let latest = turn.immigrants.iter().rposition(|(route, _)| *route == Route::Down);
        for (index, (route, immigrant)) in turn.immigrants.into_iter().enumerate() {
            let is_outdated = route == Route::Down && Some(index) != latest;
            let is_kept = !is_outdated && self.welcome(context, immigrant, &mut step);
            step.accepted.push(is_kept);
        }
        if context.graph().vertex_count() == 0 {
            return Step { activity: Activity::Finished, ..step };
        }
        if !self.is_climbing && self.champion.cost() > turn.goal {
            self.prover.advance(
                context,
                self.champion.cost(),
                turn.budget,
                &mut self.rng,
                &mut step,
            );
        }
        while step.work < turn.budget
            && step.found.as_ref().map_or(self.champion.cost(), |found| found.cost) > turn.goal
        {
            if context.settings.local_search {
                let (tactic, mut job) =
                    self.job.take().unwrap_or_else(|| self.begin_job(context, &mut step));
                if !job.advance(
                    context,
                    turn.goal,
                    turn.budget.saturating_sub(step.work).max(1),
                    &mut self.rng,
                    &mut step,
                ) {
                    self.job = Some((tactic, job));
                    continue;
                }
                self.end_job(context, tactic, job, &mut step);
            }
            self.end_generation(context, &mut step);
        }
        self.work += step.work;
        step
    }

    fn status(&self) -> Status {
        let task = self.job.as_ref().map_or("breeding", |(_, job)| job.operator());
        Status::of(self.population.0.iter().chain([&self.lineage.present]), task)
    }

    fn elites(&self) -> Vec<Individual> {
        self.champion.get().into_iter().chain(self.population.0.iter().take(2)).cloned().collect()
    }
}
