//! What every parser is handed: the user's options, and a place for notes.

use crate::error::Fault;
use crate::format::Format;

/// The user's answers to what a file leaves open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format, instead of detecting it.
    pub format: Option<Format>,
    /// The two columns of a table that hold an edge's ends, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    /// Whether the first row of a table or an edge list is no edge.
    pub header: Option<bool>,
    /// What parts the fields of a table; a space stands for any white space.
    pub separator: Option<u8>,
    /// Drop self-loops.
    pub ignore_loops: bool,
    /// Accept fewer edges than the header declares.
    pub allow_missing_edges: bool,
}

/// What every parser is handed.
pub(crate) struct Reader<'a> {
    pub options: &'a ReadOptions,
    pub notes: Vec<String>,
}

impl Reader<'_> {
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn note_weights(&mut self) {
        self.note("vertex weights are ignored: every vertex counts 1");
    }

    /// Holds the edges `found` against those that `header` declares.
    pub fn count_edges(&mut self, header: &str, declared: u64, found: u64) -> Result<(), Fault> {
        let counts = format!("{declared} edges declared and {found} found");
        if found == declared {
        } else if 2 * found == declared {
            self.note(format!("{counts}: the header was taken to count both directions"));
        } else if found > declared || self.options.allow_missing_edges {
            self.note(format!("{counts}: all that were found are used"));
        } else {
            return Err(Fault::at(
                header,
                format!(
                    "{counts}; the file may be cut short (--allow-missing-edges reads it anyway)"
                ),
            ));
        }
        Ok(())
    }
}
