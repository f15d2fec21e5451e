//! Tables with a row for each choice and each item that it takes.

use std::io::{self, Write};

use hypercover_graph::{Hypergraph, Instance, Names};

use super::fields::escape;
use super::filter::Filter;
use super::headings::{choice_and_item_columns, heads_choices, value_column};
use super::layout::{Header, Layout};
use super::table::Table;
use super::weights::settle_commas;
use crate::error::{Fault, quoted};
use crate::packing::Choices;
use crate::reader::Reader;
use crate::register::Register;
use crate::weights::Entry;

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let (layout, values) = layout(table, reader)?;
    let condition = reader.options.condition.as_ref();
    let mut filter = condition.map(|it| Filter::new(it, table, &layout)).transpose()?;
    let (mut names, mut items, mut pairs) = (Register::default(), Register::default(), Vec::new());
    let mut entries = Vec::<Entry>::new();
    for row in table.rows().skip(layout.skipped_rows()) {
        let row = row?;
        let [name, item] = layout.columns.map(|column| row.get(column));
        let (next, vertex) = (names.len(), names.checked(row.place, name)?);
        if !item.is_empty() && filter.as_mut().map_or(Ok(true), |filter| filter.keeps(&row))? {
            pairs.push((vertex, items.vertex(item)));
        }
        let Some(column) = values else { continue };
        // The weight may stand in each row of a choice, or in just one.
        let text = row.fields.get(column).filter(|text| !text.is_empty()).cloned();
        if vertex as usize == next {
            entries.push(Entry { place: row.place, vertex, text });
        } else if let Some(text) = text {
            let first = entries[vertex as usize].text.get_or_insert_with(|| text.clone());
            if *first != text && reader.wants_weights() {
                let [name, text, first] = [name, &text, first].map(quoted);
                let cause = format!("the choice {name} has a second weight, {text} after {first}");
                return Err(Fault::at(row.place, cause));
            }
        }
    }
    filter.into_iter().for_each(|filter| filter.report(reader));

    pairs.sort_by_key(|&(vertex, _)| vertex);
    let (items, mut rest, mut choices) =
        (items.into_texts(), pairs.into_iter().peekable(), Choices::default());
    for v in 0..names.len() as u32 {
        choices.push(std::iter::from_fn(|| {
            Some(&*items[rest.next_if(|pair| pair.0 == v)?.1 as usize])
        }));
    }
    let mut instance = choices.into_instance(Names::Texts(names.into_texts()), reader)?;
    if values.is_some() {
        let entries = settle_commas(&mut entries, table.separator, reader).map(|()| entries);
        reader.weigh(&mut instance, table.sample[0].place, entries)?;
    }
    Ok(instance)
}

/// Where the choices and the items are, and the column of the weights.
fn layout(table: &Table, reader: &mut Reader) -> Result<(Layout, Option<usize>), Fault> {
    let (options, mut layout) = (reader.options, Layout::find(table, reader.options)?);
    let top = &table.sample[layout.titles];
    if options.header.is_none() && heads_choices(top, options) {
        layout.header = Header::Named;
    } else if layout.header == Header::Unlikely {
        reader.note("the first row was taken as a choice and an item; --header yes skips it");
    }
    layout.explain(table, reader);
    let values = value_column(top, options).filter(|_| layout.has_header());
    let values = values.map(|column| column + layout.shift);
    if options.columns.is_none() && layout.has_header() && layout.shift == 0 {
        layout.columns = choice_and_item_columns(top, values).unwrap_or(layout.columns);
    }
    let known = 2 + usize::from(values.is_some());
    if options.columns.is_none() && top.filled() > known {
        let [choices, items] = layout.columns.map(|column| column + 1);
        reader.note(format!(
            "column {choices} was taken as the choices and column {items} as the items; --columns \
             CHOICE,ITEM chooses others"
        ));
    }
    Ok((layout, values))
}

/// A choice that takes nothing gets a row with an empty item.
pub(crate) fn write(instance: &Instance, groups: &Hypergraph, out: &mut Vec<u8>) -> io::Result<()> {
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
