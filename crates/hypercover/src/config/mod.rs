//! The settings of a run.

mod edit;
mod file;
mod gap;
mod number;
mod relevance;
mod render;
mod sections;
mod span;
mod values;

use std::path::{Path, PathBuf};
use std::time::Duration;

use hypercover_engine::island::Layout;
use hypercover_formats::ReadOptions;
use hypercover_formats::solution::SolutionFormat;
use hypercover_graph::Digest;
use hypercover_paper::PaperSettings;
use hypercover_topology::Shape;
use serde::{Serialize, Serializer};

use self::number::{HowMany, Number};
use self::sections::{InputSettings, Tables};
use crate::{Algorithm, Decimal, Error, Problem};

pub(crate) use gap::Gap;
pub(crate) use relevance::ignored_settings;
pub use sections::{LogFormat, RunSettings, SelfLoops};
pub use span::Span;
pub use values::Config;

/// A constant, since a run of epochs must not depend on the machine.
const ISLANDS_WITH_EPOCHS: usize = 8;

impl Config {
    /// Reads a TOML file. Paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        file::read(path.as_ref())
    }

    /// Reads TOML text.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        file::parse(text, "the configuration")
    }

    /// Every setting with its value and meaning, as TOML that [`Config::from_toml`] accepts.
    pub fn to_toml(&self) -> String {
        render::toml(self)
    }

    /// Changes the setting `key`, such as `ga.population`. `value` is TOML; strings need no quotes.
    pub fn set(self, key: &str, value: &str) -> Result<Self, Error> {
        edit::set_text(&self, key, value).map_err(Error::Config)
    }

    /// What to look for. The default is [`Graph::problem`](crate::Graph::problem).
    pub fn problem(mut self, problem: Problem) -> Self {
        self.run.problem = Some(problem);
        self
    }

    /// How to search.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.run.algorithm = algorithm;
        self
    }

    /// When to stop. The default is 10 s, unless epochs or a stall end the run.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.run.time_limit = Some(Span(limit));
        self
    }

    /// A counted budget, which makes the result depend on the seed and the islands alone.
    pub fn epochs(mut self, epochs: u64) -> Self {
        self.run.epochs = Some(epochs);
        self
    }

    /// Stops once the solution is this good.
    pub fn target(self, size: usize) -> Self {
        self.target_weight(size)
    }

    /// The same for a graph with weights, where the target is a weight.
    pub fn target_weight(mut self, weight: impl Into<Decimal>) -> Self {
        self.run.target = Some(Number(weight.into()));
        self
    }

    /// Stops once the solution and the bound differ by no more than this size or weight.
    pub fn gap(mut self, difference: impl Into<Decimal>) -> Self {
        self.run.gap = Some(Gap::Absolute(Number(difference.into())));
        self
    }

    /// Stops once they differ by no more than so many per cent of the solution's size or weight.
    pub fn gap_percent(mut self, percent: impl Into<Decimal>) -> Self {
        self.run.gap = Some(Gap::Percent(percent.into()));
        self
    }

    /// Stops once the islands have found no better solution for this long.
    pub fn stall(mut self, patience: Duration) -> Self {
        self.run.stall = Some(Span(patience));
        self
    }

    /// Lists up to so many optimal solutions in [`Outcome::solutions`](crate::Outcome::solutions).
    /// With a target it lists those that reach it.
    pub fn solutions(mut self, most: u64) -> Self {
        self.run.solutions = Some(HowMany(most));
        self
    }

    /// Lists all of them.
    pub fn all_solutions(self) -> Self {
        self.solutions(HowMany::ALL.0)
    }

    /// Lists so many good solutions that are far apart.
    pub fn diverse(mut self, count: usize) -> Self {
        self.run.diverse = Some(count);
        self
    }

    /// Lets listed solutions be worse than the best by this size or weight. Only sets and cliques
    /// that cannot be extended are then listed, and covers that cannot be shrunk.
    pub fn within(mut self, difference: impl Into<Decimal>) -> Self {
        self.run.within = Some(Number(difference.into()));
        self
    }

    /// Counts the optimal solutions, and finds the vertices that are in all of them and in none.
    pub fn count(mut self) -> Self {
        self.run.count = true;
        self
    }

    /// The worker threads. The default is the cores that this process may use.
    pub fn threads(mut self, threads: usize) -> Self {
        self.run.threads = Some(threads);
        self
    }

    /// The islands. The default is one a thread, or 8 with epochs.
    pub fn islands(mut self, islands: usize) -> Self {
        self.run.islands = Some(islands);
        self
    }

    /// The seed. The default is random, and reported in the outcome.
    pub fn seed(mut self, seed: u64) -> Self {
        self.run.seed = Some(seed);
        self
    }

    /// Writes checkpoints to `path`, and goes on from the one that is there, if any.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        (self.run.checkpoint, self.run.resume) = (Some(path.into()), true);
        self
    }

    /// Writes the problem to `STEM.opb`, and a proof of the bound that VeriPB checks to `STEM.pbp`.
    pub fn certificate(mut self, stem: impl Into<PathBuf>) -> Self {
        self.run.certificate = Some(stem.into());
        self
    }

    #[doc(hidden)]
    pub fn settings(&self) -> &RunSettings {
        &self.run
    }

    #[doc(hidden)]
    pub fn settings_mut(&mut self) -> &mut RunSettings {
        &mut self.run
    }

    #[doc(hidden)]
    pub fn input(&self) -> &InputSettings {
        &self.tables.input
    }

    #[doc(hidden)]
    pub fn input_mut(&mut self) -> &mut InputSettings {
        &mut self.tables.input
    }

    /// Checks the ranges, which the typed methods do not.
    pub(crate) fn check(&self) -> Result<(), Error> {
        edit::check_ranges(self).map_err(Error::Config)
    }

    /// Checks the settings that depend on each other.
    #[doc(hidden)]
    pub fn check_together(&self) -> Result<(), Error> {
        let (run, topology) = (&self.run, &self.tables.topology);
        let islands = run.islands.unwrap_or(usize::MAX);
        let cause = if run.resume && run.checkpoint.is_none() {
            "`resume` needs a `checkpoint` file".into()
        } else if let Some(problem) = run.problem.filter(|&it| !run.output_format.suits(it)) {
            format!("`output_format` {} cannot hold a solution to {problem}", run.output_format)
        } else if run.solutions == Some(HowMany(0)) {
            "`solutions` must be at least 1".into()
        } else if run.solutions.is_some() && run.diverse.is_some() {
            "`solutions` and `diverse` exclude each other".into()
        } else if run.within.is_some() && !run.lists() {
            "`within` needs `solutions` or `diverse`".into()
        } else if run.within.as_ref().is_some_and(|within| within.0 < Decimal::default()) {
            "`within` is negative".into()
        } else if run.lists() && run.output_format != SolutionFormat::List {
            format!("`output_format` {} cannot hold several solutions", run.output_format)
        } else if (topology.shape == Some(Shape::Edges)) == topology.edges.is_empty() {
            "`topology.edges` and `topology.shape = \"edges\"` go together".into()
        } else if let Some(island) =
            topology.edges.iter().flatten().find(|&&island| island >= islands)
        {
            format!(
                "`topology.edges` names island {island}, but the {islands} islands \
                 are numbered from 0"
            )
        } else {
            return Ok(());
        };
        Err(Error::Config(cause))
    }

    #[doc(hidden)]
    pub fn read_options(&self) -> ReadOptions {
        let input = &self.tables.input;
        ReadOptions {
            format: input.format,
            expects_sets: false,
            encoding: input.encoding.unwrap_or_default(),
            columns: input.columns.clone().map(|columns| columns.0),
            header: input.header,
            separator: input.separator.map(|separator| separator.0),
            item_separator: input.item_separator.map(|separator| separator.0),
            missing: input.missing.clone(),
            conditions: input.r#where.clone().map_or(Vec::new(), |conditions| conditions.0),
            vertices: input.vertices.clone(),
            name_attribute: input.name_attribute.clone(),
            samples: input.samples.clone(),
            ignore_loops: input.self_loops == SelfLoops::Ignore,
            allow_missing_edges: input.allow_missing_edges,
            weighing: input.weighing(),
            weight_file: input.weight_file.clone(),
            weight_columns: input.weight_columns.clone().map(|columns| columns.0),
            weight_attribute: input.weight_attribute.clone(),
            default_weight: input.default_weight.clone().map(|weight| weight.0),
        }
    }

    pub(crate) fn paper_settings(&self) -> PaperSettings {
        let Tables { ga, hpga, climb, baseline, migration, topology, .. } = self.tables.clone();
        let has_links = topology
            .shape
            .is_some_and(|shape| !matches!(shape, Shape::Hypergamous | Shape::Isolated));
        PaperSettings {
            ga,
            hpga,
            climb,
            baseline,
            migration,
            migrates: has_links || self.run.algorithm == Algorithm::IslandGa,
        }
    }

    /// How the chosen algorithm links its islands.
    pub(crate) fn layout(&self) -> Layout {
        let method = self.run.algorithm.method();
        method.map_or(self.tables.auto.layout(), |method| method.layout(&self.paper_settings()))
    }

    /// The islands of a run on `threads`.
    #[doc(hidden)]
    pub fn islands_on(&self, threads: usize) -> usize {
        self.run.islands.unwrap_or(match self.run.epochs {
            _ if self.run.algorithm.is_serial() => 1,
            Some(_) => ISLANDS_WITH_EPOCHS,
            None => threads,
        })
    }

    /// A hash of all that saved islands depend on, besides the graph.
    pub(crate) fn island_key(&self) -> Digest {
        let tables = Tables { input: Default::default(), ..self.tables.clone() };
        hash(&(env!("CARGO_PKG_VERSION"), self.run.algorithm, self.run.seed, tables))
    }

    /// A hash of all that the ranks of a run must agree on.
    pub(crate) fn shared_key(&self) -> Digest {
        let RunSettings { problem, time_limit, epochs, target, gap, stall, islands, .. } =
            &self.run;
        hash(&(
            self.island_key(),
            problem,
            time_limit,
            epochs,
            target,
            gap,
            stall,
            islands,
            self.run.checkpoint.is_some(),
            self.run.certificate.is_some(),
            (self.run.solutions, self.run.diverse, self.run.count),
        ))
    }
}

fn hash(value: &impl Serialize) -> Digest {
    Digest::of(|hasher| hasher.list(&serde_json::to_vec(value).unwrap_or_default()))
}

/// The same keys and tables as in TOML, with `null` for what is unset.
impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Flat {
            #[serde(flatten)]
            run: RunSettings,
            #[serde(flatten)]
            tables: Tables,
        }
        // A path need not be Unicode, but JSON must be.
        let mut config = self.clone();
        config.paths().for_each(|path| *path = path.to_string_lossy().into_owned().into());
        Flat { run: config.run, tables: config.tables }.serialize(serializer)
    }
}
