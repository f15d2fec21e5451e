//! What every parser is handed: the user's options, and a place for notes.

use std::collections::HashSet;
use std::path::PathBuf;

use hypercover_graph::{Decimal, Problem};

use crate::condition::Condition;
use crate::error::Fault;
use crate::format::Format;
use crate::packing::mps::Objective;
use crate::source::Encoding;

/// The user's answers to what a file leaves open.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The format, instead of detecting it.
    pub format: Option<Format>,
    /// Whether a table that does not say what it holds is one of choices and their items.
    pub expects_sets: bool,
    /// The encoding of text that has no byte order mark.
    pub encoding: Encoding,
    /// The columns of a table that hold an edge's ends, or a choice and its items, by heading or by
    /// number from 1. `3-` is the third and all after it.
    pub columns: Option<Vec<String>>,
    /// Whether the first row of a table or an edge list is no edge.
    pub header: Option<bool>,
    /// What parts the fields of a table; a space stands for any white space.
    pub separator: Option<u8>,
    /// What parts the items within a field.
    pub item_separator: Option<u8>,
    /// The word that stands for nothing. If it is given, no other does.
    pub missing: Option<String>,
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
    pub weight_columns: Option<Vec<String>>,
    /// The attribute or the column that holds the weights, if that is not `weight`.
    pub weight_attribute: Option<String>,
    /// For vertices without a readable weight.
    pub default_weight: Option<Decimal>,
}

/// What becomes of the weights in a graph's file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weighing {
    /// They are ignored.
    Ignored,
    /// They count if they are there, and must then be sound.
    #[default]
    IfPresent,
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

/// What a file says of its problem, beyond the graph.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    /// The problem that it states or implies.
    pub problem: Option<Problem>,
    /// The names of the vertices that must lie outside the cover.
    pub outside: Vec<String>,
    /// How the objective of an integer programme follows from a solution's weight.
    pub objective: Option<Objective>,
    /// Whether it has no other vertices than those of its pairs.
    pub has_only_pairs: bool,
}

/// What every parser is handed.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    pub options: &'a ReadOptions,
    /// Warnings, and the clauses of the sentence that says how the file was read.
    pub notes: Vec<String>,
    pub clauses: Vec<String>,
    pub statement: Statement,
    /// The choices that the conditions have dropped. No file beside the graph's brings them back.
    pub dropped: HashSet<String>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let (notes, clauses, statement, dropped) = Default::default();
        Self { options, notes, clauses, statement, dropped }
    }

    pub fn tell(&mut self, clause: impl Into<String>) {
        self.clauses.push(clause.into());
    }

    /// A warning is only ever news. What might be misread is refused.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn ignore(&mut self, extras: Extras) {
        if extras.has_directions {
            self.tell("an arc either way is an edge");
        }
        if extras.has_weights {
            self.tell("every edge counts, whatever its weight");
        }
    }

    /// Holds the edges `found` against those that `header` declares.
    pub fn count_edges(&mut self, header: &str, declared: u64, found: u64) -> Result<(), Fault> {
        let counts = format!("{declared} edges declared and {found} found");
        if found == declared {
        } else if 2 * found == declared {
            self.tell("the header counts both directions of each edge");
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
