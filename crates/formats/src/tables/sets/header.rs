//! Finds the header of a table of sets.

use super::items::looks_listed;
use crate::error::Fault;
use crate::format::Format;
use crate::reader::ReadOptions;
use crate::scan::is_digits;
use crate::tables::column::{Column, is_number};
use crate::tables::fields::Row;
use crate::tables::header::Header;
use crate::tables::headings::{has_sets, stem, weight_columns};
use crate::tables::pairs;
use crate::tables::sheet::Sheet;
use crate::tables::table::Table;

/// With fewer rows, a column differs from the others by chance.
pub(super) const TELLING_ROWS: usize = 4;

pub(in crate::tables) fn sheet<'a, 't>(
    table: &'t Table<'a>,
    format: Format,
    options: &ReadOptions,
) -> Sheet<'a, 't> {
    let recognise = |row: &Row, below: &[Row]| {
        let weights = weight_columns(&row.fields, options);
        let are_words = !row.names().any(is_number);
        let counts_bids = || row.names().any(|it| it.parse() == Ok(table.rows().count() - 1));
        let are_counts = || row.cells().len() <= 2 && row.names().all(is_digits) && counts_bids();
        if weights.iter().any(|&at| are_words || Column::of(below, at).is_numbers())
            || (are_words && has_sets(&row.fields))
        {
            Header::Named
        } else if format == Format::Bids
            && row.place == table.sample[0].place
            && (are_words || are_counts())
        {
            Header::Unnamed
        } else {
            // Words further down that happen to pair up do not make a title of the rows above.
            pairs::recognise(row, below, options).min(Header::Unnamed)
        }
    };
    let mut sheet = Sheet::new(
        table,
        options.header,
        options.columns.as_deref().unwrap_or_default(),
        recognise,
    );
    // Rows that are all one wider than the header may just as well have two items each.
    let (last, body) = (sheet.headings.len().saturating_sub(1), sheet.body);
    let runs_on = sheet.heading(last).ends_with('s') && !looks_listed(&sheet[last]);
    let are_in_place = weight_columns(&sheet.headings, options)
        .iter()
        .all(|&at| at > 0 && sheet[at - 1].is_numbers());
    if sheet.has_row_labels && runs_on && are_in_place && !sheet.top().place.starts_with('"') {
        sheet.headings.remove(0);
        sheet.has_row_labels = false;
    }
    sheet.profiled(body)
}

/// Refuses groups whose first row may hold counts, or whose first column may name them.
pub(super) fn ensure_only_members(sheet: &Sheet, options: &ReadOptions) -> Result<(), Fault> {
    let (top, &[first, second, ..]) = (sheet.top(), &sheet.used[..]) else { return Ok(()) };
    if sheet.is_headed || sheet.table.has_header_remark() {
        return Ok(());
    }
    let numbers: Option<Vec<usize>> = top.names().map(|name| name.parse().ok()).collect();
    let declared = match numbers.as_deref().filter(|_| options.header.is_none()) {
        Some(&[groups, _] | &[groups, _, 0 | 1]) => Some(groups),
        Some(&[groups, vertices, 10 | 11]) => groups.checked_add(vertices),
        _ => None,
    };
    let are_within = sheet.used[1..]
        .iter()
        .all(|&at| Some(sheet[at].most()) <= top.get(1).parse().ok() || at == 2);
    if are_within && declared.is_some_and(|rows| Some(rows) == sheet.rows().count().checked_sub(1))
    {
        let doubt = sheet.doubt("this row may hold counts").or("pass --format hmetis if it does");
        return Err(doubt.or("--header no if it is a group"));
    }
    let (own, rest) = (stem(top.get(first)), &sheet.used[1..]);
    let is_series =
        sheet[first].all(|it| stem(it) == own) && sheet[second].all(|it| stem(it) != own);
    let is_telling = sheet.body.len() >= TELLING_ROWS
        && (is_series || rest.iter().any(|&at| sheet[at].has_repeats()));
    let is_marked = top.get(0).ends_with(':') || looks_listed(&sheet[second]);
    if (is_marked || is_telling) && sheet.is_key(first) && !sheet.shares_names(first, rest) {
        let doubt =
            sheet.doubt("the first column may name the groups, as its names never come again");
        return Err(doubt
            .or("pass --columns 2- if it does")
            .or("--columns 1- if it holds members"));
    }
    Ok(())
}
