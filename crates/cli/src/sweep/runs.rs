//! `runs.csv`: a row for each finished run.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use hypercover_graph::Shown;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::folder::RUNS_FILE;
use super::plan::{Plan, Trial};
use crate::streams;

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
    pub fn new(plan: &Plan, trial: &Trial, summary: &Value) -> Result<Self> {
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
    pub fn scale(&self, plan: &Plan) -> usize {
        if plan.simulated.is_empty() { self.threads } else { self.islands }
    }

    pub fn is_of(&self, trial: &Trial, plan: &Plan) -> bool {
        trial.simulated.map_or(self.threads == trial.threads, |islands| self.islands == islands)
            && self.seed == trial.seed
            && self.graph == plan.graphs[trial.graph].name
            && self.variant == plan.variants[trial.variant].name()
    }
}

/// The whole rows in `folder`, and their length in bytes. A killed sweep may have left half a row.
pub fn read(folder: &Path) -> Result<(Vec<Run>, usize)> {
    let path = folder.join(RUNS_FILE);
    let bytes = if path.exists() {
        std::fs::read(&path).with_context(|| path.shown())?
    } else {
        Vec::new()
    };
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let runs: Result<_, _> = csv::Reader::from_reader(&bytes[..whole]).deserialize().collect();
    Ok((runs.with_context(|| path.shown())?, whole))
}

/// The rows so far, and the file to append to.
pub fn open(folder: &Path) -> Result<(Vec<Run>, File)> {
    let (runs, whole) = read(folder)?;
    let file = OpenOptions::new().create(true).append(true).open(folder.join(RUNS_FILE))?;
    // A lone heading may be that of an earlier format.
    file.set_len(if runs.is_empty() { 0 } else { whole as u64 })?;
    Ok((runs, file))
}

/// Stores `run` after the `runs` in the `file` of `folder`. All rows have the same columns.
pub fn append(folder: &Path, file: &mut File, runs: &mut Vec<Run>, mut run: Run) -> Result<()> {
    let first = runs.first().unwrap_or(&run).clone();
    if first.sent.is_none() {
        (run.sent, run.accepted) = (None, None);
    }
    let is_first_weighted = run.weight.is_some() && first.weight.is_none();
    runs.push(run);
    if is_first_weighted || first.weight.is_some() {
        for run in runs.iter_mut().filter(|run| run.weight.is_none()) {
            (run.weight, run.weight_bound) = (Some(run.size as f64), Some(run.bound as f64));
        }
    }
    if is_first_weighted {
        streams::write(&folder.join(RUNS_FILE), &to_csv(runs, true)?)?;
        return open(folder).map(|(_, reopened)| *file = reopened);
    }
    file.write_all(&to_csv(&runs[runs.len() - 1..], runs.len() == 1)?)?;
    Ok(file.sync_data()?)
}

/// A text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn to_csv(rows: &[impl Serialize], with_header: bool) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let Value::Object(row) = serde_json::to_value(row)? else { continue };
        if with_header && index == 0 {
            writer.write_record(row.keys())?;
        }
        writer.write_record(row.values().map(|value| match value {
            Value::Null => String::new(),
            Value::String(text)
                if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', ' ', '\'']) =>
            {
                format!("'{text}")
            }
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }))?;
    }
    Ok(writer.into_inner()?)
}

fn unguarded<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    String::deserialize(deserializer).map(|text| text.strip_prefix('\'').unwrap_or(&text).into())
}
