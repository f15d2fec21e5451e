//! Cytoscape's SIF: a vertex, a relation and any number of neighbours on each line.

use hypercover_graph::Instance;

use super::column::Column;
use super::fields::Row;
use super::names::Vertices;
use super::table::Table;
use crate::error::Fault;
use crate::reader::Reader;

/// The customary relations, such as protein to protein and protein to DNA.
const RELATIONS: &[&str] = &["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with"];

/// Whether `field` is one of those, or a line or an arrow.
fn is_relation(field: &str) -> bool {
    RELATIONS.contains(&field) || field.chars().all(|c| "-=<>~–—→↔".contains(c))
}

pub(super) fn recognise(table: &Table) -> bool {
    let is_plain = |row: &Row| match row.cells() {
        [_] => true,
        [_, relation, rest @ ..] => {
            // After an arrow there may be a weight, or commas.
            let is_list =
                RELATIONS.contains(&relation.as_ref()) && matches!(table.separator, b' ' | b'\t');
            !rest.is_empty() && (is_list || (rest.len() == 1 && !rest[0].contains([',', ';'])))
        }
        [] => false,
    };
    let [heads, relations] = [0, 1].map(|column| Column::of(&table.sample, column));
    relations.all(is_relation) && relations.shared(&heads) == 0 && table.sample.iter().all(is_plain)
}

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let (mut register, mut edges) = (Vertices::new(reader.options), Vec::new());
    for row in table.rows().skip((reader.options.header == Some(true)).into()) {
        let row = row?;
        let u = register.of(row.place, row.get(0))?;
        if row.filled() == 2 {
            return Err(Fault::at(row.place, "expected a vertex, a relation and a second vertex"));
        }
        for name in row.fields.iter().skip(2).filter(|name| !name.is_empty()) {
            edges.push((u, register.of(row.place, name)?));
        }
    }
    reader.tell("the second column holds relations, and every kind is an edge");
    register.into_instance(&edges)
}
