//! Tells which settings the leader beats beyond noise, and how many seeds it would take to tell more.
//!
//! It is Welch's test, with each variance drawn towards the usual one (after Smyth), since a few seeds
//! say little of it. A test of ranks has no power with so few.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

use super::statistics::{Estimate, median};

/// How often any setting may be said to be behind although none is.
const FALSE_ALARMS: f64 = 0.05;
/// The usual variance counts as much as so many further seeds.
const PRIOR_SEEDS: f64 = 2.0;
/// The standard errors to spare, with which four in five studies find a difference.
const POWER_MARGIN: f64 = 0.84;
const MOST_SEEDS: usize = 1000;

/// How a setting stands beside the leader.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    /// Settings that tie share one.
    pub rank: usize,
    pub is_behind: bool,
    /// If it is not: how many seeds would show that it is, were the difference what it seems.
    pub seeds_needed: Option<usize>,
}

/// `scores` has a number for each seed of each setting, and lower is better. The settings are in the order
/// of their `keys`. Scores that differ come at least a `step` apart.
pub fn judge<K: PartialEq>(scores: &[&[f64]], keys: &[K], step: f64) -> Vec<Standing> {
    let counted = || scores.iter().filter(|scores| scores.len() > 1);
    let usual = median(&Vec::from_iter(counted().map(|it| it.variance())));
    let freedom: f64 = counted().map(|scores| scores.len() as f64 - 1.0).sum();
    // Seeds that all agree may still be tosses of a coin between two steps.
    let variance = |scores: &[f64]| {
        let own = scores.len() as f64 - 1.0;
        ((own * scores.variance() + PRIOR_SEEDS * usual) / (own + PRIOR_SEEDS))
            .max(step * step / 4.0)
    };
    // The leader was chosen by these very scores, so every pair is a chance of a false alarm (Bonferroni).
    let level = FALSE_ALARMS / (scores.len() * (scores.len() - 1) / 2) as f64;
    let standing = |(place, &own): (usize, &&[f64])| {
        let rank = 1 + keys.iter().position(|key| *key == keys[place]).unwrap_or(place);
        let (pair, lag) = ([scores[0], own], own.mean() - scores[0].mean());
        if lag <= 0.0 || pair.iter().any(|scores| scores.len() < 2) {
            return Standing { rank, ..Standing::default() };
        }
        let passes = |seeds: [usize; 2], margin: f64, most_freedom: f64| {
            let errors = [0, 1].map(|it| variance(pair[it]) / seeds[it] as f64);
            let shares =
                [0, 1].map(|it| errors[it].powi(2) / (seeds[it] as f64 - 1.0 + PRIOR_SEEDS));
            let error = errors[0] + errors[1];
            let freedom = (error * error / (shares[0] + shares[1])).min(most_freedom);
            StudentsT::new(0.0, 1.0, freedom)
                .is_ok_and(|t| 2.0 * t.sf(lag / error.sqrt() - margin) <= level)
        };
        let is_behind = rank > 1 && passes(pair.map(<[f64]>::len), 0.0, freedom);
        let is_worth_asking = passes([MOST_SEEDS; 2], POWER_MARGIN, f64::MAX);
        let mut more = (own.len() + 1..=MOST_SEEDS).take_while(|_| !is_behind && is_worth_asking);
        let seeds_needed = more.find(|&seeds| passes([seeds; 2], POWER_MARGIN, f64::MAX));
        Standing { rank, is_behind, seeds_needed }
    };
    scores.iter().enumerate().map(standing).collect()
}

/// What the seeds can tell of these settings, the leader first.
pub fn sentence<'a>(settings: impl Iterator<Item = (&'a str, Standing)>) -> String {
    let (behind, level): (Vec<_>, Vec<_>) = settings.partition(|(_, standing)| standing.is_behind);
    let needs = level.iter().filter_map(|(name, standing)| Some((standing.seeds_needed?, name)));
    let advice = match needs.min() {
        Some((seeds, name)) => format!("About {seeds} seeds would show whether {name} is behind."),
        None => "They show no difference from which to say how many seeds would.".into(),
    };
    match &level[..] {
        [(leader, _)] => format!("{leader} is best, beyond noise."),
        _ if behind.is_empty() => format!("The seeds cannot tell these settings apart. {advice}"),
        _ => format!(
            "The seeds cannot tell the {} settings without a * apart; those with one are behind. {advice}",
            level.len()
        ),
    }
}

/// The mean of `scores`, with its 95% interval.
pub fn mean(scores: &[f64]) -> Estimate {
    let (mean, count) = (scores.mean(), scores.len() as f64);
    let t = StudentsT::new(0.0, 1.0, count - 1.0).ok();
    let reach = t.map(|t| t.inverse_cdf(0.975) * scores.std_dev() / count.sqrt());
    Estimate { value: Some(mean), low: reach.map(|it| mean - it), high: reach.map(|it| mean + it) }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    type Noise = fn(&mut Rng) -> f64;
    const NORMAL: Noise = |rng| (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
    /// That of the logarithm of a time to target, and of a size that takes one of two values.
    const LOG_EXPONENTIAL: Noise = |rng| (-rng.random::<f64>().ln()).ln();
    const COIN: Noise = |rng| rng.random_range(0..2).into();

    /// The standings in a made-up study whose settings have these true means.
    fn study(
        means: &[f64],
        seeds: usize,
        (noise, step): (Noise, f64),
        rng: &mut Rng,
    ) -> Vec<Standing> {
        let mut draw = |mean: &f64| Vec::from_iter((0..seeds).map(|_| mean + noise(rng)));
        let mut scores = Vec::from_iter(means.iter().map(&mut draw));
        scores.sort_by(|a, b| a.mean().total_cmp(&b.mean()));
        let keys = Vec::from_iter(scores.iter().map(|it| it.mean()));
        judge(&Vec::from_iter(scores.iter().map(|it| &it[..])), &keys, step)
    }

    #[test]
    fn without_an_effect_false_alarms_are_rare() {
        let rng = &mut Rng::seed_from_u64(1);
        for noise in [(NORMAL, 0.01), (LOG_EXPONENTIAL, 0.01), (COIN, 1.0)] {
            for (settings, seeds) in [(2, 3), (2, 10), (8, 5), (18, 10)] {
                let is_alarm = |_: &u32| {
                    study(&vec![0.0; settings], seeds, noise, rng).iter().any(|it| it.is_behind)
                };
                let alarms = (0..200).filter(is_alarm).count();
                assert!(alarms <= 18, "{alarms} of 200 with {settings} settings and {seeds} seeds");
            }
        }
    }

    #[test]
    fn five_seeds_find_a_clear_winner_among_many() {
        let (rng, means) = (&mut Rng::seed_from_u64(1), [&[0.0][..], &[6.0; 11]].concat());
        let is_found =
            |_: &u32| study(&means, 5, (NORMAL, 0.01), rng)[1..].iter().all(|it| it.is_behind);
        assert!((0..100).filter(is_found).count() >= 90);
    }

    #[test]
    fn the_advised_seeds_mostly_find_the_difference_and_ties_share_a_rank() {
        let (first, second) = ([-1.0, -1.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, 2.0, 2.0]);
        let standings = judge(&[&first, &second, &second], &[0, 1, 1], 0.01);
        assert_eq!(Vec::from_iter(standings.iter().map(|it| it.rank)), [1, 2, 2]);
        let (seeds, rng) = (standings[1].seeds_needed.unwrap(), &mut Rng::seed_from_u64(1));
        let is_found = |_: &u32| study(&[0.0, 0.0, 1.0], seeds, (NORMAL, 0.01), rng)[2].is_behind;
        assert!(seeds < 40 && (0..100).filter(is_found).count() >= 70, "{seeds}");
    }
}
