//! The individual that an island is working on, and when to give it up.

use hypercover_engine::island::Individual;
use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

/// Islands alternate between two kinds. *Deep* lineages go on from the champion with ever longer
/// jobs. *Quick* ones start from a new chromosome, and give the pots unrelated covers to melt.
#[derive(Serialize, Deserialize)]
pub(crate) struct Lineage {
    pub present: Individual,
    pub is_deep: bool,
    /// The work up to its last gain, and since.
    fruitful_work: Work,
    stale_work: Work,
    stale_jobs: u32,
}

impl Lineage {
    pub fn new(present: Individual, is_deep: bool) -> Self {
        Self { present, is_deep, fruitful_work: 0, stale_work: 0, stale_jobs: 0 }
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
        if self.is_deep {
            self.stale_jobs >= 4 && 2 * self.stale_work >= self.fruitful_work
        } else {
            self.stale_jobs > 0
        }
    }
}
