//! The `report` command: one HTML file that needs nothing else to be viewed, or its figures as files.

mod axis;
mod chart;
mod history;
mod markup;
mod network;
mod page;
mod run;
mod study;
mod sweep;

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use hypercover_graph::Shown;

use crate::flags::Usage;
use crate::streams;
use crate::sweep::folder::{PLAN_FILE, RUNS_FILE};

#[derive(Args)]
pub struct Arguments {
    /// A JSON log, finished or not, or a sweep's folder
    #[arg(value_name = "LOG_OR_SWEEP_FOLDER")]
    source: PathBuf,
    /// The HTML file to write; - for standard output [default: report.html, unless there are --figures]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write each plot into this folder as SVG and each table as LaTeX, with their numbers as CSV
    #[arg(long, value_name = "FOLDER")]
    figures: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let output = self.output.or(self.figures.is_none().then(|| "report.html".into()));
        let extension =
            output.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or_default();
        let inputs =
            [self.source.clone(), self.source.join(RUNS_FILE), self.source.join(PLAN_FILE)];
        for (output, input) in
            output.iter().flat_map(|it| inputs.iter().map(move |input| (it, input)))
        {
            streams::ensure_apart(("output", output), ("input", input))?;
        }
        if ["svg", "pdf", "png", "tex", "csv"].contains(&&*extension.to_lowercase()) {
            bail!(Usage(format!(
                "--output writes HTML, not {extension}; --figures FOLDER writes SVG, LaTeX and CSV"
            )));
        }
        let page =
            if self.source.is_dir() { sweep::page(&self.source) } else { run::page(&self.source) }?;
        if let Some(folder) = &self.figures {
            std::fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.shown()))?;
            for (name, text) in page.files() {
                streams::write(&folder.join(name), text.as_bytes())?;
            }
        }
        output.map_or(Ok(()), |output| streams::write(&output, page.html().as_bytes()))
    }
}
