//! Writes groups as tables. Groups have no names, so their numbers are the items.

use std::io::{self, Write};

use hypercover_graph::{Hypergraph, Instance, Vertex};

use crate::tables::fields::escape;

pub(crate) fn write_sets(
    instance: &Instance,
    groups: &Hypergraph,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    writeln!(out, "choice{} items", if instance.weights.is_some() { " weight" } else { "" })?;
    for v in instance.graph.vertices() {
        write!(out, "{}", escape(&instance.names.of(v)))?;
        instance.weights.iter().try_for_each(|weights| write!(out, " {}", weights[v as usize]))?;
        groups.groups_of(v).iter().try_for_each(|group| write!(out, " {}", group + 1))?;
        writeln!(out)?;
    }
    Ok(())
}

/// A choice that takes nothing gets a row with an empty item.
pub(crate) fn write_memberships(
    instance: &Instance,
    groups: &Hypergraph,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    writeln!(out, "choice,item{}", if instance.weights.is_some() { ",weight" } else { "" })?;
    for v in instance.graph.vertices() {
        let name = escape(&instance.names.of(v)).into_owned();
        let weight = instance.weights.as_ref().map(|weights| format!(",{}", weights[v as usize]));
        let mut items = Vec::from_iter(groups.groups_of(v).iter().map(|it| (it + 1).to_string()));
        items.resize(items.len().max(1), String::new());
        for item in items {
            writeln!(out, "{name},{item}{}", weight.as_deref().unwrap_or_default())?;
        }
    }
    Ok(())
}

/// A vertex that is in no group gets a row of its own.
pub(crate) fn write_groups(
    instance: &Instance,
    groups: &Hypergraph,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    // As a comment the header says that all rows are groups, and suits readers that expect none.
    writeln!(out, "# member1 member2")?;
    let name = |&v: &Vertex| escape(&instance.names.of(v)).into_owned();
    for group in groups.members().iter().filter(|group| !group.is_empty()) {
        writeln!(out, "{}", Vec::from_iter(group.iter().map(name)).join(" "))?;
    }
    let mut lone = instance.graph.vertices().filter(|&v| groups.groups_of(v).is_empty());
    lone.try_for_each(|v| writeln!(out, "{}", name(&v)))
}
