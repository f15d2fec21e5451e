//! The `sweep` command: runs a plan one run at a time, and stores each result as it comes.

mod arguments;
pub mod plan;
pub mod runs;
pub mod statistics;
pub mod summary;
mod variant;

use std::fs::File;
use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use hypercover::Config;
use indicatif::{ProgressBar, ProgressStyle};

pub use self::arguments::Arguments;
use self::plan::{Machine, Plan, Trial};
use self::runs::Run;
use crate::flags::Usage;
use crate::streams;

impl Arguments {
    pub fn run(self) -> Result<()> {
        let (config, machine) = (self.config()?, Machine::this());
        let plan = Plan::new(&self, &config, machine.cores)?;
        if let Some(most) = plan.threads.last().filter(|&&most| most > machine.cores) {
            streams::tell(format_args!(
                "warning: {most} threads exceed the {} cores, so those runs measure \
                 contention, not scaling",
                machine.cores
            ));
        }
        std::fs::create_dir_all(&self.out)
            .with_context(|| format!("cannot make {}", self.out.display()))?;
        let lock = File::open(&self.out)?;
        ensure!(
            !matches!(lock.try_lock(), Err(std::fs::TryLockError::WouldBlock)),
            "another sweep is running in {}",
            self.out.display()
        );
        plan.claim(&self.out, machine)?;

        let (mut runs, mut file) = runs::open(&self.out)?;
        let trials = plan.trials();
        let bar =
            if self.quiet { ProgressBar::hidden() } else { ProgressBar::new(trials.len() as u64) };
        bar.set_style(ProgressStyle::with_template(
            "{bar:30} {pos}/{len}, {eta} left  {wide_msg}",
        )?);
        bar.set_position(runs.len() as u64);
        bar.reset_eta();
        for trial in trials {
            if runs.iter().any(|run| run.is_of(&trial, &plan)) {
                continue;
            }
            let label = plan.label(&trial);
            bar.set_message(label.clone());
            let run = self.measure(&plan, &trial, &config).with_context(|| label.clone())?;
            runs::append(&mut file, &run)
                .with_context(|| format!("cannot write to {}", self.out.display()))?;
            if bar.is_hidden() && !self.quiet {
                let result = run
                    .weight
                    .map_or(format!("size {}", run.size), |weight| format!("weight {weight}"));
                streams::tell(format_args!("{label}: {result} in {:.2} s", run.seconds));
            }
            runs.push(run);
            bar.inc(1);
        }
        bar.finish_and_clear();
        let rows = summary::summarise(&plan, &runs);
        streams::write(&self.out.join("summary.csv"), &runs::to_csv(&rows, true)?)?;
        streams::print(if self.json {
            format!("{}\n", serde_json::to_string(&rows)?)
        } else {
            summary::table(&rows)
        })
    }

    /// The settings that all runs share. Files that every run would overwrite are left out.
    fn config(&self) -> Result<Config> {
        if self.graphs.iter().any(|graph| streams::is_standard(graph)) {
            return Err(Usage(
                "a sweep reads each graph many times, so none can be standard input".into(),
            )
            .into());
        }
        let mut config = self.search.config()?;
        let settings = config.settings_mut();
        if [settings.output.take(), settings.checkpoint.take(), settings.log_file.take()]
            .iter()
            .any(Option::is_some)
        {
            streams::tell("warning: a sweep ignores the settings output, checkpoint and log_file");
        }
        (settings.resume, settings.threads) = (false, None);
        for path in config.paths() {
            *path = std::path::absolute(&path)?;
        }
        Ok(config)
    }

    /// Each run is a process of its own, so none inherits another's memory or threads.
    fn measure(&self, plan: &Plan, trial: &Trial, config: &Config) -> Result<Run> {
        let mut settings = tempfile::NamedTempFile::new()?;
        settings
            .write_all(plan.variants[trial.variant].apply(config.clone())?.to_toml().as_bytes())?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args([
            "solve",
            "--json",
            "--quiet",
            "--threads",
            &trial.threads.to_string(),
            "--seed",
            &trial.seed.to_string(),
            "--config",
        ]);
        let finished = command
            .arg(settings.path())
            .arg("--")
            .arg(&self.graphs[trial.graph])
            .stdin(Stdio::null())
            .output()?;
        if !finished.status.success() {
            bail!(
                "the run failed ({}): {}",
                finished.status,
                String::from_utf8_lossy(&finished.stderr).trim()
            );
        }
        let run = Run::new(plan, trial, &serde_json::from_slice(&finished.stdout)?)?;
        ensure!(
            run.stop_reason != "interrupted",
            "the run was interrupted; repeat the command to go on"
        );
        Ok(run)
    }
}
