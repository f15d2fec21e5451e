//! Medians and their bootstrap intervals. A run that missed its target counts as infinitely long.

use hypercover_graph::Rng;
use rand::{RngExt, SeedableRng};

const RESAMPLES: usize = 2000;

/// An estimate with its 95% interval. A part that the censored runs hide is `None`, and one
/// run has no interval.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// The value below which this `share` of the `values` lies, or the middle of the two nearest.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let (mut sorted, place) = (values.to_vec(), share * (values.len() as f64 - 1.0));
    sorted.sort_by(f64::total_cmp);
    sorted
        .get(place.ceil() as usize)
        .map_or(f64::NAN, |upper| (sorted[place as usize] + upper) / 2.0)
}

/// The median of `values`.
pub fn estimate(values: &[f64]) -> Estimate {
    bootstrap(median(values), values.len(), |rng| median(&resample(values, rng)))
}

/// The median of `above` over that of `below`, where both are known.
pub fn estimate_ratio(above: &[f64], below: &[f64]) -> Estimate {
    let value = if median(below).is_finite() { median(above) / median(below) } else { f64::NAN };
    bootstrap(value, above.len().min(below.len()), |rng| {
        median(&resample(above, rng)) / median(&resample(below, rng))
    })
}

fn resample(values: &[f64], rng: &mut Rng) -> Vec<f64> {
    values.iter().map(|_| values[rng.random_range(0..values.len())]).collect()
}

/// The percentile bootstrap, seeded so that the same runs give the same table.
fn bootstrap(value: f64, runs: usize, mut draw: impl FnMut(&mut Rng) -> f64) -> Estimate {
    let known = |number: f64| number.is_finite().then_some(number);
    if runs < 2 {
        return Estimate { value: known(value), low: None, high: None };
    }
    let mut rng = Rng::seed_from_u64(0);
    let draws: Vec<_> = (0..RESAMPLES).map(|_| draw(&mut rng)).collect();
    // A ratio of two censored medians could be anything, so it widens both ends.
    let percentile = |unknown: f64, rank: usize| {
        let mut sorted: Vec<_> =
            draws.iter().map(|&draw| if draw.is_nan() { unknown } else { draw }).collect();
        sorted.sort_by(f64::total_cmp);
        sorted[rank]
    };
    Estimate {
        value: known(value),
        low: known(percentile(f64::NEG_INFINITY, RESAMPLES / 40)),
        high: known(percentile(f64::INFINITY, RESAMPLES - 1 - RESAMPLES / 40)),
    }
}

/// Karp and Flatt's serial fraction, from the speed-up on `factor` times the threads.
pub fn serial_fraction(speed_up: f64, factor: f64) -> f64 {
    (1.0 / speed_up - 1.0 / factor) / (1.0 - 1.0 / factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn censored_runs_count_but_do_not_invent_times() {
        let some_missed = estimate(&[1.0, 2.0, 3.0, f64::INFINITY, f64::INFINITY]);
        assert_eq!(some_missed, Estimate { value: Some(3.0), low: Some(1.0), high: None });
        assert_eq!(estimate(&[1.0, f64::INFINITY, f64::INFINITY]).value, None);
        assert_eq!(estimate_ratio(&[4.0], &[f64::INFINITY]).value, None);
    }

    #[test]
    fn the_serial_fraction_inverts_amdahl_s_law() {
        assert!((serial_fraction(1.0 / (0.1 + 0.9 / 8.0), 8.0) - 0.1).abs() < 1e-12);
    }
}
