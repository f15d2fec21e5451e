//! A file of rows, with its first rows at hand.

use std::ops::RangeInclusive;

use super::fields::{Row, Rows};
use crate::error::Fault;
use crate::scan::{SAMPLE, has_data, lines};

/// A sample of long rows ends once it has this many fields, and enough rows to compare.
const SAMPLE_FIELDS: usize = 100_000;
const LEAST_SAMPLE: usize = 5;

pub(crate) struct Table<'a> {
    pub text: &'a str,
    /// A space stands for any white space.
    pub separator: u8,
    pub sample: Vec<Row<'a>>,
    /// Whether the sample is all there is.
    pub is_whole: bool,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str, separator: u8) -> Result<Self, Fault> {
        let mut table = Self { text, separator, sample: Vec::new(), is_whole: true };
        let mut fields = 0;
        for row in table.rows() {
            let rows = table.sample.len();
            if rows == SAMPLE || (rows >= LEAST_SAMPLE && fields > SAMPLE_FIELDS) {
                table.is_whole = false;
                break;
            }
            let row = row?;
            fields += row.fields.len();
            table.sample.push(row);
        }
        Ok(table)
    }

    pub fn rows(&self) -> Rows<'a> {
        Rows::new(self.text, self.separator)
    }

    /// The comments above the first row, without their marks.
    pub fn remarks(&self) -> impl Iterator<Item = &'a str> {
        let comments = lines(self.text).take_while(|line| !has_data(line));
        comments
            .filter(|line| !line.is_empty())
            .map(|line| line.trim_start_matches(['#', '%']).trim())
    }

    pub fn is_spaced(&self) -> bool {
        self.separator == b' '
    }
}

/// The fewest and the most cells in those of `rows` that have more than one.
pub(super) fn widths(rows: &[Row]) -> RangeInclusive<usize> {
    let widths = || rows.iter().map(|row| row.cells().len()).filter(|&width| width > 1);
    widths().min().unwrap_or(2)..=widths().max().unwrap_or(2)
}
