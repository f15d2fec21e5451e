//! Tells `tracing` and the observers what happens, in the terms of the problem.
//!
//! Every event has the fields `event` and `seconds`, and a message that reads well alone. A trickle
//! of improvements and migrations comes at the info level, and the rest at the debug level.

mod closing;
mod events;
mod logger;
mod nodes;
mod opening;

use std::sync::Arc;
use std::time::Instant;

use hypercover_engine::island::{Algorithm, ProofStatus};
use hypercover_engine::run::{self, Ending, Event, KnownCover, Limiter, Limits, Link, Watcher};
use hypercover_graph::{Cost, Cover, Decimal};
use hypercover_portfolio::Remains;

pub use self::events::EVENTS;
use self::logger::Logger;
use crate::files::Files;
use crate::forecast::Forecast;
use crate::form::CoverForm;
use crate::internal::event;
use crate::progress::describe;
use crate::request::{Observers, Request};
use crate::start::Start;
use crate::{Outcome, Progress};

/// With weights, the size of a cover must be counted. That may take this long, and this share of
/// the run.
const COUNTING_SECONDS: f64 = 0.05;
const COUNTING_SHARE: f64 = 0.01;

/// How many events pass at once, and how many a second after that: at all, and at the info level.
const IMPROVEMENTS: Quota = (2000.0, 2.0);
const BOUNDS: Quota = (500.0, 1.0);
const PROMINENT_IMPROVEMENTS: Quota = (12.0, 0.5);
const PROMINENT_MIGRATIONS: Quota = (4.0, 0.2);
const PROMINENT_MILESTONES: Quota = (2.0, 0.05);
const PROMINENT_BOUNDS: Quota = (6.0, 0.1);
type Quota = (f64, f64);

/// The time between two surveys of the nodes, and between two accounts of the best's descent: this
/// share of the run so far, so that their number grows with its logarithm, and at least this.
const SURVEY_SHARE: f64 = 0.05;
const SURVEY_SECONDS: f64 = 0.25;
/// So that a watcher sees fresh ones, surveys are at most this far apart, or a second for each node.
const MOST_SURVEY_SECONDS: f64 = 10.0;
const DESCENT_SHARE: f64 = 0.25;
const DESCENT_SECONDS: f64 = 1.0;

pub(crate) struct Log<'a> {
    logger: Logger<'a>,
    files: &'a Files,
    is_silent: bool,
    logs_all: bool,
    has_bound: bool,
    observers: Observers<'a>,
    /// The cost and the bound that they have heard of.
    observed: Cost,
    observed_bound: Cost,
    /// How many improvements have been logged.
    logged: u64,
    /// The best cover, if it has not been logged yet.
    held_back: Option<Improvement>,
    improvements: u64,
    any_improvement: Limiter,
    prominent_improvement: Limiter,
    prominent_migration: Limiter,
    prominent_milestones: [Limiter; 4],
    /// The bound, and the parts and share of the proof, as last logged.
    bound: Cost,
    proof: ProofStatus,
    forecast: Forecast,
    any_bound: Limiter,
    prominent_bound: Limiter,
    /// How many migrations have been logged, and the last in words.
    migrations: u64,
    latest_migration: Option<String>,
    next_survey: f64,
    next_descent: f64,
    /// The cost whose descent was logged last.
    traced: Cost,
    /// The latest in which the best has improved.
    epoch: u64,
    counting_seconds: f64,
}

struct Improvement {
    bound: Cost,
    seconds: f64,
    finder: Option<usize>,
    operator: String,
    subgroup: Option<Arc<str>>,
}

impl<'a> Log<'a> {
    pub fn begin(
        request: &Request,
        form: &'a CoverForm<'a>,
        start: &'a Start,
        limits: Limits<'a>,
        observers: Observers<'a>,
    ) -> Self {
        let (logger, is_silent) = (
            Logger::new(form, limits, start.islands, request.warnings.clone()),
            request.transport.rank() > 0,
        );
        if !is_silent {
            opening::announce(&logger, request, start);
        }
        let logs_all = start.config.run.log_all;
        let limiter = |(burst, per_second): Quota| Limiter::new(burst, per_second);
        Self {
            logger,
            files: &start.files,
            is_silent,
            logs_all,
            has_bound: start.config.run.algorithm.gives_bound(),
            observers,
            observed: Cost::MAX,
            observed_bound: Cost::ZERO,
            logged: 0,
            held_back: None,
            improvements: 0,
            any_improvement: limiter(IMPROVEMENTS).unless(logs_all),
            prominent_improvement: limiter(PROMINENT_IMPROVEMENTS),
            prominent_migration: limiter(PROMINENT_MIGRATIONS),
            prominent_milestones: [PROMINENT_MILESTONES; 4].map(limiter),
            bound: Cost::ZERO,
            proof: ProofStatus::default(),
            forecast: Forecast::default(),
            any_bound: limiter(BOUNDS).unless(logs_all),
            prominent_bound: limiter(PROMINENT_BOUNDS),
            migrations: 0,
            latest_migration: None,
            next_survey: 0.0,
            next_descent: DESCENT_SECONDS,
            traced: Cost::MAX,
            epoch: 0,
            counting_seconds: 0.0,
        }
    }

    /// Shows the best of the covers that the run starts with, before reductions take their time.
    pub fn first_cover(&mut self, start: &Start, known_covers: &[KnownCover]) {
        let initial = start.files.initial.iter().map(|cover| (cover, "initial"));
        let resumed = start.files.resumed.iter().map(|checkpoint| (&checkpoint.best, "checkpoint"));
        let known_covers = known_covers.iter().map(|known| (&known.cover, known.operator));
        let covers = initial.chain(resumed).chain(known_covers);
        let best = covers.min_by_key(|(cover, _)| self.logger.form.cost(cover));
        if let Some((cover, operator)) = best {
            self.show(cover, operator, Cost::ZERO);
        }
    }

    /// Shows a cover and a bound that no island has found.
    pub fn show(&mut self, cover: &Cover, operator: &str, bound: Cost) {
        if self.is_silent {
            return;
        }
        let cost = self.logger.form.cost(cover);
        self.progress(&run::Snapshot {
            cost,
            cover: &|| cover.clone(),
            found_at: self.logger.limits.seconds(),
            finder: None,
            epoch: self.epoch,
            operator,
            line: &[],
            improvements: self.improvements + u64::from(cost < self.observed),
            bound,
            epochs: 0,
            tally: run::Tally::default(),
            nodes: &[],
        });
    }

    pub fn remains(&self, remains: Option<Remains>) {
        if let Some(remains) = remains.filter(|_| !self.is_silent) {
            opening::tell_remains(&self.logger, &remains);
        }
    }

    pub fn finish(mut self, outcome: &Outcome, ending: &Ending) {
        if self.is_silent {
            return;
        }
        self.log_improvement(outcome.size, outcome.weight.as_ref());
        // Whether the rounding of floating-point weights matters shows only beside the result.
        let valuation = &self.logger.form.valuation;
        if let Some((unit, weight)) = valuation.rounding().zip(outcome.weight.as_ref())
            && valuation.is_approximate()
            && !valuation.is_precise_for(weight)
        {
            self.logger.warn(opening::rounding_note(&unit));
        }
        let seconds = self.logger.at(outcome.seconds);
        closing::tell_links(&self.logger, &ending.links, seconds);
        closing::tell_descent(&self.logger, &ending.line, seconds);
        closing::tell_operators(&ending.ledger, seconds);
        let omitted = ending.tally.omitted + self.improvements.saturating_sub(self.logged);
        closing::tell_finish(outcome, seconds, omitted, self.migrations);
    }

    /// The size for `cost`. With weights it is what `count` gives, unless counting has had its
    /// share.
    fn size(&mut self, cost: Cost, count: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let allowed = COUNTING_SECONDS + COUNTING_SHARE * self.logger.limits.seconds();
        if !self.logger.form.valuation.is_weighted()
            || (self.counting_seconds > allowed && !self.logs_all)
        {
            return self.logger.form.valuation.size(cost);
        }
        let started = Instant::now();
        let size = count();
        self.counting_seconds += started.elapsed().as_secs_f64();
        size
    }

    fn log_improvement(&mut self, size: usize, weight: Option<&Decimal>) {
        let Some(Improvement { bound, seconds, finder, operator, subgroup }) =
            self.held_back.take()
        else {
            return;
        };
        self.logged += 1;
        let place = finder.map_or(String::new(), |node| format!(" on {}", self.logger.name(node)));
        let origin = subgroup.as_ref().map_or(String::new(), |words| format!(", from {words}"));
        event!(
            if self.prominent_improvement.admits(), "improvement",
            seconds = self.logger.at(seconds),
            found_at = seconds,
            epoch = self.epoch,
            size,
            bound = self.logger.form.valuation.size_bound(bound),
            weight = weight.map(Decimal::to_f64),
            weight_bound = self.logger.weight(bound),
            island = finder,
            kind = finder.map(|node| self.logger.kind(node)),
            operator,
            subgroup = subgroup.as_deref(),
            "{} by {operator}{place}{origin}",
            weight.map_or(format!("size {size}"), |weight| format!("weight {weight}"))
        );
    }

    /// Logs a better bound at once, and other progress of the proof with the surveys.
    fn log_bound(&mut self, run: &run::Snapshot, seconds: f64, rest: Option<f64>) {
        let known = run.proof();
        let proof = known.unwrap_or_default();
        let is_news =
            run.bound > self.bound || (proof != self.proof && seconds >= self.next_survey);
        if !is_news || !self.any_bound.admits() {
            return;
        }
        (self.bound, self.proof) = (run.bound, proof);
        let valuation = &self.logger.form.valuation;
        let bound = valuation.value(run.bound);
        event!(
            if self.prominent_bound.admits(), "bound",
            seconds = self.logger.now(),
            size = valuation.size(run.cost),
            bound = valuation.size_bound(run.bound),
            weight = self.logger.weight(run.cost),
            weight_bound = self.logger.weight(run.bound),
            parts = known.map(|proof| proof.parts),
            parts_solved = known.map(|proof| proof.solved),
            proof_share = proof.share,
            proof_seconds_left = rest,
            "bound {bound}, gap {}{}",
            valuation.lead(&bound, &valuation.value(run.cost)),
            describe(known),
        );
    }

    fn log_migration(
        &mut self,
        (link, epoch): (Link, u64),
        cost: Cost,
        accepted: bool,
        cover: impl FnOnce() -> Option<Cover>,
    ) {
        let (form, Link { from, to, arrived, kept }) = (self.logger.form, link);
        let size = self.size(cost, || Some(form.chosen(&cover()?).count()));
        let (logger, fate) = (&self.logger, if accepted { "kept" } else { "not kept" });
        let words = format!(
            "{} from {} to {}, {fate}",
            logger.words(cost),
            logger.name(from),
            logger.name(to)
        );
        event!(
            if self.prominent_migration.admits(), "migration",
            seconds = logger.now(),
            from,
            from_kind = logger.kind(from),
            to,
            to_kind = logger.kind(to),
            size,
            weight = logger.weight(cost),
            accepted,
            epoch,
            link_arrived = arrived,
            link_kept = kept,
            "{words}",
        );
        self.migrations += 1;
        self.latest_migration = Some(words);
    }
}

impl Watcher for Log<'_> {
    fn event(&mut self, event: Event, algorithm: &dyn Algorithm) {
        let seconds = self.logger.now();
        match event {
            Event::Migration { link, cost, cover, accepted, epoch } => {
                let lift = || cover.map(|cover| algorithm.lift(&cover));
                self.log_migration((link, epoch), cost, accepted, lift);
            }
            Event::Milestone(milestone, report) => {
                let prominent = &mut self.prominent_milestones[milestone as usize];
                nodes::tell_milestone(&self.logger, milestone, &report, prominent.admits());
            }
            Event::Checkpoint(Ok(bytes)) => event!(
                INFO,
                "checkpoint",
                seconds,
                action = "written",
                bytes,
                "written, {bytes} bytes"
            ),
            Event::Checkpoint(Err(cause)) => {
                event!(WARN, "checkpoint", seconds, action = "failed", "{cause}");
                self.logger.warnings.keep(cause.to_string());
            }
            Event::Resumed { exactly: true } => {
                event!(INFO, "checkpoint", seconds, action = "resumed", "resumed")
            }
            Event::Resumed { exactly: false } => {
                event!(
                    INFO,
                    "checkpoint",
                    seconds,
                    action = "reseeded",
                    "resumed from its solutions: the islands, settings or release differ"
                );
            }
        }
    }

    fn progress(&mut self, run: &run::Snapshot) {
        let seconds = self.logger.limits.seconds();
        let (form, islands) = (self.logger.form, self.logger.islands);
        let migration = self.latest_migration.clone();
        let files = self.files;
        let run = &run::Snapshot { cover: &|| files.truly_best(form, (run.cover)()), ..*run };
        let proof_rest = self.forecast.rest(seconds, run.proof().and_then(|proof| proof.share));
        let migration = migration.as_deref();
        let progress = Progress {
            form,
            run,
            has_bound: self.has_bound,
            islands,
            seconds,
            proof_rest,
            migration,
        };
        self.improvements = run.improvements;
        if run.cost < self.observed {
            (self.observed, self.epoch) = (run.cost, run.epoch);
            self.held_back = Some(Improvement {
                bound: run.bound,
                seconds: run.found_at,
                finder: run.finder,
                operator: run.operator.into(),
                subgroup: run.line.first().and_then(|ancestor| ancestor.origin.clone()),
            });
            self.observers.on_improvement.iter_mut().for_each(|observe| observe(&progress));
        }
        if run.bound > self.observed_bound {
            self.observed_bound = run.bound;
            self.observers.on_bound.iter_mut().for_each(|observe| observe(&progress));
        }
        self.observers.on_progress.iter_mut().for_each(|observe| observe(&progress));
        if self.held_back.is_some()
            && self.any_improvement.admits()
            && let Some(size) = self.size(run.cost, || Some(progress.size()))
        {
            self.log_improvement(size, progress.weight().as_ref());
        }
        self.log_bound(run, seconds, proof_rest);
        if seconds >= self.next_survey {
            run.nodes.iter().for_each(|report| nodes::tell_state(&self.logger, report, false));
            let most = MOST_SURVEY_SECONDS.max(run.nodes.len() as f64);
            self.next_survey = seconds + (SURVEY_SHARE * seconds).clamp(SURVEY_SECONDS, most);
        }
        if seconds >= self.next_descent && run.cost < self.traced {
            closing::tell_descent(&self.logger, run.line, self.logger.now());
            self.next_descent = seconds + (DESCENT_SHARE * seconds).max(DESCENT_SECONDS);
            self.traced = run.cost;
        }
    }
}
