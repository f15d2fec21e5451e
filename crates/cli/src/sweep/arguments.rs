//! The flags of `sweep`, and the table of a config that stands for them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use hypercover::Config;
use hypercover_formats::Source;
use hypercover_graph::Shown;
use serde::Deserialize;

use super::variant::Variant;
use crate::flags::{self, Usage};
use crate::runner;

const USUAL_SEEDS: u32 = 5;
const MOST_SEEDS: u32 = 100_000;
const MOST_THREADS: u16 = 4096;

#[derive(Args)]
pub struct Arguments {
    /// The graphs [default: the config's]
    #[arg(value_name = "GRAPH")]
    graphs: Vec<PathBuf>,
    /// The thread counts [default: the config's, or powers of two up to the cores]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_THREADS)))]
    threads: Vec<u16>,
    /// How many seeds each setting gets [default: 5]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_SEEDS)))]
    seeds: Option<u32>,
    /// The folder for the results; the same command resumes in it, and a larger one extends it
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// TOML with a list of values for each further setting to vary
    #[arg(long, value_name = "FILE")]
    vary: Option<PathBuf>,
    /// Show only warnings on standard error
    #[arg(short, long)]
    pub(super) quiet: bool,
    /// Print the summary as JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    search: flags::Search,
}

/// The table `sweep` of a config.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Table {
    graphs: Vec<PathBuf>,
    threads: Vec<u16>,
    islands: Vec<usize>,
    seeds: Option<u32>,
    out: Option<PathBuf>,
    vary: toml::Table,
}

/// All that is asked for.
pub struct Study {
    pub graphs: Vec<PathBuf>,
    pub threads: Vec<usize>,
    /// The island counts of a simulated study.
    pub simulated: Vec<usize>,
    pub seeds: u32,
    pub out: PathBuf,
    pub variants: Vec<Variant>,
    /// The settings that all runs share.
    pub config: Config,
}

impl Arguments {
    /// The flags win over the config.
    pub(super) fn study(&self) -> Result<Study> {
        let mut config = self.search.config()?;
        let file = self.search.config.as_deref();
        let table = file.map_or(Ok(Table::default()), Table::read)?;
        let mut graphs = or(&self.graphs, table.graphs);
        runner::share(&mut config, &mut graphs, "sweep")?;
        let settings = config.settings_mut();
        let threads = Vec::from_iter(or(&self.threads, table.threads).into_iter().map(usize::from));
        let threads = or(&threads, settings.threads.take().into_iter().collect());
        let mut simulated = or(&self.search.islands, table.islands);
        match simulated[..] {
            [] => {}
            [_] => settings.islands = simulated.pop(),
            _ => settings.islands = None,
        }
        let (varied, source) = match &self.vary {
            Some(path) => (read_toml(path)?, Some(&**path)),
            None => (table.vary, file),
        };
        let variants = Variant::all(varied, &config)
            .with_context(|| source.map_or(String::new(), Path::shown))?;
        let need = "name a folder by --out, or by `out` in the config's table `sweep`";
        let out = self.out.clone().or(table.out).ok_or(Usage(need.into()))?;
        let seeds = self.seeds.or(table.seeds).unwrap_or(USUAL_SEEDS);
        Ok(Study { graphs, threads, simulated, seeds, out, variants, config })
    }
}

impl Table {
    /// Paths count from the file's folder.
    fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct File {
            #[serde(default)]
            sweep: Table,
        }
        let File { sweep: mut table } = read_toml(path)?;
        ensure!(
            table.seeds.is_none_or(|it| (1..=MOST_SEEDS).contains(&it))
                && table.threads.iter().all(|it| (1..=MOST_THREADS).contains(it)),
            "{}: a sweep has 1 to {MOST_SEEDS} seeds, and 1 to {MOST_THREADS} threads",
            path.shown()
        );
        let folder = path.parent().unwrap_or(Path::new(""));
        table.graphs.iter_mut().chain(&mut table.out).for_each(|it| *it = folder.join(&it));
        Ok(table)
    }
}

fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let source = Source::open(path).and_then(Source::into_utf8)?;
    toml::from_str(source.text()).with_context(|| path.shown())
}

fn or<T: Clone>(first: &[T], second: Vec<T>) -> Vec<T> {
    if first.is_empty() { second } else { first.to_vec() }
}
