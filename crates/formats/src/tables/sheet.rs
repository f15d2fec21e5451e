//! Finds a table's title and its header, and gives each column its heading.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Index;

use super::column::{Column, is_number};
use super::fields::Row;
use super::header::{Header, has_blank_corner, is_akin, is_unlike, lacks_label_heading, position};
use super::headings::{bare, is_unnamed, pairing, pairing_of};
use super::table::{Table, widths};
use crate::error::{Fault, line_of, quoted};
use crate::reader::{ReadOptions, Reader};
use crate::scan::is_digits;

/// The most rows above a header.
const TITLE_ROWS: usize = 20;
/// Only so many columns are taken without being asked for.
pub(super) const MOST_COLUMNS: usize = 40;

/// What the sample leaves open is looked for in so many rows.
const SURVEYED_ROWS: usize = 300_000;

/// Each two of the first of so many columns.
pub(super) fn pairs(columns: usize) -> impl Iterator<Item = [usize; 2]> {
    let columns = columns.min(MOST_COLUMNS);
    (0..columns).flat_map(move |from| (from + 1..columns).map(move |to| [from, to]))
}

/// A table whose header is known.
pub(super) struct Sheet<'a, 't> {
    pub table: &'t Table<'a>,
    pub titles: usize,
    pub header: Header,
    /// For each column. There are none without a header, and that of row labels is empty.
    pub headings: Vec<Cow<'a, str>>,
    /// Whether the rows start with a label that the header has no field for, as R writes them.
    pub has_row_labels: bool,
    /// Whether headings say what the columns are, and do not only number them.
    pub is_headed: bool,
    /// The rows above the data. A header that stands in a comment is no row.
    pub skipped: usize,
    /// The sample of the data.
    pub body: &'t [Row<'a>],
    /// The columns that are neither blank nor the labels of the rows.
    pub used: Vec<usize>,
    /// What the body has in each column, and then an empty one.
    profile: Vec<Column<'t>>,
}

impl<'t> Index<usize> for Sheet<'_, 't> {
    type Output = Column<'t>;

    fn index(&self, column: usize) -> &Column<'t> {
        &self.profile[column.min(self.width())]
    }
}

impl<'a, 't> Sheet<'a, 't> {
    /// `given` and `wanted` are what the user says of the header and of the columns. `recognise`
    /// judges a row, above others, by what this kind of table holds.
    pub fn new(
        table: &'t Table<'a>,
        given: Option<bool>,
        wanted: &[String],
        recognise: impl Fn(&Row, &[Row]) -> Header,
    ) -> Self {
        let names = Vec::from_iter(wanted.iter().filter(|it| !is_digits(it.trim_end_matches('-'))));
        let has_names = |row: &Row| names.iter().all(|name| position(&row.fields, name).is_some());
        let judge = |row: &Row, below: &[Row]| match recognise(row, below) {
            _ if given == Some(false) => Header::None,
            _ if !names.is_empty() && has_names(row) => Header::Named,
            Header::Named if !names.is_empty() => Header::Unnamed,
            header => header,
        };
        let sample = &table.sample[..];
        let verdicts =
            (0..sample.len().min(TITLE_ROWS)).map(|at| judge(&sample[at], &sample[at + 1..]));
        let verdicts =
            Vec::from_iter(verdicts.take_while(|&it| it != Header::None || given.is_some()));
        let is_title = |row: &Row| row.filled() < 2 && !row.fields.iter().any(|it| is_number(it));
        let titles = verdicts.iter().position(|&it| it == Header::Named).unwrap_or_else(|| {
            let has_columns = sample.iter().any(|row| row.filled() > 1);
            let titles = sample.iter().take_while(|row| has_columns && is_title(row));
            titles.count().min(verdicts.len())
        });
        let (first, rest) = (&sample[titles], &sample[titles + 1..]);
        let mut header = match judge(first, rest) {
            Header::None | Header::Unknown if given == Some(true) => Header::Unnamed,
            Header::None if given.is_none() && has_blank_corner(first, rest) => Header::Unnamed,
            Header::Unknown if is_unlike(first, rest) => Header::Unnamed,
            Header::Unknown if first.fields.iter().any(|it| is_number(it)) => Header::None,
            header => header,
        };
        let has_row = header >= Header::Unnamed;
        let has_row_labels = has_row && lacks_label_heading(first, rest, table.separator);
        let skipped = titles + usize::from(has_row);
        let (body, mut headings) = (&sample[skipped..], Vec::new());
        if has_row {
            headings.extend(has_row_labels.then_some("".into()));
            headings.extend(first.fields.iter().cloned());
        } else if let Some(row) = table.commented_header(*widths(body).end())
            && judge(&row, body) >= Header::Unnamed
        {
            (header, headings) = (judge(&row, body), row.fields);
        }
        // A comment may be any words, and so may a title that stands apart or is too long.
        let is_prose = !has_row
            || (table.is_spaced()
                && header == Header::Unnamed
                && (headings.len() > *widths(body).end()
                    || first.place.lines().nth(1).is_some_and(|it| it.trim().is_empty())));
        let is_meant =
            !is_prose || pairs(headings.len()).any(|it| pairing_of(&headings, it).is_some());
        let is_headed = is_meant
            && headings.iter().any(|it| !it.is_empty() && !is_unnamed(it))
            && (header == Header::Named || !is_number(&headings[0]));
        let (used, profile) = Default::default();
        Self {
            table,
            titles,
            header,
            headings,
            has_row_labels,
            is_headed,
            skipped,
            body,
            used,
            profile,
        }
        .profiled(body)
    }

    /// The same sheet, as these rows of its sample show it.
    pub fn profiled(mut self, body: &'t [Row<'a>]) -> Self {
        let width = body.iter().map(|row| row.cells().len()).fold(self.headings.len(), usize::max);
        // Rows with a single field say nothing of wider ones.
        let is_narrow = body.iter().all(|row| row.filled() < 2);
        let rows =
            Vec::from_iter(body.iter().filter(|row| is_narrow || row.filled() > 1).map(Row::cells));
        let column = |at: usize| Column::new(rows.iter().filter_map(|row| Some(&**row.get(at)?)));
        (self.body, self.profile) = (body, (0..=width).map(column).collect());
        let is_filled = |at: usize| body.is_empty() || !self[at].values.is_empty();
        self.used = (0..width).filter(|&at| is_filled(at) && !self.is_row_label(at)).collect();
        self
    }

    /// A refusal that points to the top row.
    pub fn doubt(&self, why: impl Into<String>) -> Fault {
        Fault::at(self.top().place, why)
    }

    /// The header, or else the first row of data.
    pub fn top(&self) -> &'t Row<'a> {
        &self.table.sample[self.titles]
    }

    pub fn has_header_row(&self) -> bool {
        self.skipped > self.titles
    }

    pub fn heading(&self, column: usize) -> &str {
        self.headings.get(column).map_or("", |heading| heading)
    }

    /// Whether `column` only numbers or labels the rows, as pandas and R write them.
    pub fn is_row_label(&self, column: usize) -> bool {
        // A table that pandas has read and written again has that blank heading spelt out.
        let is_blank = self.heading(column).is_empty() && column == 0;
        let is_spelt = bare(self.heading(column)) == "unnamed0";
        !self.headings.is_empty() && (is_blank || is_spelt) && self.width() > 2
    }

    /// Whether one of the user's conditions tests `column`.
    pub fn is_tested(&self, column: usize, options: &ReadOptions) -> bool {
        options.conditions.iter().any(|it| self.find(&it.column).ok() == Some(column))
    }

    /// Many more rows than the sample has. A faulty one is reported when it is read.
    pub fn survey(&self) -> impl Iterator<Item = Row<'a>> + use<'a, 't> {
        let unsampled = self.table.sample.len() - self.skipped - self.body.len();
        self.rows().skip(unsampled).take(SURVEYED_ROWS).map_while(Result::ok)
    }

    /// Whether any name stands both in `column` and in one of the `others`.
    pub fn shares_names(&self, column: usize, others: &[usize]) -> bool {
        let (mut own, mut theirs) = (HashSet::new(), HashSet::new());
        self.survey().any(|row| {
            let name = |at: usize| row.fields.get(at).filter(|it| !it.is_empty()).cloned();
            let beside = || others.iter().filter_map(|&at| name(at));
            let is_shared = beside().any(|it| own.contains(&it))
                || name(column).is_some_and(|it| theirs.contains(&it));
            own.extend(name(column));
            theirs.extend(beside());
            is_shared
        })
    }

    /// Whether each row has a name of its own in `column`.
    pub fn is_key(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.survey()
            .all(|row| !row.get(column).is_empty() && seen.insert(row.get(column).to_owned()))
    }

    /// A first row of plain words that never come again may be a header as well as data.
    pub fn ensure_clear_header(&self) -> Result<(), Fault> {
        let ([top, below @ ..], Header::Unknown) = (self.body, self.header) else { return Ok(()) };
        // After `a` and `b` comes `c`, but after the headings `u` and `v` anything may.
        let is_paired = pairing(top.get(0), top.get(1)).is_some() && top.get(0) != "a";
        let is_data = |cell: &str| {
            cell.contains(|c: char| c.is_ascii_digit() || ":{[(".contains(c))
                || (!(is_paired && cell.len() == 1)
                    && is_akin(cell, below.iter().flat_map(Row::names)))
        };
        let has_again = |row: Row| row.names().any(|name| top.names().any(|it| it == name));
        let is_clear = below.is_empty()
            || top.fields.iter().any(|it| is_data(it))
            || self.table.has_header_remark();
        if is_clear || self.rows().flatten().filter(|row| row.fields != top.fields).any(has_again) {
            return Ok(());
        }
        let doubt = self.doubt("this row may be a header or not, as its names never come again");
        Err(doubt.or("pass --header yes if it is one").or("--header no"))
    }

    pub fn width(&self) -> usize {
        self.profile.len() - 1
    }

    /// The column that the user calls `name`, by its heading or by its number from 1.
    pub fn find(&self, name: &str) -> Result<usize, Fault> {
        let found = match name.parse::<usize>() {
            Ok(number) => number.checked_sub(1).filter(|&at| at < self.width()),
            Err(_) => position(&self.headings, name),
        };
        found.ok_or_else(|| {
            let known = self.headings.iter().filter(|it| !it.is_empty()).take(MOST_COLUMNS);
            let known = match self.headings[..] {
                [] => format!("numbered 1 to {}, as there is no header", self.width()),
                _ => Vec::from_iter(known.map(|heading| quoted(heading))).join(", "),
            };
            let cause = format!("there is no column {}; the columns are {known}", quoted(name));
            self.doubt(cause)
        })
    }

    pub fn find_both(&self, wanted: &[String]) -> Result<[usize; 2], Fault> {
        let [first, second] = wanted else {
            return Err("this table needs two columns, as in `2,3`".into());
        };
        Ok([self.find(first)?, self.find(second)?])
    }

    /// What messages call `column`.
    pub fn label(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (column + 1).to_string(),
            heading => quoted(heading),
        }
    }

    /// All rows of data, but for the header where tables that were joined end to end repeat it.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'a>, Fault>> + use<'a, 't> {
        let header = Some(self.top()).filter(|_| self.has_header_row());
        let header = header.filter(|row| !row.fields.iter().any(|field| is_number(field)));
        let is_data = move |row: &Result<Row, Fault>| {
            row.as_ref().ok().zip(header).is_none_or(|(row, header)| row.fields != header.fields)
        };
        self.table.rows().skip(self.skipped).filter(is_data)
    }

    /// Tells which rows and fields are no data.
    pub fn explain(&self, reader: &mut Reader) {
        let line = line_of(self.table.text, self.top().place);
        if self.titles > 0 {
            reader.tell(format!("the text above line {line} is a title"));
        }
        if self.header == Header::Unnamed && self.has_header_row() {
            reader.tell(format!("line {line} is a header"));
        }
        if self.has_row_labels {
            reader.tell("the first field of each row has no heading, so it is a row label");
        }
    }
}
