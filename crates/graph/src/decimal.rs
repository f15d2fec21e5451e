//! A weight as its user wrote it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use bigdecimal::{BigDecimal, Signed, ToPrimitive};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// Room for any `f64` written out in full. Without a limit, one weight could fill the memory.
const MOST_DIGITS: usize = 1100;

/// An exact decimal number, in which weights are given and reported.
///
/// It is made from whole numbers, from text such as `2.5e-3`, and from the shortest text of a
/// float.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(Digits);

/// Most weights are small whole numbers, and those need no memory of their own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Digits {
    Whole(i64),
    /// Never one that `Whole` could hold.
    Other(Box<BigDecimal>),
}

/// Why something is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a finite number of at most {MOST_DIGITS} digits")]
pub struct NotADecimal;

impl Decimal {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The number, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        if let Digits::Whole(whole) = self.0 { Some(whole) } else { None }
    }

    /// Whether it is above zero.
    pub fn is_positive(&self) -> bool {
        self.to_i64().map_or_else(|| self.big().is_positive(), |whole| whole > 0)
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.0 == Digits::Whole(0)
    }

    /// The digits that it needs after the point.
    #[doc(hidden)]
    pub fn places(&self) -> i64 {
        self.big().normalized().fractional_digit_count().max(0)
    }

    /// The number with its point moved to the right by so many `places`.
    #[doc(hidden)]
    pub fn shifted(&self, places: i64) -> Self {
        Self::of_big(&*self.big() * BigDecimal::new(1.into(), -places))
    }

    pub(crate) fn of_big(number: BigDecimal) -> Self {
        let whole = number.is_integer().then(|| number.to_i64()).flatten();
        Self(whole.map_or_else(|| Digits::Other(number.into()), Digits::Whole))
    }

    pub(crate) fn big(&self) -> Cow<'_, BigDecimal> {
        match &self.0 {
            Digits::Whole(whole) => Cow::Owned(whole.into()),
            Digits::Other(number) => Cow::Borrowed(number),
        }
    }

    /// Whether [`Self::to_f64`] reads back as the same number.
    pub fn fits_f64(&self) -> bool {
        Self::try_from(self.to_f64()).is_ok_and(|back| back == *self)
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self(Digits::Whole(0))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let wholes = self.to_i64().zip(other.to_i64());
        wholes.map_or_else(|| self.big().cmp(&other.big()), |(own, other)| own.cmp(&other))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Decimal {
    type Err = NotADecimal;

    fn from_str(text: &str) -> Result<Self, NotADecimal> {
        if let Ok(whole) = text.parse::<i64>() {
            return Ok(whole.into());
        } else if text.len() > MOST_DIGITS || text.parse::<f64>().is_err() {
            return Err(NotADecimal);
        }
        let number: BigDecimal = text.parse().map_err(|_| NotADecimal)?;
        let fits = number.fractional_digit_count().unsigned_abs() <= MOST_DIGITS as u64;
        fits.then(|| Self::of_big(number)).ok_or(NotADecimal)
    }
}

impl TryFrom<f64> for Decimal {
    type Error = NotADecimal;

    fn try_from(number: f64) -> Result<Self, NotADecimal> {
        format!("{number:e}").parse()
    }
}

macro_rules! from_whole {
    ($($whole:ty),+) => {$(
        impl From<$whole> for Decimal {
            fn from(number: $whole) -> Self {
                let number = number as i128;
                match number.try_into() {
                    Ok(whole) => Self(Digits::Whole(whole)),
                    Err(_) => Self::of_big(number.into()),
                }
            }
        }
    )+};
}

from_whole!(i32, i64, u32, u64, usize);

impl std::ops::Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: Self) -> Decimal {
        Decimal::of_big(&*self.big() + &*other.big())
    }
}

impl std::ops::Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: Self) -> Decimal {
        Decimal::of_big(&*self.big() - &*other.big())
    }
}

impl<'a> std::iter::Sum<&'a Self> for Decimal {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        let (mut wholes, mut others) = (0, BigDecimal::default());
        for term in terms {
            match &term.0 {
                Digits::Whole(whole) => wholes += i128::from(*whole),
                Digits::Other(number) => others += &**number,
            }
        }
        Self::of_big(others + wholes)
    }
}

/// All digits, without an exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_i64() {
            Some(whole) => whole.fmt(f),
            None => f.pad(&self.big().normalized().to_plain_string()),
        }
    }
}

/// A number. In JSON text it has all its digits, also where a float would not hold them.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_i64() {
            Some(whole) => serializer.serialize_i64(whole),
            None if self.fits_f64() => serializer.serialize_f64(self.to_f64()),
            None => RawValue::from_string(self.to_string())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
        }
    }
}
