//! Where the entries of a matrix stand among the rows and their labels.

use std::borrow::Cow;

use crate::tables::fields::Row;
use crate::tables::table::{Dialect, Table};

#[derive(Clone, Copy)]
pub(in crate::tables) struct Frame {
    pub dialect: Dialect,
    /// The rows above the header or the block.
    pub titles: usize,
    pub has_header: bool,
    /// Whether each row starts with its label.
    pub has_labels: bool,
    /// The number of columns.
    pub order: usize,
    /// The entries of the first row, and how many more each row has than the one above.
    pub first_length: usize,
    pub growth: isize,
    /// A lower triangle without labels or diagonal has nothing to put there.
    pub lacks_first_row: bool,
}

impl Frame {
    pub fn square(
        dialect: Dialect,
        titles: usize,
        [has_header, has_labels]: [bool; 2],
        order: usize,
    ) -> Self {
        let (first_length, growth, lacks_first_row) = (order, 0, false);
        Self {
            dialect,
            titles,
            has_header,
            has_labels,
            order,
            first_length,
            growth,
            lacks_first_row,
        }
    }

    /// The cells of `row` after its label.
    pub fn entries<'r, 'a>(&self, row: &'r Row<'a>) -> &'r [Cow<'a, str>] {
        row.cells().get(self.has_labels.into()..).unwrap_or_default()
    }

    /// The labels of the columns.
    pub fn headings<'a>(&self, table: &'a Table) -> impl Iterator<Item = &'a str> {
        let header = &table.sample[self.titles].fields;
        header[header.len().saturating_sub(self.order)..].iter().map(AsRef::as_ref)
    }

    /// The sampled rows of the block.
    pub fn block<'a, 't>(&self, table: &'t Table<'a>) -> &'t [Row<'a>] {
        &table.sample[self.titles + usize::from(self.has_header)..]
    }

    /// The fields that the block's row `at` should have.
    pub fn width(&self, at: usize) -> usize {
        let length = self.first_length.saturating_add_signed(self.growth * at as isize);
        length + usize::from(self.has_labels)
    }

    /// Whether `row` is as wide as it should be. With labels all round, blanks may be left off.
    pub fn admits(&self, row: &Row, at: usize, table: &Table) -> bool {
        if self.growth != 0 {
            return row.cells().len() == self.width(at);
        }
        let has_blanks =
            !table.is_spaced() && row.line().trim_end().as_bytes().last() == Some(&table.separator);
        let has_corner = self.has_header && table.sample[self.titles].fields.len() > self.order;
        let is_short = (has_corner && !table.is_spaced() && row.fields.len() < self.width(at))
            || (has_blanks && row.fields.len() + 1 == self.width(at));
        row.fields.len() == self.width(at) || is_short
    }
}
