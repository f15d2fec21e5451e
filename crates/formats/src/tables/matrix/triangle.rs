//! Judges rows as a triangle of a matrix.

use super::frame::Frame;
use crate::reader::ReadOptions;
use crate::tables::column::Column;
use crate::tables::fields::Row;
use crate::tables::table::Fit;
use crate::tables::table::Table;
use crate::values::value;

impl Frame {
    /// The same rows as a lower or an upper triangle, with or without its diagonal.
    pub(super) fn as_triangle(self, table: &Table, options: &ReadOptions) -> Option<(Self, Fit)> {
        let (block, rows) = (self.block(table), self.order);
        let length = |at: usize| Some(self.entries(block.get(at)?).len());
        let (first_length, second_length) = (length(0)?, length(1)?);
        let growth = second_length as isize - first_length as isize;
        let longest = if growth > 0 { first_length + rows - 1 } else { first_length };
        let order = match (self.has_header, self.has_labels) {
            (true, true) => table.sample[self.titles].filled(),
            (true, false) => return None,
            (false, true) => rows,
            (false, false) => rows + usize::from(!has_diagonal(block, growth)),
        };
        let lacks_first_row = growth > 0 && !self.has_labels && order > rows;
        let frame = Self { order, first_length, growth, lacks_first_row, ..self };
        let is_numeric = |row: &Row| self.entries(row).iter().all(|cell| value(cell).is_some());
        let is_whole = growth.abs() == 1
            && (rows - 1..=rows).contains(&longest)
            && (longest..=longest + 1).contains(&order);
        let fits = |(at, row)| frame.admits(row, at, table) && is_numeric(row);
        if !is_whole || !block.iter().enumerate().all(fits) {
            return None;
        }
        // Adjacency lists of whole numbers may have this shape too.
        let labels = Column::of(block, 0);
        let is_telling = match (self.has_header, self.has_labels) {
            (true, _) => labels.shared(&Column::new(frame.headings(table))) + 1 >= block.len(),
            // A lone word above a triangle that has its diagonal is a title.
            (_, true) if first_length == 0 && has_diagonal(&block[1..], growth) => false,
            (_, true) => labels.is_words() && !labels.has_repeats(),
            _ => labels.has_fractions() || !options.conditions.is_empty(),
        };
        Some((frame, if is_telling && rows > 2 { Fit::Evident } else { Fit::Faint }))
    }
}

/// Whether a triangle without labels has its diagonal. That holds zeros for distances, and the most
/// of each row for similarities.
fn has_diagonal(block: &[Row], growth: isize) -> bool {
    let diagonal_and_most = |row: &Row| {
        let numbers = Vec::from_iter(row.cells().iter().filter_map(|cell| value(cell)));
        let own = if growth > 0 { numbers.last() } else { numbers.first() };
        (own.copied().unwrap_or(0.0), numbers.iter().copied().fold(f64::MIN, f64::max))
    };
    let rows = || block.iter().map(diagonal_and_most);
    rows().all(|(own, _)| own == 0.0) || rows().all(|(own, most)| own == most)
}
