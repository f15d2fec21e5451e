//! The ways to fill the eliminated side of a boundary that are worth keeping.

use hypercover_graph::simd::Isa;
use hypercover_graph::{Effort, with_simd};
use serde::{Deserialize, Serialize};

use super::trace::Origin;

/// The work of making and sorting a candidate.
const SORT_WORK: usize = 40;
/// Rivals are compared this many at a time, without a branch.
const CHUNK: usize = 16;

/// An independent set among eliminated vertices.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Way {
    /// The boundary vertices that it is adjacent to.
    pub blocked: u64,
    pub size: u32,
    pub origin: Origin,
}

/// Drops the ways that another does as well as, a candidate at a time.
///
/// A way is needless if a rival is larger by as many vertices as it blocks besides: putting the
/// rival in its place and dropping those from the rest of a set loses nothing. That leaves a few
/// thousand ways where a full table would have billions.
#[derive(Serialize, Deserialize)]
pub(super) struct Sieve {
    /// The largest last, so that a rival comes up before what it beats.
    candidates: Vec<Way>,
    pub kept: Vec<Way>,
    blocked: Vec<u64>,
    /// Each size among the kept, and where its ways begin.
    levels: Vec<(u32, usize)>,
}

impl Sieve {
    pub fn new(mut candidates: Vec<Way>, effort: &mut Effort) -> Self {
        effort.spend(SORT_WORK * candidates.len());
        candidates.sort_by_key(|way| (way.size, !way.blocked));
        candidates.dedup_by_key(|way| (way.size, way.blocked));
        Self { candidates, kept: Vec::new(), blocked: Vec::new(), levels: Vec::new() }
    }

    /// Goes on while the effort lasts, and tells whether all candidates are through.
    pub fn advance(&mut self, effort: &mut Effort) -> bool {
        with_simd!(Isa::selected(), |_simd| while !effort.is_spent()
            && let Some(way) = self.candidates.pop()
        {
            if !self.is_needless(way, effort) {
                self.keep(way);
            }
        });
        self.candidates.is_empty()
    }

    #[inline(always)]
    fn is_needless(&self, way: Way, effort: &mut Effort) -> bool {
        let mut end = self.blocked.len();
        for &(size, start) in self.levels.iter().rev() {
            let lead = size - way.size;
            for chunk in self.blocked[start..end].rchunks(CHUNK) {
                effort.spend(4 + chunk.len() / 2);
                let mut is_beaten = false;
                for rival in chunk {
                    is_beaten |= (rival & !way.blocked).count_ones() <= lead;
                }
                if is_beaten {
                    return true;
                }
            }
            end = start;
        }
        false
    }

    fn keep(&mut self, way: Way) {
        if self.levels.last().is_none_or(|&(size, _)| size != way.size) {
            self.levels.push((way.size, self.kept.len()));
        }
        self.kept.push(way);
        self.blocked.push(way.blocked);
    }
}
