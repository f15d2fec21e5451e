//! What went wrong in a file, and where.

use std::fmt;

use hypercover_graph::printable;

/// A file that could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1, where the cause lies in one.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

/// A parser's complaint. It remembers the address of the offending text, so that parsers can run
/// on chunks in parallel and lines are counted only once something is wrong.
#[derive(Debug)]
pub(crate) struct Fault {
    pub address: Option<usize>,
    pub cause: String,
    /// Where a table has no reading or several, how the user gets each.
    pub ways: Vec<String>,
}

impl Fault {
    /// A complaint about `place`, which is a slice of the file's text.
    pub fn at(place: &str, cause: impl Into<String>) -> Self {
        Self { address: Some(place.as_ptr().addr()), ..cause.into().into() }
    }

    pub fn or(mut self, way: impl Into<String>) -> Self {
        self.ways.push(way.into());
        self
    }

    pub fn second_graph(place: &str) -> Self {
        Self::at(place, "a second graph starts here; a file may hold only one")
    }
}

impl<T: Into<String>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self { address: None, cause: cause.into(), ways: Vec::new() }
    }
}

/// The line of `text` that holds `address`.
pub(crate) fn line_at(text: &[u8], address: usize) -> Option<usize> {
    let before = text.get(..address.checked_sub(text.as_ptr().addr())?)?;
    Some(1 + memchr::memchr_iter(b'\n', before).count())
}

/// The line of `text` on which its slice `place` starts.
pub(crate) fn line_of(text: &str, place: &str) -> usize {
    line_at(text.as_bytes(), place.as_ptr().addr()).unwrap_or(1)
}

/// The user's text, cut short and made safe to show in a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown = printable(&String::from_iter(text.chars().take(40)));
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
}
