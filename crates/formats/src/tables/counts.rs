//! The counts of vertices and edges that may stand above a list of numbered edges.

use std::ops::Range;

use hypercover_graph::limits;

use super::fields::{Row, Rows};
use super::table::{Table, widths};
use crate::error::{Fault, line_of};
use crate::reader::Reader;
use crate::scan::is_digits;

/// The first rows, read as counts. Whether they are shows only once the edges are known.
pub(super) struct Counts<'a> {
    pub place: &'a str,
    pub rows: usize,
    pub vertices: u64,
    pub edges: Option<u64>,
    /// They are too wide or too narrow to be an edge like those below.
    pub stands_out: bool,
}

/// The numbered edges below the counts.
#[derive(Clone, Copy)]
pub(super) struct Span {
    rows: u64,
    lowest: u64,
    highest: u64,
}

/// What the first rows turned out to be.
pub(super) enum Verdict {
    /// Counts, of the vertices with these numbers.
    Vertices(Range<u64>),
    /// A count of the edges alone.
    Skipped,
    Edges,
}

impl Span {
    pub const EMPTY: Self = Self { rows: 0, lowest: u64::MAX, highest: 0 };

    pub fn with(self, (u, v): (u64, u64)) -> Self {
        Self {
            rows: self.rows + 1,
            lowest: self.lowest.min(u).min(v),
            highest: self.highest.max(u).max(v),
        }
    }

    /// The first of `count` numbers among which all ends lie: the `known` one, or 1, or else 0.
    pub fn first_of(self, count: u64, known: Option<u64>) -> Option<u64> {
        let fits =
            |&first: &u64| self.rows == 0 || (self.lowest >= first && self.highest - first < count);
        known.map_or([1, 0], |first| [first; 2]).into_iter().find(fits)
    }
}

impl<'a> Counts<'a> {
    /// Knows `N`, `N` above `M`, `N M`, and `N N M` or `N M FLAG`.
    pub fn of(table: &Table<'a>) -> Option<Self> {
        let numbers = |row: &Row| -> Option<Vec<u64>> {
            let whole = |field: &str| field.parse().ok().filter(|_| is_digits(field));
            row.cells().iter().map(|field| whole(field)).collect()
        };
        let (first, rest) = table.sample.split_first()?;
        let is_alone = |row: &Row| row.line().trim() == row.get(0);
        let second = rest.first().filter(|row| is_alone(row)).and_then(numbers);
        let below = widths(rest);
        let stands_out =
            rest.len() > 2 && below.start() == below.end() && first.cells().len() != *below.start();
        let (rows, vertices, edges) = match (&numbers(first)?[..], second.as_deref()) {
            (&[vertices], Some(&[edges])) if is_alone(first) => (2, vertices, Some(edges)),
            (&[vertices], _) if is_alone(first) => (1, vertices, None),
            (&[vertices, edges], _) if first.fields.len() == 2 => (1, vertices, Some(edges)),
            (&[rows, columns, entries], _) if rows == columns => (1, rows, Some(entries)),
            (&[vertices, edges, _], _) if stands_out => (1, vertices, Some(edges)),
            _ => return None,
        };
        Some(Self { place: first.place, rows, vertices, edges, stands_out })
    }

    /// The edges below, unless one is not a pair of numbers that these counts could cover. In most
    /// tables that shows within a few rows.
    pub fn span_below(&self, table: &Table) -> Option<Span> {
        let is_possible = |&end: &u64| end <= self.vertices || self.stands_out;
        table.rows().skip(self.rows).try_fold(Span::EMPTY, |span, row| {
            let row = row.ok()?;
            let end = |column| {
                row.get(column).parse().ok().filter(|number: &u64| {
                    is_possible(number) && number.to_string() == row.get(column)
                })
            };
            Some(span.with((end(0)?, end(1)?)))
        })
    }

    pub fn judge(&self, span: Span, table: &Table, reader: &mut Reader) -> Result<Verdict, Fault> {
        let line = line_of(table.text, self.place);
        let range =
            span.first_of(self.vertices, None).map(|it| it..it.saturating_add(self.vertices));
        let is_counted =
            |edges: u64| edges > 0 && [edges, edges.saturating_mul(2)].contains(&span.rows);
        // Spreadsheets have no such line, so there the pair must also be odd as an edge.
        let is_customary =
            |edges: u64| table.is_spaced() || self.stands_out || edges >= self.vertices;
        let verdict = match (self.edges, range) {
            (None, _)
                if span.rows > 0
                    && span.rows == self.vertices
                    && span.highest < self.vertices - 1 =>
            {
                Verdict::Skipped
            }
            (None, Some(range)) if span.rows > 0 => Verdict::Vertices(range),
            (None, None) if span.rows == self.vertices => Verdict::Skipped,
            (Some(edges), Some(range)) if is_counted(edges) && is_customary(edges) => {
                Verdict::Vertices(range)
            }
            _ if reader.options.header == Some(true) => Verdict::Skipped,
            (Some(edges), _) if self.stands_out && !reader.options.is_layout_settled() => {
                let cause = format!(
                    "this line is unlike the edges below it, and as counts it would declare {} \
                     vertices and {edges} edges where {} edges follow; --header yes skips it, and \
                     --header no makes it an edge",
                    self.vertices, span.rows
                );
                return Err(Fault::at(self.place, cause));
            }
            (Some(edges), Some(_))
                if span.rows > 2
                    && (edges > self.vertices || is_counted(edges))
                    && !reader.options.is_layout_settled() =>
            {
                let cause = format!(
                    "this line may be an edge, or declare {edges} edges where {} follow; pass \
                     --header yes to skip it, or --header no to make it an edge",
                    span.rows
                );
                return Err(Fault::at(self.place, cause));
            }
            _ => Verdict::Edges,
        };
        let what = match (&verdict, self.edges) {
            (Verdict::Edges, _) => return Ok(verdict),
            (Verdict::Skipped, _) => "the count of edges",
            (Verdict::Vertices(_), None) => "the count of vertices",
            (Verdict::Vertices(_), Some(_)) => "the counts of vertices and edges",
        };
        reader.tell(format!("line {line} holds {what}"));
        if let Verdict::Vertices(_) = verdict {
            limits::ensure_size(self.vertices, 0).map_err(|cause| Fault::at(self.place, cause))?;
        }
        Ok(verdict)
    }
}

/// The text above a last line such as `9 9 0`, and that number. It is how MATLAB's `spconvert` is told
/// the order of a matrix.
pub(super) fn without_closing_order<'a>(table: &Table<'a>) -> Option<(&'a str, u64)> {
    let (above, last) = table.text.trim_end().rsplit_once('\n')?;
    let row = Rows::new(last, table.separator).next()?.ok()?;
    let order = row.get(0).parse().ok()?;
    let is_closing = |row: &Row| row.get(0) == row.get(1) && row.get(2).parse() == Ok(0.0);
    let is_entry = |row: &Row| {
        let is_within = |at| row.get(at).parse().is_ok_and(|end| (1..=order).contains(&end));
        row.cells().len() == 3
            && is_within(0)
            && is_within(1)
            && (!is_closing(row) || row.line().trim() == last.trim())
    };
    let fits =
        is_closing(&row) && !is_closing(&table.sample[0]) && table.sample.iter().all(is_entry);
    fits.then_some((above, order))
}
