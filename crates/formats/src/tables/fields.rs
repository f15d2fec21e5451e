//! Splits a table's rows into fields.
//!
//! Unlike common CSV readers this one trims around quotes, splits on runs of white space, keeps a
//! name such as `(0, 1)` whole, and refuses a quote that is never closed, which would swallow
//! the rest of the file.

use std::borrow::Cow;

use crate::error::Fault;
use crate::scan::has_data;

/// The memory that a row takes to double, for each of its fields, with the copies that readers make.
const FIELD_BYTES: u64 = 128;

pub(super) const TOO_MANY_FIELDS: &str = "this row has more fields than the first; write numbers \
    such as `1,500` without the comma, and quote names that hold the separator";

/// The length of the bracketed group that `line` starts with, or 0.
pub(super) fn bracketed(line: &[u8]) -> usize {
    /// Keeps a line of brackets that never close from taking quadratic time.
    const LONGEST: usize = 1000;
    let (open, close) = match line {
        // NetworkX ends a line with a dictionary, whose strings may hold any bracket.
        [b'{', b'\'', .., b'}'] => return line.len(),
        [b'(', ..] => (b'(', b')'),
        [b'[', ..] => (b'[', b']'),
        [b'{', ..] => (b'{', b'}'),
        _ => return 0,
    };
    let mut depth = 0;
    let is_closed = |&byte: &u8| {
        depth += i32::from(byte == open) - i32::from(byte == close);
        depth == 0
    };
    line.iter().take(LONGEST).position(is_closed).map_or(0, |last| last + 1)
}

/// Excel's `sep=;` line.
pub(super) fn announced_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.strip_prefix("sep=")?.as_bytes() {
        &[separator] => Some(separator),
        _ => None,
    }
}

pub(crate) struct Row<'a> {
    pub place: &'a str,
    pub fields: Vec<Cow<'a, str>>,
}

impl<'a> Row<'a> {
    /// The fields before a remark or a dictionary of attributes, and before blanks at the end.
    pub fn cells(&self) -> &[Cow<'a, str>] {
        let is_remark = |(index, field): (usize, &Cow<str>)| match index {
            0 => false,
            1 => field == "#",
            _ => field.starts_with(['#', '%']) || is_dictionary(field),
        };
        let end = self.fields.iter().enumerate().position(is_remark).unwrap_or(self.fields.len());
        let last = self.fields[..end].iter().rposition(|field| !field.is_empty());
        &self.fields[..last.map_or(0, |last| last + 1)]
    }

    /// The cells that hold something, without the punctuation of `a: b, c`.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        (0..self.cells().len()).map(|at| self.name(at)).filter(|it| !it.is_empty())
    }

    /// One field without that punctuation.
    pub fn name(&self, column: usize) -> &str {
        let is_punctuated = self.get(0).ends_with(':') || self.get(1) == ":";
        self.get(column).trim_end_matches(|c| is_punctuated && matches!(c, ',' | ':'))
    }

    /// The field in `column`, which is empty beyond the row's end.
    pub fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }

    /// Makes one field of the first `count`.
    pub fn join(&mut self, count: usize) {
        if (2..=self.fields.len()).contains(&count) {
            let name = self.fields[..count].join(" ");
            self.fields.splice(..count, [name.into()]);
        }
    }

    pub fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    /// The row's first line, as it stands in the file.
    pub fn line(&self) -> &'a str {
        self.place.lines().next().unwrap_or_default()
    }

    /// Whether it is blank, or a rule such as Markdown and databases draw under a header.
    fn is_empty(&self) -> bool {
        let is_rule =
            |field: &str| field.bytes().all(|byte| b"-=:+".contains(&byte)) && field.len() > 2;
        self.fields.iter().all(|field| field.is_empty() || is_rule(field))
    }
}

/// Whether `field` is the dictionary of an edge's attributes, as NetworkX writes it.
pub(crate) fn is_dictionary(field: &str) -> bool {
    field == "{}" || field.starts_with("{'") || field.starts_with("{\"")
}

/// The rows that hold something.
pub(crate) struct Rows<'a> {
    rest: &'a str,
    separator: u8,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        let announcement = announced_separator(text).map(|_| text.find('\n').unwrap_or(text.len()));
        Self { rest: &text[announcement.unwrap_or(0)..], separator }
    }

    fn skip_padding(&mut self) {
        let separator = char::from(self.separator);
        let is_padding = |c: char| {
            (c.is_whitespace() || c == '\u{feff}') && c != '\n' && (c != separator || c == ' ')
        };
        self.rest = self.rest.trim_start_matches(is_padding);
    }

    fn ends_field(&self, byte: u8) -> bool {
        byte == b'\n'
            || byte == self.separator
            || (self.separator == b' ' && byte.is_ascii_whitespace())
    }

    /// `after_line` bytes of the text follow the line that the row starts on.
    fn field(&mut self, after_line: usize) -> Result<Cow<'a, str>, Fault> {
        let start = self.rest;
        let Some(inside) = start.strip_prefix('"') else {
            let line = &start.as_bytes()[..start.len().saturating_sub(after_line)];
            let group = bracketed(line.trim_ascii_end());
            let length = start.bytes().skip(group).position(|byte| self.ends_field(byte));
            let end = length.map_or(start.len(), |length| group + length);
            self.rest = &start[end..];
            return Ok(start[..end].trim_end().into());
        };
        let mut end = 0;
        loop {
            end += inside[end..]
                .find('"')
                .ok_or_else(|| Fault::at(start, "a quote is never closed"))?;
            if !inside[end..].starts_with("\"\"") {
                break;
            }
            end += 2;
        }
        self.rest = &inside[end + 1..];
        if self.separator != b' ' {
            self.skip_padding();
        }
        if self.rest.bytes().next().is_some_and(|byte| !self.ends_field(byte)) {
            return Err(Fault::at(
                start,
                "text follows a closing quote, or a quote is never closed",
            ));
        }
        Ok(if inside[..end].contains('"') {
            inside[..end].replace("\"\"", "\"").into()
        } else {
            inside[..end].into()
        })
    }

    fn row(&mut self) -> Result<Row<'a>, Fault> {
        let mut row = Row { place: self.rest, fields: Vec::new() };
        self.skip_padding();
        // In a table `#1,#2` is an edge, so a comment needs a space or no separator.
        let line = self.rest.split('\n').next().unwrap_or_default();
        let is_edge = self.separator != b' '
            && line.as_bytes().contains(&self.separator)
            && !matches!(line.get(1..2), Some(" " | "#" | "%"));
        let after_line = self.rest.len() - line.len();
        if !has_data(line) && !is_edge {
            self.rest = &self.rest[line.len()..];
        } else if self.separator == b'|' && line.starts_with('|') && line.trim_end().ends_with('|')
        {
            // Markdown has bars around a row too.
            self.rest = &self.rest[1..];
            self.skip_padding();
        }
        while !self.rest.is_empty() && !self.rest.starts_with('\n') {
            if row.fields.len() == row.fields.capacity() {
                let bytes = FIELD_BYTES * row.fields.len() as u64;
                hypercover_memory::ensure_memory(bytes, "the fields of this row")
                    .map_err(|cause| Fault::at(row.place, cause))?;
            }
            row.fields.push(self.field(after_line)?);
            self.rest = self.rest.strip_prefix(char::from(self.separator)).unwrap_or(self.rest);
            self.skip_padding();
        }
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        Ok(row)
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.is_empty() => {}
                row => return Some(row.inspect_err(|_| self.rest = "")),
            }
        }
        None
    }
}

/// `name` as a field that reads back the same.
pub(crate) fn escape(name: &str) -> Cow<'_, str> {
    let is_special = |c: char| c.is_whitespace() || ",;|\"'{([\u{feff}".contains(c);
    if name.contains(is_special) || !has_data(name) {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}
