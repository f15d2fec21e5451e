//! `convert`: writes a graph in another format, or a problem on it for a general solver.

use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;
use hypercover::Problem;
use hypercover_formats::{Format, Programme, ProgrammeFormat};
use hypercover_graph::{Shown, limits};
use hypercover_reduce::EdgeCover;

use super::{expanded, format_for, read, write};
use crate::flags::{Input, Usage, one_of};
use crate::streams;

#[derive(Args)]
pub struct Convert {
    /// The graph; - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The file to write, compressed if it ends in .gz, .bz2, .xz or .zst; - for standard output
    #[arg(value_name = "OUT")]
    destination: PathBuf,
    /// The format to write [default: by the extension]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Target>(Target::words()))]
    to: Option<Target>,
    /// What an lp, mps or wcnf file asks for [default: as for solve]
    #[arg(long, value_parser = one_of::<Problem>(Problem::WORDS))]
    problem: Option<Problem>,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy)]
enum Target {
    Graph(Format),
    Programme(ProgrammeFormat),
}

impl Target {
    fn words() -> &'static [&'static str] {
        let graphs = Format::WORDS.iter().filter(|word| !ProgrammeFormat::WORDS.contains(word));
        Vec::from_iter(graphs.chain(ProgrammeFormat::WORDS).copied()).leak()
    }
}

impl FromStr for Target {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        word.parse().map(Self::Programme).or_else(|_| word.parse().map(Self::Graph))
    }
}

impl Convert {
    pub fn run(self) -> Result<()> {
        let named = ProgrammeFormat::of_path(&self.destination).map(Target::Programme);
        let target = match self.to.or(named) {
            Some(target) => target,
            None => Target::Graph(format_for(&self.destination, None)?),
        };
        streams::ensure_apart(("output", &self.destination), ("input", &self.source))?;
        match target {
            Target::Programme(format) => self.write_programme(format),
            Target::Graph(format) if self.problem.is_some() => {
                Err(Usage(format!("--problem needs lp, mps or wcnf, but the output is {format}"))
                    .into())
            }
            Target::Graph(format) => {
                let loaded = read(&self.source, &self.input)?;
                let fixed = loaded.fixed_outside()?.len();
                ensure!(
                    fixed == 0,
                    "{format} cannot hold the {fixed} variables that the model fixes"
                );
                write(loaded.instance(), format, &self.destination)
            }
        }
    }

    fn write_programme(&self, format: ProgrammeFormat) -> Result<()> {
        let loaded = read(&self.source, &self.input)?;
        let problem = self.problem.unwrap_or(loaded.problem());
        let instance = loaded.instance();
        let groups = if problem == Problem::Clique {
            let graph = expanded(instance)?;
            limits::ensure_complement(&graph).map_err(|cause| {
                anyhow!("the rows of a clique problem come from the complement, but {cause}")
            })?;
            EdgeCover::groups_of(&graph.complement())
        } else {
            instance.groups.clone().unwrap_or_else(|| EdgeCover::groups_of(&instance.graph))
        };
        let rows = groups.members().iter().filter(|group| group.len() > 1);
        let bytes = Programme::new(instance, problem, rows, &loaded.fixed_outside()?)
            .write(format, &self.destination)
            .with_context(|| format!("cannot write {}", self.destination.shown()))?;
        streams::write(&self.destination, &bytes)
    }
}
