//! What a file calls its vertices.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use crate::Vertex;

/// The name of each vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Names {
    /// Consecutive numbers that start here.
    From(u64),
    /// Ascending numbers with gaps.
    Numbers(Vec<u64>),
    /// Any distinct texts without line breaks.
    Texts(Vec<String>),
}

impl Names {
    /// The name of `v`.
    pub fn of(&self, v: Vertex) -> String {
        match self {
            Self::From(first) => (first + u64::from(v)).to_string(),
            Self::Numbers(numbers) => numbers[v as usize].to_string(),
            Self::Texts(texts) => texts[v as usize].clone(),
        }
    }

    /// Writes the same, which is quicker for many.
    pub fn write(&self, out: &mut impl Write, v: Vertex) -> io::Result<()> {
        let number = match self {
            Self::From(first) => first + u64::from(v),
            Self::Numbers(numbers) => numbers[v as usize],
            Self::Texts(texts) => return out.write_all(texts[v as usize].as_bytes()),
        };
        out.write_all(itoa::Buffer::new().format(number).as_bytes())
    }

    /// How many there are, unless they go on without end.
    pub fn count(&self) -> Option<usize> {
        match self {
            Self::From(_) => None,
            Self::Numbers(numbers) => Some(numbers.len()),
            Self::Texts(texts) => Some(texts.len()),
        }
    }

    /// The name of `v`, safe to show in a message.
    pub fn shown(&self, v: Vertex) -> String {
        printable(&self.of(v))
    }

    /// A look-up from name to vertex, in a graph of `count` vertices.
    pub fn finder(&self, count: usize) -> impl Fn(&str) -> Option<Vertex> + '_ {
        let by_text: HashMap<&str, usize> = match self {
            Self::Texts(texts) => texts.iter().map(String::as_str).zip(0..).collect(),
            _ => HashMap::new(),
        };
        move |name| {
            let index = match self {
                Self::From(first) => name.parse::<u64>().ok()?.checked_sub(*first)? as usize,
                Self::Numbers(numbers) => numbers.binary_search(&name.parse().ok()?).ok()?,
                Self::Texts(_) => *by_text.get(name)?,
            };
            (index < count).then_some(index as Vertex)
        }
    }
}

/// A name that goes into messages.
pub trait Shown {
    /// It as a [`printable`] text.
    fn shown(&self) -> String;
}

impl Shown for Path {
    fn shown(&self) -> String {
        printable(&self.to_string_lossy())
    }
}

/// `text` with escapes for the characters that a terminal would obey or hide.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        let turns_direction = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || turns_direction || (c.is_whitespace() && c != ' ') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
