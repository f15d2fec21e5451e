//! Tables with a row for each choice and each item that it takes.

use std::io::{self, Write};

use hypercover_graph::{Hypergraph, Instance, Names};

use super::candidates::{Candidate, choose};
use super::ends;
use super::fields::escape;
use super::filter::Filter;
use super::header::Header;
use super::headings::{CHOICES, ITEMS, heads_choices, is_one_of, value_column};
use super::sheet::Sheet;
use super::table::Table;
use super::weights::settle_commas;
use crate::error::{Fault, quoted};
use crate::packing::Choices;
use crate::reader::Reader;
use crate::register::Register;
use crate::weights::Entry;

pub(super) fn parse(table: &Table, reader: &mut Reader) -> Result<Instance, Fault> {
    let options = reader.options;
    let sheet = Sheet::new(table, options.header, options.columns.as_ref(), |row, below| {
        if heads_choices(row, options) {
            Header::Named
        } else {
            ends::recognise(row, below, options)
        }
    });
    let values = value_column(&sheet.headings, options);
    let (columns, mut filter) = (columns(&sheet, values, reader)?, Filter::new(options, &sheet)?);
    let (mut names, mut items, mut pairs) = (Register::default(), Register::default(), Vec::new());
    let mut entries = Vec::<Entry>::new();
    for row in sheet.rows() {
        let row = row?;
        let [name, item] = columns.map(|column| row.get(column));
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

/// The columns that are headed as choices and as items, or else the first that are spare.
fn columns(sheet: &Sheet, values: Option<usize>, reader: &mut Reader) -> Result<[usize; 2], Fault> {
    if sheet.header == Header::Unknown {
        reader.note("the first row was taken as a choice and an item; --header yes skips it");
    }
    sheet.explain_with_header(reader);
    let profile = sheet.columns();
    let is_spare = |&at: &usize| Some(at) != values && !sheet.is_row_label(at);
    let spare = || (0..profile.len()).filter(is_spare);
    let rate = |choices: usize, items: usize| {
        let is_headed = [(&CHOICES[..], choices), (&ITEMS, items)]
            .map(|(words, at)| is_one_of(words, sheet.heading(at)));
        let is_filled = [choices, items].map(|at| !profile[at].values.is_empty());
        let fit = is_headed.into_iter().chain(is_filled).map(i32::from).sum();
        Candidate::new(
            [fit, -(choices as i32), -(items as i32)],
            [choices, items],
            sheet.top().place,
            "",
        )
    };
    let pairs =
        spare().flat_map(|one| spare().filter(move |&it| it != one).map(move |it| rate(one, it)));
    let columns = match &reader.options.columns {
        Some(wanted) => sheet.find_both(wanted)?,
        None => choose(pairs.collect(), "there are no two columns for choices and items")?,
    };
    let [choices, items] = columns.map(|column| sheet.label(column));
    let taken =
        format!("column {choices} was taken as the choices and column {items} as the items");
    if reader.options.columns.is_none() && spare().count() > 2 {
        reader.note(format!("{taken}; --columns CHOICE,ITEM chooses others"));
    }
    reader.tell(taken);
    Ok(columns)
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
