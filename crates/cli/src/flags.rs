//! The flags that stand for settings. The configuration checks their values, as it does a file's.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValue, TypedValueParser};
use hypercover::{Algorithm, Config, Graph, Problem};
use hypercover_formats::solution::SolutionFormat;
use hypercover_formats::{Format, Weighing};

/// Bad usage, which exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// A parser for one of `words`, which also tells the help and the shell's completion of them.
pub fn one_of<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    clap::builder::PossibleValuesParser::new(words.iter().map(|&word| PossibleValue::new(word)))
        .try_map(|word| word.parse::<T>())
}

/// Sets `key` to the value of `flag`, if that was given.
pub fn apply(
    config: Config,
    flag: &str,
    key: &str,
    value: Option<impl ToString>,
) -> Result<Config> {
    let Some(value) = value else { return Ok(config) };
    Ok(config.set(key, &value.to_string()).map_err(|error| Usage(format!("--{flag}: {error}")))?)
}

#[derive(Args)]
#[command(next_help_heading = "Reading the graph")]
pub struct Input {
    /// The graph's format [default: detected]
    #[arg(long, value_parser = one_of::<Format>(Format::WORDS))]
    format: Option<Format>,
    /// The text's encoding, such as windows-1252 [default: UTF-8, or what a byte order mark says]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The columns of a table that hold the ends, or a choice and its items, by name or number; 3- is
    /// the third and all after it
    #[arg(long, value_name = "FROM,TO")]
    columns: Option<String>,
    /// Whether the first row is a header [default: detected]
    #[arg(long, value_name = "yes|no")]
    #[arg(value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// What parts a table's fields: one character, tab or space [default: detected]
    #[arg(long, value_name = "CHARACTER")]
    separator: Option<String>,
    /// What parts the items within a field [default: detected]
    #[arg(long, value_name = "CHARACTER")]
    item_separator: Option<String>,
    /// The word that stands for nothing in a table, such as NA; with '' every word is a name
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    missing: Option<String>,
    /// Only the rows or entries that meet this are edges; also >=, <, <=, ==, != and abs(COLUMN).
    /// If it is repeated, all must hold
    #[arg(long = "where", value_name = "COLUMN>NUMBER")]
    conditions: Vec<String>,
    /// A list of the vertices, also those without edges; others are dropped with their edges
    #[arg(long, value_name = "FILE")]
    vertices: Option<PathBuf>,
    /// The attribute that names a vertex, such as label or id [default: the format's own]
    #[arg(long, value_name = "NAME")]
    name_attribute: Option<String>,
    /// Add the people of a PLINK .fam or .psam file to a table of related pairs
    #[arg(long, value_name = "FILE")]
    samples: Option<PathBuf>,
    /// Whether a self-loop forces its vertex into the cover [default: force]
    #[arg(long, value_name = "MEANING", value_parser = ["force", "ignore"])]
    self_loops: Option<String>,
    /// Accept fewer edges than the header declares
    #[arg(long)]
    allow_missing_edges: bool,
    /// Demand vertex weights in the graph's file [default: they count if they are there]
    #[arg(long)]
    weighted: bool,
    /// Ignore the vertex weights in the graph's file
    #[arg(long, conflicts_with_all = ["weighted", "weight_attribute"])]
    unweighted: bool,
    /// Take the weights from rows of name and weight instead
    #[arg(long, value_name = "TABLE")]
    weight_file: Option<PathBuf>,
    /// The two columns of that table, by name or number [default: detected]
    #[arg(long, value_name = "NAME,WEIGHT")]
    weight_columns: Option<String>,
    /// The vertex attribute that holds the weights [default: weight]
    #[arg(long, value_name = "NAME")]
    weight_attribute: Option<String>,
    /// The weight of vertices without a readable one [default: those are an error]
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true)]
    default_weight: Option<String>,
}

/// What `solve`, `sweep` and `verify` share.
#[derive(Args)]
pub struct Constraints {
    /// A list of vertices that the solution must hold
    #[arg(long, value_name = "FILE")]
    include: Option<PathBuf>,
    /// A list of vertices that the solution must not hold
    #[arg(long, value_name = "FILE")]
    exclude: Option<PathBuf>,
}

impl Constraints {
    pub fn apply(&self, config: &mut Config) {
        override_path(&mut config.settings_mut().include, &self.include);
        override_path(&mut config.settings_mut().exclude, &self.exclude);
    }
}

impl Input {
    pub fn apply(&self, mut config: Config) -> Result<Config> {
        config = apply(config, "format", "input.format", self.format)?;
        config = apply(config, "encoding", "input.encoding", self.encoding.as_ref())?;
        config =
            apply(config, "item-separator", "input.item_separator", self.item_separator.as_ref())?;
        if let Some(word) = &self.missing {
            config.input_mut().missing = Some(word.clone());
        }
        config = apply(config, "columns", "input.columns", self.columns.as_ref())?;
        config = apply(config, "header", "input.header", self.header)?;
        config = apply(config, "separator", "input.separator", self.separator.as_ref())?;
        let conditions =
            self.conditions.first().map(|_| toml::Value::from(self.conditions.clone()));
        config = apply(config, "where", "input.where", conditions)?;
        override_path(&mut config.input_mut().vertices, &self.vertices);
        config =
            apply(config, "name-attribute", "input.name_attribute", self.name_attribute.as_ref())?;
        override_path(&mut config.input_mut().samples, &self.samples);
        config = apply(config, "self-loops", "input.self_loops", self.self_loops.as_ref())?;
        config = apply(
            config,
            "allow-missing-edges",
            "input.allow_missing_edges",
            self.allow_missing_edges.then_some(true),
        )?;
        config = apply(
            config,
            "weighted",
            "input.weighted",
            (self.weighted || self.unweighted).then_some(self.weighted),
        )?;
        config =
            apply(config, "weight-columns", "input.weight_columns", self.weight_columns.as_ref())?;
        config = apply(
            config,
            "weight-attribute",
            "input.weight_attribute",
            self.weight_attribute.as_ref(),
        )?;
        config =
            apply(config, "default-weight", "input.default_weight", self.default_weight.as_ref())?;
        override_path(&mut config.input_mut().weight_file, &self.weight_file);
        let input = config.input();
        if self.default_weight.is_some() && input.weighing() == Weighing::Ignored {
            return Err(Usage("--default-weight needs weights that count".into()).into());
        } else if self.weight_columns.is_some() && input.weight_file.is_none() {
            return Err(Usage("--weight-columns needs --weight-file".into()).into());
        }
        Ok(config)
    }
}

/// What `solve` and `batch` share: what they write of the solutions.
#[derive(Args)]
pub struct Answers {
    /// How to write the solution [default: list]
    #[arg(long, value_name = "FORMAT")]
    #[arg(value_parser = one_of::<SolutionFormat>(SolutionFormat::WORDS))]
    output_format: Option<SolutionFormat>,
    /// List so many optimal solutions in the output, a line each; with --target, those that reach it
    #[arg(long, value_name = "N|all")]
    solutions: Option<String>,
    /// List so many good solutions that are far apart
    #[arg(long, value_name = "N")]
    diverse: Option<usize>,
    /// List solutions that are up to this much worse than the best too
    #[arg(long, value_name = "SIZE", allow_negative_numbers = true)]
    within: Option<String>,
    /// Count the optimal solutions, and find the vertices that are in all of them and in none
    #[arg(long)]
    count: bool,
}

impl Answers {
    pub fn apply(&self, mut config: Config) -> Result<Config> {
        config = apply(config, "solutions", "solutions", self.solutions.as_ref())?;
        config = apply(config, "diverse", "diverse", self.diverse)?;
        config = apply(config, "within", "within", self.within.as_ref())?;
        config = apply(config, "count", "count", self.count.then_some(true))?;
        apply(config, "output-format", "output_format", self.output_format)
    }
}

/// What `solve`, `batch` and `sweep` share.
#[derive(Args)]
#[command(next_help_heading = "Searching")]
pub struct Search {
    /// What to look for [default: what the input states or implies, and else a cover]
    #[arg(long, value_parser = one_of::<Problem>(Problem::WORDS))]
    problem: Option<Problem>,
    /// How to search [default: auto]
    #[arg(long, value_name = "NAME", value_parser = one_of::<Algorithm>(Algorithm::WORDS))]
    algorithm: Option<Algorithm>,
    /// Settings in TOML; flags win over the file
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Any setting that `hypercover config` lists, such as topology.shape=torus
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// 10, 2.5, 90s or 12h, from process start [default: 10 s, or none with --epochs or --stall]
    #[arg(long, value_name = "DURATION")]
    time_limit: Option<String>,
    /// A counted budget, which makes the run reproducible
    #[arg(long, value_name = "N")]
    epochs: Option<u64>,
    /// Stop once the solution is this good: a size, or with weights a weight
    #[arg(long, value_name = "SIZE", allow_negative_numbers = true)]
    target: Option<String>,
    /// Stop once the solution and the bound are this close: 3, or 0.5%
    #[arg(long, value_name = "GAP", allow_hyphen_values = true)]
    gap: Option<String>,
    /// Stop after this long without a better solution
    #[arg(long, value_name = "DURATION")]
    stall: Option<String>,
    /// The islands; a sweep takes a list, and simulates a core for each [default: one a thread;
    /// 8 with --epochs]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    pub islands: Vec<usize>,
    /// The source of all randomness [default: random, and reported; a sweep counts up from 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Keep each worker on one core, which no other pinned run has
    #[arg(long)]
    pin: bool,
    /// Start from this solution
    #[arg(long, value_name = "FILE")]
    initial: Option<PathBuf>,
    #[command(flatten)]
    constraints: Constraints,
    #[command(flatten)]
    input: Input,
}

impl Search {
    /// Refuses a flag that turns out not to suit `graph`.
    pub fn check_against(&self, graph: &Graph, config: &Config) -> Result<()> {
        if self.target.is_some() && graph.weights().is_none() {
            config.settings().check_target_is_size().map_err(Usage)?;
        }
        if self.config.is_none()
            && config.settings().problem.is_none()
            && graph.problem() == Problem::Cover
        {
            let checked = config.clone().problem(Problem::Cover).check_together();
            checked.map_err(|error| Usage(error.to_string()))?;
        }
        Ok(())
    }

    /// The defaults, then the file, then the flags.
    pub fn config(&self) -> Result<Config> {
        let mut config = self.config.as_ref().map_or(Ok(Config::default()), Config::read)?;
        for assignment in &self.set {
            let (key, value) = assignment
                .split_once('=')
                .ok_or_else(|| Usage(format!("--set: expected KEY=VALUE, found `{assignment}`")))?;
            config = apply(config, "set", key, Some(value))?;
        }
        config = apply(config, "problem", "problem", self.problem)?;
        config = apply(config, "algorithm", "algorithm", self.algorithm)?;
        config = apply(config, "time-limit", "time_limit", self.time_limit.as_ref())?;
        config = apply(config, "epochs", "epochs", self.epochs)?;
        config = apply(config, "target", "target", self.target.as_ref())?;
        config = apply(config, "gap", "gap", self.gap.as_ref())?;
        config = apply(config, "stall", "stall", self.stall.as_ref())?;
        for islands in &self.islands {
            config = apply(config, "islands", "islands", Some(islands))?;
        }
        config = apply(config, "seed", "seed", self.seed)?;
        config = apply(config, "pin", "pin", self.pin.then_some(true))?;
        config = self.input.apply(config)?;
        override_path(&mut config.settings_mut().initial, &self.initial);
        self.constraints.apply(&mut config);
        Ok(config)
    }
}

/// Paths do not go through the configuration's text, as they need not be Unicode.
pub fn override_path(setting: &mut Option<PathBuf>, flag: &Option<PathBuf>) {
    *setting = flag.clone().or(setting.take());
}
