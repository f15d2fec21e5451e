//! The flags of `sweep`.

use std::path::PathBuf;

use clap::Args;

use crate::flags;

#[derive(Args)]
pub struct Arguments {
    /// The graphs [default: the config's]
    #[arg(value_name = "GRAPH")]
    pub(super) graphs: Vec<PathBuf>,
    /// The thread counts [default: powers of two up to the cores]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(super) threads: Vec<u16>,
    /// How many seeds each setting gets
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub(super) seeds: u32,
    /// The folder for the results; the same command resumes in it, and a larger one extends it
    #[arg(long, value_name = "FOLDER")]
    pub(super) out: PathBuf,
    /// TOML with a list of values for each further setting to vary
    #[arg(long, value_name = "FILE")]
    pub(super) vary: Option<PathBuf>,
    /// Show only warnings on standard error
    #[arg(short, long)]
    pub(super) quiet: bool,
    /// Print the summary as JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) search: flags::Search,
    #[arg(skip)]
    pub(super) script: Option<Script>,
}

/// A script that runs the command, and through which a sweep starts its runs.
#[derive(Clone)]
pub struct Script {
    /// As it was named, since a virtual environment is lost when links are followed.
    pub interpreter: PathBuf,
    /// The script itself.
    pub path: PathBuf,
}
