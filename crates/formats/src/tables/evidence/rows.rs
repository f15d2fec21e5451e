//! Signs in the number and the length of the rows.

use std::collections::HashSet;

use super::sample::{AS_LISTS, Doubt, QUOTE_NAMES, Sample, doubt};
use crate::error::quoted;
use crate::scan::{Words, has_data, is_digits};
use crate::tables::column::{Column, is_fraction, is_number};
use crate::tables::fields::{Row, is_dictionary};
use crate::tables::headings::bare;
use crate::tables::lists::Fit;
use crate::tables::table::{MANY_ROWS, widths};
use crate::values::value;

/// The fields of an edge with a weight, and of one with a time too.
const WEIGHTED_EDGE: usize = 3;
const TIMED_EDGE: usize = 4;
/// An edge index has two rows, and perhaps one of weights or of column numbers.
const FEW_ROWS: usize = 3;
const COUNTED: &[&str] = &["vertices", "nodes", "edges", "arcs", "links"];

/// Names with spaces, which make the rows wider than their header.
pub(super) fn unlike_header<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let header = Some(sample.sheet.top()).filter(|_| sample.sheet.has_header_row())?;
    let width = header.cells().len() + usize::from(sample.sheet.has_row_labels);
    let is_printed = header.place.starts_with(' ');
    let is_odd = |row: &&Row| match is_printed {
        true => row.filled() > 1 && row.cells().len() != width,
        false => row.cells().iter().skip(width).any(|cell| value(cell).is_none()),
    };
    let row = sample.rows.iter().find(is_odd).filter(|_| sample.table.is_spaced())?;
    let seen = format!("{} fields under a header of {}", row.cells().len(), header.cells().len());
    doubt(row, seen, QUOTE_NAMES)
}

/// NetworkX puts the attributes right after the second name.
pub(super) fn late_dictionary<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let is_odd = |row: &&Row| {
        row.fields.last().is_some_and(|field| is_dictionary(field))
            && row.fields.len() > sample.columns[1] + 2
    };
    let row = sample.rows.iter().find(is_odd).filter(|_| sample.table.is_spaced())?;
    let words = row.fields.len() - 1;
    doubt(row, format!("{words} words before the attributes, where an edge has two"), QUOTE_NAMES)
}

/// Edges in columns, or all in one line.
pub(super) fn few_and_long<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let (count, width) = (sample.rows.len(), *widths(sample.rows).start());
    // Each row may open with a label.
    let cells = Column::new(
        sample.rows.iter().flat_map(|row| row.cells().iter().skip(1)).map(AsRef::as_ref),
    );
    let are_names = cells.is_words() || cells.all(|cell| is_number(cell) && !is_fraction(cell));
    let is_long = match sample.rows {
        [_] => width >= TIMED_EDGE,
        [from, to] => width > TIMED_EDGE || (width >= WEIGHTED_EDGE && could_be_ends(from, to)),
        _ => count <= FEW_ROWS && width > 2 * FEW_ROWS,
    };
    let has_headings = sample.sheet.has_header_row()
        && (width <= TIMED_EDGE || !is_number(sample.sheet.top().get(1)));
    if !is_long || !are_names || has_headings {
        return None;
    }
    let advice = match count {
        2 => "pass --format edge-index if each column is an edge",
        _ => AS_LISTS,
    };
    doubt(&sample.rows[0], format!("the file is only {count} by {width} names"), advice)
}

/// Whether two short rows, read column by column, make a simple graph that leaves no name out.
fn could_be_ends(from: &Row, to: &Row) -> bool {
    let (from, to) = (from.cells(), to.cells());
    if from.len() != to.len() || from.len() < WEIGHTED_EDGE {
        return false;
    }
    let pairs: HashSet<_> = from.iter().zip(to).filter(|(u, v)| u != v).collect();
    let names = Column::new(from.iter().chain(to).map(AsRef::as_ref));
    let is_small =
        |name: &str| value(name).is_some_and(|number| number <= names.distinct.len() as f64);
    let recurs = names.is_words() && (to[..2].contains(&from[2]) || from[..2].contains(&from[2]));
    pairs.len() == from.len() && (names.all(is_small) || recurs)
}

pub(super) fn ragged<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let mut edges = sample.rows.iter().filter(|row| row.cells().len() > 1);
    let usual = edges.next()?.cells().len();
    let row = edges.find(|row| row.cells().len() != usual)?;
    let after_ends = sample.columns[1] + 1;
    let extras = sample.rows.iter().flat_map(|row| row.cells().iter().skip(after_ends));
    let extras = Column::new(extras.map(AsRef::as_ref));
    let has_words = extras.values.iter().any(|cell| value(cell).is_none());
    let widest = *widths(sample.rows).end();
    // Spreadsheets leave off the blanks at the end of a row.
    let is_within_header =
        sample.sheet.has_header_row() && widest <= sample.sheet.top().fields.len();
    // A weight may be left out, but no vertex heads two lists.
    let could_be_lists = (sample.fit != Fit::None || widest > WEIGHTED_EDGE) && !is_within_header;

    let seen = format!("{} fields where the first edge has {usual}", row.cells().len());
    let is_mixed =
        sample.first.is_words() && !sample.second.is_words() && !sample.second.all(is_number);
    if sample.first.is_digits() && sample.second.is_digits() && !has_words {
        doubt(row, seen, AS_LISTS).filter(|_| extras.is_digits() && could_be_lists)
    } else if sample.table.is_spaced() {
        doubt(row, seen, format!("{QUOTE_NAMES}, or {AS_LISTS}")).filter(|_| has_words || is_mixed)
    } else {
        let names_ends = extras.values.iter().any(|cell| !is_number(cell) && sample.is_end(cell));
        let are_long_lists = extras.is_words() && sample.fit != Fit::None && widest > WEIGHTED_EDGE;
        doubt(row, seen, AS_LISTS).filter(|_| !is_within_header && (names_ends || are_long_lists))
    }
}

/// Lists in which each row says how many neighbours follow, after the vertex or without it.
pub(super) fn degrees_before_neighbours<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    // The first row may hold counts.
    let rows = sample.rows.get(1..).filter(|rows| rows.len() >= FEW_ROWS)?;
    let counts_rest =
        |row: &Row, at: usize| row.cells().len().checked_sub(at + 1) == row.get(at).parse().ok();
    let at =
        (0..2).find(|&at| rows.iter().all(|row| is_digits(row.get(at)) && counts_rest(row, at)))?;
    let change = ["replace it by the row's vertex", "remove it"][at];
    let advice = format!("{change} and any line of counts, and pass --format adjacency-list");
    doubt(&rows[0], format!("column {} says how many neighbours follow", at + 1), advice)
        .filter(|_| !Column::of(rows, at).is_constant())
}

/// Lists of equal length, such as those of nearest neighbours.
pub(super) fn even_lists<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let (third, rows) = (sample.further.first()?, sample.rows.len());
    let is_varied =
        rows >= MANY_ROWS && 4 * third.distinct.len() > rows && sample.second.has_repeats();
    doubt(&sample.rows[0], "each vertex heads one row, and every field is a vertex", AS_LISTS)
        .filter(|_| sample.fit == Fit::Closed && (sample.further.len() > 1 || is_varied))
}

/// A matrix between two kinds of vertex, or a square one that is cut short.
pub(super) fn oblong_matrix<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    sample.further.first()?;
    let columns = || [&sample.second].into_iter().chain(&sample.further);
    let is_bit = |cell: &str| matches!(value(cell), Some(-1.0 | 0.0 | 1.0));
    // A star on 0 with weights of 1 has two columns of bits too, but constant ones.
    let is_no_star = sample.further.len() > 1
        || columns().all(|column| column.distinct.len() > 1)
        || (sample.first.all(is_bit) && sample.first.has_repeats());
    let is_bits = columns().all(|column| column.all(is_bit)) && is_no_star;
    let is_zeros = |row: &&Row| sample.ends(row).iter().all(|end| value(end) == Some(0.0));
    let is_sparse = columns().all(|column| column.all(is_number))
        && sample.rows.iter().filter(is_zeros).count() > (sample.rows.len() / 4).max(1);
    let seen = "the rows look like those of a matrix, but it is not square";
    doubt(&sample.rows[0], seen, "save its entries as one edge a row")
        .filter(|_| is_bits || is_sparse)
}

/// A labelled matrix with a stray cell or row, such as `#DIV/0!` or totals.
pub(super) fn flawed_matrix<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let (top, below) = sample.table.sample.split_first()?;
    let headings = top.cells().get(1..).filter(|headings| headings.len() >= WEIGHTED_EDGE)?;
    let labels = below.iter().map(|row| row.get(0)).filter(|label| !label.is_empty());
    let repeated = headings.iter().zip(labels).take_while(|(heading, label)| heading == label);
    let seen = "the rows are labelled like the columns, but not all is a square of numbers";
    let distinct: HashSet<_> = repeated.map(|(_, label)| label).collect();
    doubt(top, seen, "pass --format adjacency-matrix to learn what is amiss")
        .filter(|_| distinct.len() >= WEIGHTED_EDGE && !is_number(top.get(0)))
}

/// A matrix without separators, such as `0110`, perhaps below its order.
pub(super) fn rows_of_bits<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let is_bits = |row: &Row| row.filled() == 1 && row.get(0).bytes().all(|c| b"01".contains(&c));
    let (last, below) = (sample.rows.last()?, &sample.table.sample[1..]);
    let is_even = below.iter().all(|row| is_bits(row) && row.get(0).len() == last.get(0).len());
    doubt(last, "the rows are strings of bits", "put spaces between the entries of a matrix")
        .filter(|_| is_even && below.len() > 1 && last.get(0).len() >= below.len())
}

/// `5 vertices` above numbered edges.
pub(super) fn counts_in_words<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let (top, below) = sample.rows.split_first()?;
    let is_count = sample.ends(top).iter().any(|end| COUNTED.contains(&bare(end).as_str()));
    let is_numbered = |row: &Row| sample.ends(row).into_iter().all(is_digits);
    doubt(top, "this seems to be a count and no edge", "pass --header yes to skip it")
        .filter(|_| is_count && !below.is_empty() && below.iter().all(is_numbered))
}

/// `-1 -1` or `EOF` below numbered edges.
pub(super) fn closing_mark<'a>(sample: &Sample<'a, '_>) -> Option<Doubt<'a>> {
    let line = sample.table.text.lines().rfind(|line| has_data(line.trim()))?.trim();
    let is_mark = |word: &str| ["-1", "EOF", "END"].contains(&word);
    let mut words = Words(line).flat_map(|word| word.split([',', ';']));
    let mut above = sample.rows.iter().filter(|row| row.line().trim() != line).peekable();
    let is_numbered =
        above.peek().is_some() && above.all(|row| sample.ends(row).into_iter().all(is_digits));
    let cause = format!("{} seems to mark the end, and to be no edge; remove it", quoted(line));
    (is_numbered && words.all(is_mark)).then_some(Doubt(line, cause))
}
