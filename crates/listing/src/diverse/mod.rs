//! Looks for good sets whose least distance is large. A distance is the number of vertices that
//! only one of two sets holds.
//!
//! Three sources feed a [`Pool`]. An enumeration gives all good sets if there are few. Fresh runs of
//! the islands, with some of the pool's vertices barred, reach other regions. Walks then push each
//! set away from the others.

mod pool;
mod walk;

use hypercover_graph::{BitSet, Effort, Vertex, Weight, Work};
use rand::RngExt;
use rand::seq::SliceRandom;

use self::pool::Pool;
use self::walk::Walk;
use crate::best_first::Sink;
use crate::oracle::Answer;
use crate::{Listed, Lister, Quality};

/// The enumeration gets one of so many parts of the budget, and this much memory.
const ENUMERATION_PARTS: Work = 20;
const MOST_BYTES: usize = 32 << 20;
/// How often a pool is chosen anew from all good sets, unless that would take more work.
const CHOICES: usize = 30;
const MOST_CHOOSING_WORK: Work = 500_000_000;
/// A run gets the budget divided by this many more than the sets that are wanted.
const SPARE_RUNS: Work = 2;
/// The walks after a run get its work, divided by this.
const RUNS_PER_WALKS: Work = 3;
/// The share of the pool's vertices that a run must avoid grows by this after a success, and halves
/// after a failure.
const BARRING_STEP: f64 = 0.125;
/// With a proven optimum, the search ends once it has gone without a gain for so many times the work
/// up to the last one, and for at least this much.
const PATIENCE: Work = 3;
const LEAST_PATIENCE_WORK: Work = 1_000_000_000;

impl Lister<'_> {
    /// Hands up to `count` maximal sets that are far apart to `sink`, the heaviest first. Also gives the
    /// least distance between those that have counted.
    pub fn diverse(
        &mut self,
        quality: Quality,
        count: usize,
        effort: &mut Effort,
        sink: &mut Sink,
    ) -> (Listed, Option<usize>) {
        let mut pool = Pool::new(Pool::fitting(count, self.oracle.conflicts.vertex_count()));
        pool.offer(self.set_of(&self.best), self.best_weight(), effort);
        let listed = match self.choose_among_all(quality, &mut pool, effort) {
            Some(all) if all <= pool.room() => Listed::All,
            Some(_) => Listed::Enough,
            None if count > 1 && !self.spread(quality, &mut pool, effort) => Listed::Cut,
            None => Listed::Enough,
        };
        (listed, pool.hand_on(sink))
    }

    fn set_of(&self, vertices: &[Vertex]) -> BitSet {
        BitSet::with_members(self.oracle.conflicts.vertex_count(), vertices.iter().copied())
    }

    /// Fills `pool` from an enumeration. If that was complete, gives the number of good sets.
    fn choose_among_all(
        &mut self,
        quality: Quality,
        pool: &mut Pool,
        effort: &mut Effort,
    ) -> Option<usize> {
        let (vertices, mut all) = (self.oracle.conflicts.vertex_count(), Vec::new());
        let floor = self.is_proven.then(|| quality.floor(self.best_weight()))?;
        let mut visit = |set: &[Vertex], weight, effort: &mut Effort| {
            all.push((BitSet::with_members(vertices, set.iter().copied()), weight));
            if all.len() * (size_of::<BitSet>() + vertices / 8) > MOST_BYTES {
                effort.cap(0);
            }
            floor
        };
        let is_complete = effort.share(self.budget / ENUMERATION_PARTS, |effort| {
            self.enumerate(floor, true, effort, &mut visit)
        });
        let most_work = MOST_CHOOSING_WORK.min(self.budget / ENUMERATION_PARTS);
        effort.share(most_work, |effort| {
            for _ in 0..if is_complete { CHOICES } else { 1 } {
                all.shuffle(&mut self.oracle.rng);
                let other = pool.chosen_from(&all, effort);
                if other.standing() > pool.standing() {
                    *pool = other;
                }
            }
        });
        (is_complete && pool.standing().0 == all.len().min(pool.room())).then_some(all.len())
    }

    /// Takes turns at runs and walks. Tells whether it has come to an end before the effort did.
    fn spread(&mut self, quality: Quality, pool: &mut Pool, effort: &mut Effort) -> bool {
        let mut run_work = self.budget / (pool.room() as Work + SPARE_RUNS);
        let (mut barred, mut walking_work) = (0.0, run_work / RUNS_PER_WALKS);
        let mut gain = (pool.standing(), effort.spent());
        while !effort.is_spent() {
            effort.share(walking_work, |effort| self.walk_all(quality, pool, effort));
            let before = effort.spent();
            match effort.share(run_work, |effort| self.run_anew(quality, pool, barred, effort)) {
                Some(set) => {
                    barred = f64::min(1.0, barred + BARRING_STEP);
                    let work = (effort.spent() - before) / RUNS_PER_WALKS;
                    effort.share(work, |effort| self.admit(set, quality, pool, effort));
                }
                None if barred < BARRING_STEP / 2.0 => {
                    (barred, run_work) = (0.0, run_work.saturating_mul(2))
                }
                None => barred /= 2.0,
            }
            walking_work = (effort.spent() - before) / RUNS_PER_WALKS;
            if pool.standing() > gain.0 {
                gain = (pool.standing(), effort.spent());
            }
            let patience = (PATIENCE * gain.1).max(LEAST_PATIENCE_WORK);
            if self.is_proven && effort.spent() - gain.1 > patience {
                return true;
            }
        }
        false
    }

    /// A good set from a run that must avoid this share of the pool's vertices.
    fn run_anew(
        &mut self,
        quality: Quality,
        pool: &Pool,
        barred: f64,
        effort: &mut Effort,
    ) -> Option<Vec<Vertex>> {
        let (conflicts, floor) = (self.oracle.conflicts, quality.floor(self.best_weight()));
        let held = pool.union(effort);
        let is_allowed = |&v: &Vertex| !(held.contains(v) && self.oracle.rng.random_bool(barred));
        let allowed = Vec::from_iter(conflicts.vertices().filter(is_allowed));
        let Answer::Found(mut set) = self.oracle.ask_islands(&allowed, floor..=floor, effort)
        else {
            return None;
        };
        conflicts.fill(&mut set, conflicts.vertices());
        Some(set)
    }

    /// Pushes a new set away from the pool's, and offers it.
    fn admit(
        &mut self,
        mut set: Vec<Vertex>,
        quality: Quality,
        pool: &mut Pool,
        effort: &mut Effort,
    ) {
        let (start, weight) = (self.set_of(&set), self.oracle.conflicts.weights().sum(&set));
        if weight > self.best_weight() {
            set.sort_unstable();
            self.best = set;
            pool.drop_below(quality.floor(weight));
        }
        pool.offer(start.clone(), weight, effort);
        self.push_away(&start, quality, pool, effort);
    }

    /// Gives a walk to each set, and to copies of them while the pool has room.
    fn walk_all(&mut self, quality: Quality, pool: &mut Pool, effort: &mut Effort) {
        let work = effort.left() / pool.room() as Work;
        for _ in 0..pool.room() {
            if effort.is_spent() {
                return;
            }
            let start = pool.crowded(&mut self.oracle.rng).clone();
            effort.share(work, |effort| self.push_away(&start, quality, pool, effort));
        }
    }

    fn push_away(
        &mut self,
        start: &BitSet,
        quality: Quality,
        pool: &mut Pool,
        effort: &mut Effort,
    ) {
        let best = self.best_weight();
        // A heavier set would raise the floor, unless that is fixed.
        let most =
            if quality.floor(Weight::MAX) == quality.floor(best) { Weight::MAX } else { best };
        let mut walk =
            Walk::new(self.oracle.conflicts, start, pool.repulsion(start, effort), effort);
        walk.run(quality.floor(best)..=most, &mut self.oracle.rng, effort);
        if walk.weight > best {
            self.best = walk.members.iter().collect();
        }
        pool.offer(walk.members, walk.weight, effort);
    }
}
