//! Finds a table's separator and splits its rows into fields.
//!
//! Unlike common CSV readers this one trims around quotes, splits on runs of white space and
//! refuses a quote that is never closed, which would swallow the rest of the file.

use std::borrow::Cow;

use crate::error::Fault;
use crate::format::Format;
use crate::reader::ReadOptions;
use crate::scan::{SAMPLE, has_data, lines, starts_with_numbers};

/// The separator that splits the most lines; a space stands for any white space.
pub(crate) fn separator(text: &str, hint: Format, options: &ReadOptions) -> u8 {
    if let Some(separator) = options.separator.or_else(|| announced_separator(text)) {
        return separator;
    }
    let sample: Vec<_> = lines(text).filter(|line| has_data(line)).take(SAMPLE).collect();
    if hint != Format::Tsv && starts_with_numbers(&sample) {
        return b' ';
    }
    let splits = |separator: u8| {
        // NetworkX ends a line with a dictionary, whose commas part nothing.
        let before_attributes = sample.iter().map(|line| line.split(" {").next().unwrap_or(line));
        let is_split = |line: &&str| {
            Rows::new(line, separator)
                .next()
                .is_some_and(|row| row.is_ok_and(|row| row.fields.len() >= 2))
        };
        before_attributes.filter(is_split).count()
    };
    // The last of equals wins, and commas are the likeliest to stand inside a field.
    let (count, best) = [b',', b'|', b';', b'\t']
        .map(|separator| (splits(separator), separator))
        .into_iter()
        .max_by_key(|&(count, _)| count)
        .unwrap_or_default();
    let is_table = matches!(hint, Format::Csv | Format::Tsv);
    if 2 * count > sample.len() || (is_table && count > 0) { best } else { b' ' }
}

/// Excel's `sep=;` line.
fn announced_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.strip_prefix("sep=")?.as_bytes() {
        &[separator] => Some(separator),
        _ => None,
    }
}

pub(crate) struct Row<'a> {
    pub place: &'a str,
    pub fields: Vec<Cow<'a, str>>,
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

    fn field(&mut self) -> Result<Cow<'a, str>, Fault> {
        let start = self.rest;
        let Some(inside) = start.strip_prefix('"') else {
            let end = start.bytes().position(|byte| self.ends_field(byte)).unwrap_or(start.len());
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
        if !has_data(line) && !is_edge {
            self.rest = &self.rest[line.len()..];
        }
        while !self.rest.is_empty() && !self.rest.starts_with('\n') {
            row.fields.push(self.field()?);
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
                Ok(row) if row.fields.iter().all(|field| field.is_empty()) => {}
                row => return Some(row.inspect_err(|_| self.rest = "")),
            }
        }
        None
    }
}

/// `name` as a field that reads back the same.
pub(crate) fn escape(name: &str) -> Cow<'_, str> {
    let is_special = |c: char| c.is_whitespace() || ",;|\"{\u{feff}".contains(c);
    if name.contains(is_special) || !has_data(name) {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}
