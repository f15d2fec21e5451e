//! The `sweep` command: runs a plan one run at a time, and stores each result as it comes.

mod arguments;
pub mod folder;
pub mod measure;
pub mod plan;
pub mod ranking;
pub mod runs;
pub mod statistics;
pub mod summary;
pub mod table;
mod variant;

use std::fs::{File, TryLockError};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use hypercover::Config;
use hypercover_graph::Shown;
use indicatif::{ProgressBar, ProgressStyle};

pub use self::arguments::{Arguments, Script};
use self::folder::{Machine, Stored};
use self::plan::{Plan, Trial};
use self::ranking::Ranking;
use self::runs::Run;
use crate::flags::Usage;
use crate::streams;

/// The settings of the run that is going on.
const SETTINGS_FILE: &str = ".run.toml";

impl Arguments {
    pub fn through(self, script: Option<Script>) -> Self {
        Self { script, ..self }
    }

    pub fn run(mut self) -> Result<()> {
        let (earlier, machine) = (Stored::read(&self.out).ok().map(|it| it.plan), Machine::this());
        let config = earlier.iter().fold(self.config()?, |config, plan| plan.fill_in(config));
        let cores = machine.cores;
        let asked = Plan::new(&self, &config, cores, earlier.as_ref())?;
        std::fs::create_dir_all(&self.out)
            .with_context(|| format!("cannot make {}", self.out.shown()))?;
        let lock = File::open(&self.out)?;
        ensure!(
            !matches!(lock.try_lock(), Err(TryLockError::WouldBlock)),
            "another sweep is running in {}",
            self.out.shown()
        );
        let whole = folder::claim(&self.out, &asked, machine)?;
        // Runs compare only with the islands that the folder began with.
        let mut plan = asked;
        plan.islands = whole.islands;
        self.advise(&plan, &config, cores)?;

        let runs = self.complete(&plan, &config)?;
        let rows = summary::summarise(&whole, &runs);
        streams::write(&self.out.join("summary.csv"), &runs::to_csv(&rows, true)?)?;
        let rankings = ranking::rank(&whole, &runs);
        if !rankings.is_empty() {
            let rows = Vec::from_iter(rankings.iter().flat_map(Ranking::rows));
            streams::write(&self.out.join("ranking.csv"), &runs::to_csv(&rows, true)?)?;
        }
        streams::print(if self.json {
            format!("{}\n", serde_json::to_string(&rows)?)
        } else {
            table::text(
                if rankings.is_empty() || whole.has_scales() { &rows } else { &[] },
                &rankings,
            )
        })
    }

    /// Says what would make the study mislead.
    fn advise(&self, plan: &Plan, config: &Config, cores: usize) -> Result<()> {
        let most = plan.most_threads();
        if !plan.simulated.is_empty() {
            return Ok(());
        } else if most > cores {
            streams::tell(format_args!(
                "warning: {most} threads exceed the {cores} cores, so those runs measure \
                 contention, not scaling"
            ));
        }
        let mut fewest = most;
        for trial in plan
            .trials()
            .iter()
            .filter(|trial| (trial.threads, trial.seed) == (most, plan.seeds[0]))
        {
            fewest = fewest.min(plan.config_of(trial, config)?.islands_on(most));
        }
        if fewest < most {
            streams::tell(format_args!(
                "warning: runs with {fewest} islands leave threads idle, so their curve flattens \
                 there; a new sweep with --islands {most} would use all"
            ));
        } else if let Some(islands) = plan.islands.filter(|_| !self.quiet) {
            streams::tell(format_args!(
                "runs of epochs have {islands} islands, enough for the most threads"
            ));
        }
        Ok(())
    }

    /// Does the runs of `plan` that the folder lacks, and gives all that it then holds.
    fn complete(&self, plan: &Plan, config: &Config) -> Result<Vec<Run>> {
        let (mut runs, mut file) = runs::open(&self.out)?;
        let mut trials = plan.trials();
        let bar =
            if self.quiet { ProgressBar::hidden() } else { ProgressBar::new(trials.len() as u64) };
        bar.set_style(ProgressStyle::with_template(
            "{bar:30} {pos}/{len}, {eta} left  {wide_msg}",
        )?);
        let planned = trials.len();
        trials.retain(|trial| !runs.iter().any(|run| run.is_of(trial, plan)));
        bar.set_position((planned - trials.len()) as u64);
        bar.reset_eta();
        for trial in trials {
            let label = plan.label(&trial);
            bar.set_message(label.clone());
            let run = self.measure(plan, &trial, config).with_context(|| label.clone())?;
            if bar.is_hidden() && !self.quiet {
                let result = run
                    .weight
                    .map_or(format!("size {}", run.size), |weight| format!("weight {weight}"));
                streams::tell(format_args!("{label}: {result} in {:.2} s", run.seconds));
            }
            runs::append(&self.out, &mut file, &mut runs, run)
                .with_context(|| format!("cannot write to {}", self.out.shown()))?;
            bar.inc(1);
        }
        bar.finish_and_clear();
        Ok(runs)
    }

    /// The settings that all runs share. Files that every run would overwrite are left out, and so is
    /// the graph.
    fn config(&mut self) -> Result<Config> {
        let mut config = self.search.config()?;
        let named = config.settings_mut().graph.take();
        if self.graphs.is_empty() {
            let need = "name a GRAPH, or a --config that has the key `graph`";
            self.graphs.push(named.ok_or(Usage(need.into()))?);
        }
        if self.graphs.iter().any(|graph| streams::is_standard(graph)) {
            return Err(Usage(
                "a sweep reads each graph many times, so none can be standard input".into(),
            )
            .into());
        }
        let settings = config.settings_mut();
        if [
            settings.output.take(),
            settings.certificate.take(),
            settings.checkpoint.take(),
            settings.log_file.take(),
        ]
        .iter()
        .any(Option::is_some)
        {
            streams::tell(
                "warning: a sweep ignores the settings output, certificate, checkpoint and log_file",
            );
        }
        (settings.resume, settings.threads) = (false, None);
        settings.islands.take_if(|_| self.search.islands.len() > 1);
        for path in config.paths() {
            *path = std::path::absolute(&path)?;
        }
        Ok(config)
    }

    /// Each run is a process of its own, so none inherits another's memory or threads.
    fn measure(&self, plan: &Plan, trial: &Trial, config: &Config) -> Result<Run> {
        let settings = self.out.join(SETTINGS_FILE);
        std::fs::write(&settings, plan.config_of(trial, config)?.to_toml())?;
        // The system closes this end however the sweep dies, and that ends the run.
        let (stdin, _lifeline) = std::io::pipe()?;
        let program = match &self.script {
            Some(script) => script.interpreter.clone(),
            None => std::env::current_exe()?,
        };
        let finished = Command::new(program)
            .args(self.script.iter().map(|script| &script.path))
            .args(["solve", "--json", "--quiet", "--die-with-stdin", "--config"])
            .args([&settings, Path::new("--"), &self.graphs[trial.graph]])
            .stdin(stdin)
            .output()?;
        std::fs::remove_file(&settings)?;
        ensure!(
            finished.status.success(),
            "the run failed ({}): {}",
            finished.status,
            String::from_utf8_lossy(&finished.stderr).trim()
        );
        let run = Run::new(plan, trial, &serde_json::from_slice(&finished.stdout)?)?;
        ensure!(
            run.stop_reason != "interrupted",
            "the run was interrupted; repeat the command to go on"
        );
        Ok(run)
    }
}
