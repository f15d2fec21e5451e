//! The course of one run's best solution, as a sweep's folder keeps it.

use std::path::Path;

use anyhow::{Context, Result};
use hypercover_graph::Shown;
use serde::{Deserialize, Serialize};

use crate::events::{self, Entry, Event};
use crate::{streams, tables};

/// An improvement, or the end of the run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Step {
    pub seconds: f64,
    pub epoch: u64,
    /// The weight, or without weights the size.
    pub value: f64,
}

/// Writes the curve that `log` tells of to `path`.
pub fn extract(log: &Path, path: &Path) -> Result<()> {
    let mut latest = 0;
    let step = |Entry { seconds, event }| {
        let (seconds, epoch, value) = match event {
            Event::Improvement { size, found_at, epoch, .. } => {
                (found_at.unwrap_or(seconds), epoch, size)
            }
            Event::Finish(finish) => (seconds, finish.epochs, finish.size),
            _ => return None,
        };
        latest = epoch.max(latest);
        Some(Step { seconds, epoch: latest, value })
    };
    let steps = Vec::from_iter(events::read(log)?.into_iter().filter_map(step));
    streams::write(path, &tables::to_csv(&steps, true)?)
}

pub fn read(path: &Path) -> Result<Vec<Step>> {
    let steps = csv::Reader::from_path(path).and_then(|mut reader| reader.deserialize().collect());
    steps.with_context(|| path.shown())
}
