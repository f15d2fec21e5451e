//! The `solve` command.

mod destination;
mod launcher;
mod list;
mod output;
mod paths;
mod progress;
mod signals;
mod summary;

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use clap::{ArgAction, Args};
use hypercover::internal::{LogFormat, agree};
use hypercover::{Config, Error, Graph, Outcome, Progress, Solver};
use hypercover_io::lock::Lock;

use self::output::Output;
pub use self::progress::LONGEST_HEARTBEAT;
pub use self::signals::Signals;
use crate::flags::{self, Usage, apply, one_of, override_path};
use crate::logging::Logging;
use crate::streams;

#[derive(Args)]
pub struct Arguments {
    /// The graph, in any supported format; - for standard input [default: the config's]
    graph: Option<PathBuf>,
    /// The worker threads [default: the cores this process may use]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Write the solution here as it improves; - for standard output at the end
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    /// The same, with the names of the solution's vertices
    #[arg(long)]
    json_solution: bool,
    #[command(flatten)]
    answers: flags::Answers,
    /// Write the problem to STEM.opb, and a proof of the bound that VeriPB checks to STEM.pbp
    #[arg(long, value_name = "STEM")]
    certificate: Option<PathBuf>,
    /// Store the run's state here
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between two checkpoints [default: 60s]
    #[arg(long, value_name = "DURATION")]
    checkpoint_every: Option<String>,
    /// Go on from the checkpoint, or start afresh if there is none yet
    #[arg(long)]
    resume: bool,
    /// Record events in this file; past a first burst, frequent ones are sampled
    #[arg(long, value_name = "FILE")]
    log_file: Option<PathBuf>,
    /// How to write events [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<LogFormat>(LogFormat::WORDS))]
    log_format: Option<LogFormat>,
    /// Log every event, however large the log gets
    #[arg(long)]
    log_all: bool,
    /// How to write to standard error [default: as --log-format; text on a terminal beside a log file]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<LogFormat>(LogFormat::WORDS))]
    console_format: Option<LogFormat>,
    /// Show on standard error all that a log file would record
    #[arg(short, long, action = ArgAction::Count, conflicts_with = "quiet")]
    verbose: u8,
    /// Show only warnings on standard error
    #[arg(short, long)]
    quiet: bool,
    /// Share the run between the ranks of an MPI job (in builds with the mpi feature)
    #[arg(long)]
    mpi: bool,
    /// For the runs of a sweep or a batch, which must not outlive it
    #[arg(long, hide = true)]
    die_with_stdin: bool,
    #[command(flatten)]
    search: flags::Search,
}

/// What a run holds from before its search to its end.
struct Run {
    config: Config,
    graph: Graph,
    logging: Logging,
    signals: Signals,
    _locks: Vec<Lock>,
}

impl Arguments {
    pub fn run(self, started: Instant) -> Result<()> {
        let transport = launcher::transport(self.mpi)?;
        let prepared = self.prepare(transport.rank() == 0);
        // All ranks must give up together, or the others would wait for ever.
        let agreed = agree(
            &*transport,
            prepared.as_ref().map(drop).map_err(|error| Error::Refused(format!("{error:#}"))),
        );
        let run = prepared?;
        agreed?;

        let Run { config, graph, logging, signals, .. } = &run;
        let settings = config.settings();
        let output = Output::new(graph, settings, logging, transport.rank() == 0);
        let write = |solution: &[usize]| {
            if !output.list(solution) {
                signals.stop.store(true, Ordering::Relaxed);
            }
        };
        let solved = output.keep_current(|offer| {
            progress::watch(logging, settings, started, |show| {
                let observe = |progress: &Progress| {
                    offer(progress);
                    if settings.checkpoint.is_none()
                        && signals.checkpoint.swap(false, Ordering::Relaxed)
                    {
                        logging
                            .warnings
                            .warn("SIGUSR1 asks for a checkpoint, but the run has no --checkpoint");
                    }
                    show(progress);
                };
                Solver::new(graph, config)
                    .started_at(started)
                    .cancel_with(signals.stop.clone().into())
                    .checkpoint_on(signals.checkpoint.clone())
                    .among(&*transport)
                    .hosted_by(&output)
                    .on_progress(observe)
                    .on_solution(write)
                    .solve()
            })
        });
        let (mut outcome, failure) = match solved {
            Ok(outcome) => (outcome, Ok(())),
            Err(Error::Failed { cause, outcome, .. }) => (*outcome, Err(anyhow!(cause))),
            Err(error) => return logging.finish().and(Err(error.into())),
        };
        if transport.rank() > 0 {
            return Ok(());
        }
        let (written, logged) = (output.finish(&mut outcome), logging.finish());
        let printed = self.print_summary(&outcome, graph, &output, written.is_err());
        written.and(failure).and(printed).and(logged)
    }

    fn prepare(&self, writes_files: bool) -> Result<Run> {
        let (signals, (mut config, path)) = (Signals::new()?, self.config()?);
        if self.die_with_stdin {
            signals.obey_standard_input();
        }
        if !writes_files {
            config.settings_mut().log_file = None;
        }
        let logging = Logging::start(
            config.settings(),
            self.log_format,
            i8::from(self.verbose > 0) - i8::from(self.quiet),
        )?;
        let claim =
            || paths::claim(&config, &path, self.search.config.as_deref(), &logging.warnings);
        let locks = if writes_files { claim()? } else { Vec::new() };
        if let Some(threads) = config.settings().threads {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads.min(64))
                .build_global()
                .context("cannot start threads")?;
        }
        // A pipe may never end, so while one is read a signal keeps its usual effect.
        let is_file = path.is_file();
        if is_file {
            signals.catch_endings()?;
        }
        let graph = Graph::read_with(&path, &config)?;
        self.search.check_against(&graph, &config)?;
        if config.settings().lists() && config.settings().output.is_some() {
            list::ensure_listable(&graph)?;
        }
        if !is_file {
            signals.catch_endings()?;
        }
        Ok(Run { config, graph, logging, signals, _locks: locks })
    }

    /// The settings, and the graph's file.
    fn config(&self) -> Result<(Config, PathBuf)> {
        let mut config = self.search.config()?;
        config = apply(config, "threads", "threads", self.threads)?;
        config = self.answers.apply(config)?;
        config =
            apply(config, "json-solution", "json_solution", self.json_solution.then_some(true))?;
        config =
            apply(config, "checkpoint-every", "checkpoint_every", self.checkpoint_every.as_ref())?;
        config = apply(config, "resume", "resume", self.resume.then_some(true))?;
        config = apply(config, "log-format", "log_format", self.log_format)?;
        config = apply(config, "log-all", "log_all", self.log_all.then_some(true))?;
        config = apply(config, "console-format", "console_format", self.console_format)?;
        let input = config.input().clone();
        let settings = config.settings_mut();
        let graph = self.graph.clone().or(settings.graph.take());
        let graph =
            graph.ok_or(Usage("name a GRAPH, or a --config that has the key `graph`".into()))?;
        settings.graph = Some(graph.clone());
        override_path(&mut settings.output, &self.output);
        override_path(&mut settings.certificate, &self.certificate);
        override_path(&mut settings.checkpoint, &self.checkpoint);
        override_path(&mut settings.log_file, &self.log_file);

        let is_standard =
            |path: &Option<PathBuf>| path.as_deref().is_some_and(streams::is_standard);
        let inputs = [
            &settings.initial,
            &settings.include,
            &settings.exclude,
            &input.weight_file,
            &input.samples,
            &input.vertices,
        ];
        let piped = inputs.into_iter().filter(|path| is_standard(path)).count();
        let conflicts = [
            (
                (self.json || settings.json_solution) && is_standard(&settings.output),
                "--json and --output - both want standard output to themselves",
            ),
            (
                [&settings.checkpoint, &settings.log_file, &settings.certificate]
                    .into_iter()
                    .any(is_standard),
                "a certificate, a checkpoint or a log file cannot be -",
            ),
            (
                piped + usize::from(streams::is_standard(&graph)) > 1,
                "only one of the graph and the other inputs can be standard input",
            ),
            (self.search.islands.len() > 1, "only a sweep takes several counts of --islands"),
            (
                self.checkpoint_every.is_some() && settings.checkpoint.is_none(),
                "--checkpoint-every needs --checkpoint",
            ),
        ];
        if let Some((_, cause)) = conflicts.into_iter().find(|&(holds, _)| holds) {
            return Err(Usage(cause.into()).into());
        }
        match config.check_together() {
            Err(error) if self.search.config.is_none() => Err(Usage(error.to_string()).into()),
            checked => Ok(checked.map(|()| (config, graph))?),
        }
    }

    /// If the solution could not be written where it should go, it comes along here.
    fn print_summary(
        &self,
        outcome: &Outcome,
        graph: &Graph,
        output: &Output,
        is_unwritten: bool,
    ) -> Result<()> {
        let json_solution = outcome.config.settings().json_solution;
        if self.json || json_solution {
            summary::print_json(outcome, graph, json_solution || is_unwritten)
        } else if output.is_standard() {
            Ok(())
        } else if is_unwritten {
            streams::print_with(|out| output.write(out, &outcome.solution))
        } else {
            summary::print_text(outcome)
        }
    }
}
