//! Files of set packing: choices, and groups of them of which at most one may be taken.

pub(crate) mod auctions;
pub(crate) mod hmetis;
pub(crate) mod mps;

use std::collections::HashMap;

use hypercover_graph::{Group, Hypergraph, Instance, Names, Sets, Vertex, limits};

use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::register::plain_spelling;

/// The table of numbered items takes up to 32 MB.
const MOST_NUMBERED: usize = 1 << 22;

/// The vertices of a file that lists the items of its choices.
#[derive(Default)]
pub(crate) struct Choices {
    /// The groups of the items that have texts as names, and of those with small numbers, which are
    /// many times quicker to look up.
    named: HashMap<String, Group>,
    numbered: Vec<Option<Group>>,
    groups: Group,
    /// The groups of each choice's first row, and those of its later ones.
    taken: Sets,
    later: Vec<(Vertex, Group)>,
    latest: Vec<Group>,
}

impl Choices {
    /// Gives `items` to the next `choice`, or to an earlier one.
    pub fn add<'a>(&mut self, choice: Vertex, items: impl IntoIterator<Item = &'a str>) {
        for item in items {
            let group = self.group(&plain_spelling(item));
            self.groups = self.groups.max(group + 1);
            self.latest.push(group);
        }
        if (choice as usize) < self.taken.count() {
            self.later.extend(self.latest.drain(..).map(|group| (choice, group)));
        } else {
            self.taken.push_sorted(&mut self.latest);
        }
    }

    fn group(&mut self, item: &str) -> Group {
        let is_small = |&it: &usize| !item.starts_with(['0', '+']) && it < MOST_NUMBERED;
        if let Some(number) = item.parse().ok().filter(is_small) {
            self.numbered.resize(self.numbered.len().max(number + 1), None);
            return *self.numbered[number].get_or_insert(self.groups);
        }
        let known = self.named.get(item).copied();
        known.unwrap_or_else(|| *self.named.entry(item.into()).or_insert(self.groups))
    }

    /// The items that are no small numbers, in their order.
    pub fn named_items(&self) -> Vec<&String> {
        let mut items = Vec::from_iter(&self.named);
        items.sort_unstable_by_key(|&(_, group)| group);
        items.into_iter().map(|(name, _)| name).collect()
    }

    pub fn into_instance(mut self, names: Names, reader: &mut Reader) -> Result<Instance, Fault> {
        limits::ensure_groups(self.taken.count(), self.taken.entries().len() + self.later.len())?;
        reader.note_twins(self.named_items(), "items");
        if !self.later.is_empty() {
            self.gather();
        }
        let mut idle = (0..self.taken.count() as Vertex).filter(|&v| self.taken[v].is_empty());
        if let Some(first) = idle.next() {
            let (count, first) = (1 + idle.count(), quoted(&names.of(first)));
            reader.tell(format!("choices without an item: {count}, the first {first}"));
        }
        let groups = Hypergraph::from_choices(self.taken, self.groups as usize);
        Ok(Instance::from_groups(groups, names))
    }

    /// Joins the rows of each choice, and numbers the groups as if those rows had stood together.
    fn gather(&mut self) {
        self.later.sort_by_key(|&(choice, _)| choice);
        let (mut rest, first_rows) =
            (self.later.iter().peekable(), std::mem::take(&mut self.taken));
        let (mut numbers, mut next) = (vec![None; self.groups as usize], 0..);
        for (first, v) in first_rows.iter().zip(0..) {
            let later = std::iter::from_fn(|| Some(rest.next_if(|it| it.0 == v)?.1));
            for group in first.iter().copied().chain(later) {
                let number = &mut numbers[group as usize];
                *number = number.or_else(|| next.next());
                self.latest.extend(*number);
            }
            self.taken.push_sorted(&mut self.latest);
        }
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
