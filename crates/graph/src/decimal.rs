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
/// Ten to this power still fits in 128 bits.
const MOST_SHORT_PLACES: u8 = 38;

/// An exact decimal number, in which weights are given and reported.
///
/// It is made from whole numbers, from text such as `2.5e-3`, and from the shortest text of a
/// float.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(Digits);

/// Most weights have few digits, and those need no memory of their own. A number has the first of
/// these forms that can hold it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Digits {
    Whole(i64),
    /// Digits that do not end in 0, and how many of them stand after the point.
    Fraction(i64, u8),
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
        self.short().map_or_else(|| self.big().is_positive(), |(digits, _)| digits > 0)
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
        let (digits, places) = number.as_bigint_and_scale();
        let short =
            digits.to_i128().and_then(|digits| Self::of_short(digits, places)).or_else(|| {
                let (digits, places) = number.normalized().into_bigint_and_scale();
                Self::of_short(digits.to_i128()?, places)
            });
        short.unwrap_or_else(|| Self(Digits::Other(number.into())))
    }

    /// The number with so many of its `digits` after the point, if a short form can hold it.
    fn of_short(mut digits: i128, mut places: i64) -> Option<Self> {
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        if places > 0 {
            let places = u8::try_from(places).ok().filter(|&it| it <= MOST_SHORT_PLACES)?;
            return Some(Self(Digits::Fraction(digits.try_into().ok()?, places)));
        }
        let zeros = if digits == 0 { 0 } else { places.unsigned_abs().try_into().ok()? };
        let whole = digits.checked_mul(10i128.checked_pow(zeros)?)?;
        Some(Self(Digits::Whole(whole.try_into().ok()?)))
    }

    /// The number that a float's `text` stands for, if it is short.
    fn of_short_text(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let mut digits = 0i64;
        for digit in whole.trim_start_matches(['+', '-']).chars().chain(fraction.chars()) {
            digits = digits.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())?;
        }
        let places = fraction.len() as i64 - i64::from(exponent.parse::<i8>().ok()?);
        Self::of_short(if whole.starts_with('-') { -digits } else { digits }.into(), places)
    }

    /// Its digits and how many of them stand after the point, if it is short.
    pub(crate) fn short(&self) -> Option<(i64, u8)> {
        match self.0 {
            Digits::Whole(whole) => Some((whole, 0)),
            Digits::Fraction(digits, places) => Some((digits, places)),
            Digits::Other(_) => None,
        }
    }

    pub(crate) fn big(&self) -> Cow<'_, BigDecimal> {
        match &self.0 {
            Digits::Whole(whole) => Cow::Owned(whole.into()),
            &Digits::Fraction(digits, places) => {
                Cow::Owned(BigDecimal::new(digits.into(), places.into()))
            }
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
        } else if let Some(short) = Self::of_short_text(text) {
            return Ok(short);
        }
        let number: BigDecimal = text.parse().map_err(|_| NotADecimal)?;
        let fits = number.fractional_digit_count().unsigned_abs() <= MOST_DIGITS as u64;
        fits.then(|| Self::of_big(number)).ok_or(NotADecimal)
    }
}

impl TryFrom<f64> for Decimal {
    type Error = NotADecimal;

    fn try_from(number: f64) -> Result<Self, NotADecimal> {
        let text = format!("{number:e}");
        Self::of_short_text(&text).map_or_else(|| text.parse(), Ok)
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
        // Short numbers are added up by their places.
        let (mut shorts, mut sum) = ([0; 1 + MOST_SHORT_PLACES as usize], BigDecimal::default());
        for term in terms {
            match term.short() {
                Some((digits, places)) => shorts[usize::from(places)] += i128::from(digits),
                None => sum += &*term.big(),
            }
        }
        for (digits, places) in shorts.into_iter().zip(0..).filter(|&(digits, _)| digits != 0) {
            sum += BigDecimal::new(digits.into(), places);
        }
        Self::of_big(sum)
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

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;

    #[test]
    fn short_forms_agree_with_big_numbers() {
        let (mut rng, mut total) = (Rng::seed_from_u64(1), BigDecimal::default());
        let mut all = Vec::new();
        for _ in 0..5000 {
            let digits = rng.random::<i64>() >> rng.random_range(0..64);
            let (zeros, exponent) = ("0".repeat(rng.random_range(0..4)), rng.random_range(-45..25));
            let text = format!("{digits}.{}{zeros}e{exponent}", rng.random_range(0..3));
            let (number, big): (Decimal, BigDecimal) =
                (text.parse().unwrap(), text.parse().unwrap());
            assert_eq!(*number.big(), big, "{text}");
            assert_eq!(number, Decimal::of_big(big.with_scale(70)), "one form for {text}");
            total += big;
            all.push(number);
        }
        assert_eq!(*all.iter().sum::<Decimal>().big(), total);
    }
}
