//! The words that head the columns of choices, items and values.

use super::column::is_number;
use super::fields::Row;
use super::layout::bare;
use crate::reader::ReadOptions;

/// In lower case and without punctuation. A heading may go on after these, as in `bid_id`.
const CHOICES: [&str; 6] = ["choice", "bid", "set", "name", "id", "route"];
const ITEMS: [&str; 7] = ["item", "lot", "good", "resource", "element", "group", "load"];
const ENDINGS: [&str; 5] = ["", "s", "id", "name", "1"];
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
    let is_one_of = |words: &[&str], field: &str| {
        let field = bare(field);
        words.iter().filter_map(|word| field.strip_prefix(word)).any(|end| ENDINGS.contains(&end))
    };
    let names_both = is_one_of(&CHOICES, row.get(0)) && is_one_of(&ITEMS, row.get(1));
    !row.fields.iter().any(|field| is_number(field))
        && (names_both || value_column(row, options).is_some())
}
