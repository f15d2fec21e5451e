//! The words that head the columns of choices, items and values.

use super::column::is_number;
use super::fields::Row;
use super::layout::bare;
use crate::reader::ReadOptions;
use crate::scan::is_digits;

/// In lower case and without punctuation. A heading may go on after these, as in `bid_id` or `lot 2`.
const CHOICES: [&str; 6] = ["choice", "bid", "set", "name", "id", "route"];
const ITEMS: [&str; 7] = ["item", "lot", "good", "resource", "element", "group", "load"];
const ENDINGS: [&str; 4] = ["", "s", "id", "name"];
const VALUES: [&str; 4] = ["weight", "value", "price", "profit"];

/// The column that `header` gives the weights.
pub(super) fn value_column(header: &Row, options: &ReadOptions) -> Option<usize> {
    let headed = |name: &str| header.fields.iter().position(|field| bare(field) == bare(name));
    match &options.weight_attribute {
        Some(name) => headed(name),
        None => VALUES.into_iter().find_map(headed),
    }
}

/// Whether `row` is the header of a table of choices.
pub(super) fn heads_choices(row: &Row, options: &ReadOptions) -> bool {
    // In `bid1,lot1` the numbers are those of a choice and an item.
    let is_plain = |at: usize| !row.get(at).ends_with(|c: char| c.is_ascii_digit());
    let names_both =
        column_of(row, &CHOICES).is_some_and(is_plain) && column_of(row, &ITEMS).is_some();
    !row.fields.iter().any(|field| is_number(field))
        && (names_both || value_column(row, options).is_some())
}

/// The columns that `header` names so, or else the first two that have a heading and are not the
/// `values`.
pub(super) fn choice_and_item_columns(header: &Row, values: Option<usize>) -> Option<[usize; 2]> {
    let (choices, items) = (column_of(header, &CHOICES), column_of(header, &ITEMS));
    let is_spare =
        |&at: &usize| ![values, choices, items].contains(&Some(at)) && !header.get(at).is_empty();
    let mut spare = (0..header.fields.len()).filter(is_spare);
    Some([choices.or_else(|| spare.next())?, items.or_else(|| spare.next())?])
}

/// A heading after the first that says neither items nor `values`, where another does say items.
pub(super) fn stray_heading<'a>(header: &'a Row, values: Option<usize>) -> Option<&'a str> {
    column_of(header, &ITEMS)?;
    let mut others =
        (1..header.fields.len()).filter(|&at| Some(at) != values).map(|at| header.get(at));
    others.find(|heading| !heading.is_empty() && !is_one_of(&ITEMS, heading))
}

fn column_of(header: &Row, words: &[&str]) -> Option<usize> {
    header.fields.iter().position(|field| is_one_of(words, field))
}

fn is_one_of(words: &[&str], heading: &str) -> bool {
    let heading = bare(heading);
    let mut endings = words.iter().filter_map(|word| heading.strip_prefix(word));
    endings.any(|ending| ENDINGS.contains(&ending) || is_digits(ending))
}
