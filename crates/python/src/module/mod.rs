//! `hypercover._native`. Its types are declared in `_native.pyi`.

mod config;
mod graph;
mod run;
mod tables;
mod waiting;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use hypercover_cli::Script;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        config::Config, graph::Graph, run::Ending, run::solve, tables::has_ends, tables::has_sets,
        tables::roles,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const WEIGHTS: [&str; 4] = hypercover_formats::WEIGHTS;

    /// Runs the `hypercover` command, which the script at `path` started, and gives its exit status.
    #[pyfunction]
    fn command(py: Python, interpreter: PathBuf, path: PathBuf, arguments: Vec<OsString>) -> u8 {
        let words = ["hypercover".into()].into_iter().chain(arguments);
        py.detach(|| hypercover_cli::run(words, Some(Script { interpreter, path })))
    }
}
