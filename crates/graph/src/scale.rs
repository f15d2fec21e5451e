//! Turns decimal weights into the whole ones that the solver adds, and sums of those back.

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, One, ToPrimitive};
use num_integer::Integer;

use crate::decimal::Decimal;
use crate::weights::{Weight, Weights};

/// A fraction with this many digits is taken for the result of floating-point arithmetic.
const DOUBLE_DIGITS: u64 = f64::DIGITS as u64;

/// What a whole weight of 1 stands for.
#[derive(Clone, Debug)]
pub struct Scale {
    unit: BigDecimal,
    /// How many weights were rounded up.
    rounded: usize,
    /// Whether rounding takes only what floating-point numbers leave to chance anyway.
    is_approximate: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self { unit: BigDecimal::one(), rounded: 0, is_approximate: false }
    }
}

impl Scale {
    /// The largest unit of which all the positive `decimals` are multiples. If their total would
    /// not fit, the unit is a power of ten and they are rounded up, so that no set seems lighter
    /// than it is.
    pub fn fit(decimals: &[&Decimal]) -> (Self, Weights) {
        let (mut scale, weights) = Self::fit_wholes(decimals)
            .or_else(|| Self::fit_short(decimals))
            .unwrap_or_else(|| Self::fit_long(decimals));
        scale.is_approximate = scale.rounded > 0 && are_approximate(decimals, &scale.unit);
        let are_equal = weights.stored().iter().all(|&weight| weight == 1);
        (scale, if are_equal { Weights::default() } else { weights })
    }

    /// The quick way, for whole numbers whose total fits.
    fn fit_wholes(decimals: &[&Decimal]) -> Option<(Self, Weights)> {
        let wholes: Vec<_> =
            decimals.iter().map(|decimal| decimal.to_i64()).collect::<Option<_>>()?;
        wholes.iter().try_fold(0i64, |total, &whole| total.checked_add(whole))?;
        let divisor = wholes
            .iter()
            .fold(0, |divisor: i64, whole| if divisor == 1 { 1 } else { divisor.gcd(whole) });
        let weights = wholes.iter().map(|whole| (whole / divisor) as Weight).collect();
        Some((Self { unit: divisor.max(1).into(), ..Self::default() }, weights))
    }

    /// For numbers whose digits, aligned at the point, add up within 128 bits.
    fn fit_short(decimals: &[&Decimal]) -> Option<(Self, Weights)> {
        let shorts: Vec<_> = decimals.iter().map(|it| it.short()).collect::<Option<_>>()?;
        let places = shorts.iter().map(|&(_, places)| places).max()?;
        let powers = Vec::from_iter((0..=places).rev().map(|zeros| 10i128.pow(zeros.into())));
        let aligned = |(digits, own): (i64, u8)| powers[own as usize].checked_mul(digits.into());
        let wholes: Vec<_> = shorts.into_iter().map(aligned).collect::<Option<_>>()?;
        wholes.iter().try_fold(0i128, |total, &whole| total.checked_add(whole))?;
        Some(Self::fit_aligned(wholes.iter().copied(), places.into()))
    }

    fn fit_long(decimals: &[&Decimal]) -> (Self, Weights) {
        let places = decimals.iter().map(|decimal| decimal.big().fractional_digit_count()).max();
        let places = places.unwrap_or(0);
        Self::fit_aligned(decimals.iter().map(|decimal| shifted(&decimal.big(), places)), places)
    }

    /// `wholes` are the numbers with their point moved to the right by so many `places`.
    fn fit_aligned<N>(
        wholes: impl ExactSizeIterator<Item = N> + Clone,
        places: i64,
    ) -> (Self, Weights)
    where
        N: Integer + Clone + From<Weight> + Into<BigInt> + ToPrimitive,
    {
        let (mut divisor, mut total) = (N::zero(), N::zero());
        for whole in wholes.clone() {
            if !divisor.is_one() {
                divisor = divisor.gcd(&whole);
            }
            total = total + whole;
        }
        if total.div_floor(&divisor) > Weights::MOST_TOTAL.into() {
            let least = total / (Weights::MOST_TOTAL - wholes.len() as Weight).into();
            divisor = N::one();
            while divisor <= least {
                divisor = divisor * 10.into();
            }
        }
        let mut rounded = 0;
        let round_up = |whole: N| {
            let (units, rest) = whole.div_rem(&divisor);
            rounded += usize::from(!rest.is_zero());
            units.to_u64().expect("the total fits") + Weight::from(!rest.is_zero())
        };
        let weights = wholes.map(round_up).collect();
        let unit = BigDecimal::new(divisor.into(), places);
        (Self { unit, rounded, is_approximate: false }, weights)
    }

    /// The unit, if any weight was rounded to it.
    pub fn rounding(&self) -> Option<Decimal> {
        (self.rounded > 0).then(|| Decimal::of_big(self.unit.clone()))
    }

    /// Whether the weights are ordinary floating-point numbers that had to be rounded.
    pub fn is_approximate(&self) -> bool {
        self.is_approximate
    }

    /// No set of this whole `weight` has more in decimals. Without rounding it has just that.
    pub fn most(&self, weight: Weight) -> Decimal {
        Decimal::of_big(&self.unit * BigDecimal::from(weight))
    }

    /// The whole weight from which a set surely has `decimal` or more, if a weight can hold that.
    pub fn reaching(&self, decimal: &Decimal) -> Option<Weight> {
        let error = if decimal.is_positive() { self.rounded as Weight } else { 0 };
        self.needed_for(decimal)?.checked_add(error)
    }

    /// The whole weight below which a set surely has less than `decimal`.
    pub fn needed_for(&self, decimal: &Decimal) -> Option<Weight> {
        if !decimal.is_positive() {
            return Some(0);
        }
        let places = decimal.big().fractional_digit_count().max(self.unit.fractional_digit_count());
        let units = shifted(&decimal.big(), places).div_ceil(&shifted(&self.unit, places));
        units.to_u64()
    }
}

/// Short numbers and whole ones are meant exactly, so it matters if one vanishes in the `unit`.
fn are_approximate(decimals: &[&Decimal], unit: &BigDecimal) -> bool {
    let mut fractions = decimals.iter().map(|decimal| decimal.big()).filter(|it| !it.is_integer());
    let none_vanishes = || decimals.iter().all(|decimal| *decimal.big() >= *unit);
    fractions.clone().any(|fraction| fraction.normalized().digits() >= DOUBLE_DIGITS)
        || (fractions.next().is_some() && none_vanishes())
}

/// `number` times ten to the power of `places`, of which it has no more.
fn shifted(number: &BigDecimal, places: i64) -> BigInt {
    number.with_scale(places).into_bigint_and_scale().0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(texts: &[&str]) -> (Scale, Weights) {
        let decimals: Vec<Decimal> = texts.iter().map(|text| text.parse().unwrap()).collect();
        Scale::fit(&Vec::from_iter(&decimals))
    }

    #[test]
    fn decimals_scale_exactly_where_the_total_fits() {
        let (scale, weights) = fit(&["0.1", "2.5e-1", "3"]);
        assert_eq!((weights.stored(), scale.rounding()), (&[2, 5, 60][..], None));
        assert_eq!(scale.most(7).to_string(), "0.35");
        assert_eq!(scale.reaching(&"0.351".parse().unwrap()), Some(8));
        assert_eq!(fit(&["1.27e+22", "1e20"]).1.stored(), [127, 1]);
        assert_eq!(fit(&["9223372036854775806", "1"]).0.rounding(), None);
        assert!(fit(&["0.7", "0.70"]).1.is_unit());
    }

    #[test]
    fn a_wider_range_is_rounded_up() {
        let (scale, weights) = fit(&["2e20", "0.25"]);
        assert_eq!(scale.rounding(), Some(100.into()));
        assert_eq!(weights.stored(), [2_000_000_000_000_000_000, 1]);
        assert_eq!(scale.reaching(&100.into()), Some(2), "the light vertex alone does not");
    }

    #[test]
    fn only_finite_numbers_are_decimals() {
        for text in ["", "nan", "inf", "1_000", "1,5", "0x10", "1e", "--1", "1e99999", "1e-99999"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
        for (text, plain) in [("+.50", "0.5"), ("5.", "5"), ("-1E3", "-1000"), ("-0.0", "0")] {
            assert_eq!(text.parse::<Decimal>().unwrap().to_string(), plain);
        }
    }
}
