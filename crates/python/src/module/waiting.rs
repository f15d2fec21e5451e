//! Waits for a job without the interpreter's lock, and turns its errors into exceptions.

use std::time::Duration;

use crossbeam_channel::Receiver;
use hypercover::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::job::Message;

/// Python's signal handlers run only between two waits.
const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// The next message, or what a signal handler raises before it comes.
pub fn next<E: Send, T: Send>(
    py: Python,
    job: &Receiver<Message<E, T>>,
) -> PyResult<Message<E, T>> {
    loop {
        py.check_signals()?;
        if let Ok(message) = py.detach(|| job.recv_timeout(LONGEST_WAIT)) {
            return Ok(message);
        }
    }
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(cause) | Error::Config(cause) | Error::Checkpoint(cause) => {
            PyValueError::new_err(cause)
        }
        other => PyRuntimeError::new_err(other.to_string()),
    }
}
