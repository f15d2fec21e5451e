//! What can be seen in one column of a table's sample.

use std::collections::HashSet;

use super::fields::Row;
use crate::register::whole_number;
use crate::scan::is_digits;
use crate::values::{is_missing, value};

/// The fields of a column that are not blank.
pub(super) struct Column<'a> {
    pub values: Vec<&'a str>,
    pub distinct: HashSet<&'a str>,
}

impl<'a> Column<'a> {
    pub fn of(rows: &'a [Row], column: usize) -> Self {
        Self::new(rows.iter().filter_map(|row| Some(row.cells().get(column)?.as_ref())))
    }

    pub fn new(values: impl Iterator<Item = &'a str>) -> Self {
        let values: Vec<_> = values.filter(|value| !value.is_empty()).collect();
        Self { distinct: values.iter().copied().collect(), values }
    }

    /// Whether there are values, and all pass `test`.
    pub fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.values.is_empty() && self.distinct.iter().all(|value| test(value))
    }

    pub fn is_words(&self) -> bool {
        self.all(|value| !is_number(value))
    }

    /// Whether all are whole numbers without a sign, though they may have been through floats.
    pub fn is_digits(&self) -> bool {
        self.all(|value| is_digits(value) || whole_number(value).is_some_and(|it| is_digits(&it)))
    }

    pub fn is_times(&self) -> bool {
        self.all(is_time)
    }

    pub fn is_names(&self) -> bool {
        self.is_words() && !self.is_times() && !self.is_bits()
    }

    /// The highest number in it, or 0.
    pub fn most(&self) -> f64 {
        self.distinct.iter().filter_map(|it| value(it)).fold(0.0, f64::max)
    }

    pub fn is_numbers(&self) -> bool {
        self.all(|it| is_number(it) || is_missing(it)) && !self.all(is_missing)
    }

    /// Whether it holds only 0 and 1, or other words for no and yes.
    pub fn is_bits(&self) -> bool {
        self.all(|cell| matches!(value(cell), Some(0.0 | 1.0)))
    }

    /// Whether both hold only words, or both only whole numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.is_words() && other.is_words()) || (self.is_digits() && other.is_digits())
    }

    pub fn is_constant(&self) -> bool {
        self.distinct.len() == 1 && self.values.len() > 1
    }

    pub fn has_repeats(&self) -> bool {
        self.distinct.len() < self.values.len()
    }

    /// Whether it counts up from 0 or from 1.
    pub fn is_index(&self) -> bool {
        let counts_from =
            |first: u64| self.values.iter().zip(first..).all(|(value, n)| value.parse() == Ok(n));
        !self.values.is_empty() && (counts_from(0) || counts_from(1))
    }

    /// Whether both are alike, and a good part of the values of each occurs in the other.
    pub fn meets(&self, other: &Self) -> bool {
        self.is_like(other)
            && 4 * self.shared(other) >= self.distinct.len().max(other.distinct.len())
    }

    /// Whether it holds numbers, of which some are not whole.
    pub fn has_fractions(&self) -> bool {
        self.all(is_number) && self.values.iter().any(|value| is_fraction(value))
    }

    /// How many values occur in both.
    pub fn shared(&self, other: &Self) -> usize {
        self.distinct.intersection(&other.distinct).count()
    }
}

pub(super) fn is_number(field: &str) -> bool {
    field.contains(|c: char| c.is_ascii_digit()) && field.replace(',', ".").parse::<f64>().is_ok()
}

/// Whether `field` is a number that is not whole.
pub(super) fn is_fraction(field: &str) -> bool {
    value(field).is_some_and(|number| number.is_finite() && number.fract() != 0.0)
}

/// Whether `field` is a date or a time of day.
fn is_time(field: &str) -> bool {
    let is_clock =
        field.len() <= "00:00".len() && field.find(':').is_some_and(|at| at + 3 == field.len());
    field.bytes().all(|byte| byte.is_ascii_digit() || b"-/:.+ TZ".contains(&byte))
        && (is_clock
            || (field.len() >= "1/1/2000".len() && field.matches(['-', '/', ':']).count() > 1))
}

/// Whether any of `rows` has the same name in both `columns`.
pub(super) fn has_loops(rows: &[Row], [from, to]: [usize; 2]) -> bool {
    rows.iter().any(|row| row.get(from) == row.get(to))
}
