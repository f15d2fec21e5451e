//! How a run stands, by the end of its log.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use hypercover::Algorithm;
use hypercover_graph::Shown;
use hypercover_io::lock::Lock;
use hypercover_io::stale::Host;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::events;
use crate::solve::LONGEST_HEARTBEAT;

/// How much of the log's end is read, and how much if that tells of no island.
const TAIL_BYTES: [u64; 2] = [1 << 20, 32 << 20];
/// A run that has logged nothing for so many seconds is dead.
const MOST_SILENCE: f64 = 4.0 * LONGEST_HEARTBEAT;

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    #[default]
    Running,
    Finished,
    Dead,
}

/// The latest that the log says of each thing. The fields are named as in its events.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Standing {
    #[serde(skip_deserializing)]
    pub state: State,
    pub size: Option<u64>,
    pub bound: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_bound: Option<f64>,
    pub gap: Option<f64>,
    pub optimal: bool,
    pub stop_reason: Option<String>,
    pub seconds: f64,
    pub seconds_since_improvement: Option<f64>,
    pub seconds_left: Option<f64>,
    /// That of the last event.
    pub time: Option<String>,
    pub host: Option<String>,
    pub process: Option<u32>,
    #[serde(skip_deserializing)]
    pub islands: Vec<Node>,
    #[serde(skip_deserializing)]
    pub pots: Vec<Node>,
    #[serde(skip_serializing)]
    pub pace: String,
    #[serde(skip_serializing)]
    pub traffic: Option<String>,
    #[serde(skip)]
    pub migration: Option<String>,
    #[serde(skip_serializing)]
    algorithm: Option<Algorithm>,
    #[serde(skip_serializing)]
    found_at: Option<f64>,
    #[serde(skip_serializing)]
    ends_at: Option<f64>,
}

/// An island or a pot.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Node {
    pub island: u64,
    pub size: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    pub diversity: f64,
    pub task: String,
    pub epoch: Option<u64>,
    pub arrived: u64,
    pub kept: u64,
    #[serde(skip_serializing)]
    kind: String,
}

impl Standing {
    pub fn read(log: &Path) -> Result<Self> {
        let holder_lives = Lock::is_alive(log);
        let mut events = Vec::new();
        for bytes in TAIL_BYTES {
            let is_whole;
            (events, is_whole) = match events::tail(log, bytes) {
                // A run opens its log only once it has read and reduced its graph.
                Err(error) if error.kind() == ErrorKind::NotFound && holder_lives == Some(true) => {
                    break;
                }
                read => read.with_context(|| log.shown())?,
            };
            if is_whole || events.iter().any(|event| event["converged"] == false) {
                break;
            }
        }
        ensure!(
            !events.is_empty() || holder_lives.is_some(),
            "{}: this holds no event of a JSON log (a --log-file that ends in .jsonl is one)",
            log.shown()
        );
        let mut standing = Self::of(&events).with_context(|| log.shown())?;
        let time = standing.time.as_ref().and_then(|time| humantime::parse_rfc3339(time).ok());
        let time = time.or_else(|| log.metadata().ok()?.modified().ok());
        let silence = time.unwrap_or(SystemTime::now()).elapsed().unwrap_or_default().as_secs_f64();
        let host = Host::this();
        let is_gone =
            standing.host == host.name && standing.process.is_some_and(|it| !host.runs(it));
        let lives = holder_lives.unwrap_or(silence < MOST_SILENCE && !is_gone);
        standing.state = match standing.stop_reason {
            Some(_) if holder_lives != Some(true) => State::Finished,
            _ if lives => State::Running,
            _ => State::Dead,
        };
        if standing.state == State::Running && standing.stop_reason.is_none() && !is_gone {
            standing.seconds += silence;
            standing.seconds_left = standing.ends_at.map(|end| (end - standing.seconds).max(0.0));
        }
        standing.seconds_since_improvement =
            standing.found_at.map(|it| (standing.seconds - it).max(0.0));
        Ok(standing)
    }

    fn of(events: &[Value]) -> serde_json::Result<Self> {
        let (mut latest, mut nodes, mut migration) = (Map::new(), BTreeMap::new(), None);
        for event in events {
            let name = event["event"].as_str().unwrap_or_default();
            let is_of_run =
                matches!(name, "start" | "improvement" | "bound" | "heartbeat" | "finish");
            for (key, value) in event.as_object().into_iter().flatten() {
                // A heartbeat may be a moment behind an improvement.
                let is_stale = name == "heartbeat"
                    && ["size", "weight", "found_at"].contains(&&**key)
                    && latest.get("found_at").and_then(Value::as_f64) > event["found_at"].as_f64();
                if (is_of_run && !is_stale) || key == "seconds" || key == "time" {
                    let key = if key == "seconds_to_best" { "found_at" } else { key };
                    latest.insert(key.into(), value.clone());
                }
            }
            if name == "convergence" && event["converged"] == false {
                let node = Node::deserialize(event)?;
                nodes.insert(node.island, node);
            } else if name == "migration" {
                migration = event["message"].as_str().map(String::from);
            }
        }
        latest.retain(|key, _| key != "islands" && key != "pots");
        let mut standing = Self { migration, ..serde_json::from_value(latest.into())? };
        (standing.pots, standing.islands) =
            nodes.into_values().partition(|node| node.kind == "pot");
        if standing.algorithm.is_some_and(|it| !it.gives_bound()) && !standing.optimal {
            (standing.bound, standing.weight_bound) = (None, None);
        }
        standing.gap =
            standing.best().zip(standing.limit()).map(|(best, bound)| (best - bound).abs());
        Ok(standing)
    }

    /// The best weight or size.
    pub fn best(&self) -> Option<f64> {
        self.weight.or(self.size.map(|size| size as f64))
    }

    /// The bound on that.
    pub fn limit(&self) -> Option<f64> {
        self.weight_bound.or(self.bound.map(|bound| bound as f64))
    }
}
