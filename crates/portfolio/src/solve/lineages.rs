//! The covers that an island holds of one part, besides the record.
//!
//! A *lineage* is a working cover of the island's own, which begins as a decoded chromosome. A local
//! search takes one up, or else starts from the record. A lineage that no longer gains has *stalled*:
//! it goes up to the pot as a *champion*, and stays behind as a parent of later chromosomes.

use hypercover_engine::island::Individual;
use hypercover_graph::{Rng, Work};
use serde::{Deserialize, Serialize};

use super::context::Options;

/// Two covers are twins unless they differ in one vertex for every so many that they leave out.
const LEFT_OUT_PER_DIFFERENCE: usize = 20;
/// The record has stalled after this many searches without a gain, if those took this share of
/// the work that led up to it.
const PATIENCE: u32 = 4;
const STALLED_SHARE: f64 = 0.5;

/// A working cover.
#[derive(Clone, Serialize, Deserialize)]
pub struct Lineage {
    /// The cover.
    pub best: Individual,
    /// The work that has led to it.
    pub work: Work,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Lineages {
    /// Those that no search has taken up.
    pub waiting: Vec<Lineage>,
    /// Champions and immigrants, the newest first.
    pub parents: Vec<Individual>,
    /// Whether a search that has stalled waits for a new lineage.
    pub is_restart_due: bool,
    /// All the work on lineages, and that on the record up to its latest stall.
    pub work: Work,
    pub stalled_work: Work,
    /// The work on the record since that stall: up to its last gain, and after it.
    fruitful_work: Work,
    barren_work: Work,
    barren_searches: u32,
}

impl Lineages {
    /// Takes `individual` as a parent, unless one that is as good is too like it to breed with.
    pub fn admit(&mut self, individual: Individual, options: &Options, rng: &mut Rng) -> bool {
        let left_out = individual.cover.len() - individual.cover.count();
        let twin = self.parents.iter().position(|parent| {
            parent.cover.distance(&individual.cover) <= left_out / LEFT_OUT_PER_DIFFERENCE
        });
        let displaced = match twin {
            Some(twin) if self.parents[twin].cost <= individual.cost => return false,
            Some(twin) => Some(twin),
            None if self.parents.len() < options.population => None,
            None => {
                // Newcomers win ties, or a long run would breed from the same few for ever.
                let ranks: Vec<_> = self.parents.iter().map(|parent| (parent.cost, 1)).collect();
                let Some(index) = options.migration.displaced(&(individual.cost, 0), &ranks, rng)
                else {
                    return false;
                };
                Some(index)
            }
        };
        displaced.map(|index| self.parents.remove(index));
        self.parents.insert(0, individual);
        true
    }

    /// Takes note of a search from the record. If that has stalled, gives the work since it last did.
    pub fn note_search(&mut self, has_gained: bool, work: Work) -> Option<Work> {
        self.barren_work += work;
        self.barren_searches += 1;
        let is_long = self.barren_work as f64 >= STALLED_SHARE * self.fruitful_work as f64;
        if !has_gained && (self.barren_searches < PATIENCE || !is_long) {
            return None;
        }
        self.fruitful_work += std::mem::take(&mut self.barren_work);
        self.barren_searches = 0;
        let work = (!has_gained).then(|| std::mem::take(&mut self.fruitful_work))?;
        self.stalled_work += work;
        Some(work)
    }
}
