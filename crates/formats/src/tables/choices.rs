//! Tables with a row for each choice: its name or its price, and then the items that it takes.

use std::io::{self, Write};

use hypercover_graph::{Hypergraph, Instance, Names};

use super::column::is_number;
use super::fields::{Row, escape};
use super::headings::{heads_choices, stray_heading, value_column};
use super::table::Table;
use super::weights::settle_commas;
use crate::error::{Fault, quoted};
use crate::packing::{Choices, declare};
use crate::reader::{Reader, Weighing};
use crate::register::Register;
use crate::weights::Entry;

/// What may part the items where they all stand in one field, the likeliest first.
const LIST_MARKS: [char; 4] = [';', '|', ',', ' '];

/// Rows of a name, perhaps a value, and items.
pub(super) fn parse_sets(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let (first, options) = (&table.sample[0], reader.options);
    let has_header = options.header.unwrap_or_else(|| heads_choices(first, options));
    let headed = value_column(&first.fields, options).filter(|&column| has_header && column > 0);
    let is_weighted = options.weighing == Weighing::Required && options.weight_file.is_none();
    let values = headed.or((is_weighted && options.weight_attribute.is_none()).then_some(1));
    let body = &table.sample[usize::from(has_header)..];
    if values != headed {
        reader.note("the second field of each row was taken as its weight");
    } else if values.is_none() && has_prices(body) {
        let cause = "the second field seems to be a price; pass --weighted if it is one, and else \
                     quote it";
        return Err(Fault::at(body[0].place, cause));
    }
    if let Some(heading) = stray_heading(first, headed).filter(|_| has_header) {
        reader.note(format!("the column {} was taken to hold items too", quoted(heading)));
    }
    let mark = list_mark(body, values, table);
    if let Some(mark) = mark {
        reader.note(format!("the items of a row were taken to be parted by `{mark}`"));
    }

    let (mut names, mut choices, mut entries) = (Register::default(), Choices::default(), vec![]);
    for row in table.rows().skip(has_header.into()) {
        let mut row = row?;
        declare(&mut names, row.place, row.get(0).trim_end_matches(':'))?;
        let text = values.filter(|&at| at < row.fields.len()).map(|at| row.fields.remove(at));
        let listed = row.names().skip(1).flat_map(|field| field.split(|c| Some(c) == mark));
        let vertex = choices.push(listed.map(str::trim).filter(|item| !item.is_empty()));
        entries.extend(values.map(|_| Entry { place: row.place, vertex, text }));
    }
    let mut instance = choices.into_instance(Names::Texts(names.into_texts()), reader)?;
    if values.is_some() {
        let entries = settle_commas(&mut entries, table.separator, reader).map(|()| entries);
        reader.weigh(&mut instance, first.place, entries)?;
    }
    Ok(instance)
}

/// Whether the second fields are numbers with decimals, unlike all further ones.
fn has_prices(rows: &[Row]) -> bool {
    let has_decimals = |field: &str| is_number(field) && field.contains('.');
    rows.iter().all(|row| is_number(row.get(1)) && !row.names().skip(2).any(has_decimals))
        && rows.iter().any(|row| has_decimals(row.get(1)) && !row.place.contains('"'))
}

/// What parts the items, if no row has more than one field for them.
fn list_mark(rows: &[Row], values: Option<usize>, table: &Table) -> Option<char> {
    let width = 2 + usize::from(values.is_some());
    let lists = || rows.iter().map(|row| row.get(if values == Some(1) { 2 } else { 1 }));
    let is_narrow = rows.iter().all(|row| row.cells().len() <= width) && !table.is_spaced();
    LIST_MARKS.into_iter().find(|&mark| is_narrow && lists().any(|list| list.contains(mark)))
}

/// Rows of a price and items, perhaps below the counts of the items and the bids.
pub(super) fn parse_bids(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let first = &table.sample[0];
    let is_counted = || first.cells().iter().any(|it| it.parse() == Ok(table.rows().count() - 1));
    let are_counts = first.cells().len() <= 2 && is_counted();
    let has_header = reader.options.header.unwrap_or(are_counts || !is_number(first.get(0)));
    if has_header && reader.options.header.is_none() {
        let line = quoted(first.line().trim());
        reader.note(format!("{line} was taken as a header; pass --header no if it is a bid"));
    }
    let (mut choices, mut prices) = (Choices::default(), Vec::new());
    for row in table.rows().skip(has_header.into()) {
        let mut row = row?;
        let vertex = choices.push(row.names().skip(1));
        prices.push(Entry { place: row.place, vertex, text: Some(row.fields.swap_remove(0)) });
    }
    let mut instance = choices.into_instance(Names::From(1), reader)?;
    settle_commas(&mut prices, table.separator, reader)?;
    reader.price(&mut instance, first.place, prices)?;
    Ok(instance)
}

/// Groups have no names, so their numbers are the items.
pub(crate) fn write(instance: &Instance, groups: &Hypergraph, out: &mut Vec<u8>) -> io::Result<()> {
    writeln!(out, "choice{} items", if instance.weights.is_some() { " weight" } else { "" })?;
    for v in instance.graph.vertices() {
        write!(out, "{}", escape(&instance.names.of(v)))?;
        instance.weights.iter().try_for_each(|weights| write!(out, " {}", weights[v as usize]))?;
        groups.groups_of(v).iter().try_for_each(|group| write!(out, " {}", group + 1))?;
        writeln!(out)?;
    }
    Ok(())
}
