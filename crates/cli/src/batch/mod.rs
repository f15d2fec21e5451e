//! The `batch` command: solves many graphs, and keeps a solution, a log and a checkpoint of each.

mod ledger;
mod schedule;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Args;
use hypercover::Config;
use hypercover::internal::Span;
use hypercover_graph::printable;

use self::ledger::{Entry, Ledger};
use self::schedule::{Job, Schedule, Turn};
use crate::flags::{self, Usage, apply};
use crate::runner::{self, Lifeline, Runner, Script};
use crate::solve::Signals;
use crate::streams;

const POLL: Duration = Duration::from_millis(20);
/// A run that is still going on so many seconds after the total time is killed. It can only be reading.
const GRACE_SECONDS: f64 = 0.7;

#[derive(Args)]
pub struct Arguments {
    /// The graphs [default: the config's]
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// The folder for the results; the same command goes on in it
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// The time for all graphs together [default: each has its own --time-limit]
    #[arg(long, value_name = "DURATION")]
    total_time: Option<String>,
    /// The threads of all runs together [default: the cores this process may use]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The time between two checkpoints [default: 60s]
    #[arg(long, value_name = "DURATION")]
    checkpoint_every: Option<String>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    /// Show only warnings on standard error
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    answers: flags::Answers,
    #[command(flatten)]
    search: flags::Search,
}

impl Arguments {
    pub fn run(mut self, started: Instant, script: Option<Script>) -> Result<()> {
        let (signals, config) = (Signals::new()?, self.config()?);
        signals.catch_endings()?;
        let runner = Runner::new(&self.out, script, "batch")?;
        let mut ledger = Ledger::open(&self.out, &self.graphs, &config)?;
        ledger.write(&self.out)?;
        let is_stopped = || signals.stop.load(Ordering::Relaxed);
        self.solve_all(&runner, &mut ledger, &config, (started, &is_stopped))?;
        for entry in ledger.entries.iter_mut().filter(|it| it.summary.is_none() && !is_stopped()) {
            entry.error.get_or_insert("the total time ran out before it had a solution".into());
        }
        ledger.write(&self.out)?;
        streams::print(if self.json {
            serde_json::to_string(&ledger.rows())? + "\n"
        } else {
            ledger.table()
        })?;
        match ledger.entries.iter().filter(|entry| entry.error.is_some()).count() {
            0 => Ok(()),
            errors => bail!("{errors} of {} graphs have failed", ledger.entries.len()),
        }
    }

    fn config(&mut self) -> Result<Config> {
        let mut config = self.answers.apply(self.search.config()?)?;
        config = apply(config, "total-time", "total_time", self.total_time.as_ref())?;
        config = apply(config, "threads", "threads", self.threads)?;
        config =
            apply(config, "checkpoint-every", "checkpoint_every", self.checkpoint_every.as_ref())?;
        if self.search.islands.len() > 1 {
            bail!(Usage("only a sweep takes several counts of --islands".into()));
        }
        runner::share(&mut config, &mut self.graphs, "batch")?;
        config.check_together().map_err(|error| Usage(error.to_string()))?;
        Ok(config)
    }

    fn solve_all(
        &self,
        runner: &Runner,
        ledger: &mut Ledger,
        config: &Config,
        (started, is_stopped): (Instant, &dyn Fn() -> bool),
    ) -> Result<()> {
        let settings = config.settings();
        let cores = settings
            .threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let end = settings.total_time.map(|time| time.0.as_secs_f64());
        let jobs =
            ledger.entries.iter().enumerate().filter_map(|(graph, it)| job(graph, it, config));
        let mut schedule = Schedule::new(jobs.collect(), cores, end);
        let (sender, results) = crossbeam_channel::unbounded();
        let mut lifelines = HashMap::<usize, Option<Lifeline>>::new();
        loop {
            let now = started.elapsed().as_secs_f64();
            if is_stopped() {
                lifelines.values().flatten().for_each(Lifeline::interrupt);
            } else if let Some(turn) = schedule.next(now) {
                let entry = &ledger.entries[turn.graph];
                let (run, lifeline) =
                    runner.start(&entry.path, &config_of(turn, entry, config), turn.graph)?;
                let sender = sender.clone();
                std::thread::spawn(move || sender.send((turn.graph, run.finish())));
                lifelines.insert(turn.graph, Some(lifeline));
                continue;
            }
            if lifelines.is_empty() {
                return Ok(());
            } else if end.is_some_and(|end| now > end + GRACE_SECONDS) {
                lifelines.values_mut().for_each(|lifeline| *lifeline = None);
            }
            let Ok((graph, result)) = results.recv_timeout(POLL) else { continue };
            let (was_killed, entry) =
                (lifelines.remove(&graph).flatten().is_none(), &mut ledger.entries[graph]);
            // What fails because the batch ends is not the graph's fault.
            if result.is_ok() || !(was_killed || is_stopped()) {
                self.tell(entry, result);
            }
            schedule.end(graph, job(graph, entry, config).filter(|_| end.is_some()));
            ledger.write(&self.out)?;
        }
    }

    /// Enters the `result`, and shows it with the warnings about the graph.
    fn tell(&self, entry: &mut Entry, result: Result<serde_json::Value>) {
        let is_first = entry.summary.is_none();
        entry.take(result);
        let warnings =
            entry.summary.iter().filter(|_| is_first).flat_map(|it| it["warnings"].as_array());
        for warning in warnings.flatten().filter_map(|warning| warning.as_str()) {
            if !warning.starts_with("there is no checkpoint yet") {
                streams::tell(format_args!("warning: {}: {}", entry.stem, printable(warning)));
            }
        }
        if let [best, _, gap, seconds, name] = &entry.cells()[..]
            && !self.quiet
        {
            let result = entry
                .error
                .is_none()
                .then(|| format!(": best {best}, gap {gap}, after {seconds} s"));
            streams::tell(format_args!("{name}{}", result.unwrap_or_default()));
        }
    }
}

/// What is left of the graph's own time limit. With a total time it has none unless one is set.
fn time_left(entry: &Entry, config: &Config) -> Option<Duration> {
    let settings = config.settings();
    let limit = match settings.total_time {
        Some(_) => settings.time_limit.map(|limit| limit.0),
        None => settings.effective_time_limit(),
    };
    Some(limit?.saturating_sub(Duration::from_secs_f64(entry.seconds)))
}

/// A graph wants a turn until something other than the batch has ended its run.
fn job(graph: usize, entry: &Entry, config: &Config) -> Option<Job> {
    let is_open = entry.summary.as_ref().is_none_or(|summary| {
        let is_cut =
            summary["stop_reason"] == "time_limit" || summary["stop_reason"] == "interrupted";
        is_cut
            && time_left(entry, config).is_none_or(|left| left.as_secs_f64() > 0.05 * entry.seconds)
    });
    let bytes = entry.stamp.map_or(0, |(bytes, _)| bytes);
    (is_open && entry.error.is_none()).then_some(Job { graph, bytes, seconds: entry.seconds })
}

fn config_of(turn: Turn, entry: &Entry, shared: &Config) -> Config {
    let mut config = shared.clone().checkpoint(entry.file("checkpoint"));
    let settings = config.settings_mut();
    let limits =
        turn.seconds.map(Duration::from_secs_f64).into_iter().chain(time_left(entry, shared));
    settings.time_limit = limits.min().map(Span);
    // Unset, the threads follow the algorithm, and a serial one gets no warning.
    settings.threads = Some(turn.threads).filter(|_| !settings.algorithm.is_serial());
    (settings.output, settings.log_file) =
        (Some(entry.file("solution")), Some(entry.file("jsonl")));
    config
}
