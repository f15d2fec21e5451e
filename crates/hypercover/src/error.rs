//! What can go wrong.

use std::any::Any;

use hypercover_formats::ReadError;

use crate::Outcome;

/// Why there is no result. The messages name the file, line and cause where there are such.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A graph or a solution cannot be read, or is not valid.
    #[error("{0}")]
    Input(String),
    /// A setting is unknown or out of range, or settings contradict each other.
    #[error("{0}")]
    Config(String),
    /// A checkpoint cannot be read or written, or belongs to another run.
    #[error("{0}")]
    Checkpoint(String),
    /// The run would not fit the machine, or its ranks disagree.
    #[error("{0}")]
    Refused(String),
    /// Something failed during the run. The best solution up to then is not lost.
    #[error("{cause}")]
    #[non_exhaustive]
    Failed {
        /// What failed: an island, the last checkpoint or the certificate.
        cause: String,
        /// The checked result.
        outcome: Box<Outcome>,
    },
    /// The solver's own solution did not pass the check.
    #[error("a solution failed its check, which is a bug in hypercover: {0}")]
    Unsound(String),
}

pub(crate) fn input(error: ReadError) -> Error {
    Error::Input(error.to_string())
}

/// What to tell of a `panic` that must not reach another language.
pub fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
    format!("a thread panicked, which is a bug in hypercover: {cause}")
}
