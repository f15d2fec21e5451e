//! `runs.csv`: a row for each finished run.

use std::fs::OpenOptions;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use hypercover_graph::{Digest, Shown};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::folder::{RUNS_FILE, RUNS_FOLDER};
use super::plan::{Design, Trial};
use crate::{streams, tables};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Run {
    #[serde(deserialize_with = "unguarded")]
    pub graph: String,
    #[serde(deserialize_with = "unguarded")]
    pub variant: String,
    pub threads: usize,
    pub seed: u64,
    pub islands: usize,
    pub size: usize,
    pub bound: usize,
    pub optimal: bool,
    pub stop_reason: String,
    /// Empty without a target.
    pub reached: Option<bool>,
    pub seconds: f64,
    pub seconds_to_best: f64,
    pub seconds_to_search: f64,
    pub evaluations: u64,
    pub epochs: u64,
    /// Only a sweep with weights has these columns. A graph without any repeats its size there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight_bound: Option<f64>,
    /// The migrants. A folder that began in format 1 or 2 lacks these columns.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sent: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accepted: Option<u64>,
}

impl Run {
    /// The row for the summary that `solve --json` printed.
    pub fn new(plan: &Design, trial: &Trial, summary: &Value) -> Result<Self> {
        let mut row = summary.clone();
        (row["graph"], row["variant"]) = ("".into(), "".into());
        let run: Self = serde_json::from_value(row)?;
        let (target, value) = (&summary["config"]["target"], run.value());
        let target = target.as_f64().or_else(|| target.as_str()?.parse().ok());
        let is_cover = summary["problem"] == "cover";
        let reached = target.map(|target| if is_cover { value <= target } else { value >= target });
        Ok(Self {
            graph: plan.graphs[trial.graph].name.clone(),
            variant: plan.variants[trial.variant].name(),
            reached,
            sent: summary["traffic"]["sent"].as_u64(),
            accepted: summary["traffic"]["accepted"].as_u64(),
            ..run
        })
    }

    /// Whether it was proven optimal, or as near to that as was asked.
    pub fn is_proven(&self) -> bool {
        self.optimal || self.stop_reason == "gap"
    }

    /// Its weight, or without weights its size.
    pub fn value(&self) -> f64 {
        self.weight.unwrap_or(self.size as f64)
    }

    /// Its threads, or in a simulated study its islands.
    pub fn scale(&self, plan: &Design) -> usize {
        if plan.simulated.is_empty() { self.threads } else { self.islands }
    }

    /// The paths of its solution and its curve within the folder.
    pub fn files(&self, plan: &Design) -> [String; 2] {
        files(&self.graph, &self.variant, self.scale(plan), self.seed)
    }

    pub fn is_of(&self, trial: &Trial, plan: &Design) -> bool {
        trial.simulated.map_or(self.threads == trial.threads, |islands| self.islands == islands)
            && self.seed == trial.seed
            && self.graph == plan.graphs[trial.graph].name
            && self.variant == plan.variants[trial.variant].name()
    }
}

/// Those of a run. Places in the plan change when it is extended, and names may not suit a file.
pub fn files(graph: &str, variant: &str, scale: usize, seed: u64) -> [String; 2] {
    let Digest(hash) = Digest::of(|hasher| {
        [graph, variant].into_iter().for_each(|name| hasher.list(name.as_bytes()))
    });
    let hash = u64::from_le_bytes(hash.as_chunks().0[0]);
    ["solution", "csv"]
        .map(|extension| format!("{RUNS_FOLDER}/{hash:016x}-{scale}-{seed}.{extension}"))
}

/// The whole rows in `folder`. A killed sweep may have left half a row.
pub fn read(folder: &Path) -> Result<Vec<Run>> {
    let path = folder.join(RUNS_FILE);
    let bytes = if path.exists() {
        std::fs::read(&path).with_context(|| path.shown())?
    } else {
        Vec::new()
    };
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let runs: Result<_, _> = csv::Reader::from_reader(&bytes[..whole]).deserialize().collect();
    runs.with_context(|| path.shown())
}

/// The rows of a folder whose sweep is running.
pub struct Runs<'a> {
    folder: &'a Path,
    plan: &'a Design,
    pub all: Vec<Run>,
    /// Whether the file is known to hold just these, in the present columns.
    is_current: bool,
    /// Whether it began without columns for files and factors, which it then goes on without.
    is_narrow: bool,
}

impl<'a> Runs<'a> {
    pub fn open(folder: &'a Path, plan: &'a Design) -> Result<Self> {
        let (all, file) = (read(folder)?, csv::Reader::from_path(folder.join(RUNS_FILE)));
        let is_narrow = !all.is_empty() && !file?.headers()?.iter().any(|it| it == "solution");
        Ok(Self { folder, plan, all, is_current: false, is_narrow })
    }

    /// Stores `run` after the others. All rows have the same columns.
    pub fn add(&mut self, mut run: Run) -> Result<()> {
        let first = self.all.first().unwrap_or(&run).clone();
        if first.sent.is_none() {
            (run.sent, run.accepted) = (None, None);
        }
        let is_weighted = first.weight.or(run.weight).is_some();
        self.is_current &= is_weighted == first.weight.is_some();
        self.all.push(run);
        for run in self.all.iter_mut().filter(|run| is_weighted && run.weight.is_none()) {
            (run.weight, run.weight_bound) = (Some(run.size as f64), Some(run.bound as f64));
        }
        let path = self.folder.join(RUNS_FILE);
        if !std::mem::replace(&mut self.is_current, true) {
            return streams::write(&path, &self.csv(&self.all, true)?);
        }
        let mut file = OpenOptions::new().append(true).open(path)?;
        file.write_all(&self.csv(&self.all[self.all.len() - 1..], false)?)?;
        Ok(file.sync_data()?)
    }

    /// Each factor has a column, unless a figure of the run has its name.
    fn csv(&self, runs: &[Run], with_header: bool) -> Result<Vec<u8>> {
        let mut rows = Vec::new();
        for run in runs {
            let Value::Object(mut row) = serde_json::to_value(run)? else { continue };
            let variant = self.plan.variants.iter().find(|variant| variant.name() == run.variant);
            let files = ["solution", "curve"].into_iter().zip(run.files(self.plan));
            let level = |factor| (factor, variant.map_or("", |it| it.level(factor)).to_owned());
            for (column, text) in
                files.chain(self.plan.variants[0].factors().map(level)).filter(|_| !self.is_narrow)
            {
                // A negative number is no formula.
                row.entry(column)
                    .or_insert(text.parse::<serde_json::Number>().map_or(text.into(), Value::from));
            }
            rows.push(row);
        }
        tables::to_csv(&rows, with_header)
    }
}

fn unguarded<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    String::deserialize(deserializer).map(|text| text.strip_prefix('\'').unwrap_or(&text).into())
}
