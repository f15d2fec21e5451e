//! The hMETIS format: a header, a line of members for each group, and perhaps a line with the
//! weight of each vertex.

use std::io::{self, Write};

use hypercover_graph::{Hypergraph, Instance, Names, Sets, Vertex};

use super::from_members;
use crate::error::{Fault, quoted};
use crate::reader::Reader;
use crate::scan::{Words, ensure_declared, has_data, lines};
use crate::weights::Entry;

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut rows = lines(text).filter(|line| has_data(line));
    let header = rows.next().ok_or("there is no hMETIS header")?;
    let mut words = Words(header);
    let (groups, vertices) = (words.number("a group count")?, words.number("a vertex count")?);
    let flags = if words.is_done() { 0 } else { words.number("format flags")? };
    if ![0, 1, 10, 11].contains(&flags) || !words.is_done() {
        return Err(Fault::at(header, format!("{} is not an hMETIS header", quoted(header))));
    }
    ensure_declared(header, vertices, groups, text.len())?;
    let (has_group_weights, weight_rows) = (flags % 10 == 1, flags / 10 * vertices);

    let (mut members, mut group) = (Sets::default(), Vec::new());
    for line in rows.by_ref().take(groups as usize) {
        let mut words = Words(line);
        if has_group_weights {
            words.next();
        }
        while !words.is_done() {
            group.push(words.vertex(1, vertices)? - 1);
        }
        members.push_sorted(&mut group);
    }
    let entry = |(place, vertex)| Entry { place, vertex, text: Some(place.into()) };
    let weights = Vec::from_iter(rows.by_ref().take(weight_rows as usize).zip(0..).map(entry));
    let (declared, found) = (groups + weight_rows, members.count() + weights.len());
    if let Some(extra) = rows.next() {
        let cause = format!(
            "the header declares only {declared} lines; without a header, pass --format groups \
             and drop the extension .hgr"
        );
        return Err(Fault::at(extra, cause));
    } else if (found as u64) < declared {
        let cause =
            format!("{declared} lines declared and {found} found; the file may be cut short");
        return Err(Fault::at(header, cause));
    }

    let mut instance = from_members(vertices as usize, &members, Names::From(1))?;
    if has_group_weights {
        reader.tell("every group counts, whatever its weight");
    }
    if flags >= 10 {
        reader.weigh(&mut instance, header, Ok(weights))?;
    }
    Ok(instance)
}

pub(crate) fn write(instance: &Instance, groups: &Hypergraph, out: &mut Vec<u8>) -> io::Result<()> {
    let rows = || groups.members().iter().filter(|group| !group.is_empty());
    let flags = if instance.weights.is_some() { " 10" } else { "" };
    writeln!(out, "{} {}{flags}", rows().count(), instance.graph.vertex_count())?;
    for group in rows() {
        let number = |v: &Vertex| (v + 1).to_string();
        writeln!(out, "{}", Vec::from_iter(group.iter().map(number)).join(" "))?;
    }
    instance.weights.iter().flatten().try_for_each(|weight| writeln!(out, "{weight}"))
}
