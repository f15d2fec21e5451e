//! Proves a part by the smallest of its search trees, which all islands walk together.
//!
//! Each tree is probed for its size now and then. One that can end within the horizon gets nearly
//! all effort, once local search has had a head start. Otherwise only a trickle goes here.

mod method;
mod pages;

use hypercover_exact::Conclusion;
use hypercover_graph::memory::Lease;
use hypercover_graph::{Weight, Work};
use serde::{Deserialize, Serialize};

use self::method::{Method, Progress, Walker};
use super::technique::{Bid, History, TRICKLE, Technique};
use crate::settings::ProofEffort;
use crate::slice::Slice;

pub(crate) use self::method::Forecast;

/// Its weight when a proof is in reach.
const FULL_WEIGHT: f64 = 30.0;
/// Its weight while a tree waits for its first estimate.
const PROBING_WEIGHT: f64 = 0.15;
/// A probe may take this share of the work on the part so far, within limits, since it cannot
/// pause.
const PROBE_SHARE: f64 = 0.3;
const LEAST_PROBE_WORK: Work = 6_000_000;
const MOST_PROBE_WORK: Work = 200_000_000;
/// Estimates err, so a proof counts as in reach up to this many horizons.
const REACH: f64 = 1.5;
/// The first few estimates err most. One that misses the reach by less than this factor is in
/// doubt.
const DOUBT: f64 = 8.0;
const DOUBTED_PROBES: u32 = 2;
/// Local search first gets this share of what the proof will take, since every better cover makes
/// the tree smaller.
const HEAD_START: f64 = 0.08;
/// A tree is probed anew when this share of its estimate has been walked, or when the work on the
/// part has grown by a factor: the smaller one after a better cover or a probe that was cut short.
const WALKED_SHARE: f64 = 0.7;
const RENEWAL: Work = 16;
const EAGER_RENEWAL: Work = 3;
/// Walking must have taken this many times as long as the probe did.
const LEAST_WALKED: f64 = 40.0;
/// Another tree is not looked at if the favourite is smaller than this many of its waits.
const LEFT_PER_WAIT: f64 = 10.0;
/// A walked tree is taken to have at least this share of its last estimate left.
const LEAST_LEFT: f64 = 0.05;
/// The memory of a walker's path, at full weight and on a trickle. In a hopeless tree it would
/// grow for as long as the run lasts.
const FULL_PATH_BYTES: usize = 128 << 20;
const TRICKLE_PATH_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Estimate {
    forecast: Forecast,
    /// The weight that was wanted, and the work that the part had had.
    wanted: Weight,
    made_at: Work,
    /// How many probes before it came to an end, and what this one took.
    probes: u32,
    cost: Work,
    /// What all islands have walked since, if they did as this one.
    walked: f64,
}

impl Estimate {
    /// Whether another probe may well bring the proof within reach.
    fn is_in_doubt(&self, slice: &Slice) -> bool {
        let (left, reach) = (self.forecast.left, reach(slice));
        self.probes < DOUBTED_PROBES && reach < left && left < DOUBT * reach
    }

    fn is_stale(&self, work: Work, slice: &Slice) -> bool {
        let has_misled = self.walked > WALKED_SHARE * self.forecast.left
            && self.walked > LEAST_WALKED * self.cost as f64;
        let is_settled = slice.wanted() == self.wanted
            && self.forecast.left.is_finite()
            && !self.is_in_doubt(slice);
        has_misled || work / self.made_at >= if is_settled { RENEWAL } else { EAGER_RENEWAL }
    }

    fn present(&self) -> Forecast {
        let left = (self.forecast.left - self.walked).max(LEAST_LEFT * self.forecast.left);
        Forecast { left, ..self.forecast }
    }
}

/// The largest tree that all islands together may finish.
fn reach(slice: &Slice) -> f64 {
    REACH * slice.outlook.horizon as f64 * slice.post.count as f64
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Proving {
    /// For each method.
    estimates: [Option<Estimate>; Method::ALL.len()],
    walk: Option<(Method, Walker)>,
    /// For the walker's path.
    #[serde(skip)]
    lease: Lease,
}

impl Proving {
    /// The method with the least work left, and its forecast.
    fn favourite(&self) -> Option<(Method, Forecast)> {
        let known = Method::ALL
            .into_iter()
            .filter_map(|method| Some((method, self.estimates[method as usize]?.present())));
        known.min_by(|(_, a), (_, b)| a.left.total_cmp(&b.left))
    }

    pub fn forecast(&self) -> Option<Forecast> {
        self.favourite().map(|(_, forecast)| forecast)
    }

    /// A method whose tree has never been probed, or too long ago.
    fn due_for_probe(&self, history: History, slice: &Slice) -> Option<Method> {
        let work = history.own + history.evolution;
        let left = self.forecast().map_or(f64::INFINITY, |forecast| forecast.left);
        Method::ALL.into_iter().find(|&method| match self.estimates[method as usize] {
            None => method
                .wait(slice.part)
                .is_some_and(|wait| work >= wait && left > LEFT_PER_WAIT * wait as f64),
            Some(estimate) => estimate.is_stale(work, slice),
        })
    }

    fn probe(&mut self, method: Method, history: History, slice: &mut Slice) {
        let (old, wanted) = (self.estimates[method as usize], slice.wanted());
        let probes = old.map_or(0, |old| old.probes + u32::from(old.forecast.left.is_finite()));
        slice.step.work += if old.is_none() { method.setup_work(slice.part) } else { 0 };
        let share = PROBE_SHARE * (history.own + history.evolution) as f64;
        let work = (share as Work).clamp(LEAST_PROBE_WORK, MOST_PROBE_WORK);
        let left = method.probe(probes, Progress::Counted, work, slice);
        let left = left.or(old.map(|old| old.present().left)).unwrap_or(f64::INFINITY);
        let total = match old {
            _ if !method.is_begun(slice) => left,
            Some(old) if old.wanted == wanted && old.forecast.total.is_finite() => {
                old.forecast.total - old.present().left + left
            }
            _ => method.probe(probes, Progress::Ignored, work, slice).unwrap_or(left),
        };
        let (forecast, made_at) = (
            Forecast { left, total: total.max(left) },
            history.own + history.evolution + slice.step.work,
        );
        self.estimates[method as usize] = Some(Estimate {
            forecast,
            wanted,
            made_at,
            probes,
            cost: slice.step.work,
            walked: 0.0,
        });
    }

    pub fn task(&self) -> &'static str {
        self.walk.as_ref().map_or("proof estimate", |(method, _)| method.operator())
    }

    fn weight(forecast: Forecast, history: History, slice: &Slice) -> f64 {
        let (own_share, outlook) = (forecast.left / slice.post.count as f64, slice.outlook);
        let is_in_reach = forecast.left <= reach(slice);
        let has_waited = history.evolution as f64 >= HEAD_START * own_share;
        if outlook.rival.is_some_and(|rival| rival < forecast.left) {
            TRICKLE
        } else if slice.context.settings.proof == ProofEffort::Always {
            FULL_WEIGHT
        } else if !is_in_reach || !has_waited {
            TRICKLE
        } else {
            FULL_WEIGHT
        }
    }
}

impl Technique for Proving {
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid> {
        let is_unknown = |method: Method| {
            self.estimates[method as usize].is_none_or(|estimate| {
                estimate.is_in_doubt(slice)
                    || (estimate.forecast.left.is_infinite() && estimate.made_at < MOST_PROBE_WORK)
            })
        };
        let probing = if self.due_for_probe(history, slice).is_some_and(is_unknown) {
            PROBING_WEIGHT
        } else {
            0.0
        };
        let walking =
            self.forecast().map_or(0.0, |forecast| Self::weight(forecast, history, slice));
        Some(Bid::of(probing.max(walking)))
    }

    fn advance(&mut self, history: History, slice: &mut Slice) {
        if let Some(method) = self.due_for_probe(history, slice) {
            return self.probe(method, history, slice);
        }
        let Some((method, forecast)) = self.favourite() else { return };
        let is_trickle = Self::weight(forecast, history, slice) <= TRICKLE;
        let most_bytes = self
            .lease
            .stretch(slice.memory, if is_trickle { TRICKLE_PATH_BYTES } else { FULL_PATH_BYTES });
        self.walk.take_if(|(walked, _)| *walked != method);
        let (_, walker) =
            self.walk.get_or_insert_with(|| (method, method.walker(slice.post.count)));
        let conclusion = method.walk(walker, most_bytes, slice);
        self.lease.settle(walker.bytes());
        match conclusion {
            Some(Conclusion::Found(set)) => {
                slice.announce(&slice.leaving_out(set), method.operator())
            }
            Some(Conclusion::Refuted) => slice.prove(&[], slice.gap.to_refute()),
            None => {}
        }
        if let Some(estimate) = &mut self.estimates[method as usize] {
            estimate.walked += (slice.step.work * slice.post.count as Work) as f64;
        }
    }
}
