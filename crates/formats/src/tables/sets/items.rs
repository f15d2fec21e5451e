//! Says how the cells of a table of sets give their items.

use std::collections::{BTreeSet, HashMap};

use hypercover_graph::printable;

use super::columns::Columns;
use crate::error::{Fault, quoted};
use crate::format::Format;
use crate::reader::{ReadOptions, Reader};
use crate::tables::column::Column;
use crate::tables::fields::{Row, bracketed};
use crate::tables::headings::{WEIGHTS, are_of_one_series, is_one_of, stem};
use crate::tables::names::may_be_nothing;
use crate::tables::sheet::Sheet;
use crate::values::value;

/// What may part the items in one field. A semicolon always does, and the others where the parts show it.
const MARKS: [char; 4] = [';', '|', ',', ' '];
/// These stand within names far more often, so they part items only if the user says so.
const RARE_MARKS: [char; 3] = ['+', '/', '&'];
/// How Python and R open a list.
const OPENINGS: [&str; 3] = ["frozenset(", "set", "c"];

#[derive(Clone, Copy)]
pub(super) enum Listing {
    /// A cell is one item.
    Names,
    Parted(char),
    /// A cell is a list as a program prints it.
    Printed,
    /// A cell says whether the choice takes the item that heads its column.
    Bits,
}

impl Listing {
    pub fn find(
        sheet: &Sheet,
        columns: &Columns,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let rows = || sheet.body.iter().flat_map(|row| columns.items(row));
        let cells = Column::new(rows().flatten().map(|(_, cell)| cell));
        let is_single = rows().all(|row| row.count() < 2);
        let is_long =
            format == Format::Memberships && columns.choice.is_some_and(|at| !sheet.is_key(at));
        let are_bits = columns.items.len() > 1 && cells.is_bits();
        if let Some(mark) = options.item_separator {
            return Ok(Self::Parted(mark.into()));
        } else if are_bits && sheet.is_headed {
            return Ok(Self::Bits);
        } else if are_bits && cells.values.len() == columns.items.len() * sheet.body.len() {
            return Err(sheet.doubt("the items are 0 and 1").or("head each column with its item"));
        } else if is_single && cells.all(|cell| printed(cell).is_some()) {
            // One tuple in each of a choice's rows is one item, such as a cell of a grid.
            let are_items = is_long && cells.all(|it| it.starts_with('('));
            return Ok(if are_items { Self::Names } else { Self::Printed });
        }
        ensure_one_kind(sheet, columns, options)?;
        let parts_any =
            |&mark: &char| cells.values.iter().any(|it| it.contains(mark) && !it.starts_with('('));
        for mark in MARKS.into_iter().chain(RARE_MARKS).filter(parts_any) {
            let is_usual = MARKS.contains(&mark) && is_single && format != Format::Memberships;
            match are_lists(&cells, mark).or((mark == ';').then_some(true)) {
                Some(true) if is_usual || mark == ';' => return Ok(Self::Parted(mark)),
                Some(true) if !is_long => {}
                None if is_usual => {}
                _ => continue,
            }
            let doubt =
                sheet.doubt(format!("`{mark}` may part items, or stand within their names"));
            let doubt = doubt.or(format!("pass --item-separator '{mark}' if it parts them"));
            return Err(doubt.or("--item-separator ';' if it does not"));
        }
        Ok(Self::Names)
    }

    /// The items of a `cell` that is not empty.
    pub fn items<'c>(self, heading: &'c str, cell: &'c str) -> impl Iterator<Item = &'c str> {
        let mut rest = match self {
            Self::Bits if value(cell) == Some(0.0) => "",
            Self::Bits => heading,
            Self::Printed => printed(cell).unwrap_or(cell),
            _ => cell,
        };
        std::iter::from_fn(move || {
            let end = match self {
                Self::Parted(mark) => {
                    rest = rest.trim_start_matches(|c: char| c == mark || c.is_whitespace());
                    rest.find(mark)
                }
                Self::Printed => {
                    rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
                    end_of_element(rest)
                }
                _ => None,
            };
            let item;
            (item, rest) = rest.split_at(end.unwrap_or(rest.len()));
            let unquoted =
                if let Self::Printed = self { item.trim_matches(['\'', '"']) } else { item };
            (!item.is_empty()).then(|| unquoted.trim_end())
        })
    }

    pub fn explain(self, reader: &mut Reader) {
        match self {
            Self::Names => {}
            Self::Parted(mark) => reader.tell(format!("`{mark}` parts the items in a field")),
            Self::Printed => reader.tell("the items are lists in brackets"),
            Self::Bits => reader.tell("each further column is an item, with 1 where it is taken"),
        }
    }
}

/// Refuses columns of items that hold marks or fillers, or that number things of several kinds.
fn ensure_one_kind(sheet: &Sheet, columns: &Columns, options: &ReadOptions) -> Result<(), Fault> {
    let are_unlike = |[one, other]: &[usize; 2]| {
        let [from, to] = [one, other].map(|&at| sheet.heading(at));
        sheet[*one].is_digits()
            && sheet[*one].shared(&sheet[*other]) > 0
            && !to.is_empty()
            && !are_of_one_series(from, to)
    };
    if columns.items.array_windows().any(are_unlike) && sheet.is_headed {
        let doubt = sheet.doubt("columns with different headings have the same numbers as items");
        return Err(doubt.or("put a letter before those of one").or("head both alike"));
    }
    let is_even = sheet.body.iter().all(|row| row.cells().len() == sheet.width());
    for row in
        sheet.body.iter().filter(|_| options.missing.is_none() && (is_even || sheet.is_headed))
    {
        let mut seen = BTreeSet::new();
        if let Some((_, word)) = columns.items(row)?.find(|it| !seen.insert(it.1)) {
            let doubt = Fault::at(
                row.place,
                format!("{} stands twice in this row, so it may be no item", quoted(word)),
            );
            let doubt =
                doubt.or(format!("pass --missing '{}' if it only fills the row", printable(word)));
            return Err(doubt
                .or("write 1 and 0 if each column is an item")
                .or("--missing '' if it is one"));
        }
    }
    Ok(())
}

/// Whether some cells are plainly lists.
pub(super) fn looks_listed(column: &Column) -> bool {
    column.values.iter().any(|cell| cell.contains(';'))
        || column.all(|cell| printed(cell).is_some() && !cell.starts_with('('))
        || (column.all(|cell| printed(cell).is_some())
            && column.values.iter().any(|cell| cell.ends_with(",)")))
}

/// What stands within the brackets of a list, a tuple or a set.
fn printed(cell: &str) -> Option<&str> {
    let cell = cell.trim();
    let opening = OPENINGS.into_iter().find(|it| cell.starts_with(it) && cell.ends_with(')'));
    let list =
        opening.map_or(cell, |it| &cell[it.len()..cell.len() - usize::from(it.ends_with('('))]);
    list.strip_prefix(['[', '(', '{'])?.strip_suffix([']', ')', '}'])
}

/// Commas part the elements of a printed list, or spaces do, as in NumPy's.
fn end_of_element(list: &str) -> Option<usize> {
    match list.chars().next()? {
        quote @ ('\'' | '"') => Some(list[1..].find(quote)? + 2),
        '(' | '[' => Some(bracketed(list.as_bytes()).max(1)),
        _ => list.find(',').or_else(|| {
            list.find(char::is_whitespace)
                .filter(|_| list.starts_with(|c: char| c.is_ascii_digit()))
        }),
    }
}

/// Whether `mark` parts items, if the parts show it. Those of a list are written alike, or change their
/// places. Those of a name keep theirs.
fn are_lists(cells: &Column, mark: char) -> Option<bool> {
    // How often each part stands first, last and at all.
    let mut places = HashMap::<&str, [usize; 3]>::new();
    for cell in &cells.distinct {
        let parts = Vec::from_iter(cell.split(mark).map(str::trim).filter(|it| !it.is_empty()));
        for (at, part) in parts.iter().enumerate() {
            let [first, last, all] = places.entry(part).or_default();
            (*first, *last, *all) = (
                *first + usize::from(at == 0),
                *last + usize::from(at + 1 == parts.len()),
                *all + 1,
            );
        }
    }
    let sample = stem(places.keys().next()?);
    let moving =
        places.values().filter(|&&[first, last, all]| first % all != 0 || last % all != 0).count();
    let is_in_all =
        |&[first, _, all]: &[usize; 3]| all == cells.distinct.len() && all > 1 && first % all == 0;
    if places.values().any(is_in_all) && moving == 0 {
        Some(false)
    } else {
        (2 * moving > places.len() || places.keys().all(|part| stem(part) == sample))
            .then_some(true)
    }
}

/// The word for nothing that fills short rows up to the width of the others, if there is one.
pub(super) fn padding(sheet: &Sheet) -> Result<Option<String>, Fault> {
    let is_even = sheet.body.iter().all(|row| row.cells().len() == sheet.width());
    let cells = sheet.used.iter().flat_map(|&at| &sheet[at].distinct);
    let is_filler = |cell: &str| may_be_nothing(cell) || (["0", "-1"].contains(&cell) && is_even);
    for word in BTreeSet::from_iter(cells.copied().filter(|it| is_filler(it))) {
        let columns = Vec::from_iter(
            sheet.used.iter().copied().filter(|&at| at > 0 && sheet[at].distinct.contains(word)),
        );
        let Some(&first) = columns.first().filter(|&&at| !is_one_of(&WEIGHTS, sheet.heading(at)))
        else {
            continue;
        };
        let is_in_series =
            sheet.is_headed && are_of_one_series(sheet.heading(first - 1), sheet.heading(first));
        let follows_items = is_in_series
            || (first > 1 && sheet[first - 1].meets(&sheet[first]))
            || columns.len() > 1;
        // Once it has begun, padding goes on to the last column that has any.
        let keeps_on = |row: &Row| columns.iter().map(|&at| row.get(at) == word).is_sorted();
        if !follows_items
            || !sheet.body.iter().all(keeps_on)
            || columns.iter().all(|&at| sheet[at].is_bits())
        {
            continue;
        } else if may_be_nothing(word) {
            return Ok(Some(word.into()));
        }
        let doubt =
            sheet.doubt(format!("{} may be an item, or only fill short rows", quoted(word)));
        return Err(doubt
            .or(format!("pass --missing '{word}' if it fills them"))
            .or("--missing '' if it is an item"));
    }
    Ok(None)
}
