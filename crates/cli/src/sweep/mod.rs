//! The `sweep` command: runs a plan one run at a time, and stores each result as it comes.

mod arguments;
pub mod curve;
pub mod effects;
pub mod folder;
pub mod measure;
pub mod plan;
pub mod ranking;
pub mod runs;
pub mod statistics;
pub mod summary;
pub mod table;
pub mod variant;
pub mod verdict;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use hypercover::Config;
use hypercover_graph::Shown;
use indicatif::{ProgressBar, ProgressStyle};

pub use self::arguments::Arguments;
use self::arguments::Study;
use self::effects::Effect;
use self::folder::{Machine, RUNS_FOLDER, Stored};
use self::plan::{Design, Trial};
use self::ranking::Ranking;
use self::runs::{Run, Runs};
use crate::flags::Usage;
use crate::runner::{Runner, Script};
use crate::{streams, tables};

/// The log of the run that is going on.
const LOG_FILE: &str = ".run.jsonl";

impl Arguments {
    pub fn run(self, script: Option<Script>) -> Result<()> {
        let (mut study, machine) = (self.study()?, Machine::this());
        let (earlier, cores) = (Stored::read(&study.out).ok().map(|it| it.plan), machine.cores);
        study.config = earlier.iter().fold(study.config, |config, plan| plan.fill_in(config));
        let mut plan = Design::new(&study, cores, earlier.as_ref())?;
        let mut remarks = Vec::new();
        for (remark, is_pointless) in plan.idle_factors(&study.config)? {
            if is_pointless && earlier.is_none() {
                bail!(Usage(format!("{remark}, so there is nothing to compare")));
            }
            streams::tell(format_args!("warning: {remark}"));
            remarks.push(remark);
        }
        let runner = Runner::new(&study.out, script, "sweep")?;
        let whole = folder::claim(&study.out, &plan, machine, remarks)?;
        // Runs compare only with the islands that the folder began with.
        plan.islands = whole.islands;
        self.advise(&plan, &study.config, cores)?;

        let mut runs = Runs::open(&study.out, &whole)?;
        self.complete(&runner, &study, &plan, &mut runs)?;
        let (rows, rankings) =
            (summary::summarise(&whole, &runs.all), ranking::rank(&whole, &runs.all));
        let effects = effects::of(&whole, &rankings);
        let columns = rows.iter().map(|row| row.columns(whole.has_scales()));
        let files = [
            ("summary.csv", Vec::from_iter(columns)),
            ("ranking.csv", rankings.iter().flat_map(Ranking::rows).collect()),
            ("effects.csv", effects.iter().flat_map(Effect::rows).collect()),
        ];
        for (name, rows) in files.into_iter().filter(|(_, rows)| !rows.is_empty()) {
            streams::write(&study.out.join(name), &tables::to_csv(&rows, true)?)?;
        }
        streams::print(match self.json {
            true => format!("{}\n", serde_json::to_string(&rows)?),
            false => table::text(&whole, &rows, &rankings, &effects),
        })
    }

    /// Says what would make the study mislead.
    fn advise(&self, plan: &Design, config: &Config, cores: usize) -> Result<()> {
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

    /// Does the runs of `plan` that the folder lacks.
    fn complete(
        &self,
        runner: &Runner,
        study: &Study,
        plan: &Design,
        runs: &mut Runs,
    ) -> Result<()> {
        std::fs::create_dir_all(study.out.join(RUNS_FOLDER))?;
        let mut trials = plan.trials();
        let bar =
            if self.quiet { ProgressBar::hidden() } else { ProgressBar::new(trials.len() as u64) };
        bar.set_style(ProgressStyle::with_template(
            "{bar:30} {pos}/{len}, {eta} left  {wide_msg}",
        )?);
        let planned = trials.len();
        trials.retain(|trial| !runs.all.iter().any(|run| run.is_of(trial, plan)));
        bar.set_position((planned - trials.len()) as u64);
        bar.reset_eta();
        for trial in trials {
            let label = plan.label(&trial);
            bar.set_message(label.clone());
            let run = measure(runner, study, plan, &trial).with_context(|| label.clone())?;
            if bar.is_hidden() && !self.quiet {
                let result = run
                    .weight
                    .map_or(format!("size {}", run.size), |weight| format!("weight {weight}"));
                streams::tell(format_args!("{label}: {result} in {:.2} s", run.seconds));
            }
            runs.add(run).with_context(|| format!("cannot write to {}", study.out.shown()))?;
            bar.inc(1);
        }
        bar.finish_and_clear();
        Ok(())
    }
}

/// Does one run, and keeps its solution and its curve.
fn measure(runner: &Runner, study: &Study, plan: &Design, trial: &Trial) -> Result<Run> {
    let (graph, variant) = (&plan.graphs[trial.graph].name, plan.variants[trial.variant].name());
    let [solution, curve] =
        runs::files(graph, &variant, trial.simulated.unwrap_or(trial.threads), trial.seed);
    // What a killed run has left is no result.
    let _ = std::fs::remove_file(study.out.join(&solution));
    let mut config = plan.config_of(trial, &study.config)?;
    let settings = config.settings_mut();
    (settings.output, settings.log_file) =
        (Some(Path::new(&solution).into()), Some(LOG_FILE.into()));
    let (run, _lifeline) = runner.start(&study.graphs[trial.graph], &config, 0)?;
    let (summary, log) = (run.finish().context("the run failed")?, study.out.join(LOG_FILE));
    curve::extract(&log, &study.out.join(&curve))?;
    std::fs::remove_file(log)?;
    let run = Run::new(plan, trial, &summary)?;
    ensure!(
        run.stop_reason != "interrupted",
        "the run was interrupted; repeat the command to go on"
    );
    Ok(run)
}
