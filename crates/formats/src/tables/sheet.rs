//! Finds a table's title and its header, and gives each column its heading.

use std::borrow::Cow;

use super::column::{Column, is_number};
use super::fields::Row;
use super::header::{Header, has_blank_corner, is_unlike, lacks_label_heading, position};
use super::table::{Table, widths};
use crate::error::{Fault, line_of, quoted};
use crate::reader::Reader;
use crate::scan::is_digits;

/// The most rows above a header.
const TITLE_ROWS: usize = 20;
/// Only so many columns are taken without being asked for.
pub(super) const MOST_COLUMNS: usize = 40;

/// A table whose header is known.
pub(super) struct Sheet<'a, 't> {
    pub table: &'t Table<'a>,
    pub titles: usize,
    pub header: Header,
    /// For each column. There are none without a header, and that of row labels is empty.
    pub headings: Vec<Cow<'a, str>>,
    /// Whether the rows start with a label that the header has no field for, as R writes them.
    pub has_row_labels: bool,
    /// The rows above the data. A header that stands in a comment is no row.
    pub skipped: usize,
    /// The sample of the data.
    pub body: &'t [Row<'a>],
}

impl<'a, 't> Sheet<'a, 't> {
    /// `given` and `wanted` are what the user says of the header and of the columns. `recognise`
    /// judges a row, above others, by what this kind of table holds.
    pub fn new(
        table: &'t Table<'a>,
        given: Option<bool>,
        wanted: Option<&[String; 2]>,
        recognise: impl Fn(&Row, &[Row]) -> Header,
    ) -> Self {
        let names = Vec::from_iter(wanted.into_iter().flatten().filter(|it| !is_digits(it)));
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
            sample
                .iter()
                .take(verdicts.len())
                .take_while(|row| has_columns && is_title(row))
                .count()
        });
        let (first, rest) = (&sample[titles], &sample[titles + 1..]);
        let header = match judge(first, rest) {
            Header::None | Header::Unknown if given == Some(true) => Header::Unnamed,
            Header::None if given.is_none() && has_blank_corner(first, rest) => Header::Unnamed,
            Header::Unknown if is_unlike(first, rest) => Header::Unnamed,
            Header::Unknown if first.fields.iter().any(|it| is_number(it)) => Header::None,
            header => header,
        };
        let has_row = header >= Header::Unnamed;
        let has_row_labels = has_row && lacks_label_heading(first, rest, table.separator);
        let skipped = titles + usize::from(has_row);
        let body = &sample[skipped..];
        let mut sheet =
            Self { table, titles, header, headings: vec![], has_row_labels, skipped, body };
        if has_row {
            sheet.headings.extend(has_row_labels.then_some("".into()));
            sheet.headings.extend(first.fields.iter().cloned());
        } else if let Some(row) = table.commented_header(*widths(body).end())
            && let header @ (Header::Unnamed | Header::Named) = judge(&row, body)
        {
            (sheet.header, sheet.headings) = (header, row.fields);
        }
        sheet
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
        column == 0 && !self.headings.is_empty() && self.heading(0).is_empty() && self.width() > 2
    }

    pub fn width(&self) -> usize {
        let rows = self.body.iter().map(|row| row.cells().len());
        rows.max().unwrap_or(0).max(self.headings.len())
    }

    /// The profile of each column. Rows with a single field say nothing of wider ones.
    pub fn columns(&self) -> Vec<Column<'t>> {
        let width = self.width();
        let rows = || self.body.iter().filter(|row| row.filled() >= width.min(2));
        let profile =
            |at: usize| Column::new(rows().filter_map(|row| Some(&**row.cells().get(at)?)));
        (0..width.clamp(2, MOST_COLUMNS)).map(profile).collect()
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
            Fault::at(self.top().place, cause)
        })
    }

    pub fn find_both(&self, [first, second]: &[String; 2]) -> Result<[usize; 2], Fault> {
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

    /// Says what was assumed.
    pub fn explain(&self, reader: &mut Reader) {
        if self.titles > 0 {
            let line = line_of(self.table.text, self.top().place);
            reader.note(format!("the text above line {line} was taken as a title"));
        }
        if self.has_row_labels {
            reader.tell("the first field of each row has no heading, so it is a row label");
        }
    }

    /// The same for the graph's own file, whose header the user can deny.
    pub fn explain_with_header(&self, reader: &mut Reader) {
        self.explain(reader);
        if self.header == Header::Unnamed
            && self.has_header_row()
            && reader.options.header.is_none()
        {
            let line = line_of(self.table.text, self.top().place);
            reader
                .note(format!("line {line} was taken as a header; pass --header no if it is not"));
        }
    }
}
