//! Reads a JSON log, which may be unfinished or hold several resumed processes.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use hypercover_formats::Source;
use serde::Deserialize;
use serde_json::Value;

/// A log as the report needs it. Seconds run on from one process to the next.
#[derive(Default)]
pub struct History {
    pub start: Value,
    pub finish: Option<Value>,
    pub processes: usize,
    pub seconds: f64,
    pub best: Vec<(f64, f64)>,
    pub bounds: Vec<(f64, f64)>,
    /// For each island or pot: seconds, size or weight, and diversity.
    pub nodes: BTreeMap<u64, Vec<(f64, f64, f64)>>,
    /// For each sender and receiver: the migrants, and those that were kept.
    pub links: BTreeMap<(u64, u64), (u64, u64)>,
}

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum Event {
    Start,
    Improvement {
        size: f64,
        bound: f64,
        island: Option<u64>,
    },
    Bound {
        bound: f64,
    },
    Migration {
        from: u64,
        to: u64,
        link_sent: u64,
        link_kept: u64,
    },
    Convergence {
        island: u64,
        size: f64,
        diversity: f64,
        converged: bool,
    },
    Finish {
        size: f64,
        bound: f64,
    },
    #[serde(other)]
    Other,
}

/// A run with weights is drawn by those, so they take the place of the counts.
fn by_weight(mut fields: Value) -> Value {
    for (weight, count) in [("weight", "size"), ("weight_bound", "bound")] {
        if let Some(value) = fields.get(weight).cloned() {
            fields[count] = value;
        }
    }
    fields
}

impl History {
    pub fn read(path: &Path) -> Result<Self> {
        let source = Source::open(path).and_then(Source::into_utf8)?;
        let (mut history, mut offset, mut totals) = (Self::default(), 0.0, BTreeMap::new());
        let mut lines =
            source.text().lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).peekable();
        while let Some((line, number)) = lines.next() {
            let parsed = serde_json::from_str::<Value>(line)
                .map(by_weight)
                .and_then(|fields| Ok((Event::deserialize(&fields)?, fields)));
            // A process that was killed, or is still writing, leaves half a line at its end.
            let ends_process =
                lines.peek().is_none_or(|(next, _)| next.starts_with(r#"{"event":"start""#));
            let (event, fields) = match parsed {
                Ok(parsed) => parsed,
                Err(error) if error.is_eof() && ends_process => continue,
                Err(error) => bail!(
                    "{}, line {number}: not an event of a JSON log (--log-format json \
                     writes one): {error}",
                    path.display()
                ),
            };
            if let Event::Start = event {
                offset = history.seconds;
                totals.clear();
            }
            let seconds = offset + fields["seconds"].as_f64().unwrap_or(0.0);
            history.seconds = history.seconds.max(seconds);
            history.take(event, fields, seconds, &mut totals);
        }
        ensure!(history.processes > 0, "{}: the log has no start event yet", path.display());
        Ok(history)
    }

    fn take(
        &mut self,
        event: Event,
        fields: Value,
        seconds: f64,
        totals: &mut BTreeMap<(u64, u64), (u64, u64)>,
    ) {
        match event {
            Event::Start => {
                (self.start, self.finish, self.processes) = (fields, None, self.processes + 1)
            }
            Event::Improvement { size, bound, island } => {
                self.best.push((seconds, size));
                // The first cover comes before any bound is known.
                self.bounds.extend(island.map(|_| (seconds, bound)));
            }
            Event::Bound { bound } => self.bounds.push((seconds, bound)),
            Event::Migration { from, to, link_sent, link_kept } => {
                // The totals count the events that were left out too. The hill climb starts them
                // anew.
                let before = totals
                    .insert((from, to), (link_sent, link_kept))
                    .filter(|before| before.0 < link_sent)
                    .unwrap_or_default();
                let link = self.links.entry((from, to)).or_default();
                *link = (
                    link.0.saturating_add(link_sent - before.0),
                    link.1.saturating_add(link_kept.saturating_sub(before.1)),
                );
            }
            Event::Convergence { island, size, diversity, converged: false } => {
                self.nodes.entry(island).or_default().push((seconds, size, diversity))
            }
            Event::Finish { size, bound } => {
                self.best.push((seconds, size));
                self.bounds.push((seconds, bound));
                self.finish = Some(fields);
            }
            Event::Convergence { .. } | Event::Other => {}
        }
    }
}
