//! The would-be edges that the tests look at.

use std::fmt::Display;

use crate::tables::column::Column;
use crate::tables::ends::Ends;
use crate::tables::fields::Row;
use crate::tables::lists::Fit;
use crate::tables::sheet::Sheet;
use crate::tables::table::{Table, widths};

/// How many columns after the ends are looked at.
const FURTHER_COLUMNS: usize = 6;

pub(super) const AS_LISTS: &str =
    "pass --format adjacency-list if a row lists a vertex's neighbours";
pub(super) const QUOTE_NAMES: &str = "quote names that hold spaces";

pub(super) struct Sample<'a, 's> {
    pub table: &'s Table<'a>,
    pub sheet: &'s Sheet<'a, 's>,
    pub columns: Ends,
    /// At least one.
    pub rows: &'s [Row<'a>],
    pub fit: Fit,
    /// The two ends, and the columns after them.
    pub first: Column<'s>,
    pub second: Column<'s>,
    pub further: Vec<Column<'s>>,
}

/// Where something was seen, and what it was with what the user can do.
pub(super) struct Doubt<'a>(pub &'a str, pub String);

pub(super) fn doubt<'a>(
    row: &Row<'a>,
    seen: impl Display,
    advice: impl Display,
) -> Option<Doubt<'a>> {
    Some(Doubt(row.place, format!("{seen}; {advice}")))
}

impl<'a, 's> Sample<'a, 's> {
    pub fn new(sheet: &'s Sheet<'a, 's>, columns: Ends, fit: Fit) -> Self {
        let (table, rows) = (sheet.table, sheet.body);
        let edges = || rows.iter().filter(|row| row.filled() > 1);
        let [first, second] = columns.map(|at| Column::new(edges().map(|row| row.get(at))));
        let further = (columns[1] + 1..*widths(rows).end()).take(FURTHER_COLUMNS);
        let further = further.map(|column| Column::of(rows, column)).collect();
        Self { table, sheet, columns, rows, fit, first, second, further }
    }

    pub fn ends<'r>(&self, row: &'r Row) -> [&'r str; 2] {
        self.columns.map(|column| row.get(column))
    }

    pub fn is_end(&self, name: &str) -> bool {
        self.first.distinct.contains(name) || self.second.distinct.contains(name)
    }
}
