//! The would-be edges that the tests look at.

use std::fmt::Display;

use crate::error::Fault;
use crate::tables::column::Column;
use crate::tables::fields::Row;
use crate::tables::layout::{Layout, bare};
use crate::tables::lists::Fit;
use crate::tables::table::{Table, widths};

/// Below this many rows, small whole weights look like vertices by chance.
pub(super) const MANY_ROWS: usize = 20;
/// How many columns after the ends are looked at.
const FURTHER_COLUMNS: usize = 6;

pub(super) const AS_LISTS: &str =
    "pass --format adjacency-list if a row lists a vertex's neighbours";
pub(super) const QUOTE_NAMES: &str = "quote names that hold spaces";

pub(super) struct Sample<'a> {
    pub table: &'a Table<'a>,
    pub layout: &'a Layout,
    /// At least one.
    pub rows: &'a [Row<'a>],
    /// How well the whole table reads as adjacency lists.
    pub fit: Fit,
    /// The two ends, and the columns after them.
    pub first: Column<'a>,
    pub second: Column<'a>,
    pub further: Vec<Column<'a>>,
}

/// What was seen where, and what the user can do.
pub(super) struct Doubt(pub Fault);

pub(super) fn doubt(row: &Row, seen: impl Display, advice: impl Display) -> Option<Doubt> {
    Some(Doubt(Fault::at(row.place, format!("{seen}; {advice}"))))
}

impl<'a> Sample<'a> {
    pub fn new(table: &'a Table, layout: &'a Layout, rows: &'a [Row], fit: Fit) -> Self {
        let edges = || rows.iter().filter(|row| row.filled() > 1);
        let [first, second] = layout.columns.map(|at| Column::new(edges().map(|row| row.get(at))));
        let further = (layout.columns[1] + 1..*widths(rows).end()).take(FURTHER_COLUMNS);
        let further = further.map(|column| Column::of(rows, column)).collect();
        Self { table, layout, rows, fit, first, second, further }
    }

    /// The header, or else the first row.
    pub fn top(&self) -> &Row<'a> {
        &self.table.sample[self.layout.titles]
    }

    pub fn ends<'r>(&self, row: &'r Row) -> [&'r str; 2] {
        self.layout.columns.map(|column| row.get(column))
    }

    pub fn is_end(&self, name: &str) -> bool {
        self.first.distinct.contains(name) || self.second.distinct.contains(name)
    }

    /// Whether the first column counts the rows, and the next two make a better graph.
    pub fn opens_with_row_numbers(&self) -> bool {
        let is_headed = self.layout.has_header() && bare(self.ends(self.top())[0]) == "id";
        let is_apart = is_headed && self.first.shared(&self.second) == 0;
        let is_telling = is_apart || (self.rows.len() >= MANY_ROWS && self.second.has_repeats());
        self.first.is_index()
            && (is_telling || self.has_loop(self.layout.columns[0]))
            && self.has_edges_one_column_on()
    }

    /// Whether the second end and the column after it would make a graph without loops.
    pub fn has_edges_one_column_on(&self) -> bool {
        self.further
            .first()
            .is_some_and(|third| self.second.is_like(third) && self.second.mingles_with(third))
            && !self.has_loop(self.layout.columns[1])
    }

    fn has_loop(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row.get(column) == row.get(column + 1))
    }
}
