//! Splits text into chunks, lines and numbers, quickly.

use hypercover_graph::limits;
use rayon::prelude::*;

use crate::error::{Fault, quoted};

/// How many lines are looked at to recognise a layout.
pub(crate) const SAMPLE: usize = 200;

/// Runs `parse` on chunks of whole lines in parallel. The earliest fault wins.
pub(crate) fn in_chunks<'a, T: Send>(
    text: &'a str,
    parse: impl Fn(&'a str) -> Result<T, Fault> + Sync,
) -> Result<Vec<T>, Fault> {
    const CHUNK: usize = 1 << 20;
    let (mut chunks, mut rest) = (Vec::new(), text);
    while let Some(end) = rest.as_bytes().get(CHUNK..).and_then(|tail| memchr::memchr(b'\n', tail))
    {
        let (chunk, tail) = rest.split_at(CHUNK + end + 1);
        chunks.push(chunk);
        rest = tail;
    }
    if chunks.is_empty() {
        return Ok(vec![parse(rest)?]);
    }
    chunks.push(rest);
    chunks.into_par_iter().map(&parse).collect::<Vec<_>>().into_iter().collect()
}

/// The lines of `text`, without white space around them.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let end = memchr::memchr(b'\n', rest.as_bytes()).map_or(rest.len(), |end| end + 1);
        let (line, tail) = rest.split_at(end);
        rest = tail;
        (end > 0).then(|| line.trim_ascii())
    })
}

/// Whether `line` is neither blank nor a comment.
pub(crate) fn has_data(line: &str) -> bool {
    !line.is_empty() && !is_comment(line)
}

/// Whether `line` is a comment in the style of most formats.
pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("//")
}

/// What follows the line that holds `place`, a slice of `text`.
pub(crate) fn after_line<'a>(text: &'a str, place: &str) -> &'a str {
    let rest = &text[place.as_ptr().addr() - text.as_ptr().addr()..];
    rest.split_once('\n').map_or(&rest[rest.len()..], |(_, rest)| rest)
}

/// Refuses at once a `text` whose lines could not be held as edges.
pub(crate) fn ensure_room_for_lines(text: &str) -> Result<(), Fault> {
    const LINE_BYTES: u64 = 32;
    let ensure = |lines: usize| {
        hypercover_memory::ensure_memory(LINE_BYTES * lines as u64, &format!("its {lines} lines"))
    };
    // They are counted only if they might not fit.
    Ok(ensure(text.len())
        .or_else(|_| ensure(memchr::memchr_iter(b'\n', text.as_bytes()).count()))?)
}

/// Refuses the size that `header` declares, if it is over the limits.
pub(crate) fn ensure_declared(
    header: &str,
    vertices: u64,
    edges: u64,
    file_bytes: usize,
) -> Result<(), Fault> {
    // Memory goes to the edges that are there, not to those that are promised.
    let present = if edges > limits::EDGES { edges } else { edges.min(file_bytes as u64 / 4) };
    limits::ensure_size(vertices, present).map_err(|cause| Fault::at(header, cause))
}

/// The words of one trimmed line.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a>(pub &'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let end =
            self.0.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(self.0.len());
        let (word, rest) = self.0.split_at(end);
        self.0 = rest.trim_ascii_start();
        (end > 0).then_some(word)
    }
}

impl Words<'_> {
    #[inline]
    pub fn is_done(&self) -> bool {
        self.0.is_empty()
    }

    /// The next word as a whole number; `what` says what it should have been.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<u64, Fault> {
        if let Some((number, digits)) = self.0.as_bytes().first_chunk().and_then(short_number) {
            self.0 = self.0[digits + 1..].trim_ascii_start();
            return Ok(number);
        }
        let place = self.0;
        let word = self.next();
        word.and_then(|word| word.parse().ok()).ok_or_else(|| not_a_number(place, word, what))
    }

    /// The next word as a vertex of `lowest..=count`.
    #[inline]
    pub fn vertex(&mut self, lowest: u64, count: u64) -> Result<u32, Fault> {
        match self.number("a vertex number")? {
            v if (lowest..=count).contains(&v) => Ok(v as u32),
            v => Err(out_of_range(self.0, v, count)),
        }
    }
}

/// Reads up to seven digits and the space after them at once, as the lanes of one word.
#[inline]
fn short_number(bytes: &[u8; 8]) -> Option<(u64, usize)> {
    let lanes = u64::from_le_bytes(*bytes) ^ 0x3030_3030_3030_3030;
    let above_nine = (lanes.wrapping_add(0x7676_7676_7676_7676) | lanes) & 0x8080_8080_8080_8080;
    let digits = above_nine.trailing_zeros() as usize / 8;
    if digits == 0 || !bytes.get(digits)?.is_ascii_whitespace() {
        return None;
    }
    let ones = lanes << (64 - 8 * digits);
    let hundreds = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
    let myriads = (hundreds.wrapping_mul(100) + (hundreds >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some(((myriads & 0xFFFF) * 10_000 + (myriads >> 32), digits))
}

#[cold]
fn not_a_number(place: &str, word: Option<&str>, what: &str) -> Fault {
    let found = word.map_or("the end of the line".into(), quoted);
    Fault::at(place, format!("expected {what}, found {found}"))
}

#[cold]
pub(crate) fn out_of_range(place: &str, v: u64, count: u64) -> Fault {
    Fault::at(
        place,
        format!("vertex {v} of {count} is out of range: they are numbered 1 to {count}"),
    )
}

/// Whether every line opens with two whole numbers.
pub(crate) fn starts_with_numbers(sample: &[&str]) -> bool {
    sample.iter().all(|line| Words(line).take(2).filter(|word| is_digits(word)).count() == 2)
}

pub(crate) fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_read_as_the_standard_library_reads_them() {
        for length in 1..=19 {
            for digits in ["9999999999999999999", "1020304050607080901", "0012345678901234567"] {
                let line = format!("{} \t5 padding", &digits[..length]);
                let mut words = Words(&line);
                assert_eq!(words.number("").ok(), digits[..length].parse().ok());
                assert_eq!(words.number("").ok(), Some(5));
            }
        }
        for line in ["12x4 5678", "1:3 456789", "1/3 456789", "1é 3456789"] {
            assert!(Words(line).number("").is_err(), "{line}");
        }
    }
}
