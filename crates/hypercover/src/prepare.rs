//! Makes an algorithm ready for islands.

use hypercover_auto::{Auto, PresolveLimits};
use hypercover_engine::island;
use hypercover_paper::Paper;

use crate::Config;
use crate::form::CoverForm;

/// For `auto` this is where reductions and bounds run.
pub(crate) fn prepare(
    form: &CoverForm,
    config: &Config,
    seed: u64,
    allowance: PresolveLimits,
) -> Box<dyn island::Algorithm + Send> {
    match config.run.algorithm.method() {
        Some(method) => Box::new(Paper::new(method, form.graph(), config.paper_settings(), seed)),
        None => Box::new(Auto::new(
            form.subject(),
            config.tables.auto.clone(),
            config.tables.migration.clone(),
            allowance,
        )),
    }
}
