//! The warnings of a run, which go to its log and into its summary.

use std::sync::{Arc, Mutex};

use crate::internal::event;

/// A handle to them that any thread may add to.
#[derive(Clone, Default)]
pub struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    /// Logs `text`, and keeps it.
    pub fn warn(&self, text: impl Into<String>) {
        let text = text.into();
        event!(WARN, "warning", "{text}");
        self.keep(text);
    }

    /// Keeps a `text` that has been logged. One that comes again is kept once.
    pub(crate) fn keep(&self, text: String) {
        let mut all = self.0.lock().unwrap_or_else(|poison| poison.into_inner());
        if !all.contains(&text) {
            all.push(text);
        }
    }

    /// Those so far.
    pub fn all(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(|poison| poison.into_inner()).clone()
    }
}
