//! Signs in the names: they are not whole, not of one kind, or not in two columns alone.

use std::collections::HashSet;

use super::sample::{AS_LISTS, Doubt, QUOTE_NAMES, Sample, doubt};
use crate::error::quoted;
use crate::scan::is_digits;
use crate::tables::column::{Column, is_number};
use crate::tables::fields::Row;
use crate::tables::headings::bare;

/// Headings of what people rate, buy or attend.
const THINGS: &str = "item movie product book song track paper course event group";

/// `userId` and `movieId`, both numbered from 1.
pub(super) fn two_kinds_of_number<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let headings = sample.columns.map(|at| sample.sheet.heading(at));
    let kind = |heading| THINGS.split(' ').find(|thing| bare(heading).contains(thing));
    let do_overlap = sample.first.is_digits() && sample.first.shared(&sample.second) > 0;
    let [first, second] = headings.map(quoted);
    let seen = format!("{first} and {second} seem to number different things");
    doubt(sample.sheet.top(), seen, "pass --format bipartite to keep them apart")
        .filter(|_| do_overlap && kind(headings[0]) != kind(headings[1]))
}

/// Groups or lists, whose rows are all as long.
pub(super) fn further_on<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let names_ends = |column: &Column| {
        let named = column.distinct.iter().filter(|name| sample.is_end(name)).count();
        column.is_words() && 4 * named >= column.distinct.len()
    };
    // Under a header, a third person may well be a fact about the edge.
    let is_explained = sample.sheet.has_header_row() && sample.first.shared(&sample.second) > 0;
    let found = sample.further.iter().position(names_ends).filter(|_| !is_explained)?;
    let seen = format!("column {} names vertices too", sample.columns[1] + 2 + found);
    let quoting = if sample.table.is_spaced() { format!("{QUOTE_NAMES}, or ") } else { "".into() };
    doubt(&sample.rows[0], seen, quoting + AS_LISTS)
}

/// `Point(0, 1) Point(1, 1)`, or `'New York' 'Oslo'`.
pub(super) fn unpaired_brackets<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let split_name = |row: &Row| {
        let closes_later = |at: usize| row.fields[at + 1..].iter().any(|field| surplus(field) < 0);
        let is_split = |&at: &usize| surplus(row.get(at)) > 0 && closes_later(at);
        // Whoever quotes names has said where they end.
        sample.columns.into_iter().find(is_split).filter(|_| !row.line().contains('"'))
    };
    let (row, at) = sample.rows.iter().find_map(|row| Some((row, split_name(row)?)))?;
    let seen = format!("the brackets or quotes in {} do not pair", quoted(row.get(at)));
    doubt(row, seen, "put double quotes around each name")
}

/// The brackets and single quotes that `field` opens, less those that it closes.
fn surplus(field: &str) -> isize {
    let count = |marks: [char; 3]| field.matches(marks).count() as isize;
    let quotes = isize::from(field.starts_with('\'')) - isize::from(field.ends_with('\''));
    count(['(', '[', '{']) - count([')', ']', '}']) + quotes
}

/// `Ada Lovelace E1` and `Ada Lovelace E2`: the first two words go together.
pub(super) fn of_two_words<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let (first, second, third) = (&sample.first, &sample.second, sample.further.first()?);
    let pairs: HashSet<_> = sample.rows.iter().map(|row| sample.ends(row)).collect();
    let go_together = pairs.len() < sample.rows.len()
        && pairs.len() <= first.distinct.len() + second.distinct.len()
        && first.shared(second) == 0;
    let is_bare = sample.table.is_spaced() && !sample.sheet.has_header_row();
    let seen = "the first two words of the rows go together, like the parts of one name";
    doubt(&sample.rows[0], seen, QUOTE_NAMES)
        .filter(|_| is_bare && go_together && first.is_words() && third.is_words())
}

/// `1<tab>2,3,4`, or `a,b;c`.
pub(super) fn lists_in_one_field<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let heads = Some(&sample.first).filter(|heads| !heads.has_repeats())?;
    let is_vertex =
        |part: &str| heads.distinct.contains(part) || (heads.is_digits() && is_digits(part));
    let is_list = |row: &&Row| {
        let [_, field] = sample.ends(row);
        let parts =
            || field.split([' ', ',', ';', '|', '[', ']', '\'']).filter(|it| !it.is_empty());
        parts().count() > 1 && parts().all(is_vertex) && !heads.distinct.contains(field)
    };
    let row = sample.rows.iter().find(is_list)?;
    let seen = format!("{} is several vertices in one field", quoted(sample.ends(row)[1]));
    doubt(row, seen, if heads.is_digits() { AS_LISTS } else { "save one edge a row" })
}

/// `1 2;` or `1 2:0.5` would make a vertex of more than `2`.
pub(super) fn stray_punctuation<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let is_stray = |column: &Column, other: &Column| {
        let bare = Column::new(column.values.iter().map(|name| {
            let valued = name.split_once([':', '=']).filter(|(_, value)| is_number(value));
            valued.map_or(name.trim_end_matches([',', ';', ':', '.']), |(name, _)| name)
        }));
        let marked = column.values.iter().filter(|name| !bare.distinct.contains(*name)).count();
        2 * marked > column.values.len()
            && column.shared(other) == 0
            && (bare.shared(other) > 0 || (bare.is_digits() && other.is_digits()))
    };
    let seen = "the names in one column have punctuation after them that those in the other lack";
    doubt(&sample.rows[0], seen, "replace it by a space").filter(|_| {
        is_stray(&sample.first, &sample.second) || is_stray(&sample.second, &sample.first)
    })
}
