//! An island: it melts its immigrants, gives slices to the open sites, and sends emigrants.

use hypercover_engine::State;
use hypercover_engine::descent::{MELTING, SEEDING};
use hypercover_engine::island::{Activity, Individual, ProofStatus, Route, Status, Step, Turn};
use hypercover_engine::lemmas::Lemmas;
use hypercover_exact::Workspace;
use hypercover_graph::memory::Budget;
use hypercover_graph::{Cost, Rng, Work};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::emigration::Emigration;
use crate::incumbents::Incumbents;
use crate::model::PartId;
use crate::parallel_step::{Levy, ParallelSteps};
use crate::portfolio::Portfolio;
use crate::scheduler::{Earnings, Scheduler};
use crate::site::{Site, sites};
use crate::slice::{Milestone, Outlook, Phase, Post, Slice};

/// Short enough that all of a few sites move in every step, long enough to warm the cache.
const SLICE_WORK: Work = 2_000_000;
/// The bookkeeping of a slice.
const SLICE_OVERHEAD: Work = 500;
/// Without a time limit an island expects to go on for this long, or this many times as long again.
const LEAST_HORIZON: Work = 5_000_000_000;
const HORIZON_PER_WORK: Work = 4;
/// How many seeds are melted into the first champion.
const MOST_SEEDS: usize = 3;
/// How many members of a population count as elites.
const ELITE_MEMBERS: usize = 2;

#[derive(Serialize, Deserialize)]
pub(crate) struct AutoIsland {
    post: Post,
    rng: Rng,
    incumbents: Incumbents,
    sites: Vec<Site>,
    scheduler: Scheduler,
    /// For each part.
    portfolios: Vec<Portfolio>,
    /// The site of the latest slice.
    latest: usize,
    emigration: Emigration,
    parallel_steps: ParallelSteps,
    /// All that it has done.
    work: Work,
    #[serde(skip)]
    lemmas: Lemmas,
    #[serde(skip)]
    workspace: Box<Workspace>,
}

impl AutoIsland {
    pub fn new(context: &Context, post: Post, rng: Rng, seeds: &[Individual]) -> Self {
        let whole = &context.whole;
        let mut incumbents = Incumbents::new(whole);
        for seed in seeds.iter().take(MOST_SEEDS) {
            for (part, cover) in whole.project(&seed.cover).into_iter().enumerate() {
                let (descent, own) = (seed.descent.clone(), &whole.parts[part]);
                let seed = Individual { descent, ..own.individual(cover) };
                let child = own.melt(incumbents.best(part), &seed, &mut Step::default());
                incumbents.offer(whole, part, &child, SEEDING);
            }
        }
        let sites = sites(context, post);
        let leads =
            post.index == 0 && post.phase == Phase::Evolving && context.settings.local_search;
        Self {
            post,
            rng,
            incumbents,
            scheduler: Scheduler::new(sites.iter().map(|site| site.size(whole))),
            sites,
            portfolios: whole.parts.iter().map(|_| Portfolio::default()).collect(),
            latest: 0,
            emigration: Emigration::new(),
            parallel_steps: if leads {
                ParallelSteps::new(whole)
            } else {
                ParallelSteps::default()
            },
            work: 0,
            lemmas: Lemmas::default(),
            workspace: Box::default(),
        }
    }

    fn welcome_all(
        &mut self,
        context: &Context,
        immigrants: Vec<(Route, Individual)>,
        step: &mut Step,
    ) {
        // What comes down last holds all that came before, so the cost of melting stays bounded.
        let latest = immigrants.iter().rposition(|(route, _)| *route == Route::Down);
        for (index, (route, immigrant)) in immigrants.into_iter().enumerate() {
            let (is_outdated, before) = (route == Route::Down && Some(index) != latest, step.work);
            let is_kept = !is_outdated && self.welcome(context, &immigrant, step);
            step.accepted.push(is_kept);
            self.emigration.note_welcome(step.work - before);
        }
    }

    /// Melts `immigrant` with the champion of each part, and tells whether any of it was kept.
    fn welcome(&mut self, context: &Context, immigrant: &Individual, step: &mut Step) -> bool {
        let (whole, mut is_kept) = (&context.whole, false);
        for (part, portfolio) in self.portfolios.iter_mut().enumerate() {
            let Some(rival) = self.incumbents.rival(whole, part, immigrant) else { continue };
            let child = whole.parts[part].melt(self.incumbents.best(part), &rival, step);
            if self.incumbents.offer(whole, part, &child, MELTING) {
                portfolio.adopt(&child);
                is_kept = true;
            }
            if let Some(evolution) = &mut portfolio.evolution {
                is_kept |= evolution.population.admit(context, rival, &mut self.rng);
            }
        }
        is_kept
    }

    fn lead_parallel_step(&mut self, context: &Context, levy: Levy, step: &mut Step) {
        let whole = &context.whole;
        // The other helpers wait while immigrants are melted.
        step.work *= levy.helpers;
        let Some((part, result, operator)) =
            self.parallel_steps.lead(whole, &self.incumbents, levy, &mut self.rng, step)
        else {
            return;
        };
        let child = whole.parts[part].melt(self.incumbents.best(part), &result, step);
        if self.incumbents.offer(whole, part, &child, operator) {
            self.portfolios[part].adopt(&child);
            self.emigration.note_slice(context, Work::MAX, Milestone::Breakthrough);
        }
    }

    fn work_through_scheduler(&mut self, context: &Context, terms: Terms, step: &mut Step) {
        while step.work < terms.budget && self.incumbents.cost() > terms.goal {
            let Some(site) = self.next_open_site(context) else {
                step.activity = Activity::Finished;
                break;
            };
            self.work_at(context, site, terms, step);
        }
    }

    fn next_open_site(&mut self, context: &Context) -> Option<usize> {
        loop {
            let site = self.scheduler.next()?;
            let Site { part, core_search } = &mut self.sites[site];
            if self.incumbents.is_open(&context.whole, *part) {
                return Some(site);
            }
            self.scheduler.close(site);
            (*core_search, self.portfolios[*part]) = (None, Portfolio::default());
        }
    }

    /// The block's original graph takes its share of the slices on any of the block's parts.
    fn work_at(&mut self, context: &Context, site: usize, terms: Terms, step: &mut Step) {
        let part = self.sites[site].part;
        let original = context.whole.original_of(part);
        let mut earnings = None;
        if let Some(original) = original {
            let duty = Duty { part: original, site: None, rival: Some(part) };
            earnings = self.slice(context, duty, terms, step);
        }
        if earnings.is_none() {
            earnings =
                self.slice(context, Duty { part, site: Some(site), rival: original }, terms, step);
            if let (Some(original), Some(earnings)) = (original, &earnings) {
                self.portfolios[original].earn(earnings.work);
            }
        }
        // A site with nothing to do gives up its turn as if it had worked.
        let idle = Earnings { work: SLICE_WORK, gain: 0, has_ended_search: true };
        let earnings = earnings.unwrap_or(idle);
        self.parallel_steps.earn(part, earnings.work);
        self.scheduler.record(site, earnings);
        self.latest = site;
    }

    /// One slice, unless there is nothing to do.
    fn slice(
        &mut self,
        context: &Context,
        duty: Duty,
        terms: Terms,
        step: &mut Step,
    ) -> Option<Earnings> {
        let (whole, Duty { part, site, rival }) = (&context.whole, duty);
        let (gap, cost) = (
            self.incumbents.gap(whole, part, terms.goal, terms.cutoff),
            self.incumbents.best(part).cost,
        );
        let outlook = Outlook {
            horizon: terms.horizon / self.scheduler.open_sites().max(1) as Work,
            rival: rival
                .and_then(|rival| self.portfolios[rival].forecast())
                .map(|forecast| forecast.left),
        };
        let mut slice = Slice {
            context,
            post: self.post,
            id: part,
            part: &whole.parts[part],
            champion: &mut self.incumbents.champions[part],
            gap,
            lemmas: &mut self.lemmas,
            workspace: &mut self.workspace,
            rng: &mut self.rng,
            outlook,
            memory: terms.memory,
            budget: SLICE_WORK.min(terms.budget.saturating_sub(step.work)),
            step: Step { work: SLICE_OVERHEAD, ..Step::default() },
            milestone: Milestone::None,
        };
        let has_worked = match site {
            Some(site) => self.sites[site].advance(&mut self.portfolios[part], &mut slice),
            None => self.portfolios[part].pursue(&mut slice),
        };
        let gain = slice.part.steps(cost - slice.champion.cost() + (slice.gap.bound - gap.bound));
        let Slice { step: done, gap, milestone, .. } = slice;
        self.incumbents.raise_bound(whole, part, gap.bound);
        let earnings =
            Earnings { work: done.work, gain, has_ended_search: milestone != Milestone::None };
        self.book(context, part, done, milestone, step);
        has_worked.then_some(earnings)
    }

    fn proof_status(&self, context: &Context) -> ProofStatus {
        let (whole, mut open, mut left, mut total) = (&context.whole, 0, 0.0, 0.0);
        for part in (0..whole.parts.len()).filter(|&part| self.incumbents.is_open(whole, part)) {
            if whole.places[part].is_original {
                continue;
            }
            open += 1;
            let routes = [Some(part), whole.original_of(part)].into_iter().flatten();
            let forecasts = routes.filter_map(|route| self.portfolios[route].forecast());
            let best = forecasts.min_by(|a, b| a.left.total_cmp(&b.left));
            left += best.map_or(f64::INFINITY, |forecast| forecast.left);
            total += best.map_or(f64::INFINITY, |forecast| forecast.total);
        }
        let share = Some(1.0 - left / total).filter(|share| (0.0..=1.0).contains(share));
        ProofStatus { parts: whole.presolved_parts, solved: whole.presolved_parts - open, share }
    }

    /// Translates what a slice has `done` on `part` into the terms of the whole.
    fn book(
        &mut self,
        context: &Context,
        part: PartId,
        done: Step,
        mut milestone: Milestone,
        step: &mut Step,
    ) {
        let whole = &context.whole;
        step.absorb(&done);
        if let Some(found) = done.found {
            self.incumbents.update(whole, part, found.operator);
        }
        if !self.incumbents.is_open(whole, part) {
            milestone = Milestone::Breakthrough;
        }
        for (_, matured) in &done.emigrants {
            step.converged = Some(self.incumbents.cost_with(whole, part, matured.cost));
            self.emigration.promote(context, &self.incumbents, part, matured, step);
        }
        self.emigration.note_slice(context, done.work, milestone);
    }
}

/// The limits of one step.
#[derive(Clone, Copy)]
struct Terms<'a> {
    budget: Work,
    goal: Cost,
    horizon: Work,
    cutoff: Cost,
    memory: &'a Budget,
}

/// What a slice is spent on.
#[derive(Clone, Copy)]
struct Duty {
    part: PartId,
    /// Without a site, only the part's subsolvers may take it.
    site: Option<usize>,
    /// The other route to the part's block.
    rival: Option<PartId>,
}

impl State<Context> for AutoIsland {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let (whole, mut step) = (&context.whole, Step::default());
        turn.lemmas.iter().for_each(|lemma| self.incumbents.learn(whole, lemma));
        self.lemmas.extend(turn.lemmas);
        let mut known = self.lemmas.bookmark();
        self.welcome_all(context, turn.immigrants, &mut step);
        let terms = Terms {
            budget: turn.budget,
            goal: turn.goal,
            horizon: turn.horizon.unwrap_or(LEAST_HORIZON.max(HORIZON_PER_WORK * self.work)),
            cutoff: turn.cutoff,
            memory: &turn.memory,
        };
        match turn.helpers.map(|helpers| helpers as Work) {
            Some(helpers) => {
                self.lead_parallel_step(
                    context,
                    Levy { helpers, budget: turn.budget, horizon: turn.horizon },
                    &mut step,
                );
            }
            None => self.work_through_scheduler(context, terms, &mut step),
        }
        if self.parallel_steps.call(whole, &self.incumbents) {
            step.activity = Activity::Parallel;
        }
        if let Some(part) = self.sites.get(self.latest).map(|site| site.part) {
            let population = (part, self.portfolios[part].members());
            self.emigration.conclude(
                context,
                &self.incumbents,
                population,
                &mut self.rng,
                &mut step,
            );
        }
        self.incumbents.report(whole, &mut step);
        step.bound = Some(self.incumbents.bound());
        step.lemmas = self.lemmas.since(&mut known);
        self.work += step.work / turn.helpers.unwrap_or(1) as Work;
        step
    }

    fn status(&self, context: &Context) -> Status {
        let (best, proof) = (Some(self.incumbents.cost()), Some(self.proof_status(context)));
        let Some(Site { part, core_search }) = self.sites.get(self.latest) else {
            return Status { best, proof, ..Status::default() };
        };
        let portfolio = &self.portfolios[*part];
        let task =
            core_search.as_ref().map_or(portfolio.task(), |(_, core_search)| core_search.task());
        Status {
            best,
            proof,
            ..Status::of(portfolio.members().iter().chain([self.incumbents.best(*part)]), task)
        }
    }

    fn elites(&self, context: &Context) -> Vec<Individual> {
        let mut elites = vec![self.incumbents.champion(&context.whole)];
        if let Some(&Site { part, .. }) = self.sites.get(self.latest) {
            let members = self.portfolios[part].members().iter().take(ELITE_MEMBERS);
            elites.extend(
                members.map(|member| self.incumbents.champion_with(&context.whole, part, member)),
            );
        }
        elites
    }
}
