//! `plan.json`: what a folder's sweep runs, and on what machine and release it began.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use hypercover_graph::Shown;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::plan::Design;
use crate::streams;

/// The version of the folder's layout. A reader refuses higher ones.
const FORMAT: u32 = 4;
pub const PLAN_FILE: &str = "plan.json";
pub const RUNS_FILE: &str = "runs.csv";
/// The folder for the files of each run.
pub const RUNS_FOLDER: &str = "runs";
const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub struct Stored {
    format: u32,
    pub version: String,
    pub machine: Machine,
    pub plan: Design,
    /// Which factors have no effect on which runs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub processor: String,
    pub cores: usize,
    pub instructions: String,
    pub system: String,
}

impl Machine {
    pub fn this() -> Self {
        let cpus = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = cpus
            .lines()
            .find(|line| line.starts_with("model name"))
            .and_then(|line| line.split_once(':'));
        Self {
            processor: model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).into(),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            instructions: hypercover_graph::simd::Isa::selected().name().into(),
            system: std::env::consts::OS.into(),
        }
    }
}

impl Stored {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(PLAN_FILE);
        let read = || {
            let value: Value = serde_json::from_slice(&std::fs::read(&path)?)?;
            ensure!(
                value["format"].as_u64() <= Some(FORMAT.into()),
                "format version {} needs a newer hypercover",
                value["format"]
            );
            Ok(serde_json::from_value(value)?)
        };
        read().with_context(|| path.shown())
    }

    fn write(&self, folder: &Path) -> Result<()> {
        streams::write(&folder.join(PLAN_FILE), &serde_json::to_vec_pretty(self)?)
    }
}

/// Stores `plan` in `folder`, or adds it to the one there. Gives all that the folder now plans.
pub fn claim(
    folder: &Path,
    plan: &Design,
    machine: Machine,
    remarks: Vec<String>,
) -> Result<Design> {
    if !folder.join(PLAN_FILE).exists() {
        ensure!(
            !folder.join(RUNS_FILE).exists(),
            "{} holds runs but no {PLAN_FILE}; use another folder",
            folder.shown()
        );
        Stored { format: FORMAT, version: VERSION.into(), machine, plan: plan.clone(), remarks }
            .write(folder)?;
        return Ok(plan.clone());
    }
    let stored = Stored::read(folder)?;
    let whole = stored.plan.extended(plan).map_err(|part| {
        let folder = folder.shown();
        anyhow::anyhow!("{folder} holds a different plan: its {part} differ; use another folder")
    })?;
    if stored.machine != machine || stored.version != VERSION {
        streams::tell(
            "warning: this sweep began on another machine or release, so its times may not compare",
        );
    }
    if whole != stored.plan {
        Stored { format: FORMAT, plan: whole.clone(), remarks, ..stored }.write(folder)?;
    }
    Ok(whole)
}
