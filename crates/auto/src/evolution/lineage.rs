//! The individual that an island is working on, and when to give it up.

use hypercover_engine::island::Individual;
use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

/// A deep lineage is stale after this many jobs without a gain, if those took this share of the
/// work that led up to it.
const PATIENCE: u32 = 4;
const STALE_SHARE: f64 = 0.5;

/// Islands alternate between two kinds of lineage.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Depth {
    /// Goes on from the champion with ever longer jobs.
    Deep,
    /// Starts from a new chromosome, and gives the pots unrelated covers to melt.
    Quick,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Lineage {
    pub present: Individual,
    pub depth: Depth,
    /// The work up to its last gain, and since.
    fruitful_work: Work,
    stale_work: Work,
    stale_jobs: u32,
}

impl Lineage {
    pub fn new(present: Individual, depth: Depth) -> Self {
        Self { present, depth, fruitful_work: 0, stale_work: 0, stale_jobs: 0 }
    }

    /// Moves on to `next`, which took `work` to find.
    pub fn follow(&mut self, next: Individual, work: Work) {
        self.stale_work += work;
        self.stale_jobs += 1;
        if next.cost < self.present.cost {
            self.fruitful_work += std::mem::take(&mut self.stale_work);
            self.stale_jobs = 0;
        }
        self.present = next;
    }

    pub fn work(&self) -> Work {
        self.fruitful_work + self.stale_work
    }

    pub fn is_stale(&self) -> bool {
        match self.depth {
            Depth::Deep => {
                self.stale_jobs >= PATIENCE
                    && self.stale_work as f64 >= STALE_SHARE * self.fruitful_work as f64
            }
            Depth::Quick => self.stale_jobs > 0,
        }
    }
}
