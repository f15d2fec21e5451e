//! A file of rows, with its first rows at hand.

use std::ops::RangeInclusive;

use super::column::is_number;
use super::fields::{Row, Rows};
use super::headings::pairing;
use crate::error::Fault;
use crate::scan::{SAMPLE, has_data, lines};

/// A sample of long rows ends once it has this many fields, and enough rows to compare.
const SAMPLE_FIELDS: usize = 100_000;
const LEAST_SAMPLE: usize = 5;

pub(crate) struct Table<'a> {
    pub text: &'a str,
    /// A space stands for any white space.
    pub separator: u8,
    pub dialect: Dialect,
    pub sample: Vec<Row<'a>>,
    /// Whether the sample is all there is.
    pub is_whole: bool,
    /// A word that stands for an empty cell.
    pub missing: Option<&'a str>,
}

/// How well a table has the shape of a layout.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// So has many a short edge list.
    Faint,
    /// It may be this, or something else.
    Possible,
    /// Chance would hardly give such a table.
    Evident,
    /// It has the marks of the layout.
    Marked,
}

/// How fields become cells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Plain,
    /// So many fields make up the name in the first cell, as a family and an id do.
    Joined(usize),
    /// A number and a colon stand before each row.
    Clustal,
    /// A name may hold spaces, and a row may go on in indented lines.
    Phylip,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str, separator: u8, dialect: Dialect) -> Result<Self, Fault> {
        Self { text, separator, dialect, sample: Vec::new(), is_whole: true, missing: None }
            .sampled()
    }

    /// The same table, in which each cell that holds just `word` is empty.
    pub fn without(self, word: Option<&'a str>) -> Result<Self, Fault> {
        if word.is_some() {
            Self { missing: word, sample: Vec::new(), ..self }.sampled()
        } else {
            Ok(self)
        }
    }

    fn sampled(self) -> Result<Self, Fault> {
        let (mut table, mut fields) = (self, 0);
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

    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'a>, Fault>> + use<'a> {
        let (mut rows, dialect) = (Rows::new(self.text, self.separator).peekable(), self.dialect);
        let missing = self.missing;
        let goes_on = |row: &Row| row.place.starts_with([' ', '\t']) && is_number(row.get(0));
        std::iter::from_fn(move || {
            Some(rows.next()?.map(|mut row| {
                match dialect {
                    Dialect::Plain => {}
                    Dialect::Joined(count) => row.join(count),
                    Dialect::Clustal => drop(row.fields.remove(0)),
                    Dialect::Phylip => {
                        row.join(row.fields.iter().take_while(|field| !is_number(field)).count());
                        while let Some(Ok(rest)) = rows.next_if(|it| it.as_ref().is_ok_and(goes_on))
                        {
                            row.fields.extend(rest.fields);
                        }
                    }
                }
                if let Some(word) = missing {
                    row.fields.iter_mut().filter(|it| *it == word).for_each(|it| *it = "".into());
                }
                row
            }))
        })
    }

    /// The last comment above the rows, if it could head so many columns.
    pub fn commented_header(&self, width: usize) -> Option<Row<'a>> {
        let comment = Self::new(self.remarks().last()?, self.separator, self.dialect).ok()?;
        let row = comment.sample.into_iter().next()?;
        (row.fields.len() == width && !row.fields.iter().any(|it| is_number(it))).then_some(row)
    }

    /// The comments above the first row, without their marks.
    pub fn remarks(&self) -> impl Iterator<Item = &'a str> {
        let comments = lines(self.text).take_while(|line| !has_data(line));
        comments
            .filter(|line| !line.is_empty())
            .map(|line| line.trim_start_matches(['#', '%']).trim())
    }

    /// Whether a comment heads the columns, as in the tables that we write. All rows are then data.
    pub fn has_header_remark(&self) -> bool {
        let is_header = |remark: &str| {
            let mut words = remark.split([' ', '\t', ',']);
            pairing(words.next()?, words.next()?)
        };
        self.remarks().find_map(is_header).is_some()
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
