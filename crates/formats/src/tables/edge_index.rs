//! Edges in columns: a row of first ends above a row of second ends, as PyTorch Geometric has them.

use std::collections::HashSet;

use hypercover_graph::Instance;

use super::column::Column;
use super::names::Vertices;
use super::sheet::Sheet;
use super::table::Table;
use crate::error::Fault;
use crate::reader::Reader;
use crate::values::value;

/// Whether two rows, read column by column, make a simple graph that leaves no name out.
pub(super) fn fits(sheet: &Sheet) -> bool {
    let [from, to] = sheet.body else { return false };
    let (from, to) = (from.cells(), to.cells());
    if from.len() != to.len() || from.len() < 3 || sheet.is_headed {
        return false;
    }
    let pairs: HashSet<_> = from.iter().zip(to).filter(|(u, v)| u != v).collect();
    let names = Column::new(from.iter().chain(to).map(AsRef::as_ref));
    let is_small = |name: &str| value(name).is_some_and(|it| it <= names.distinct.len() as f64);
    let recurs = names.is_words() && (to[..2].contains(&from[2]) || from[..2].contains(&from[2]));
    pairs.len() == from.len() && ((names.is_digits() && names.all(is_small)) || recurs)
}

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let rows = table.sample.get((reader.options.header == Some(true)).into()..).unwrap_or_default();
    let [from, to] = rows else {
        return Err("an edge index has two rows, one for each end".into());
    };
    if from.cells().len() != to.cells().len() {
        let cause = format!("{} ends under {}", to.cells().len(), from.cells().len());
        return Err(Fault::at(to.place, cause));
    }
    let (mut register, mut edges) = (Vertices::new(reader.options), Vec::new());
    for (u, v) in from.cells().iter().zip(to.cells()) {
        edges.push((register.of(from.place, u)?, register.of(to.place, v)?));
    }
    register.into_instance(&edges)
}
