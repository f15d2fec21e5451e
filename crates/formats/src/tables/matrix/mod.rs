//! Adjacency matrices as text. Finds the square or the triangle, and the labels around it.

mod entries;
mod frame;
mod square;
mod triangle;

pub(super) use self::entries::parse;
pub(super) use self::frame::Frame;
use super::column::{Column, is_number};
use super::fields::Row;
use super::table::Fit;
use super::table::{Dialect, Table};
use crate::error::Fault;
use crate::reader::ReadOptions;
use crate::scan::is_digits;

/// The likeliest way in which `table` is a matrix.
pub(super) fn find(table: &Table, options: &ReadOptions) -> Result<Option<(Frame, Fit)>, Fault> {
    let first = &table.sample[0];
    let count = first.line().trim().parse::<usize>().ok();
    let is_clustal = |row: &Row| {
        row.get(0).strip_suffix(':').is_some_and(is_digits)
            && row.fields.len() > 3
            && row.line().contains('.')
    };
    let is_labelled =
        |row: &Row| !is_number(row.get(0)) || (is_digits(row.get(0)) && row.get(1).contains('.'));
    let dialect = match count {
        Some(_) if table.sample.iter().skip(1).take(2).any(is_labelled) => Some(Dialect::Phylip),
        _ => table.sample.iter().all(is_clustal).then_some(Dialect::Clustal),
    };
    if let Some(Ok(table)) = dialect.map(|dialect| Table::new(table.text, b' ', dialect))
        && let Some((frame, _)) = best(&table, options)?
        && count.is_none_or(|count| count == frame.order && count > 1)
    {
        return Ok(Some((frame, Fit::Marked)));
    }
    best(table, options)
}

/// Whether the rows are labelled like the columns. A stray cell or a row of totals may still spoil it.
pub(super) fn is_labelled_as_one(table: &Table) -> bool {
    let (top, below) = (&table.sample[0], &table.sample[1..]);
    let labels = below.iter().map(|row| row.get(0)).filter(|label| !label.is_empty());
    let repeated =
        top.cells().iter().skip(1).zip(labels).take_while(|(heading, label)| heading == label);
    Column::new(repeated.map(|(_, label)| label)).distinct.len() > 2 && !is_number(top.get(0))
}

fn best(table: &Table, options: &ReadOptions) -> Result<Option<(Frame, Fit)>, Fault> {
    let is_title = |row: &&Row| {
        row.fields.len() == 1
            || (row.filled() == 1 && !row.get(0).is_empty() && !is_number(row.get(0)))
    };
    let titles = table.sample.iter().take_while(is_title).count();
    let titles = titles.min(table.sample.len().saturating_sub(1));
    let width = table.sample.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    if table.sample.is_empty() || (!table.is_whole && titles + width + 1 < table.sample.len()) {
        return Ok(None);
    }
    let all_rows = table.rows().try_fold(0usize, |count, row| row.map(|_| count + 1))?;
    let (dialect, mut frames) = (table.dialect, Vec::new());
    // The first row of a triangle is as short as a title.
    let (fewest_titles, titles) = match dialect {
        Dialect::Phylip => (1, 1),
        _ => (titles.saturating_sub(1), titles),
    };
    for (has_header, has_labels) in [(true, true), (false, false), (true, false), (false, true)] {
        let is_allowed = (dialect == Dialect::Plain || (has_labels && !has_header))
            && options.header.is_none_or(|header| header == has_header);
        for above in (fewest_titles..=titles).filter(|_| is_allowed) {
            let Some(order @ 1..) = all_rows.checked_sub(above + usize::from(has_header)) else {
                continue;
            };
            let frame = Frame::square(dialect, above, [has_header, has_labels], order);
            if above == titles {
                frames.extend(frame.as_square(table));
            }
            frames.extend(frame.as_triangle(table, options));
        }
    }
    Ok(frames.into_iter().rev().max_by_key(|&(_, fit)| fit))
}
