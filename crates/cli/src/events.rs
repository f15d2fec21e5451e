//! Reads the events of a JSON log, also of one that is unfinished or torn.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, bail};
use hypercover_formats::Source;
use hypercover_graph::Shown;
use serde::Deserialize;
use serde_json::Value;

use crate::streams;

/// How every line of a log begins.
const OPENING: &str = r#"{"event":"#;

pub struct Entry {
    pub seconds: f64,
    pub event: Event,
}

/// A run with weights is drawn by those, so in `size` and `bound` they take the place of counts.
#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum Event {
    Start(Start),
    Reduction {
        message: String,
    },
    Part(Part),
    Improvement {
        size: f64,
        bound: f64,
        island: Option<u64>,
        found_at: Option<f64>,
        #[serde(default)]
        epoch: u64,
    },
    Bound {
        bound: f64,
    },
    Migration(Link),
    Link(Link),
    Convergence {
        island: u64,
        size: f64,
        diversity: f64,
        converged: bool,
        #[serde(default)]
        members: u64,
        #[serde(default)]
        restarts: u64,
        #[serde(default)]
        promotions: u64,
    },
    Descent(Ancestor),
    Operator(Operator),
    Finish(Finish),
    Warning {
        message: String,
    },
    #[serde(other)]
    Other,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Start {
    pub graph: Option<String>,
    pub problem: String,
    pub algorithm: String,
    pub weighted: bool,
    pub islands: u64,
    pub pots: u64,
    pub topology: Option<String>,
    pub version: String,
    pub message: String,
}

#[derive(Deserialize)]
pub struct Part {
    pub part: u64,
    pub vertices: u64,
    pub edges: u64,
    pub kind: String,
}

#[derive(Deserialize)]
pub struct Link {
    pub from: u64,
    pub to: u64,
    #[serde(alias = "link_sent")]
    pub link_arrived: u64,
    pub link_kept: u64,
}

#[derive(Deserialize)]
pub struct Ancestor {
    pub step: usize,
    pub island: u64,
    pub until: f64,
    pub size: f64,
    pub operator: Option<String>,
    pub subgroup: Option<String>,
    pub meltings: u64,
    pub forgotten: u64,
}

#[derive(Deserialize)]
pub struct Operator {
    pub operator: String,
    pub work: u64,
    pub gains: u64,
    pub records: u64,
    pub bounds: u64,
}

#[derive(Deserialize)]
pub struct Finish {
    pub size: f64,
    pub bound: f64,
    pub optimal: bool,
    pub stop_reason: String,
    #[serde(default)]
    pub epochs: u64,
    pub evaluations: u64,
    pub migrations: u64,
    pub accepted: u64,
    pub dropped: u64,
}

/// Lines that hold no event are skipped with a warning, unless no line holds one.
pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let source = Source::open(path)?;
    // A crash may leave zeros or half a character, which must cost no more than their line.
    let text = match source.bytes() {
        bytes
            if bytes.contains(&0)
                && !bytes.windows(OPENING.len()).any(|start| start == OPENING.as_bytes()) =>
        {
            source.into_utf8()?.text().to_owned()
        }
        bytes => String::from_utf8_lossy(bytes).into_owned(),
    };
    let (mut entries, mut faults) = (Vec::new(), Vec::new());
    let lines = text.trim_start_matches('\u{feff}').lines().zip(1..);
    for (line, number) in lines.filter(|(line, _)| !line.trim().is_empty()) {
        match parse(line) {
            Ok(entry) => entries.push(entry),
            Err(error) => {
                faults.push((number, error));
                // A whole event may follow a torn one on its line.
                entries.extend(line.rfind(OPENING).and_then(|start| parse(&line[start..]).ok()));
            }
        }
    }
    let path = path.shown();
    match faults.first() {
        None if entries.is_empty() => bail!("{path}: the log has no start event yet"),
        Some((number, error)) if entries.is_empty() => bail!(
            "{path}, line {number}: not an event of a JSON log (--log-format json writes one): {error}"
        ),
        Some((number, _)) => streams::tell(format_args!(
            "warning: {path}, line {number}: skipped a line that is torn or no event ({} in all)",
            faults.len()
        )),
        None => {}
    }
    Ok(entries)
}

/// The events of the last process, as their fields, or as many as the last `bytes` of the log hold.
/// Also tells whether those are all.
pub fn tail(path: &Path, bytes: u64) -> io::Result<(Vec<Value>, bool)> {
    let (mut file, mut tail) = (File::open(path)?, Vec::new());
    let start = file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(bytes)))?;
    file.take(bytes).read_to_end(&mut tail)?;
    let (mut events, mut has_migration) = (Vec::new(), false);
    for line in String::from_utf8_lossy(&tail).lines().rev() {
        let line = &line[line.rfind(OPENING).unwrap_or(0)..];
        // Migrations are most of a log, and only the latest is of interest.
        let is_migration =
            line.get(OPENING.len()..).is_some_and(|it| it.starts_with("\"migration\""));
        if is_migration && has_migration {
            continue;
        }
        let Ok(fields @ Value::Object(_)) = serde_json::from_str(line) else { continue };
        let is_start = fields["event"] == "start";
        has_migration |= is_migration;
        events.push(fields);
        if is_start {
            events.reverse();
            return Ok((events, true));
        }
    }
    events.reverse();
    Ok((events, start == 0))
}

fn parse(line: &str) -> serde_json::Result<Entry> {
    let mut fields: Value = serde_json::from_str(line)?;
    for (weight, count) in [("weight", "size"), ("weight_bound", "bound")] {
        if let Some(value) = fields.get(weight).cloned() {
            fields[count] = value;
        }
    }
    Ok(Entry {
        seconds: fields["seconds"].as_f64().unwrap_or(0.0),
        event: Event::deserialize(&fields)?,
    })
}
