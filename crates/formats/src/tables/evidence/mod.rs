//! The signs that a table does not hold one edge a row.
//!
//! Each test looks for one sign in the sample. A false alarm costs the user a flag, and a miss
//! costs them the answer to another graph. Still, stars, weights and remarks must pass.

mod bids;
mod columns;
mod names;
mod rows;
mod sample;

pub(super) use self::bids::refuse_bids;
use self::sample::{Doubt, Sample};
use super::fields::Row;
use super::layout::{Header, Layout};
use super::lists::Fit;
use super::table::Table;
use crate::error::Fault;

type Test = fn(&Sample) -> Option<Doubt>;

/// The more specific come first, as the first that fires gives the message.
const TESTS: [Test; 21] = [
    names::unpaired_brackets,
    rows::late_dictionary,
    rows::rows_of_bits,
    rows::flawed_matrix,
    rows::vertices_above_edges,
    rows::few_and_long,
    columns::heading_of_values,
    columns::two_kinds_of_number,
    columns::relation_between,
    rows::ragged,
    rows::even_lists,
    rows::oblong_matrix,
    columns::tag_before,
    columns::names_further_on,
    names::of_two_words,
    columns::measurements,
    names::lists_in_one_field,
    names::stray_punctuation,
    rows::unlike_header,
    rows::counts_in_words,
    rows::closing_mark,
];

/// Refuses `rows`, the would-be edges in the sample of `table`, if anything speaks against them.
pub(super) fn weigh(table: &Table, layout: &Layout, rows: &[Row], fit: Fit) -> Result<(), Fault> {
    if rows.is_empty() {
        return Ok(());
    }
    let sample = Sample::new(table, layout, rows, fit);
    // A header that names the ends is believed, as long as the rows keep to it.
    let doubt = match layout.header {
        Header::Named => rows::unlike_header(&sample),
        _ => TESTS.iter().find_map(|test| test(&sample)),
    };
    doubt.map_or(Ok(()), |Doubt(fault)| Err(with_way_out(fault, layout.columns)))
}

/// Adds how to overrule a refusal.
pub(super) fn with_way_out(mut fault: Fault, [from, to]: [usize; 2]) -> Fault {
    fault.cause += &format!(" (--columns {},{} reads those as edges regardless)", from + 1, to + 1);
    fault
}
