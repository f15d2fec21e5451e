//! Signs that the ends are in other columns than the first two.

use super::sample::{AS_LISTS, Doubt, QUOTE_NAMES, Sample, doubt};
use crate::error::quoted;
use crate::tables::column::{Column, is_fraction, is_number};
use crate::tables::layout::{Header, bare};
use crate::tables::sif::is_relation;

/// Headings of what is no vertex.
const VALUE_HEADINGS: &[&str] = &["interaction", "relation", "predicate", "weight", "degree"];
/// Headings of what people rate, buy or attend.
const THING_HEADINGS: &[&str] =
    &["item", "movie", "product", "book", "song", "track", "paper", "course", "event", "group"];
const CHOOSE_COLUMNS: &str = "pass --columns with the two that hold the ends, if there are such";

pub(super) fn heading_of_values(sample: &Sample) -> Option<Doubt> {
    let headings = sample.ends(sample.top());
    let [first, second] = headings.map(bare);
    let lists_vertices = first == "id" && ["label", "name"].contains(&second.as_str());
    let is_value = lists_vertices || VALUE_HEADINGS.contains(&second.as_str());
    let is_heading =
        sample.layout.header != Header::None && !sample.first.distinct.contains(headings[1]);
    let seen = format!("the column {} holds no vertices", quoted(headings[1]));
    doubt(sample.top(), seen, CHOOSE_COLUMNS).filter(|_| is_value && is_heading)
}

/// `userId` and `movieId`, both numbered from 1.
pub(super) fn two_kinds_of_number(sample: &Sample) -> Option<Doubt> {
    let headings = sample.ends(sample.top());
    let kind = |heading| THING_HEADINGS.iter().find(|thing| bare(heading).contains(*thing));
    let is_mixed = sample.layout.has_header() && kind(headings[0]) != kind(headings[1]);
    let [first, second] = headings.map(quoted);
    let seen = format!("{first} and {second} seem to number different things");
    doubt(sample.top(), seen, "pass --format bipartite to keep them apart")
        .filter(|_| is_mixed && sample.first.is_digits() && sample.first.shared(&sample.second) > 0)
}

/// A relation between the ends. The centre of a star differs in that no leaf comes twice, and the
/// values after it are no vertices.
pub(super) fn relation_between(sample: &Sample) -> Option<Doubt> {
    let (first, third) = (&sample.first, sample.further.first()?);
    // The first row may be a header that nothing gave away.
    let below = &sample.rows
        [usize::from(sample.rows.len() > 3 && sample.layout.header == Header::Unlikely)..];
    let middle = Column::of(below, sample.layout.columns[1]);
    let do_meet = first.is_like(third) && first.shared(third) > 0;
    let is_between = if middle.all(is_relation) {
        true
    } else if middle.is_constant() && middle.is_words() {
        do_meet || (first.has_repeats() && third.is_words() && !third.has_repeats())
    } else if middle.is_constant() {
        do_meet && (first.has_repeats() || third.is_words()) && third.distinct.len() > 1
    } else {
        do_meet && third.is_words() && 2 * middle.distinct.len() <= middle.values.len()
    };
    if !is_between || middle.shared(first) > 0 || (middle.is_words() && middle.shared(third) > 0) {
        return None;
    }
    let [from, between] = sample.layout.columns.map(|column| column + 1);
    let seen = format!(
        "column {between} holds relations such as {}, not vertices",
        quoted(middle.values.first()?)
    );
    doubt(&sample.rows[0], seen, format!("pass --columns {from},{} or --format sif", between + 1))
}

/// A tag, a time or a row number before the ends.
pub(super) fn tag_before(sample: &Sample) -> Option<Doubt> {
    let (first, second, third) = (&sample.first, &sample.second, sample.further.first()?);
    let is_apart = first.shared(second) + first.shared(third) == 0;
    let do_meet = sample.has_edges_one_column_on();
    let is_tag = first.is_constant() && first.is_words();
    let is_stamp = first.all(is_date) || counts_time(first, [second, third]);
    if !(sample.opens_with_row_numbers() || (is_apart && do_meet && (is_tag || is_stamp))) {
        return None;
    }
    let [before, from] = sample.layout.columns.map(|column| column + 1);
    let to = from + 1;
    let seen =
        format!("columns {from} and {to} share names, and column {before} seems to hold none");
    doubt(&sample.rows[0], seen, format!("pass --columns {from},{to}"))
}

fn is_date(field: &str) -> bool {
    field.len() >= "2000-01-01".len()
        && field.starts_with(|c: char| c.is_ascii_digit())
        && field.contains(['-', '/', ':'])
}

/// Whether `column` never falls, and ends above every number in `others`.
fn counts_time(column: &Column, others: [&Column; 2]) -> bool {
    let numbers =
        |column: &Column| -> Vec<f64> { column.values.iter().flat_map(|it| it.parse()).collect() };
    let (times, highest) =
        (numbers(column), others.into_iter().flat_map(numbers).fold(0.0, f64::max));
    column.all(is_number)
        && !column.is_constant()
        && times.is_sorted()
        && times.last() > Some(&highest)
}

pub(super) fn names_further_on(sample: &Sample) -> Option<Doubt> {
    let names_ends = |column: &Column| {
        let named = column.distinct.iter().filter(|name| sample.is_end(name)).count();
        column.is_words() && 4 * named >= column.distinct.len()
    };
    // Under a header, a third person may well be a fact about the edge.
    let is_explained = sample.layout.has_header() && sample.first.shared(&sample.second) > 0;
    let found = sample.further.iter().position(names_ends).filter(|_| !is_explained)?;
    let seen = format!("column {} names vertices too", sample.layout.columns[1] + 2 + found);
    let quoting = if sample.table.is_spaced() { format!("{QUOTE_NAMES}, ") } else { String::new() };
    doubt(
        &sample.rows[0],
        seen,
        format!("{quoting}pass --columns with the two ends, or {AS_LISTS}"),
    )
}

/// Weights of vertices, or points. Names such as `1.2` differ in that both columns share them.
pub(super) fn measurements(sample: &Sample) -> Option<Doubt> {
    let (first, second) = (&sample.first, &sample.second);
    let has_fractions =
        |it: &Column| it.all(is_number) && it.values.iter().any(|it| is_fraction(it));
    let is_apart = first.shared(second) == 0;
    let is_odd = match (has_fractions(first), has_fractions(second)) {
        (false, false) => {
            let has_points = |it: &Column| it.all(|it| is_number(it) && it.contains('.'));
            let are_points = first.is_index() && sample.further.first().is_some_and(has_points);
            has_points(second) && (first.is_words() || (are_points && !second.has_repeats()))
        }
        (true, true) => is_apart && sample.rows.len() > 2 && !first.has_repeats(),
        _ => is_apart || (first.is_digits() && 2 * first.shared(second) < second.distinct.len()),
    };
    let seen = "a column of the ends holds measurements, not names";
    doubt(&sample.rows[0], seen, CHOOSE_COLUMNS).filter(|_| is_odd)
}
