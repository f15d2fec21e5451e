//! The `generate` command.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use hypercover_formats::Format;
use hypercover_graph::{Instance, Rng, generate};
use rand::{RngExt, SeedableRng};

use crate::flags::{Usage, one_of};

#[derive(Args)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
pub struct Generate {
    #[command(subcommand)]
    family: Family,
    /// The file to write; - for standard output
    #[arg(short, long, global = true, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The format to write [default: by the extension; dimacs on standard output]
    #[arg(long, global = true, value_name = "FORMAT")]
    #[arg(value_parser = one_of::<Format>(Format::WORDS))]
    to: Option<Format>,
    /// The seed of the random families
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Give each vertex a random whole weight in this range, such as 1..200
    #[arg(long, global = true, value_name = "LOW..HIGH")]
    #[arg(value_parser = range, allow_hyphen_values = true)]
    weights: Option<RangeInclusive<i64>>,
}

fn range(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let ends =
        text.split_once("..").and_then(|(low, high)| Some(low.parse().ok()?..=high.parse().ok()?));
    ends.filter(|range| !range.is_empty())
        .ok_or("expected two whole numbers, the lower first, as in 1..200")
}

#[derive(Subcommand)]
enum Family {
    /// The DIMACS Keller graph, for cliques
    Keller {
        /// From 2 to 7
        dimension: u32,
    },
    /// The MANN graph of a Steiner triple system, for cliques
    Mann {
        /// 3, 9, 27, 81 or 243
        points: u32,
    },
    /// Bäck and Khuri's two rows, for independent sets
    Misp {
        /// An even number
        vertices: u32,
    },
    /// A uniformly random graph
    Gnm {
        /// The number of vertices
        vertices: u32,
        /// The number of edges
        edges: u64,
    },
    /// Model RB, whose largest independent set has one vertex of each clique
    Planted {
        /// The number of cliques
        cliques: u32,
        /// The vertices in each [default: CLIQUES^0.8]
        size: Option<u32>,
    },
}

impl Generate {
    pub fn run(self) -> Result<()> {
        let (format, rng) =
            (super::format_for(&self.output, self.to)?, &mut Rng::seed_from_u64(self.seed));
        let graph = match self.family {
            Family::Keller { dimension } => generate::keller(dimension),
            Family::Mann { points } => generate::mann(points),
            Family::Misp { vertices } => generate::misp(vertices),
            Family::Gnm { vertices, edges } => generate::gnm(vertices, edges, rng),
            Family::Planted { cliques, size } => generate::planted(cliques, size, rng),
        };
        let mut instance = Instance::from(graph.map_err(Usage)?);
        instance.weights = self.weights.map(|range| {
            instance.graph.vertices().map(|_| rng.random_range(range.clone()).into()).collect()
        });
        super::write(&instance, format, &self.output)
    }
}
