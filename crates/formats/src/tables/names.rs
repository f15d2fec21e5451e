//! Numbers the vertices of a table, whose names other programs may have spelt in their own way.

use std::collections::HashMap;
use std::ops::Range;

use hypercover_graph::{Instance, Names, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::reader::ReadOptions;
use crate::register::{Register, ensure_room_for_names, plain_spelling};
use crate::scan::is_digits;
use crate::values::is_missing;

pub(super) struct Vertices {
    /// By their plain spelling.
    register: Register,
    /// How those that first came in another spelling were written.
    spellings: HashMap<Vertex, String>,
    has_plain_numbers: bool,
    /// Whether the user has said which word stands for nothing.
    knows_missing: bool,
}

impl Vertices {
    pub fn new(options: &ReadOptions) -> Self {
        let (register, spellings, has_plain_numbers) = Default::default();
        Self { register, spellings, has_plain_numbers, knows_missing: options.missing.is_some() }
    }

    /// The vertex of a `name` that stands at `place`.
    pub fn of(&mut self, place: &str, name: &str) -> Result<Vertex, Fault> {
        let plain = plain_spelling(name);
        self.has_plain_numbers = self.has_plain_numbers || is_digits(name);
        if let Some(v) = self.register.get(&plain) {
            return Ok(v);
        } else if !self.knows_missing && !name.is_empty() {
            ensure_something(place, name)?;
        }
        let v = self.register.checked(place, &plain)?;
        self.spellings.extend((plain != name).then(|| (v, name.into())));
        Ok(v)
    }

    /// Adds a name for each of `numbers`, which a header declares.
    pub fn declare(&mut self, prefix: &str, numbers: Range<u64>) -> Result<(), String> {
        ensure_room_for_names(numbers.end - numbers.start)?;
        numbers.for_each(|number| _ = self.register.vertex(&format!("{prefix}{number}")));
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.register.len()
    }

    /// One missing value makes pandas write `.0` after the numbers of a column, so that is dropped
    /// where other numbers lack it.
    pub fn into_texts(self) -> Vec<String> {
        let mut texts = self.register.into_texts();
        if !self.has_plain_numbers || !texts.iter().all(|text| is_digits(text)) {
            self.spellings.into_iter().for_each(|(v, name)| texts[v as usize] = name);
        }
        texts
    }

    pub fn into_instance(self, edges: &[(Vertex, Vertex)]) -> Result<Instance, Fault> {
        limits::ensure_size(self.len() as u64, edges.len() as u64)?;
        Ok(Instance::from_edges(self.len(), edges, Names::Texts(self.into_texts())))
    }
}

/// Whether programs write `name` for a missing value. None writes `Nan` or `Na` so.
pub(super) fn may_be_nothing(name: &str) -> bool {
    is_missing(name) && !["", "Nan", "Na"].contains(&name)
}

/// Refuses a name that may as well stand for nothing.
pub(super) fn ensure_something(place: &str, name: &str) -> Result<(), Fault> {
    if !may_be_nothing(name) {
        return Ok(());
    }
    let cause = format!(
        "{} may be a name or stand for nothing; pass --missing '{name}' if it is nothing, or \
         --missing '' if it is a name",
        quoted(name)
    );
    Err(Fault::at(place, cause))
}
