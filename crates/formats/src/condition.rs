//! The test that a row of a table or an entry of a matrix must pass to be an edge.

use std::fmt;
use std::str::FromStr;

/// A comparison such as `Kinship>0.0884` or `abs(r)>0.8`.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub(crate) column: String,
    is_absolute: bool,
    comparison: Comparison,
    threshold: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Comparison {
    AtLeast,
    AtMost,
    Unequal,
    Equal,
    Above,
    Below,
}

/// A sign comes before those that it starts with.
const SIGNS: [(&str, Comparison); 7] = [
    (">=", Comparison::AtLeast),
    ("<=", Comparison::AtMost),
    ("!=", Comparison::Unequal),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    (">", Comparison::Above),
    ("<", Comparison::Below),
];

impl Condition {
    /// The same test of another column.
    pub(crate) fn on(&self, column: &str) -> Self {
        Self { column: column.into(), ..*self }
    }

    pub(crate) fn holds(&self, value: f64) -> bool {
        let value = if self.is_absolute { value.abs() } else { value };
        match self.comparison {
            Comparison::AtLeast => value >= self.threshold,
            Comparison::AtMost => value <= self.threshold,
            Comparison::Unequal => value != self.threshold,
            Comparison::Equal => value == self.threshold,
            Comparison::Above => value > self.threshold,
            Comparison::Below => value < self.threshold,
        }
    }
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (column, test) = text.split_at(text.find(['<', '>', '=', '!'])?);
            let (sign, comparison) = SIGNS.into_iter().find(|(sign, _)| test.starts_with(sign))?;
            let threshold: f64 = test[sign.len()..].trim().parse().ok()?;
            let inside = column.trim().strip_suffix(')').and_then(|it| it.split_once('('));
            let inside = inside.filter(|(function, _)| function.trim().eq_ignore_ascii_case("abs"));
            let column = inside.map_or(column, |(_, inside)| inside).trim().trim_matches('"');
            let condition = Self {
                column: column.into(),
                is_absolute: inside.is_some(),
                comparison,
                threshold,
            };
            (!column.is_empty() && threshold.is_finite()).then_some(condition)
        };
        read().ok_or_else(|| {
            "expected a column, one of > >= < <= == != and a number, as in 'Kinship>0.0884' or \
             'abs(r)>0.8'; a shell needs the quotes, and a second test needs a --where of its own"
                .into()
        })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = SIGNS.iter().find(|(_, comparison)| *comparison == self.comparison);
        let (open, close) = if self.is_absolute { ("abs(", ")") } else { ("", "") };
        write!(
            f,
            "{open}{}{close}{}{}",
            self.column,
            sign.map_or("", |(sign, _)| sign),
            self.threshold
        )
    }
}
