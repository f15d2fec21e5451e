//! What a run is given.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hypercover_graph::{Cost, Cover, Digest, Weights};
use hypercover_topology::Transport;
use rayon::ThreadPool;

use super::ending::StopReason;
use crate::checkpoint::{Checkpoint, Identity};
use crate::migration::TopologySettings;

/// Everything about a run but the algorithm. All ranks have the same, except for their threads.
pub struct Plan<'a> {
    /// The workers.
    pub pool: &'a ThreadPool,
    /// The other ranks.
    pub transport: &'a dyn Transport,
    /// The number of islands over all ranks.
    pub islands: usize,
    /// The source of all random streams.
    pub seed: u64,
    /// Who sends to whom.
    pub topology: &'a TopologySettings,
    /// When to stop.
    pub limits: Limits<'a>,
    /// The weights of the input in cover form.
    pub weights: &'a Weights,
    /// The user's cover, from which islands start.
    pub initial: Option<&'a Cover>,
    /// Covers that stand until an island does as well.
    pub known_covers: &'a [KnownCover],
    /// A bound that stands until the algorithm has a better one.
    pub bound: Cost,
    /// Makes a cover for a run that ends before it has any.
    pub fallback: &'a dyn Fn() -> KnownCover,
    /// The checkpoint to go on from.
    pub resumed: Option<&'a Checkpoint>,
    /// Where checkpoints go.
    pub saving: Option<Saving<'a>>,
    /// A hash of the settings that islands depend on.
    pub settings_key: Digest,
    /// Whether the watcher hears of every event, however many there are.
    pub tells_all: bool,
}

/// A cover of the input from outside the islands, which they do not start from.
pub struct KnownCover {
    /// The cover.
    pub cover: Cover,
    /// What made it.
    pub operator: &'static str,
    /// When.
    pub seconds: f64,
}

/// What ends a run.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// The moment from which seconds count.
    pub started: Instant,
    /// The end of the time limit.
    pub deadline: Option<Instant>,
    /// The epochs of the whole run. They make it lockstep and reproducible.
    pub epochs: Option<u64>,
    /// A cost that is good enough.
    pub target: Option<Cost>,
    /// A bound this high rules the target out; [`Cost::MAX`] without a target.
    pub cutoff: Cost,
    /// Whether a cost and a bound are close enough.
    pub is_within_gap: &'a (dyn Fn(Cost, Cost) -> bool + Sync),
    /// How long the islands may go without a better cover.
    pub stall: Option<Duration>,
    /// Set to end the run.
    pub cancel: &'a AtomicBool,
}

impl Limits<'_> {
    /// Why to stop now, as far as the clock and the user are concerned.
    pub fn expired(&self) -> Option<StopReason> {
        if self.cancel.load(Ordering::Relaxed) {
            return Some(StopReason::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| StopReason::TimeLimit)
    }

    /// Why a cover of this `cost` and this `bound` end the run, if they do.
    pub fn verdict(&self, cost: Cost, bound: Cost) -> Option<StopReason> {
        if bound >= self.cutoff {
            Some(StopReason::TargetUnreachable)
        } else if cost <= bound {
            Some(StopReason::Optimal)
        } else if self.target.is_some_and(|target| cost <= target) {
            Some(StopReason::Target)
        } else {
            (self.is_within_gap)(cost, bound).then_some(StopReason::Gap)
        }
    }

    /// The seconds since the start.
    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }
}

/// Where and how often rank 0 writes checkpoints.
pub struct Saving<'a> {
    /// The file.
    pub path: &'a Path,
    /// The time between two checkpoints.
    pub every: Duration,
    /// Set to ask for one now.
    pub is_requested: &'a AtomicBool,
    /// What they belong to.
    pub identity: Identity,
    /// The cover to store, given the cheapest. With rounded weights another may be truly better.
    pub truly_best: &'a dyn Fn(Cover) -> Cover,
}
