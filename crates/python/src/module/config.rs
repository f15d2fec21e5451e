//! The settings of a run.

use std::path::PathBuf;

use hypercover::internal::SelfLoops;
use pyo3::prelude::*;

use super::waiting::exception;

#[pyclass(frozen, module = "hypercover._native")]
pub struct Config(pub hypercover::Config);

#[pymethods]
impl Config {
    /// Those of `file`, and then each of `settings` as the command line's `--set` takes it.
    #[new]
    fn new(file: Option<PathBuf>, settings: Vec<(String, String)>) -> PyResult<Self> {
        let read = file.map(hypercover::Config::read).transpose().map_err(exception)?;
        let mut config = read.unwrap_or_default();
        for (key, value) in &settings {
            config = config.set(key, value).map_err(exception)?;
        }
        Ok(Self(config))
    }

    /// The seconds and the epochs after which the run ends.
    fn limits(&self) -> (Option<f64>, Option<u64>) {
        let run = self.0.settings();
        (run.effective_time_limit().map(|limit| limit.as_secs_f64()), run.epochs)
    }

    /// Whether files of vertices are read or written, which go by the vertices' names.
    fn needs_names(&self) -> bool {
        let run = self.0.settings();
        [&run.initial, &run.include, &run.exclude, &run.certificate]
            .into_iter()
            .any(Option::is_some)
    }

    /// The settings that were given in vain. A graph that `is_converted` already takes none.
    fn unheeded(&self, reads_file: bool, is_converted: bool) -> Vec<&'static str> {
        let (run, mut input) = (self.0.settings(), self.0.input().clone());
        if !is_converted {
            input.self_loops = SelfLoops::Force;
        }
        let causes = [
            ("graph", run.graph.is_some()),
            ("output", run.output.is_some()),
            ("log_file", run.log_file.is_some()),
            ("input", !reads_file && input != Default::default()),
        ];
        causes.into_iter().filter_map(|(key, is_given)| is_given.then_some(key)).collect()
    }
}
