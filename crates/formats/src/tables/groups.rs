//! Tables with a row for each group, which lists its members.

use std::io::{self, Write};

use hypercover_graph::{Hypergraph, Instance, Names, Sets, Vertex};

use super::fields::{Row, escape};
use super::table::Table;
use crate::error::Fault;
use crate::packing::from_members;
use crate::reader::Reader;
use crate::register::Register;
use crate::scan::is_digits;

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let (mut names, mut members, mut group) = (Register::default(), Sets::default(), Vec::new());
    for row in table.rows().skip((reader.options.header == Some(true)).into()) {
        let row = row?;
        for name in row.names() {
            group.push(names.checked(row.place, name)?);
        }
        members.push_sorted(&mut group);
    }
    if reader.options.header.is_none() && may_be_counts(&table.sample[0], &members, &names) {
        reader.note("the first row was taken as a group; pass --format hmetis if it holds counts");
    }
    let names = names.into_texts();
    reader.note_twins(names.iter().filter(|name| !is_digits(name)), "vertices");
    from_members(names.len(), &members, Names::Texts(names))
}

/// Whether `first` would do as the header of an hMETIS file.
fn may_be_counts(first: &Row, members: &Sets, names: &Register) -> bool {
    let numbers: Option<Vec<usize>> = first.names().map(|name| name.parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[groups, vertices] | &[groups, vertices, 0 | 1]) => {
            groups == members.count() - 1 && vertices >= names.len().saturating_sub(1)
        }
        Some(&[groups, vertices, 10 | 11]) => {
            groups.checked_add(vertices) == Some(members.count() - 1)
        }
        _ => false,
    }
}

/// A vertex that is in no group gets a row of its own.
pub(crate) fn write(instance: &Instance, groups: &Hypergraph, out: &mut Vec<u8>) -> io::Result<()> {
    let name = |&v: &Vertex| escape(&instance.names.of(v)).into_owned();
    for group in groups.members().iter().filter(|group| !group.is_empty()) {
        writeln!(out, "{}", Vec::from_iter(group.iter().map(name)).join(" "))?;
    }
    let mut lone = instance.graph.vertices().filter(|&v| groups.groups_of(v).is_empty());
    lone.try_for_each(|v| writeln!(out, "{}", name(&v)))
}
