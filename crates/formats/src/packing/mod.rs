//! Files of set packing: choices, and groups of them of which at most one may be taken.

pub(crate) mod auctions;
pub(crate) mod hmetis;
pub(crate) mod mps;

use std::collections::HashMap;

use hypercover_graph::{Group, Hypergraph, Instance, Names, Sets, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::Register;

/// The table of numbered items takes up to 32 MB.
const MOST_NUMBERED: usize = 1 << 22;

/// The vertices of a file that lists the items of each choice in turn.
#[derive(Default)]
pub(crate) struct Choices {
    /// The groups of the items that have texts as names, and of those with small numbers, which are
    /// many times quicker to look up.
    named: HashMap<String, Group>,
    numbered: Vec<Option<Group>>,
    groups: Group,
    taken: Sets,
    latest: Vec<u32>,
}

impl Choices {
    /// Adds a choice that takes these `items`, and gives its vertex.
    pub fn push<'a>(&mut self, items: impl IntoIterator<Item = &'a str>) -> Vertex {
        for item in items {
            let group = self.group(item);
            self.groups = self.groups.max(group + 1);
            self.latest.push(group);
        }
        self.taken.push_sorted(&mut self.latest);
        self.taken.count() as Vertex - 1
    }

    fn group(&mut self, item: &str) -> Group {
        let is_plain = !item.starts_with(['0', '+']);
        if let Some(number) = item.parse().ok().filter(|&it: &usize| is_plain && it < MOST_NUMBERED)
        {
            self.numbered.resize(self.numbered.len().max(number + 1), None);
            return *self.numbered[number].get_or_insert(self.groups);
        }
        self.named
            .get(item)
            .copied()
            .unwrap_or_else(|| *self.named.entry(item.into()).or_insert(self.groups))
    }

    pub fn into_instance(self, names: Names, reader: &mut Reader) -> Result<Instance, Fault> {
        limits::ensure_groups(self.taken.count(), self.taken.entries().len())?;
        let mut items = Vec::from_iter(&self.named);
        items.sort_unstable_by_key(|&(_, group)| group);
        reader.note_twins(items.into_iter().map(|(name, _)| name), "items");
        // A row of totals or a title looks like such a choice.
        let mut idle = (0..self.taken.count() as Vertex).filter(|&v| self.taken[v].is_empty());
        if let Some(first) = idle.next() {
            let (count, first) = (1 + idle.count(), quoted(&names.of(first)));
            reader.note(format!(
                "choices without an item clash with nothing: {count}, the first {first}"
            ));
        }
        let groups = Hypergraph::from_choices(self.taken, self.groups as usize);
        Ok(Instance::from_groups(groups, names))
    }
}

/// The instance on so many `vertices` whose groups have these `members`.
pub(crate) fn from_members(
    vertices: usize,
    members: &Sets,
    names: Names,
) -> Result<Instance, Fault> {
    limits::ensure_groups(vertices, members.entries().len())?;
    Ok(Instance::from_groups(Hypergraph::from_groups(vertices, members), names))
}

/// Gives the choice called `name` the next vertex.
pub(crate) fn declare(names: &mut Register, place: &str, name: &str) -> Result<(), Fault> {
    let next = names.len() as Vertex;
    if names.checked(place, name)? == next {
        return Ok(());
    }
    Err(Fault::at(place, format!("a second choice is called {}", quoted(name))))
}
