//! The `report` command: one HTML file that needs nothing else to be viewed.

mod axis;
mod chart;
mod events;
mod history;
mod markup;
mod network;
mod page;
mod run;
mod sweep;

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::streams;
use crate::sweep::folder::{PLAN_FILE, RUNS_FILE};

#[derive(Args)]
pub struct Arguments {
    /// A log written with --log-format json, finished or not, or a sweep's folder
    #[arg(value_name = "LOG_OR_SWEEP_FOLDER")]
    source: PathBuf,
    /// The HTML file to write; - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let inputs =
            [self.source.clone(), self.source.join(RUNS_FILE), self.source.join(PLAN_FILE)];
        inputs.iter().try_for_each(|input| {
            streams::ensure_apart(("output", &self.output), ("input", input))
        })?;
        let page =
            if self.source.is_dir() { sweep::page(&self.source) } else { run::page(&self.source) };
        streams::write(&self.output, page?.finish().as_bytes())
    }
}
