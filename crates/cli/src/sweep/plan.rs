//! What a sweep runs.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use hypercover::{Config, Graph, Problem};
use hypercover_formats::Format;
use hypercover_graph::Rng;
use hypercover_graph::printable;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::arguments::Study;
use super::variant::Variant;
use crate::flags::Usage;
use crate::graphs::with_notes_told;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Design {
    pub graphs: Vec<PlannedGraph>,
    pub threads: Vec<usize>,
    pub seeds: Vec<u64>,
    pub variants: Vec<Variant>,
    /// The islands of runs of epochs whose settings name none, if the usual number is too few.
    #[serde(default)]
    pub islands: Option<usize>,
    /// The island counts of a simulated study, which has one thread count.
    #[serde(default)]
    pub simulated: Vec<usize>,
    /// Every setting that the runs share.
    pub config: Value,
    /// The graphs whose prices count although those settings ignore weights.
    #[serde(skip)]
    priced: Vec<usize>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct PlannedGraph {
    pub name: String,
    fingerprint: String,
    /// The one that it implies, where the settings name none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    problem: Option<Problem>,
}

/// One run, by its place in the plan.
pub struct Trial {
    pub graph: usize,
    pub variant: usize,
    pub threads: usize,
    /// Its islands, in a simulated study.
    pub simulated: Option<usize>,
    pub seed: u64,
}

impl Design {
    /// Reads every graph and tries every variant first, so that no sweep fails halfway on a typo.
    pub fn new(study: &Study, cores: usize, earlier: Option<&Self>) -> Result<Self> {
        let (config, mut threads) = (&study.config, study.threads.clone());
        if threads.is_empty() {
            let fewer =
                (0..=cores.ilog2()).map(|power| 1 << power).filter(|_| study.simulated.is_empty());
            threads.extend(fewer.chain([cores]));
        }
        let first_seed = config.settings().seed.unwrap_or(1);
        let mut plan = Self {
            variants: study.variants.clone(),
            threads: sorted(threads),
            seeds: (0..study.seeds).map(|index| first_seed.wrapping_add(index.into())).collect(),
            islands: None,
            simulated: sorted(study.simulated.clone()),
            config: serde_json::to_value(config)?,
            graphs: Vec::new(),
            priced: Vec::new(),
        };
        for variant in plan.variants.clone() {
            plan.suit(&variant.apply(config.clone())?)?;
        }
        plan.read_graphs(&study.graphs, config, earlier.map_or(&[], |it| &it.graphs))?;
        Ok(plan)
    }

    /// A sweep that began with covers or without weights, as all once did by default, goes on so unless
    /// `config` says otherwise.
    pub fn fill_in(&self, mut config: Config) -> Config {
        if self.config["problem"] == Problem::Cover.word() {
            config.settings_mut().problem.get_or_insert(Problem::Cover);
        }
        if self.config["input"]["weighted"] == false {
            config.input_mut().weighted.get_or_insert(false);
        }
        config
    }

    fn read_graphs(
        &mut self,
        paths: &[PathBuf],
        config: &Config,
        earlier: &[PlannedGraph],
    ) -> Result<()> {
        for path in paths {
            let namesakes =
                paths.iter().filter(|other| other.file_name() == path.file_name()).count();
            let name = path.file_name().filter(|_| namesakes == 1).unwrap_or(path.as_os_str());
            let name = name.to_string_lossy().into_owned();
            ensure!(self.graphs.iter().all(|other| other.name != name), "{name} is listed twice");
            let planned = |graph: &Graph| PlannedGraph {
                name: name.clone(),
                fingerprint: format!("{:016x}", graph.fingerprint()),
                problem: config.settings().problem.is_none().then(|| graph.problem()),
            };
            let mut graph = with_notes_told(Graph::read_with(path, config)?, path);
            // In folders of format 3 and before, these formats have their prices whatever the settings say.
            if matches!(graph.format(), Some(Format::Bids | Format::Cats | Format::Mps))
                && graph.weights().is_none()
            {
                let priced = Graph::read_with(path, &with_prices(config.clone()));
                if let Some(priced) = priced.ok().filter(|it| earlier.contains(&planned(it))) {
                    self.priced.push(self.graphs.len());
                    graph = priced;
                }
            }
            self.graphs.push(planned(&graph));
        }
        Ok(())
    }

    /// Checks the settings of a variant, and sees to it that they leave no thread idle.
    fn suit(&mut self, config: &Config) -> Result<()> {
        config.check_together()?;
        let (settings, most) = (config.settings(), self.most_threads());
        if self.simulated.is_empty() {
            if leaves_islands_open(config) && config.islands_on(most) < most {
                self.islands = Some(most);
            }
        } else if settings.epochs.is_none() || settings.target.is_none() {
            let need = "several counts of --islands need a --target, and the most --epochs for it";
            return Err(Usage(need.into()).into());
        } else if self.threads.len() > 1 || settings.islands.is_some() {
            let need =
                "several counts of --islands go with one of --threads, and no others in --vary";
            return Err(Usage(need.into()).into());
        }
        Ok(())
    }

    /// The factors with several values.
    pub fn factors(&self) -> Vec<&str> {
        let first = &self.variants[0];
        let varies =
            |factor: &&str| self.variants.iter().any(|it| it.level(factor) != first.level(factor));
        first.factors().filter(varies).collect()
    }

    /// A sentence for each factor that has no effect on some variants, and whether that is all of them.
    pub fn idle_factors(&self, shared: &Config) -> Result<Vec<(String, bool)>> {
        let mut idle = Vec::new();
        for factor in self.factors() {
            let mut unmoved = Vec::new();
            for variant in &self.variants {
                unmoved.extend((!variant.apply(shared.clone())?.heeds(factor)).then_some(variant));
            }
            // A value of another factor is to blame if it leaves this one idle wherever it occurs.
            let mut causes = Vec::new();
            for (variant, other) in
                unmoved.iter().flat_map(|it| it.factors().map(move |other| (it, other)))
            {
                let mut alike =
                    self.variants.iter().filter(|it| it.level(other) == variant.level(other));
                let cause = format!("{other}={}", variant.level(other));
                if other != factor
                    && alike.all(|it| unmoved.contains(&it))
                    && !causes.contains(&cause)
                {
                    causes.push(cause);
                }
            }
            let (count, all) = (unmoved.len(), self.variants.len());
            let place = if count == all {
                "on any of these runs".into()
            } else if causes.is_empty() {
                format!("on {count} of the {all} combinations")
            } else {
                format!("with {}", causes.join(" or "))
            };
            idle.extend(
                (count > 0).then(|| (format!("`{factor}` has no effect {place}"), count == all)),
            );
        }
        Ok(idle)
    }

    /// Whether less is better on the graph called `name`.
    pub fn is_cover(&self, name: &str) -> bool {
        let implied = self.graphs.iter().find(|graph| graph.name == name).and_then(|it| it.problem);
        implied.map_or(self.config["problem"] == Problem::Cover.word(), |it| it == Problem::Cover)
    }

    pub fn most_threads(&self) -> usize {
        self.threads.last().copied().unwrap_or(1)
    }

    /// Whether it has several counts of threads or islands to compare.
    pub fn has_scales(&self) -> bool {
        self.threads.len() > 1 || !self.simulated.is_empty()
    }

    /// The settings of `trial`, from those that all runs share.
    pub fn config_of(&self, trial: &Trial, shared: &Config) -> Result<Config> {
        let config = self.variants[trial.variant].apply(shared.clone())?;
        let config = if self.priced.contains(&trial.graph) { with_prices(config) } else { config };
        let islands = trial.simulated.or(self.islands.filter(|_| leaves_islands_open(&config)));
        Ok(islands
            .into_iter()
            .fold(config, Config::islands)
            .threads(trial.threads)
            .seed(trial.seed))
    }

    /// This plan with the graphs, values, counts and seeds of `more`, or what stands in the way.
    pub fn extended(&self, more: &Self) -> Result<Self, &'static str> {
        let is_changed = |graph: &PlannedGraph| {
            self.graphs.iter().any(|old| old.name == graph.name && old != graph)
        };
        let parts = [
            (more.graphs.iter().any(is_changed), "graphs"),
            (!self.variants[0].factors().eq(more.variants[0].factors()), "varied settings"),
            (self.simulated.is_empty() != more.simulated.is_empty(), "island counts"),
            (!agrees(&self.config, &more.config), "settings"),
        ];
        if let Some((_, part)) = parts.into_iter().find(|&(differs, _)| differs) {
            return Err(part);
        }
        let mut whole = self.clone();
        whole.graphs.extend(more.graphs.iter().filter(|new| !self.graphs.contains(new)).cloned());
        whole
            .variants
            .extend(more.variants.iter().filter(|new| !self.variants.contains(new)).cloned());
        whole.seeds.extend(more.seeds.iter().filter(|new| !self.seeds.contains(new)));
        whole.simulated = sorted([&self.simulated[..], &more.simulated].concat());
        if whole.simulated.is_empty() {
            whole.threads = sorted([&self.threads[..], &more.threads].concat());
        }
        Ok(whole)
    }

    /// Seed by seed, and within a seed in shuffled order, so that drift favours no setting.
    pub fn trials(&self) -> Vec<Trial> {
        let scales: Vec<_> = match &self.simulated[..] {
            [] => self.threads.iter().map(|&threads| (threads, None)).collect(),
            counts => counts.iter().map(|&islands| (self.most_threads(), Some(islands))).collect(),
        };
        let mut trials = Vec::new();
        for &seed in &self.seeds {
            let first = trials.len();
            for graph in 0..self.graphs.len() {
                for variant in 0..self.variants.len() {
                    for &(threads, simulated) in &scales {
                        trials.push(Trial { graph, variant, threads, simulated, seed });
                    }
                }
            }
            trials[first..].shuffle(&mut Rng::seed_from_u64(seed));
        }
        trials
    }

    pub fn label(&self, trial: &Trial) -> String {
        let group =
            group_name(&self.graphs[trial.graph].name, &self.variants[trial.variant].name());
        match trial.simulated {
            Some(islands) => format!("{group}, islands {islands}, seed {}", trial.seed),
            None => format!("{group}, threads {}, seed {}", trial.threads, trial.seed),
        }
    }
}

/// Whether runs with these settings would take the usual islands of a run of epochs.
pub fn leaves_islands_open(config: &Config) -> bool {
    let settings = config.settings();
    settings.epochs.is_some() && settings.islands.is_none() && !settings.algorithm.is_serial()
}

fn with_prices(mut config: Config) -> Config {
    config.input_mut().weighted = None;
    config
}

fn sorted(mut counts: Vec<usize>) -> Vec<usize> {
    counts.sort_unstable();
    counts.dedup();
    counts
}

/// A graph's name with a variant's.
pub fn group_name(graph: &str, variant: &str) -> String {
    printable(&if variant.is_empty() { graph.into() } else { format!("{graph} {variant}") })
}

/// Whether every stored setting is unchanged. Settings that a later release adds do not count.
pub fn agrees(stored: &Value, present: &Value) -> bool {
    stored.as_object().map_or(stored == present, |table| {
        table.iter().all(|(key, value)| agrees(value, &present[key]))
    })
}
