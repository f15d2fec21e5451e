//! Recognises the header of a table of edges.

use std::borrow::Cow;

use super::profile::{Ends, pairs};
use crate::reader::ReadOptions;
use crate::scan::is_digits;
use crate::tables::column::{Column, is_number};
use crate::tables::fields::Row;
use crate::tables::header::{Header, position, recurs};
use crate::tables::headings::{Pairing, heads_values, pairing};
use crate::tables::sheet::{MOST_COLUMNS, Sheet};
use crate::tables::table::Table;

/// The sheet of a table that may hold an edge in each row.
pub(in crate::tables) fn sheet<'a, 't>(
    table: &'t Table<'a>,
    options: &ReadOptions,
) -> Sheet<'a, 't> {
    Sheet::new(table, options.header, options.columns.as_ref(), |row, below| {
        recognise(row, below, options)
    })
}

/// Whether `row` heads the edges `below`.
pub(in crate::tables) fn recognise(row: &Row, below: &[Row], options: &ReadOptions) -> Header {
    let is_new = |at: &usize| !recurs(row.get(*at), row, below);
    let headed = pairs(row.fields.len().min(MOST_COLUMNS)).filter_map(|ends| {
        let pairing = pairing_of(&row.fields, ends).filter(|_| ends.iter().all(is_new))?;
        (pairing == Pairing::Ends || !has_kin(row, ends, below)).then_some(pairing)
    });
    let mut tested = options.conditions.iter().map(|condition| &condition.column);
    let is_tested = tested.any(|name| !is_digits(name) && position(&row.fields, name).is_some());
    let has_values = heads_values(row.get(0), row.get(1)) && is_new(&1);
    match headed.max() {
        Some(Pairing::Ends) => Header::Named,
        Some(Pairing::Marked) => Header::Unnamed,
        None if is_tested || has_values => Header::Unnamed,
        None if is_numbers_over_words(row, below) => Header::Unnamed,
        None => Header::Unknown,
    }
}

pub(in crate::tables) fn pairing_of(headings: &[Cow<str>], [from, to]: Ends) -> Option<Pairing> {
    let (from, to) = (headings.get(from)?, headings.get(to)?);
    pairing(from, to, headings).or_else(|| pairing(to, from, headings))
}

/// Whether these two of `row` may be names like those `below`, as `gene1` is like `gene3`. Names as
/// short as `S1` are like any with a digit, but R calls its columns `V1` or `X1`.
fn has_kin(row: &Row, ends: Ends, below: &[Row]) -> bool {
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_kin = |heading: &str, name: &str| {
        if stem(heading) == heading {
            let changes = heading.bytes().zip(name.bytes()).filter(|(a, b)| a != b);
            return heading.len() == name.len() && changes.count() == 1;
        }
        let is_short = heading.len() == 2 && !heading.starts_with(['V', 'X']);
        stem(name) != name && (is_short || stem(heading) == stem(name))
    };
    let mut names =
        below.iter().flat_map(|row| ends.map(|at| row.get(at))).filter(|it| !is_number(it));
    below.is_empty() || names.any(|name| ends.iter().any(|&at| is_kin(row.get(at), name)))
}

/// Counts above named edges, or the numbers that pandas gives to columns without names.
fn is_numbers_over_words(row: &Row, below: &[Row]) -> bool {
    let ends = [0, 1].map(|at| Column::of(below, at));
    let is_index =
        row.get(0) == "0" && Column::new(row.fields.iter().map(AsRef::as_ref)).is_index();
    let are_counts = is_digits(row.get(0)) && is_digits(row.get(1)) && below.len() > 1;
    let is_new = |at| ends.iter().all(|end| !end.distinct.contains(row.get(at)));
    (is_index && is_new(0) && is_new(1) && ends.iter().any(|end| end.all(|name| !is_digits(name))))
        || (are_counts && ends.iter().all(Column::is_words))
}
