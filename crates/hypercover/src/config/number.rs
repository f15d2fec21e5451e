//! Sizes, weights and amounts in the settings.

use std::str::FromStr;

use hypercover_graph::Decimal;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

/// It serialises as a number, or as a text if a float would lose digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(pub Decimal);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.to_i64().is_some() || self.0.fits_f64() {
            self.0.serialize(serializer)
        } else {
            serializer.collect_str(&self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse_text_or_number(deserializer)
    }
}

impl FromStr for Number {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse().map(Self).map_err(|cause| format!("`{text}` is {cause}"))
    }
}

/// A positive number, or `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HowMany(pub u64);

impl HowMany {
    /// More than any run can list.
    pub const ALL: Self = Self(u64::MAX);
}

impl Serialize for HowMany {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if *self == Self::ALL { "all".serialize(serializer) } else { self.0.serialize(serializer) }
    }
}

impl<'de> Deserialize<'de> for HowMany {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse_text_or_number(deserializer)
    }
}

impl FromStr for HowMany {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().parse() {
            Ok(most @ 1..) => Ok(Self(most)),
            _ if text.trim().eq_ignore_ascii_case("all") => Ok(Self::ALL),
            _ => Err(format!("`{text}` is neither a positive whole number nor `all`")),
        }
    }
}

/// Reads a setting that may be written with quotes or without.
pub(super) fn parse_text_or_number<'de, T: FromStr<Err = String>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    let value = Value::deserialize(deserializer)?;
    value.as_str().map_or_else(|| value.to_string().parse(), str::parse).map_err(D::Error::custom)
}
