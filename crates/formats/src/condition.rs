//! The test that a row of a table or an entry of a matrix must pass to be an edge.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A comparison such as `Kinship>0.0884`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Condition {
    pub(crate) column: String,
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
    pub(crate) fn holds(&self, value: f64) -> bool {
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
            let column = column.trim().trim_matches('"').to_owned();
            (!column.is_empty() && threshold.is_finite()).then_some(Self {
                column,
                comparison,
                threshold,
            })
        };
        read().ok_or_else(|| {
            "expected a column, one of > >= < <= == != and a number, as in 'Kinship>0.0884'; \
             a shell needs the quotes"
                .into()
        })
    }
}

impl TryFrom<String> for Condition {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = SIGNS.iter().find(|(_, comparison)| *comparison == self.comparison);
        write!(f, "{}{}{}", self.column, sign.map_or("", |(sign, _)| sign), self.threshold)
    }
}

impl From<Condition> for String {
    fn from(condition: Condition) -> Self {
        condition.to_string()
    }
}
