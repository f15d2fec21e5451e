//! The `hypercover` command, for its binary and for the Python package. Any release may change this
//! interface; programs should use the `hypercover` crate.

mod batch;
mod events;
mod figures;
mod flags;
mod graphs;
mod logging;
mod panel;
mod report;
mod runner;
mod solve;
mod status;
mod streams;
mod subsolvers;
mod sweep;
mod tables;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Context;
use clap::{CommandFactory, Parser};
use hypercover::Config;
use hypercover_graph::Shown;

use crate::flags::Usage;
pub use crate::runner::Script;

/// Minimum vertex cover, maximum independent set and maximum clique on islands.
#[derive(Parser)]
#[command(name = "hypercover", version, arg_required_else_help = true)]
enum Command {
    /// Search for a solution
    Solve(solve::Arguments),
    /// Say how a run stands, by its JSON log
    Status(status::Arguments),
    /// Solve many graphs, and keep the files of each
    Batch(batch::Arguments),
    /// Check a solution against a graph
    Verify(graphs::Verify),
    /// Describe a graph
    Info(graphs::Info),
    /// Write a graph in another format, or a problem on it for a MIP or MaxSAT solver
    Convert(graphs::Convert),
    /// Write a graph of a known family
    Generate(graphs::Generate),
    /// Print every setting with its default and meaning, as TOML
    Config,
    /// List the techniques of the default algorithm
    Subsolvers(subsolvers::Arguments),
    /// Run graphs x settings x thread counts x seeds for a study
    Sweep(sweep::Arguments),
    /// Plot a JSON log or a sweep folder as one HTML file, or as figures for a paper
    Report(report::Arguments),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write a manual page for each command
    ManPages {
        /// The folder for them
        folder: PathBuf,
    },
}

/// Runs the command line `words`, once in a process, and gives the exit status. `script` is what
/// has called, unless this executable is the command.
pub fn run(words: impl IntoIterator<Item = OsString>, script: Option<Script>) -> u8 {
    let started = Instant::now();
    let result = match Command::parse_from(words) {
        Command::Solve(arguments) => arguments.run(started),
        Command::Verify(arguments) => arguments.run(),
        Command::Info(arguments) => arguments.run(),
        Command::Convert(arguments) => arguments.run(),
        Command::Generate(arguments) => arguments.run(),
        Command::Config => streams::print(Config::default().to_toml()),
        Command::Subsolvers(arguments) => arguments.run(),
        Command::Sweep(arguments) => arguments.run(script),
        Command::Batch(arguments) => arguments.run(started, script),
        Command::Status(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "hypercover", &mut script);
            streams::print(script)
        }
        Command::ManPages { folder } => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Command::command(), &folder))
            .with_context(|| format!("cannot write to {}", folder.shown())),
    };
    let Err(error) = result else { return 0 };
    streams::tell(format_args!("error: {error:#}"));
    if error.is::<Usage>() { 2 } else { 1 }
}
