//! Finds the square or the triangle of an adjacency matrix, and the labels around it.

use std::borrow::Cow;

use super::candidates::{CERTAIN, LIKELY, MARKED, Score};
use super::column::{Column, is_number};
use super::fields::Row;
use super::table::{Dialect, Table};
use crate::error::Fault;
use crate::reader::ReadOptions;
use crate::scan::is_digits;
use crate::values::value;

/// From this order on, a square of any numbers is too unlikely as an edge list with values.
const TELLING_ORDER: usize = 4;
/// A last column of numbers above this holds seconds since 1970.
const EARLIEST_TIME: f64 = 1e8;

/// It has the shape, but may well be a short edge list.
const FAINT: Score = [0; 3];
/// The lists that Clustal's colons suggest lose to its matrix.
const IN_DIALECT: Score = [MARKED[0], 1, 0];

#[derive(Clone, Copy)]
pub(super) struct Frame {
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
    /// The likeliest way in which `table` is a matrix.
    pub fn find(table: &Table, options: &ReadOptions) -> Result<Option<(Self, Score)>, Fault> {
        let first = &table.sample[0];
        let count = first.line().trim().parse::<usize>().ok();
        let is_clustal = |row: &Row| {
            row.get(0).strip_suffix(':').is_some_and(is_digits)
                && row.fields.len() > 3
                && row.line().contains('.')
        };
        let is_labelled = |row: &Row| {
            !is_number(row.get(0)) || (is_digits(row.get(0)) && row.get(1).contains('.'))
        };
        let dialect = match count {
            Some(_) if table.sample.iter().skip(1).take(2).any(is_labelled) => {
                Some(Dialect::Phylip)
            }
            _ => table.sample.iter().all(is_clustal).then_some(Dialect::Clustal),
        };
        if let Some(Ok(table)) = dialect.map(|dialect| Table::new(table.text, b' ', dialect))
            && let Some((frame, _)) = Self::best(&table, options)?
            && count.is_none_or(|count| count == frame.order && count > 1)
        {
            return Ok(Some((frame, IN_DIALECT)));
        }
        Self::best(table, options)
    }

    fn best(table: &Table, options: &ReadOptions) -> Result<Option<(Self, Score)>, Fault> {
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
        let all_rows = table.rows().try_fold(0, |count, row| row.map(|_| count + 1))?;
        let (dialect, mut frames) = (table.dialect, Vec::new());
        for (has_header, has_labels) in [(true, true), (false, false), (true, false), (false, true)]
        {
            let is_allowed = dialect == Dialect::Plain || (has_labels && !has_header);
            // The first row of a triangle is as short as a title.
            let counts = usize::from(dialect == Dialect::Phylip);
            let tried = if dialect == Dialect::Plain {
                titles.saturating_sub(1)..=titles
            } else {
                counts..=counts
            };
            for titles in tried.filter(|&titles| titles < all_rows) {
                let order = all_rows - titles - usize::from(has_header);
                let square = Self {
                    dialect,
                    titles,
                    has_header,
                    has_labels,
                    order,
                    first_length: order,
                    growth: 0,
                    lacks_first_row: false,
                };
                if order > 0 && is_allowed && options.header.is_none_or(|it| it == has_header) {
                    let is_below_titles =
                        titles + 1 == table.sample.len() || !is_title(&&table.sample[titles]);
                    frames.extend(
                        (is_below_titles && square.fits(table))
                            .then(|| (square, square.likeness(table))),
                    );
                    frames.extend(square.as_triangle(table, options));
                }
            }
        }
        Ok(frames.into_iter().rev().max_by_key(|&(_, score)| score))
    }

    /// The same rows as a lower or an upper triangle, with or without its diagonal.
    fn as_triangle(self, table: &Table, options: &ReadOptions) -> Option<(Self, Score)> {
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
        if !is_whole
            || !block
                .iter()
                .enumerate()
                .all(|(at, row)| frame.admits(row, at, table) && is_numeric(row))
        {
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
        Some((frame, if is_telling && rows > 2 { CERTAIN } else { FAINT }))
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
    fn block<'a, 't>(&self, table: &'t Table<'a>) -> &'t [Row<'a>] {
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

    fn fits(&self, table: &Table) -> bool {
        let header = table.sample[self.titles].fields.len();
        let is_numeric = |row: &Row| {
            row.fields.iter().skip(self.has_labels.into()).all(|cell| value(cell).is_some())
        };
        (!self.has_header || (self.order..=self.width(0)).contains(&header))
            && self.block(table).iter().all(|row| self.admits(row, 0, table) && is_numeric(row))
    }

    fn likeness(&self, table: &Table) -> Score {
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
                        cells.max(LIKELY)
                    }
                    (true, true) if self.order > 1 || header.get(0).is_empty() => CERTAIN,
                    (true, false)
                        if self.order > 2 && (cells == CERTAIN || self.is_hollow(block)) =>
                    {
                        LIKELY
                    }
                    _ => FAINT,
                }
            }
            (true, false) if are_labels(&headings) && has_words(&headings) => cells,
            (false, true) if are_labels(&labels) && has_words(&labels) => cells,
            (false, false) if block[0].get(0).is_empty() && labels.is_index() => FAINT,
            (false, false) if self.order > 2 || cells < CERTAIN => cells,
            _ => FAINT,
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

    fn likeness_of_cells(&self, block: &[Row]) -> Score {
        let (sampled, cell) =
            (block.len().min(self.order), |row, column| self.cell(block, row, column));
        let is_symmetric =
            (0..sampled).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)));
        let has_even_diagonal = (0..sampled).all(|at| cell(at, at) == cell(0, 0));
        let (is_binary, is_hollow) = (self.is_binary(block), self.is_hollow(block));
        let has_loops = (0..sampled).any(|row| cell(row, 0) == cell(row, 1));
        let ends_in_time = (0..sampled).all(|row| cell(row, self.order - 1) > EARLIEST_TIME);
        match self.order {
            _ if ends_in_time => FAINT,
            1 => FAINT,
            2 if is_hollow && has_loops && is_binary => LIKELY,
            2 if is_hollow && is_symmetric => CERTAIN,
            2 => FAINT,
            order
                if is_binary || (is_symmetric && (has_even_diagonal || order >= TELLING_ORDER)) =>
            {
                CERTAIN
            }
            order if is_hollow && order >= TELLING_ORDER => CERTAIN,
            order if is_hollow || has_loops || order >= TELLING_ORDER => LIKELY,
            _ => FAINT,
        }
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
