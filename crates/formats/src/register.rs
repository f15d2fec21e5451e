//! Gives names their vertex numbers.

use std::borrow::Cow;
use std::collections::HashMap;

use hypercover_graph::{Decimal, Instance, Names, Vertex, limits};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::scan::is_digits;

/// Numbers texts in the order in which they first appear.
#[derive(Default)]
pub(crate) struct Register(HashMap<String, Vertex>);

impl Register {
    pub fn vertex(&mut self, name: &str) -> Vertex {
        self.get(name).unwrap_or_else(|| {
            let next = self.0.len() as Vertex;
            self.0.insert(name.to_owned(), next);
            next
        })
    }

    /// The same for a name that stands at `place` in a file.
    pub fn checked(&mut self, place: &str, name: &str) -> Result<Vertex, Fault> {
        ensure_name(place, name).map(|()| self.vertex(name))
    }

    pub fn get(&self, name: &str) -> Option<Vertex> {
        self.0.get(name).copied()
    }

    /// The text of `vertex`. It searches, so it is for messages only.
    pub fn text(&self, vertex: Vertex) -> &str {
        self.0.iter().find(|&(_, &v)| v == vertex).map_or("", |(text, _)| text)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The graph with these names and `edges`.
    pub fn into_instance(self, edges: &[(Vertex, Vertex)]) -> Result<Instance, Fault> {
        limits::ensure_size(self.len() as u64, edges.len() as u64)?;
        Ok(Instance::from_edges(self.len(), edges, Names::Texts(self.into_texts())))
    }

    pub fn into_texts(self) -> Vec<String> {
        let mut texts = vec![String::new(); self.0.len()];
        for (name, v) in self.0 {
            texts[v as usize] = name;
        }
        texts
    }
}

/// `name` without what other programs add to it: the `.0` of a number that has been through floats,
/// and accents that stand apart from their letters.
pub(crate) fn plain_spelling(name: &str) -> Cow<'_, str> {
    if !name.is_ascii() {
        return if is_nfc(name) { name.into() } else { String::from_iter(name.nfc()).into() };
    }
    let whole = name.trim_end_matches('0').strip_suffix('.').filter(|_| name.ends_with('0'));
    whole.filter(|whole| is_digits(whole)).unwrap_or(name).into()
}

/// Refuses a name that could not stand on a line of a solution.
pub(crate) fn ensure_name(place: &str, name: &str) -> Result<(), Fault> {
    if name.trim().is_empty() || name.contains(['\n', '\r', '\0']) {
        return Err(Fault::at(
            place,
            format!("the vertex name {} is blank or holds a line break", quoted(name)),
        ));
    }
    Ok(())
}

/// A short file may declare many vertices, and a name takes far more than a bare vertex does.
pub(crate) fn ensure_room_for_names(vertices: u64) -> Result<(), String> {
    const BYTES_A_NAME: u64 = 256;
    limits::ensure_size(vertices, 0)?;
    hypercover_memory::ensure_memory(
        vertices * BYTES_A_NAME,
        &format!("the names of {vertices} vertices"),
    )
}

impl Reader<'_> {
    /// Warns of two `names` that a spreadsheet may have spelt in two ways. `what` they name.
    pub fn note_twins<'a>(&mut self, names: impl IntoIterator<Item = &'a String>, what: &str) {
        let mut seen = HashMap::new();
        let key = |name: &str| match name.parse::<f64>() {
            Ok(number) if number.abs() < 1e15 => number.to_string(),
            _ => name.trim().trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect(),
        };
        let twins = names.into_iter().find_map(|name| Some([seen.insert(key(name), name)?, name]));
        if let Some([a, b]) = twins.map(|twins| twins.map(|name| quoted(name))) {
            self.note(format!("{a} and {b} are two {what}: names are compared as text"));
        }
    }
}

/// Looks vertices up by name, also as another program may have respelt it. A table that has been
/// through floats calls vertex 7 `7.0`, and one from another system may compose accents differently.
pub(crate) fn finder(instance: &Instance) -> impl Fn(&str) -> Option<Vertex> + '_ {
    let find = instance.names.finder(instance.graph.vertex_count());
    move |name| {
        let composed =
            || find(&String::from_iter(name.nfc())).or(find(&String::from_iter(name.nfd())));
        let floated = || find(&format!("{name}.0")).filter(|_| is_digits(name));
        find(name).or_else(composed).or_else(floated).or_else(|| find(&whole_number(name)?))
    }
}

/// The plain spelling of a whole number that is written as a float.
pub(crate) fn whole_number(name: &str) -> Option<String> {
    Some(name.parse::<Decimal>().ok().filter(|_| !is_digits(name))?.to_i64()?.to_string())
}
