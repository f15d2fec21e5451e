//! Judges rows as a square matrix.

use super::frame::Frame;
use crate::scan::is_digits;
use crate::tables::column::{Column, is_number};
use crate::tables::fields::Row;
use crate::tables::table::Fit;
use crate::tables::table::Table;
use crate::values::value;

/// From this order on, a square of any numbers is too unlikely as an edge list with values.
const TELLING_ORDER: usize = 4;
/// A last column of numbers above this holds seconds since 1970.
const EARLIEST_TIME: f64 = 1e8;

impl Frame {
    /// `None` if the rows are no square of numbers in this frame.
    pub(super) fn as_square(self, table: &Table) -> Option<(Self, Fit)> {
        self.fits(table).then(|| (self, self.likeness(table)))
    }

    fn fits(&self, table: &Table) -> bool {
        let header = table.sample[self.titles].fields.len();
        let is_numeric = |row: &Row| {
            row.fields.iter().skip(self.has_labels.into()).all(|cell| value(cell).is_some())
        };
        (!self.has_header || (self.order..=self.width(0)).contains(&header))
            && self.block(table).iter().all(|row| self.admits(row, 0, table) && is_numeric(row))
    }

    fn likeness(&self, table: &Table) -> Fit {
        let block = self.block(table);
        let (headings, labels) = (Column::new(self.headings(table)), Column::of(block, 0));
        let are_labels =
            |names: &Column| !names.has_repeats() && (names.is_words() || names.is_index());
        let cells = self.likeness_of_cells(block);
        // Two rows of whole numbers are edges far more often than not.
        let has_words =
            |names: &Column| self.order > 2 || names.is_words() || !is_digits(block[0].get(1));
        match (self.has_header, self.has_labels) {
            (true, true) => {
                let header = &table.sample[self.titles];
                let has_corner = header.fields.len() == self.order || !is_number(header.get(0));
                let do_agree = labels.shared(&headings) == block.len()
                    && headings.distinct.len() == self.order;
                match (has_corner, do_agree) {
                    // A few edges under pandas' numbers for unnamed columns agree too.
                    (true, true) if headings.is_index() && self.order < TELLING_ORDER => {
                        cells.max(Fit::Possible)
                    }
                    (true, true) if self.order > 1 || header.get(0).is_empty() => Fit::Evident,
                    (true, false)
                        if self.order > 2 && (cells == Fit::Evident || self.is_hollow(block)) =>
                    {
                        Fit::Possible
                    }
                    _ => Fit::Faint,
                }
            }
            (true, false) if are_labels(&headings) && has_words(&headings) => cells,
            (false, true) if are_labels(&labels) && has_words(&labels) => cells,
            (false, false) if block[0].get(0).is_empty() && labels.is_index() => Fit::Faint,
            (false, false) if self.order > 2 || cells < Fit::Evident => cells,
            _ => Fit::Faint,
        }
    }

    fn cell(&self, block: &[Row], row: usize, column: usize) -> f64 {
        let cell = value(block[row].get(column + usize::from(self.has_labels)));
        cell.filter(|cell| cell.is_finite()).unwrap_or(0.0)
    }

    fn is_binary(&self, block: &[Row]) -> bool {
        let is_bit = |row, column| [0.0, 1.0].contains(&self.cell(block, row, column));
        (0..block.len()).all(|row| (0..self.order).all(|column| is_bit(row, column)))
    }

    fn is_hollow(&self, block: &[Row]) -> bool {
        (0..block.len().min(self.order)).all(|at| self.cell(block, at, at) == 0.0)
    }

    fn likeness_of_cells(&self, block: &[Row]) -> Fit {
        let (sampled, cell) =
            (block.len().min(self.order), |row, column| self.cell(block, row, column));
        let is_symmetric =
            (0..sampled).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)));
        let has_even_diagonal = (0..sampled).all(|at| cell(at, at) == cell(0, 0));
        let (is_binary, is_hollow) = (self.is_binary(block), self.is_hollow(block));
        let has_loops = (0..sampled).any(|row| cell(row, 0) == cell(row, 1));
        let ends_in_time = (0..sampled).all(|row| cell(row, self.order - 1) > EARLIEST_TIME);
        match self.order {
            _ if ends_in_time => Fit::Faint,
            1 => Fit::Faint,
            2 if is_hollow && has_loops && is_binary => Fit::Possible,
            2 if is_hollow && is_symmetric => Fit::Evident,
            2 => Fit::Faint,
            order
                if is_binary || (is_symmetric && (has_even_diagonal || order >= TELLING_ORDER)) =>
            {
                Fit::Evident
            }
            order if is_hollow && order >= TELLING_ORDER => Fit::Evident,
            order if is_hollow || has_loops || order >= TELLING_ORDER => Fit::Possible,
            _ => Fit::Faint,
        }
    }
}
