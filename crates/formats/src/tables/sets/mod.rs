//! Tables of set packing. A row is a choice with its items, a choice with one of them, or a group.

mod columns;
mod header;
mod items;
mod write;

use std::borrow::Cow;
use std::collections::HashSet;

use hypercover_graph::{Instance, Names, Sets, Vertex};

use self::columns::Columns;
pub(super) use self::columns::columns;
pub(super) use self::header::sheet;
use self::items::Listing;
pub(crate) use self::write::{write_groups, write_memberships, write_sets};
use super::fields::Row;
use super::filter::Filter;
use super::names::{Vertices, ensure_something, may_be_nothing};
use super::sheet::Sheet;
use super::table::Table;
use super::weights::settle_commas;
use crate::error::{Fault, quoted};
use crate::format::Format;
use crate::packing::{Choices, from_members};
use crate::reader::Reader;
use crate::scan::is_digits;
use crate::source::ensure_decoded;
use crate::values::value;
use crate::weights::Entry;

const OTHER_CHOICES: &str = "pass --columns CHOICE,ITEM if another column names the choices";

pub(super) fn parse(table: Table, format: Format, reader: &mut Reader) -> Result<Instance, Fault> {
    let options = reader.options;
    let padding = match options.missing {
        None => items::padding(&sheet(&table, format, options))?,
        Some(_) => None,
    };
    padding.iter().for_each(|word| reader.tell(format!("{} only fills short rows", quoted(word))));
    let table = table.without(padding.as_deref())?;
    let sheet = &sheet(&table, format, options);
    let columns = columns(sheet, format, options)?;
    let listing = Listing::find(sheet, &columns, format, options)?;
    sheet.explain(reader);
    let mut others = sheet.used.clone();
    others.retain(|at| {
        !columns.choice.iter().chain(&columns.weight).chain(&columns.items).any(|it| it == at)
    });
    for (what, found) in [
        ("the choices", columns.choice.as_slice()),
        ("the weights", columns.weight.as_slice()),
        ("no items", &others),
    ] {
        found
            .iter()
            .for_each(|&at| reader.tell(format!("{what} are in column {}", sheet.label(at))));
    }
    listing.explain(reader);
    let rows = Rows { sheet, columns, listing };
    if format == Format::Groups { rows.groups(reader) } else { rows.choices(format, reader) }
}

/// A table whose reading is known.
struct Rows<'a, 's> {
    sheet: &'s Sheet<'a, 's>,
    columns: Columns,
    listing: Listing,
}

impl Rows<'_, '_> {
    fn items<'r>(&'r self, row: &'r Row) -> Result<impl Iterator<Item = &'r str>, Fault> {
        let cells = self.columns.items(row)?;
        let items = cells.flat_map(|(at, cell)| self.listing.items(self.sheet.heading(at), cell));
        Ok(items.filter(|&item| Some(item) != self.sheet.table.missing))
    }

    fn groups(&self, reader: &mut Reader) -> Result<Instance, Fault> {
        let (mut names, mut members) = (Vertices::new(reader.options), Sets::default());
        let mut group = Vec::new();
        for row in self.sheet.rows() {
            let row = row?;
            for name in self.items(&row)? {
                group.push(names.of(row.place, name)?);
            }
            members.push_sorted(&mut group);
        }
        let names = names.into_texts();
        reader.note_twins(names.iter().filter(|name| !is_digits(name)), "vertices");
        from_members(names.len(), &members, Names::Texts(names))
    }

    fn choices(&self, format: Format, reader: &mut Reader) -> Result<Instance, Fault> {
        let (mut names, mut numbers) = (Vertices::new(reader.options), Vec::new());
        let (mut choices, mut entries) = (Choices::default(), Vec::<Entry>::new());
        let (mut filter, mut untested) = (Filter::new(reader.options, self.sheet)?, HashSet::new());
        for (row, number) in self.sheet.rows().zip(1..) {
            let row = row?;
            let name = self.columns.choice.map(|at| row.get(at).trim_end_matches(':'));
            let missing = filter.as_ref().map(Filter::missing);
            if !filter.as_mut().map_or(Ok(true), |filter| filter.keeps(&row))? {
                let name = name.map_or(number.to_string(), String::from);
                untested
                    .extend((filter.as_ref().map(Filter::missing) > missing).then(|| name.clone()));
                reader.dropped.insert(name);
                continue;
            }
            let next = entries.len() as Vertex;
            let vertex = name.map_or(Ok(next), |name| names.of(row.place, name))?;
            let text =
                self.columns.weight.and_then(|at| row.fields.get(at)).filter(|it| !it.is_empty());
            let refuse = |why: String| {
                Fault::at(row.place, format!("the choice {} {why}", quoted(name.unwrap_or(""))))
                    .or(OTHER_CHOICES)
            };
            if vertex == next {
                entries.push(Entry { place: row.place, vertex, text: text.cloned() });
                numbers.extend(name.is_none().then_some(number));
            } else if format != Format::Memberships {
                return Err(
                    refuse("has a second row".into()).or("pass --format memberships if it may")
                );
            } else if let Some(text) = text.filter(|_| reader.wants_weights()) {
                // The weight may stand in each row of a choice, or in just one.
                let known: &Cow<str> = entries[vertex as usize].text.get_or_insert(text.clone());
                if known != text && value(known).is_none_or(|it| Some(it) != value(text)) {
                    return Err(refuse(format!(
                        "has a second weight, {} after {}",
                        quoted(text),
                        quoted(known)
                    )));
                }
            }
            choices.add(vertex, self.items(&row)?);
        }
        filter.into_iter().for_each(|filter| filter.report(reader));
        self.ensure_named(&choices, reader)?;
        let names = match self.columns.choice {
            Some(_) => Names::Texts(names.into_texts()),
            None if reader.dropped.is_empty() => Names::From(1),
            None => Names::Numbers(numbers),
        };
        for name in (0..entries.len() as Vertex)
            .take_while(|_| !reader.options.conditions.is_empty())
            .map(|v| names.of(v))
        {
            if reader.dropped.remove(&name) && untested.contains(&name) {
                return Err(format!(
                    "--where: only some rows of the choice {} have a value",
                    quoted(&name)
                )
                .into());
            }
        }
        let mut instance = choices.into_instance(names, reader)?;
        if self.columns.weight.is_some() {
            ensure_no_total(&instance, &entries)?;
            let commas = settle_commas(&mut entries, self.sheet.table.separator, reader);
            reader.weigh(&mut instance, self.sheet.top().place, commas.map(|()| entries))?;
        }
        Ok(instance)
    }

    /// Items are held to the rules for the names of vertices.
    fn ensure_named(&self, choices: &Choices, reader: &Reader) -> Result<(), Fault> {
        let (names, may_lack) = (choices.named_items(), reader.options.missing.is_none());
        ensure_decoded(self.sheet.table.text, names.iter().copied())?;
        let Some(word) = names.into_iter().find(|it| may_lack && may_be_nothing(it)) else {
            return Ok(());
        };
        let has_word = |row: &Row| self.items(row).is_ok_and(|mut all| all.any(|it| it == word));
        ensure_something(
            self.sheet.rows().flatten().find(has_word).map_or("", |row| row.place),
            word,
        )
    }
}

/// A row of totals would be the best choice of all. It sums the weight of each choice, or of each row.
fn ensure_no_total(instance: &Instance, entries: &[Entry]) -> Result<(), Fault> {
    let ([others @ .., last], Some(groups)) = (entries, &instance.groups) else { return Ok(()) };
    let weight = |entry: &Entry| entry.text.as_deref().and_then(value).unwrap_or(f64::NAN);
    let in_rows = |entry: &Entry| weight(entry) * groups.groups_of(entry.vertex).len() as f64;
    let is_sum = |of: &dyn Fn(&Entry) -> f64| {
        (others.iter().map(of).sum::<f64>() / weight(last) - 1.0).abs() < 1e-9
    };
    if others.len() > 1
        && groups.groups_of(last.vertex).is_empty()
        && (is_sum(&weight) || is_sum(&in_rows))
    {
        return Err(Fault::at(
            last.place,
            "this row has no item and the sum of all weights; remove the total",
        ));
    }
    Ok(())
}
