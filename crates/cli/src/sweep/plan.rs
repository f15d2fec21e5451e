//! What a sweep runs, as stored in `plan.json`.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use hypercover::{Config, Graph};
use hypercover_graph::Rng;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::arguments::Arguments;
use super::variant::Variant;
use crate::graphs::with_notes_told;
use crate::streams;

/// The version of the folder's layout. A reader refuses higher ones.
const FORMAT: u32 = 1;
pub const FILE: &str = "plan.json";
pub const RUNS_FILE: &str = "runs.csv";

#[derive(Serialize, Deserialize)]
pub struct Stored {
    format: u32,
    pub version: String,
    pub machine: Machine,
    pub plan: Plan,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub processor: String,
    pub cores: usize,
    pub instructions: String,
    pub system: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Plan {
    pub graphs: Vec<PlannedGraph>,
    pub threads: Vec<usize>,
    pub seeds: Vec<u64>,
    pub variants: Vec<Variant>,
    /// Every setting that the runs share.
    pub config: Value,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct PlannedGraph {
    pub name: String,
    fingerprint: String,
}

/// One run, by its place in the plan.
pub struct Trial {
    pub graph: usize,
    pub variant: usize,
    pub threads: usize,
    pub seed: u64,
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
        let path = folder.join(FILE);
        let read = || {
            let value: Value = serde_json::from_slice(&std::fs::read(&path)?)?;
            ensure!(
                value["format"].as_u64() <= Some(FORMAT.into()),
                "format version {} needs a newer hypercover",
                value["format"]
            );
            Ok(serde_json::from_value(value)?)
        };
        read().with_context(|| path.display().to_string())
    }
}

impl Plan {
    /// Reads every graph and tries every variant first, so that no sweep fails halfway on a typo.
    pub fn new(arguments: &Arguments, config: &Config, cores: usize) -> Result<Self> {
        let variants = arguments
            .vary
            .as_deref()
            .map_or(Ok(vec![Variant::default()]), |path| Variant::read_all(path, config))?;
        variants
            .iter()
            .try_for_each(|variant| anyhow::Ok(variant.apply(config.clone())?.check_together()?))?;
        let mut graphs: Vec<PlannedGraph> = Vec::new();
        for path in &arguments.graphs {
            let graph = with_notes_told(Graph::read_with(path, config)?, path);
            let is_unique = arguments
                .graphs
                .iter()
                .filter(|other| other.file_name() == path.file_name())
                .count()
                == 1;
            let name = path
                .file_name()
                .filter(|_| is_unique)
                .unwrap_or(path.as_os_str())
                .to_string_lossy()
                .into_owned();
            ensure!(graphs.iter().all(|other| other.name != name), "{name} is listed twice");
            graphs.push(PlannedGraph {
                name,
                fingerprint: format!("{:016x}", graph.fingerprint() ^ graph.weights_fingerprint()),
            });
        }
        let mut threads: Vec<_> =
            arguments.threads.iter().map(|&count| usize::from(count)).collect();
        if threads.is_empty() {
            threads.extend((0..=cores.ilog2()).map(|power| 1 << power).chain([cores]));
        }
        threads.sort_unstable();
        threads.dedup();
        let seeds = (0..arguments.seeds)
            .map(|index| config.settings().seed.unwrap_or(1).wrapping_add(index.into()))
            .collect();
        Ok(Self { graphs, threads, seeds, variants, config: serde_json::to_value(config)? })
    }

    /// Stores the plan in `folder`, or checks that it is the one there.
    pub fn claim(&self, folder: &Path, machine: Machine) -> Result<()> {
        let version = env!("CARGO_PKG_VERSION");
        if !folder.join(FILE).exists() {
            ensure!(
                !folder.join(RUNS_FILE).exists(),
                "{} holds runs but no {FILE}; use another folder",
                folder.display()
            );
            let stored =
                Stored { format: FORMAT, version: version.into(), machine, plan: self.clone() };
            return streams::write(&folder.join(FILE), &serde_json::to_vec_pretty(&stored)?);
        }
        let stored = Stored::read(folder)?;
        let old = &stored.plan;
        let parts = [
            (old.graphs != self.graphs, "graphs"),
            (old.threads != self.threads, "thread counts"),
            (old.seeds != self.seeds, "seeds"),
            (old.variants != self.variants, "varied settings"),
            (!agrees(&old.config, &self.config), "settings"),
        ];
        if let Some((_, part)) = parts.into_iter().find(|&(differs, _)| differs) {
            bail!(
                "{} holds a different plan: its {part} differ; use another folder",
                folder.display()
            );
        }
        if stored.machine != machine || stored.version != version {
            streams::tell(
                "warning: this sweep began on another machine or release, so its \
                 times may not compare",
            );
        }
        Ok(())
    }

    /// Seed by seed, and within a seed in shuffled order, so that drift favours no setting.
    pub fn trials(&self) -> Vec<Trial> {
        let mut trials = Vec::new();
        for &seed in &self.seeds {
            let first = trials.len();
            for (graph, variant) in (0..self.graphs.len())
                .flat_map(|graph| (0..self.variants.len()).map(move |variant| (graph, variant)))
            {
                trials.extend(self.threads.iter().map(|&threads| Trial {
                    graph,
                    variant,
                    threads,
                    seed,
                }));
            }
            trials[first..].shuffle(&mut Rng::seed_from_u64(seed));
        }
        trials
    }

    pub fn label(&self, trial: &Trial) -> String {
        format!(
            "{}, threads {}, seed {}",
            group_name(&self.graphs[trial.graph].name, &self.variants[trial.variant].name()),
            trial.threads,
            trial.seed
        )
    }
}

/// A graph's name with a variant's.
pub fn group_name(graph: &str, variant: &str) -> String {
    if variant.is_empty() { graph.into() } else { format!("{graph} {variant}") }
}

/// Whether every stored setting is unchanged. Settings that a later release adds do not count.
fn agrees(stored: &Value, present: &Value) -> bool {
    stored.as_object().map_or(stored == present, |table| {
        table.iter().all(|(key, value)| agrees(value, &present[key]))
    })
}
