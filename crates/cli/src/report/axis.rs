//! Maps values to places along one side of a chart, and chooses round ones to label.

/// About how many ticks an axis gets, and the share of its length that stays free at each end.
const TICKS: f64 = 5.0;
const MARGIN: f64 = 0.03;
/// The shortest time that a logarithmic axis shows.
const LEAST_POSITIVE: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// Linear, and reaching down to 0.
    FromZero,
    /// Linear, with ticks only at whole numbers.
    Whole,
    /// A place for each of so many names, from 0 on.
    Names(usize),
    /// Logarithmic, with ticks at powers of ten.
    Decades,
    /// Logarithmic, with ticks at powers of two.
    Doublings,
}

pub struct Axis {
    scale: Scale,
    /// The ends, as logarithms if the scale is logarithmic.
    low: f64,
    high: f64,
}

impl Scale {
    fn base(self) -> Option<f64> {
        match self {
            Self::Decades => Some(10.0),
            Self::Doublings => Some(2.0),
            _ => None,
        }
    }

    fn apply(self, value: f64) -> f64 {
        self.base().map_or(value, |base| value.max(LEAST_POSITIVE).log(base))
    }
}

impl Axis {
    pub fn spanning(scale: Scale, values: impl Iterator<Item = f64>) -> Self {
        if let Scale::Names(count) = scale {
            return Self { scale, low: -0.5, high: count as f64 - 0.5 };
        }
        let values = values.chain((scale == Scale::FromZero).then_some(0.0));
        let values = values.map(|value| scale.apply(value)).filter(|value| value.abs() < 1e300);
        let ends = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or_default();
        let is_point = high - low <= 1e-12 * high.abs();
        let margin = if is_point { (1e-9 * high.abs()).max(1.0) } else { MARGIN * (high - low) };
        let below = if scale == Scale::FromZero && low == 0.0 { 0.0 } else { margin };
        Self { scale, low: low - below, high: high + margin }
    }

    /// Where `value` lies, from 0 to 1.
    pub fn place(&self, value: f64) -> f64 {
        ((self.scale.apply(value) - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub fn ticks(&self) -> Vec<f64> {
        if let Scale::Names(count) = self.scale {
            return (0..count).map(|place| place as f64).collect();
        }
        let Some(base) = self.scale.base() else {
            let least_step = if self.scale == Scale::Whole { 1.0 } else { 0.0 };
            return round_numbers(self.low, self.high, least_step);
        };
        let powers: Vec<_> = round_numbers(self.low, self.high, 1.0)
            .into_iter()
            .map(|power| base.powf(power))
            .collect();
        if powers.len() > 1 {
            return powers;
        }
        round_numbers(base.powf(self.low), base.powf(self.high), 0.0)
    }
}

/// The multiples of a step of 1, 2 or 5 times a power of ten that lie between the ends.
fn round_numbers(low: f64, high: f64, least_step: f64) -> Vec<f64> {
    let rough = (high - low) / (TICKS + 2.0);
    let decade = 10f64.powf(rough.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * decade);
    let step =
        steps.into_iter().find(|&step| step >= rough).unwrap_or(10.0 * decade).max(least_step);
    let first = (low / step).ceil();
    let multiples = (0..=2 * TICKS as usize).map(|index| (first + index as f64) * step);
    multiples.filter(|&tick| tick <= high).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figures::label;

    #[test]
    fn ticks_are_round_on_every_scale() {
        let labels = |scale, values: &[f64]| {
            let ticks = Axis::spanning(scale, values.iter().copied()).ticks();
            ticks.into_iter().map(label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(Scale::Decades, &[0.0, 20.0]), "0.001 0.01 0.1 1 10");
        assert_eq!(labels(Scale::Doublings, &[1.0, 16.0]), "1 2 4 8 16");
        assert_eq!(labels(Scale::Whole, &[59.0]), "58 59 60");
        assert_eq!(labels(Scale::FromZero, &[0.31]), "0 0.05 0.1 0.15 0.2 0.25 0.3");
    }
}
