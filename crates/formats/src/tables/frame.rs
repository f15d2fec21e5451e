//! Finds the square block of an adjacency matrix and the labels around it.

use super::column::{Column, is_number};
use super::fields::Row;
use super::table::Table;
use crate::error::Fault;
use crate::reader::ReadOptions;
use crate::scan::is_digits;
use crate::values::value;

/// From this order on, a square of any numbers is too unlikely as an edge list with values.
const TELLING_ORDER: usize = 4;
/// A last column of numbers above this holds seconds since 1970.
const EARLIEST_TIME: f64 = 1e8;

#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The rows above the header or the block.
    pub titles: usize,
    pub has_header: bool,
    /// Whether each row starts with its label.
    pub has_labels: bool,
    pub order: usize,
}

/// How much a table looks like a matrix.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// It is square, but may well be a short edge list.
    Faint,
    Doubtful,
    Certain,
}

impl Frame {
    /// The likeliest way in which `table` is a square of numbers.
    pub fn find(table: &Table, options: &ReadOptions) -> Result<Option<(Self, Likeness)>, Fault> {
        let is_title = |row: &&Row| {
            row.fields.len() == 1
                || (row.filled() == 1 && !row.get(0).is_empty() && !is_number(row.get(0)))
        };
        let titles = table.sample.iter().take_while(is_title).count();
        let titles = titles.min(table.sample.len().saturating_sub(1));
        let sample = &table.sample[titles..];
        let width = sample.iter().map(|row| row.fields.len()).max().unwrap_or(0);
        if !table.is_whole && width + 1 < sample.len() {
            return Ok(None);
        }
        let rows = table.rows().skip(titles).try_fold(0, |count, row| row.map(|_| count + 1))?;
        let mut best: Option<(Self, Likeness)> = None;
        for (has_header, has_labels) in [(true, true), (false, false), (true, false), (false, true)]
        {
            let order = rows - usize::from(has_header).min(rows);
            let frame = Self { titles, has_header, has_labels, order };
            if order > 0
                && options.header.is_none_or(|header| header == has_header)
                && frame.fits(table)
            {
                let likeness = frame.likeness(table);
                best = best.filter(|&(_, known)| known >= likeness).or(Some((frame, likeness)));
            }
        }
        Ok(best)
    }

    /// The labels of the columns.
    pub fn headings<'a>(&self, table: &'a Table) -> impl Iterator<Item = &'a str> {
        let header = &table.sample[self.titles].fields;
        header[header.len().saturating_sub(self.order)..].iter().map(AsRef::as_ref)
    }

    /// The sampled rows of the block.
    fn block<'a, 't>(&self, table: &'t Table<'a>) -> &'t [Row<'a>] {
        &table.sample[self.titles + usize::from(self.has_header)..]
    }

    pub fn width(&self) -> usize {
        self.order + usize::from(self.has_labels)
    }

    /// Whether `row` is as wide as it should be. With labels all round, blanks may be left off.
    pub fn admits(&self, row: &Row, table: &Table) -> bool {
        let has_blanks =
            !table.is_spaced() && row.line().trim_end().as_bytes().last() == Some(&table.separator);
        let has_corner = self.has_header && table.sample[self.titles].fields.len() > self.order;
        let is_short = (has_corner && !table.is_spaced() && row.fields.len() < self.width())
            || (has_blanks && row.fields.len() + 1 == self.width());
        row.fields.len() == self.width() || is_short
    }

    fn fits(&self, table: &Table) -> bool {
        let header = table.sample[self.titles].fields.len();
        let is_numeric = |row: &Row| {
            row.fields.iter().skip(self.has_labels.into()).all(|cell| value(cell).is_some())
        };
        (!self.has_header || (self.order..=self.width()).contains(&header))
            && self.block(table).iter().all(|row| self.admits(row, table) && is_numeric(row))
    }

    fn likeness(&self, table: &Table) -> Likeness {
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
                        cells.max(Likeness::Doubtful)
                    }
                    (true, true) if self.order > 1 || header.get(0).is_empty() => Likeness::Certain,
                    (true, false)
                        if self.order > 2
                            && (cells == Likeness::Certain || self.is_hollow(block)) =>
                    {
                        Likeness::Doubtful
                    }
                    _ => Likeness::Faint,
                }
            }
            (true, false) if are_labels(&headings) && has_words(&headings) => cells,
            (false, true) if are_labels(&labels) && has_words(&labels) => cells,
            (false, false) if block[0].get(0).is_empty() && labels.is_index() => Likeness::Faint,
            (false, false) if self.order > 2 || cells < Likeness::Certain => cells,
            _ => Likeness::Faint,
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

    fn likeness_of_cells(&self, block: &[Row]) -> Likeness {
        let (sampled, cell) =
            (block.len().min(self.order), |row, column| self.cell(block, row, column));
        let is_symmetric =
            (0..sampled).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)));
        let has_even_diagonal = (0..sampled).all(|at| cell(at, at) == cell(0, 0));
        let (is_binary, is_hollow) = (self.is_binary(block), self.is_hollow(block));
        let has_loops = (0..sampled).any(|row| cell(row, 0) == cell(row, 1));
        let ends_in_time = (0..sampled).all(|row| cell(row, self.order - 1) > EARLIEST_TIME);
        match self.order {
            _ if ends_in_time => Likeness::Faint,
            1 => Likeness::Faint,
            2 if is_hollow && has_loops && is_binary => Likeness::Doubtful,
            2 if is_hollow && is_symmetric => Likeness::Certain,
            2 => Likeness::Faint,
            order
                if is_binary || (is_symmetric && (has_even_diagonal || order >= TELLING_ORDER)) =>
            {
                Likeness::Certain
            }
            order if is_hollow && order >= TELLING_ORDER => Likeness::Certain,
            order if is_hollow || has_loops || order >= TELLING_ORDER => Likeness::Doubtful,
            _ => Likeness::Faint,
        }
    }
}
