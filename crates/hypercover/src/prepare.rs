//! Makes an algorithm ready for islands.

use hypercover_auto::Auto;
use hypercover_engine::island;
use hypercover_paper::Paper;
use hypercover_portfolio::{PresolveLimits, Remains};

use crate::Config;
use crate::form::CoverForm;

/// For `auto` this is where reductions and bounds run, and it also gives what they have left.
pub(crate) fn prepare(
    form: &CoverForm,
    config: &Config,
    seed: u64,
    allowance: PresolveLimits,
) -> (Box<dyn island::Algorithm + Send>, Option<Remains>) {
    if let Some(method) = config.run.algorithm.method() {
        return (Box::new(Paper::new(method, form.graph(), config.paper_settings(), seed)), None);
    }
    let auto = Auto::new(form.subject(), &config.tables.auto, &config.tables.migration, allowance);
    let remains = auto.remains();
    (Box::new(auto), Some(remains))
}
