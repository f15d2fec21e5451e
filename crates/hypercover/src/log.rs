//! Tells `tracing` and the observers what happens, in the terms of the problem.
//!
//! Every event has the fields `event` and `seconds`, and a message that reads well alone. A trickle
//! of improvements and migrations comes at the info level, and the rest at the debug level.

use std::time::Instant;

use hypercover_engine::island::{Algorithm, ProofStatus};
use hypercover_engine::run::{self, Event, Limiter, Limits, NodeReport, Watcher};
use hypercover_graph::{Cost, Cover, Decimal};
use hypercover_topology::Transport;
use tracing::{debug, info, warn};

use crate::announcement::announce;
use crate::form::CoverForm;
use crate::progress::describe;
use crate::request::Observer;
use crate::start::Start;
use crate::{Graph, Outcome, Progress};

/// With weights, the size of a cover must be counted. That may take this long, and this share of
/// the run.
const COUNTING_SECONDS: f64 = 0.05;
const COUNTING_SHARE: f64 = 0.01;

/// Logs at the info level if `$is_prominent`, else at the debug level.
macro_rules! either {
    ($is_prominent:expr, $($fields:tt)+) => {
        if $is_prominent { info!($($fields)+) } else { debug!($($fields)+) }
    };
}

pub(crate) struct Log<'a> {
    form: &'a CoverForm<'a>,
    limits: Limits<'a>,
    islands: usize,
    is_silent: bool,
    /// Of improvements, and of all progress.
    observers: [Observer<'a>; 2],
    observed: Cost,
    /// How many improvements have been logged.
    logged: u64,
    /// The best cover, if it has not been logged yet.
    held_back: Option<Improvement>,
    improvements: u64,
    any_improvement: Limiter,
    prominent_improvement: Limiter,
    prominent_migration: Limiter,
    /// The bound, and the parts and share of the proof, as last logged.
    bound: Cost,
    proof: ProofStatus,
    any_bound: Limiter,
    prominent_bound: Limiter,
    next_survey: f64,
    counting_seconds: f64,
}

struct Improvement {
    bound: Cost,
    seconds: f64,
    finder: Option<usize>,
    operator: String,
}

impl<'a> Log<'a> {
    pub fn begin(
        graph: &Graph,
        form: &'a CoverForm<'a>,
        start: &Start,
        limits: Limits<'a>,
        transport: &dyn Transport,
        observers: [Observer<'a>; 2],
    ) -> Self {
        let is_silent = transport.rank() > 0;
        if !is_silent {
            announce(graph, form, start, limits.seconds(), transport.ranks());
        }
        Self {
            form,
            limits,
            islands: start.islands,
            is_silent,
            observers,
            observed: Cost::MAX,
            logged: 0,
            held_back: None,
            improvements: 0,
            any_improvement: Limiter::new(2000.0, 2.0),
            prominent_improvement: Limiter::new(12.0, 0.5),
            prominent_migration: Limiter::new(4.0, 0.2),
            bound: Cost::ZERO,
            proof: ProofStatus::default(),
            any_bound: Limiter::new(500.0, 1.0),
            prominent_bound: Limiter::new(6.0, 0.1),
            next_survey: 0.0,
            counting_seconds: 0.0,
        }
    }

    /// Shows the best of the covers that the run starts with, before reductions take their time.
    pub fn first_cover(&mut self, start: &Start, quick: Option<&Cover>) {
        let resumed = start.resumed.as_ref().map(|checkpoint| &checkpoint.best);
        let covers =
            [(start.initial.as_ref(), "initial"), (resumed, "checkpoint"), (quick, "greedy")];
        let best = covers
            .into_iter()
            .filter_map(|(cover, operator)| Some((cover?, operator)))
            .min_by_key(|(cover, _)| self.form.cost(cover));
        let Some((cover, operator)) = best.filter(|_| !self.is_silent) else { return };
        self.progress(&run::Progress {
            cost: self.form.cost(cover),
            cover: &|| cover.clone(),
            found_at: self.limits.seconds(),
            finder: None,
            operator,
            improvements: 1,
            bound: Cost::ZERO,
            epochs: 0,
            tally: run::Tally::default(),
            nodes: &[],
        });
    }

    pub fn finish(mut self, outcome: &Outcome, omitted: u64) {
        if self.is_silent {
            return;
        }
        self.log_improvement(outcome.size, outcome.weight.as_ref());
        let (result, value_bound, _) = outcome.standing();
        let &Outcome {
            size,
            bound,
            optimal,
            seconds,
            seconds_to_best,
            evaluations,
            epochs,
            traffic,
            ..
        } = outcome;
        let (stop_reason, omitted) =
            (outcome.stop_reason.word(), omitted + self.improvements.saturating_sub(self.logged));
        info!(
            event = "finish",
            seconds,
            size,
            bound,
            weight = outcome.weight.as_ref().map(Decimal::to_f64),
            weight_bound = outcome.weight_bound.as_ref().map(Decimal::to_f64),
            optimal,
            stop_reason,
            seconds_to_best,
            evaluations,
            epochs,
            migrations = traffic.migrations,
            accepted = traffic.accepted,
            dropped = traffic.dropped,
            omitted,
            "{result}, bound {value_bound} ({stop_reason}); {} migrants, {} kept, \
             {} dropped; events left out: {omitted}",
            traffic.migrations,
            traffic.accepted,
            traffic.dropped,
        );
    }

    fn name(&self, node: usize) -> String {
        node.checked_sub(self.islands).map_or(format!("island {node}"), |pot| format!("pot {pot}"))
    }

    /// The field `weight` for `cost`.
    fn weight(&self, cost: Cost) -> Option<f64> {
        self.form.gauge.weight(cost).as_ref().map(Decimal::to_f64)
    }

    /// A cost in words, as in "size 59".
    fn words(&self, cost: Cost) -> String {
        format!("{} {}", self.form.gauge.noun(), self.form.gauge.value(cost))
    }

    /// The size for `cost`. With weights it is what `count` gives, unless counting has had its
    /// share.
    fn size(&mut self, cost: Cost, count: impl FnOnce() -> Option<usize>) -> Option<usize> {
        let allowed = COUNTING_SECONDS + COUNTING_SHARE * self.limits.seconds();
        if !self.form.gauge.is_weighted() || self.counting_seconds > allowed {
            return self.form.gauge.size(cost);
        }
        let started = Instant::now();
        let size = count();
        self.counting_seconds += started.elapsed().as_secs_f64();
        size
    }

    fn log_improvement(&mut self, size: usize, weight: Option<&Decimal>) {
        let Some(Improvement { bound, seconds, finder, operator }) = self.held_back.take() else {
            return;
        };
        self.logged += 1;
        let place = finder.map_or(String::new(), |node| format!(" on {}", self.name(node)));
        either!(
            self.prominent_improvement.admits(),
            event = "improvement",
            seconds,
            size,
            bound = self.form.gauge.size_bound(bound),
            weight = weight.map(Decimal::to_f64),
            weight_bound = self.weight(bound),
            island = finder,
            operator,
            "{} by {operator}{place}",
            weight.map_or(format!("size {size}"), |weight| format!("weight {weight}"))
        );
    }

    /// Logs a better bound at once, and other progress of the proof with the surveys.
    fn log_bound(&mut self, run: &run::Progress, seconds: f64) {
        let known = run.proof();
        let proof = known.unwrap_or_default();
        let is_news =
            run.bound > self.bound || (proof != self.proof && seconds >= self.next_survey);
        if !is_news || !self.any_bound.admits() {
            return;
        }
        (self.bound, self.proof) = (run.bound, proof);
        let gauge = &self.form.gauge;
        let bound = gauge.value(run.bound);
        either!(
            self.prominent_bound.admits(),
            event = "bound",
            seconds,
            size = gauge.size(run.cost),
            bound = gauge.size_bound(run.bound),
            weight = self.weight(run.cost),
            weight_bound = self.weight(run.bound),
            parts = known.map(|proof| proof.parts),
            parts_solved = known.map(|proof| proof.solved),
            proof_share = proof.share,
            "bound {bound}, gap {}{}",
            gauge.lead(&bound, &gauge.value(run.cost)),
            describe(known),
        );
    }

    fn log_node(&self, report: &NodeReport, converged: bool) {
        let Some(cost) = report.best else { return };
        let NodeReport { node, members, diversity, task, .. } = report;
        let state = if converged { "converged" } else { "is" };
        debug!(
            event = "convergence",
            seconds = self.limits.seconds(),
            island = node,
            size = self.form.gauge.size(cost),
            weight = self.weight(cost),
            diversity,
            members,
            task,
            converged,
            "{} {state} at {}, diversity {diversity:.3} ({task})",
            self.name(*node),
            self.words(cost),
        );
    }
}

impl Watcher for Log<'_> {
    fn event(&mut self, event: Event, algorithm: &dyn Algorithm) {
        let seconds = self.limits.seconds();
        match event {
            Event::Migration {
                from,
                to,
                cost,
                cover,
                accepted,
                totals: (link_sent, link_kept),
            } => {
                let (form, fate) = (self.form, if accepted { "kept" } else { "not kept" });
                let count = || Some(form.chosen(&algorithm.lift(&cover?)).count());
                either!(
                    self.prominent_migration.admits(),
                    event = "migration",
                    seconds,
                    from,
                    to,
                    size = self.size(cost, count),
                    weight = self.weight(cost),
                    accepted,
                    link_sent,
                    link_kept,
                    "{} from {} to {}, {fate}",
                    self.words(cost),
                    self.name(from),
                    self.name(to),
                );
            }
            Event::Convergence(report) => self.log_node(&report, true),
            Event::Checkpoint(Ok(bytes)) => info!(
                event = "checkpoint",
                seconds,
                action = "written",
                bytes,
                "written, {bytes} bytes"
            ),
            Event::Checkpoint(Err(cause)) => {
                warn!(event = "checkpoint", seconds, action = "failed", "{cause}")
            }
            Event::Resumed { exactly: true } => {
                info!(event = "checkpoint", seconds, action = "resumed", "resumed")
            }
            Event::Resumed { exactly: false } => {
                info!(
                    event = "checkpoint",
                    seconds,
                    action = "reseeded",
                    "resumed from its solutions: the islands, settings or release differ"
                );
            }
        }
    }

    fn progress(&mut self, run: &run::Progress) {
        let seconds = self.limits.seconds();
        let progress = Progress { form: self.form, run, islands: self.islands, seconds };
        self.improvements = run.improvements;
        if run.cost < self.observed {
            self.observed = run.cost;
            self.held_back = Some(Improvement {
                bound: run.bound,
                seconds: run.found_at,
                finder: run.finder,
                operator: run.operator.into(),
            });
            (self.observers[0])(&progress);
        }
        (self.observers[1])(&progress);
        if self.held_back.is_some()
            && self.any_improvement.admits()
            && let Some(size) = self.size(run.cost, || Some(progress.size()))
        {
            self.log_improvement(size, progress.weight().as_ref());
        }
        self.log_bound(run, seconds);
        // Surveys thin out as the run goes on, so their number grows with its logarithm.
        if seconds >= self.next_survey {
            run.nodes.iter().for_each(|report| self.log_node(report, false));
            self.next_survey = seconds + (seconds / 20.0).max(0.25);
        }
    }
}
