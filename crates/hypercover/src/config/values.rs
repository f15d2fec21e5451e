//! The type that holds every setting.

use std::path::PathBuf;

use super::sections::{InputSettings, RunSettings, Tables};

/// Every setting of a run. `hypercover config` and [`Config::to_toml`] list them all.
///
/// The common ones have methods, and [`Config::set`] reaches any by its key. The keys `graph`,
/// `output`, `output_format`, `json_solution`, `log_file` and `log_format` are for the command line;
/// the library ignores them.
///
/// ```
/// use std::time::Duration;
/// use hypercover::{Algorithm, Config};
///
/// let config = Config::default()
///     .algorithm(Algorithm::IslandGa)
///     .time_limit(Duration::from_secs(60))
///     .set("topology.shape", "torus")?;
/// assert_eq!(Config::from_toml(&config.to_toml())?, config);
/// # Ok::<(), hypercover::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Config {
    pub(crate) run: RunSettings,
    pub(crate) tables: Tables,
}

impl Config {
    /// The files that are set.
    #[doc(hidden)]
    pub fn paths(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let RunSettings {
            graph,
            initial,
            include,
            exclude,
            output,
            certificate,
            checkpoint,
            log_file,
            ..
        } = &mut self.run;
        let InputSettings { weight_file, samples, vertices, .. } = &mut self.tables.input;
        let read = [graph, initial, include, exclude, weight_file, samples, vertices];
        read.into_iter().chain([output, certificate, checkpoint, log_file]).flatten()
    }
}
