//! What every parser is handed: the user's options, and a place for notes.

use std::path::PathBuf;

use hypercover_graph::Decimal;

use crate::condition::Condition;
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
    /// What a row of a table or an entry of a matrix must meet to be an edge.
    pub conditions: Vec<Condition>,
    /// The attribute that names a vertex, instead of the format's usual one.
    pub name_attribute: Option<String>,
    /// A PLINK sample file. Its people are vertices of a relatedness table too.
    pub samples: Option<PathBuf>,
    /// A list of the vertices. Those without edges are added, and others are dropped.
    pub vertices: Option<PathBuf>,
    /// Drop self-loops.
    pub ignore_loops: bool,
    /// Accept fewer edges than the header declares.
    pub allow_missing_edges: bool,
    /// What becomes of the weights in the graph's file.
    pub weighing: Weighing,
    /// A table of names and weights, to use instead.
    pub weight_file: Option<PathBuf>,
    /// Its two columns, by name or by number from 1.
    pub weight_columns: Option<[String; 2]>,
    /// The attribute or the column that holds the weights, if that is not `weight`.
    pub weight_attribute: Option<String>,
    /// For vertices without a readable weight.
    pub default_weight: Option<Decimal>,
}

/// What becomes of the weights in a graph's file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weighing {
    /// They are ignored, with a note.
    #[default]
    Ignored,
    /// They are read if they are there and sound.
    Kept,
    /// They must be there and sound.
    Required,
}

impl ReadOptions {
    /// Whether the user has said that each row is an edge, so that no evidence counts against it.
    pub(crate) fn is_layout_settled(&self) -> bool {
        self.format.is_some() || self.columns.is_some()
    }

    pub(crate) fn weight_name(&self) -> &str {
        self.weight_attribute.as_deref().unwrap_or("weight")
    }
}

/// What a file says of its edges beyond their ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras {
    pub has_directions: bool,
    pub has_weights: bool,
}

/// What every parser is handed.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    pub options: &'a ReadOptions,
    /// Warnings, and the clauses of the sentence that says how the file was read.
    pub notes: Vec<String>,
    pub clauses: Vec<String>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, notes: Vec::new(), clauses: Vec::new() }
    }

    pub fn tell(&mut self, clause: impl Into<String>) {
        self.clauses.push(clause.into());
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn ignore(&mut self, extras: Extras) {
        if extras.has_directions {
            self.note("directions are ignored: an arc either way is an edge");
        }
        if extras.has_weights {
            self.note("edge weights are ignored: every edge counts, whatever its weight");
        }
    }

    pub fn ignore_unknown(&mut self, entries: u64) {
        if entries > 0 {
            self.note(format!("entries that are missing or infinite are no edges: {entries}"));
        }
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
