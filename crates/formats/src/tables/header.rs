//! What marks a row as a header, in any kind of table.

use std::borrow::Cow;
use std::collections::HashSet;

use super::column::{Column, has_loops, is_number};
use super::fields::Row;
use super::headings::{Pairing, WEIGHTS, is_one_of, pairing, rank_as_names, stem};
use crate::scan::is_digits;
use crate::values::value;

/// What a row is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Header {
    /// It is data.
    None,
    /// Nothing marks it as a header or as data.
    Unknown,
    /// It is unlike the rows below, or the user says that it is a header.
    Unnamed,
    /// It names the columns that are looked for.
    Named,
}

/// Where `name` stands among `headings`, the first of which may open with `#`.
pub(super) fn position(headings: &[Cow<str>], name: &str) -> Option<usize> {
    let plain = |text: &str| text.trim_start_matches('#').trim().to_lowercase();
    headings.iter().position(|heading| plain(heading) == plain(name))
}

/// Whether `name` stands in any of `rows` that is not just `header` again.
pub(super) fn recurs(name: &str, header: &Row, rows: &[Row]) -> bool {
    rows.iter().any(|row| row.fields != header.fields && row.fields.iter().any(|it| it == name))
}

/// How a name is written, which tells headings from names without knowing any words.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    Numbered,
    Letter,
    Capitals,
    Capitalised,
    Other,
}

impl Form {
    fn of(name: &str) -> Self {
        match name {
            _ if name.contains(|c: char| c.is_ascii_digit()) => Self::Numbered,
            _ if name.chars().count() == 1 => Self::Letter,
            _ if name.to_uppercase() == name => Self::Capitals,
            _ if name.starts_with(char::is_uppercase) => Self::Capitalised,
            _ => Self::Other,
        }
    }
}

/// Whether `heading` may be one of `names`: it is there, or is written as they are beyond being a word.
pub(super) fn is_akin<'n>(heading: &str, mut names: impl Iterator<Item = &'n str>) -> bool {
    let (form, own) = (Form::of(heading), stem(heading));
    // Names as short as `S1` are like any with a digit, but R calls its columns `V1` or `X1`.
    let is_short = heading.len() == 2 && !heading.starts_with(['V', 'X']);
    names.any(|name| match form {
        Form::Numbered => {
            Form::of(name) == form && !is_number(name) && (is_short || stem(name) == own)
        }
        _ => {
            name.len() == heading.len()
                && name.bytes().zip(heading.bytes()).filter(|(a, b)| a != b).count() <= 1
        }
    })
}

/// Whether no cell of `first` is written like any of the names in the `rest`.
pub(super) fn is_of_another_form(first: &Row, rest: &[Row]) -> bool {
    let forms: HashSet<_> = rest.iter().flat_map(Row::names).map(Form::of).collect();
    let is_heading = |form| !forms.contains(&form) && !matches!(form, Form::Numbered);
    rest.len() > 1 && first.names().map(Form::of).all(is_heading)
}

/// Counts above named rows, or the numbers that pandas gives to columns without names.
pub(super) fn is_numbers_over_words(row: &Row, below: &[Row]) -> bool {
    let ends = [0, 1].map(|at| Column::of(below, at));
    let is_index =
        row.get(0) == "0" && Column::new(row.fields.iter().map(AsRef::as_ref)).is_index();
    let are_counts = is_digits(row.get(0)) && is_digits(row.get(1)) && below.len() > 1;
    let is_new = |at| ends.iter().all(|end| !end.distinct.contains(row.get(at)));
    (is_index && is_new(0) && is_new(1) && ends.iter().any(|end| end.all(|name| !is_digits(name))))
        || (are_counts && ends.iter().all(Column::is_words))
}

/// Whether `first` is of another kind than the rows below it.
pub(super) fn is_unlike(first: &Row, rest: &[Row]) -> bool {
    let is_numeric = |column: usize| {
        let mut rows = rest.iter().filter(|row| row.filled() >= first.filled().min(2)).peekable();
        rows.peek().is_some() && rows.all(|row| is_number(row.get(column)))
    };
    let is_word = |&at: &usize| value(first.get(at)).is_none();
    let words = Vec::from_iter((0..first.fields.len()).filter(is_word));
    // Some headings may be numbers, as years are.
    let is_worded = words.len() == first.fields.len() || (words.len() > 1 && rest.len() > 2);
    let heads_numbers = is_worded && words.into_iter().any(is_numeric);
    // pandas prints the numbers of the rows left of an indented header.
    let is_printed = first.place.starts_with("  ")
        && Column::of(rest, 0).is_index()
        && rest
            .iter()
            .all(|row| !row.place.starts_with(' ') && row.fields.len() > first.fields.len());
    heads_numbers || is_printed || has_blank_corner(first, rest)
}

/// pandas leaves the heading of its index blank, and calls a lone column 0.
pub(super) fn has_blank_corner(first: &Row, rest: &[Row]) -> bool {
    first.get(0).is_empty()
        && (first.filled() > 1 || first.get(1) == "0")
        && !rest.is_empty()
        && rest.iter().all(|row| !row.get(0).is_empty())
}

/// Whether each row starts with a label of its own that `header` has no field for. The field without
/// a heading may also be the last one, or a name or a number may have fallen apart.
pub(super) fn lacks_label_heading(header: &Row, rest: &[Row], separator: u8) -> bool {
    let width = header.cells().len() + 1;
    let [labels, second, third] = &[0, 1, 2].map(|at| Column::of(rest, at));
    // The last value may be blank.
    let is_full = |row: &Row| {
        row.cells().len() == width
            || (row.cells().len() < width
                && row.line().trim_end_matches(['\r', ' ']).ends_with(char::from(separator)))
    };
    if rest.iter().all(|row| row.cells().len() != width) || !rest.iter().all(is_full) {
        return false;
    }
    // R's `which` gives each entry the name of its row, which then goes with that row's number.
    let named_rows: HashSet<_> = rest.iter().map(|row| [row.get(0), row.get(1)]).collect();
    if pairing(header.get(0), header.get(1)) == Some(Pairing::Ends)
        && (second.is_digits() && third.is_digits())
        && [labels, second].iter().all(|column| column.distinct.len() == named_rows.len())
        && (labels.is_words() || rest.iter().all(|row| row.get(0) == row.get(1)))
    {
        return true;
    } else if labels.has_repeats() {
        return false;
    }
    // R quotes such a header, and pandas indents it.
    let is_marked = |row: &Row| match header.place.as_bytes()[0] {
        b'"' => row.place.starts_with('"') && is_digits(row.get(0)),
        b' ' => separator == b' ' && !row.place.starts_with(' '),
        _ => false,
    };
    let may_head_ends =
        (width == 3 && rank_as_names(header.get(0)) == 0 && !is_one_of(&WEIGHTS, header.get(1)))
            || pairing(header.get(0), header.get(1)).is_some();
    let are_ends_first = may_head_ends && {
        let fit = |a: &Column, b: &Column, at| (a.is_like(b), a.meets(b) && !has_loops(rest, at));
        // Rows keep their numbers when R drops some.
        let may_be_numbered = labels.values.iter().map(|it| (it.len(), it)).is_sorted()
            && !second.is_constant()
            && !third.is_constant();
        let [ends, shifted] = [fit(labels, second, [0, 1]), fit(second, third, [1, 2])];
        ends > shifted || (ends == shifted && !may_be_numbered)
    };
    let are_numbers = rest.iter().all(|row| row.cells().iter().skip(1).all(|cell| is_number(cell)));
    let are_labels = labels.is_digits() || separator == b'\t' || (separator == b' ' && are_numbers);
    rest.iter().all(is_marked) || (are_labels && !are_ends_first)
}
