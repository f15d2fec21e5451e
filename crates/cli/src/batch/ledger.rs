//! What a batch knows of each graph, in `batch.json` for itself and in `results.csv` for its user.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use hypercover::Config;
use hypercover_graph::{Shown, printable};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::figures::gap;
use crate::{streams, tables};

/// The version of the folder's layout. A reader refuses higher ones.
const FORMAT: u32 = 1;
const LEDGER_FILE: &str = "batch.json";
const RESULTS_FILE: &str = "results.csv";
/// The settings that may change without making a result stale.
const FREE_KEYS: [&str; 5] = ["total_time", "time_limit", "threads", "checkpoint_every", "log_all"];

#[derive(Serialize, Deserialize)]
pub struct Ledger {
    format: u32,
    config: Value,
    pub entries: Vec<Entry>,
    /// Those of earlier commands in the folder, whose files keep their names.
    others: Vec<Entry>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Entry {
    graph: String,
    #[serde(skip)]
    pub path: PathBuf,
    /// How the names of its files begin.
    pub stem: String,
    /// The length and the time of the graph's file.
    pub stamp: Option<(u64, SystemTime)>,
    /// Those of all its runs, and the summary of the last.
    pub seconds: f64,
    pub summary: Option<Value>,
    #[serde(skip)]
    pub error: Option<String>,
}

impl Ledger {
    /// That of the `folder`, with an entry for each of `graphs`. A result counts only while its graph
    /// and the settings are the same.
    pub fn open(folder: &Path, graphs: &[PathBuf], config: &Config) -> Result<Self> {
        let (path, mut config) = (folder.join(LEDGER_FILE), serde_json::to_value(config)?);
        FREE_KEYS.into_iter().for_each(|key| config[key] = Value::Null);
        let mut others = Vec::new();
        if path.exists() {
            let read = || -> Result<Self> {
                let stored: Value = serde_json::from_slice(&std::fs::read(&path)?)?;
                ensure!(
                    stored["format"].as_u64() <= Some(FORMAT.into()),
                    "it needs a newer hypercover"
                );
                Ok(serde_json::from_value(stored)?)
            };
            let stored = read().with_context(|| path.shown())?;
            others = [stored.entries, stored.others].concat();
            if !crate::sweep::plan::agrees(&stored.config, &config) {
                others.iter_mut().for_each(|entry| entry.stamp = None);
            }
        }
        let mut stems: HashSet<_> = others.iter().map(|entry| entry.stem.to_lowercase()).collect();
        let mut entries = Vec::new();
        for path in graphs {
            let graph = path.to_string_lossy().into_owned();
            let stamp = path.metadata().ok().and_then(|it| Some((it.len(), it.modified().ok()?)));
            let earlier = others.iter().position(|entry| entry.graph == graph);
            let entry = earlier.map(|place| others.remove(place)).unwrap_or_else(|| {
                let name = printable(&path.file_name().unwrap_or(".".as_ref()).to_string_lossy());
                let mut names =
                    [name.clone()].into_iter().chain((2..).map(|it| format!("{name}-{it}")));
                let stem = names.find(|name| stems.insert(name.to_lowercase())).unwrap_or_default();
                Entry { graph, stem, ..Entry::default() }
            });
            let (seconds, summary) =
                if entry.stamp == stamp { (entry.seconds, entry.summary) } else { (0.0, None) };
            entries.push(Entry { path: path.clone(), stamp, seconds, summary, ..entry });
        }
        Ok(Self { format: FORMAT, config, entries, others })
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        streams::write(&folder.join(LEDGER_FILE), &serde_json::to_vec(self)?)?;
        streams::write(&folder.join(RESULTS_FILE), &tables::to_csv(&self.rows(), true)?)
    }

    pub fn rows(&self) -> Vec<Value> {
        self.entries.iter().map(Entry::row).collect()
    }

    pub fn table(&self) -> String {
        let headings = ["best", "bound", "gap", "seconds", "graph"].map(String::from).to_vec();
        let rows = [headings].into_iter().chain(self.entries.iter().map(Entry::cells));
        let count = |status| self.entries.iter().filter(|entry| entry.status() == status).count();
        let proven = self.rows().iter().filter(|row| row["optimal"] == true).count();
        let waiting =
            Some(count("waiting")).filter(|&it| it > 0).map(|it| format!(", waiting: {it}"));
        format!(
            "{}Solved: {}, of those proven optimal: {proven}, errors: {}{}\n",
            tables::text(&Vec::from_iter(rows), true, 0),
            count("solved"),
            count("error"),
            waiting.unwrap_or_default()
        )
    }
}

impl Entry {
    pub fn file(&self, extension: &str) -> PathBuf {
        format!("{}.{extension}", self.stem).into()
    }

    pub fn take(&mut self, result: Result<Value>) {
        match result {
            Ok(mut summary) => {
                self.seconds += summary["seconds"].as_f64().unwrap_or(0.0);
                summary["config"].take();
                self.summary = Some(summary);
            }
            Err(error) => self.error = Some(format!("{error:#}")),
        }
    }

    fn status(&self) -> &'static str {
        match (&self.error, &self.summary) {
            (Some(_), _) => "error",
            (None, Some(_)) => "solved",
            (None, None) => "waiting",
        }
    }

    fn row(&self) -> Value {
        let summary = self.summary.as_ref().filter(|_| self.error.is_none());
        let field = |key: &str| summary.map(|summary| &summary[key]);
        let algorithm =
            field("algorithm").and_then(|it| it.as_str()?.parse::<hypercover::Algorithm>().ok());
        let has_bound =
            algorithm.is_some_and(|it| it.gives_bound()) || field("optimal") == Some(&true.into());
        json!({
            "graph": self.graph,
            "status": self.status(),
            "size": field("size"),
            "bound": field("bound").filter(|_| has_bound),
            "weight": field("weight"),
            "weight_bound": field("weight_bound").filter(|_| has_bound),
            "optimal": field("optimal"),
            "seconds": summary.map(|_| (self.seconds * 1e3).round() / 1e3),
            "solution": summary.map(|_| self.file("solution")),
            "error": self.error,
        })
    }

    pub fn cells(&self) -> Vec<String> {
        let row = self.row();
        let number = |keys: [&str; 2]| keys.into_iter().find_map(|key| row[key].as_f64());
        let (best, bound) = (number(["weight", "size"]), number(["weight_bound", "bound"]));
        let gap = match best.zip(bound) {
            _ if row["optimal"] == true => Some("optimal".into()),
            both => both.map(|(best, bound)| gap(best, bound)),
        };
        let seconds = best.map(|_| format!("{:.2}", self.seconds));
        let cells = [best.map(|it| it.to_string()), bound.map(|it| it.to_string()), gap, seconds];
        let remark = self.error.as_ref().map_or(String::new(), |error| format!(": error: {error}"));
        let name = printable(&format!("{}{remark}", self.graph));
        cells.into_iter().map(|cell| cell.unwrap_or("-".into())).chain([name]).collect()
    }
}
