//! Belief propagation, in runs of which each is longer than the one before. On a huge part all
//! islands carry it out together, and the first leads.

use std::sync::Arc;

use hypercover_engine::island::Individual;
use hypercover_graph::{Work, price};
use hypercover_search::beliefs::{self, Layout};
use serde::{Deserialize, Serialize};

use crate::model::{Part, Role, Sparse};
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, View};

/// From this size on, all islands share one search.
const LEAST_PARALLEL_VERTICES: usize = 80_000;
/// The first run has this much work, within these numbers of sweeps.
const FIRST_WORK: Work = 3_000_000_000;
const FIRST_SWEEPS: [Work; 2] = [18, 60];
/// The factor to the next run. With a time limit the last one is fitted to it, so fewer go before.
const GROWTH: Work = 2;
const TIMED_GROWTH: Work = 4;
/// The last one ends with this share of its time to spare.
const RESERVE: f64 = 0.07;
/// Its priority at most, in parallel and on one island. That falls by a factor whenever it does not
/// beat the record, and rises by it whenever it does.
const PARALLEL_PRIORITY: f64 = 12.0;
const SERIAL_PRIORITY: f64 = 1.0;
const SETBACK: f64 = 6.0;
const MOST_SETBACKS: u32 = 3;
/// Nearer to the bound than this share of what is left out, flaws are too few to sweep for.
const LEAST_GAP: f64 = 0.015;
/// Parallel steps go on for this long for each island, since calling them makes all wait.
const PARALLEL_WORK: Work = 120_000_000;
/// What each further island loses by waiting for the others after each colour class.
const BARRIER_WORK: Work = 10_000;
/// The memory of a run, for each vertex and each edge.
const ENTRY_BYTES: usize = 12;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct BeliefPropagation {
    current: Option<beliefs::BeliefPropagation>,
    /// Those of the latest run; none before the first.
    sweeps: Work,
    setbacks: Option<u32>,
    /// With a time limit: the work that is left when the run must end, and what was left of the
    /// time and of the run when last seen.
    pace: Option<(Work, Work, f64)>,
}

impl Subsolver for BeliefPropagation {
    fn suits(view: &View) -> bool {
        let part = view.part;
        let suits = |sparse: &Sparse| sparse.side.is_none() && sparse.is_tree_like;
        view.is_searching()
            && part.role == Role::Kernel
            && part.sparse().is_some_and(suits)
            && (view.island.index == 0 || !is_huge(part))
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let is_near = view.gap.width().weight() as f64 <= LEAST_GAP * view.wanted() as f64;
        if is_near
            || (self.sweeps > 0 && self.current.is_none() && self.next_sweeps(view) < self.sweeps)
        {
            return Some(Bid::IDLE);
        }
        let is_first = view.own_work == 0 && self.setbacks(view.part) == 0;
        let setup = if is_huge(view.part) && !is_first { PARALLEL_WORK } else { 0 };
        Some(Bid::at(self.priority(view.part)).after(setup))
    }

    fn run(&mut self, slice: &mut Slice) {
        let (layout, helpers) = (&*layout(slice.part), slice.helpers() as Work);
        let serial_work = helpers * (price::VISIT * slice.part.start.len()) as Work;
        if slice.own_work == 0 {
            slice.spend(Layout::SETUP_SWEEPS * layout.sweep_work() + serial_work);
        }
        let mut search = self.current.take().unwrap_or_else(|| {
            self.sweeps = self.next_sweeps(slice).max(1);
            let sweeps = self.sweeps.try_into().unwrap_or(u32::MAX);
            beliefs::BeliefPropagation::new(layout, sweeps, slice.rng)
        });
        // The time left is that from before the layout, which takes seconds on a huge part.
        if slice.own_work > 0 {
            self.keep_pace(&mut search, slice);
        }
        while *search.progress() < 1.0 {
            if slice.effort.is_spent() {
                self.current = Some(search);
                return;
            }
            search.advance(layout, &mut slice.effort);
            slice.spend((helpers - 1) * BARRIER_WORK);
        }
        // Beginning took about a sweep, and so does the cover.
        slice.spend(2 * layout.sweep_work() + serial_work);
        self.finish(slice.founder(search.cover(layout)), slice);
    }

    fn least_bytes(part: &Part) -> usize {
        ENTRY_BYTES * (part.start.len() + part.form.edge_count())
    }

    fn is_parallel(&self, part: &Part) -> bool {
        is_huge(part)
    }
}

impl BeliefPropagation {
    fn setbacks(&self, part: &Part) -> u32 {
        // Short cycles mislead it, and a local part has many.
        let is_local = part.sparse().is_some_and(|sparse| sparse.is_local);
        self.setbacks.unwrap_or(if is_local { MOST_SETBACKS - 1 } else { 0 })
    }

    fn priority(&self, part: &Part) -> f64 {
        let most = if is_huge(part) { PARALLEL_PRIORITY } else { SERIAL_PRIORITY };
        (0..self.setbacks(part)).fold(most, |priority, _| priority / SETBACK)
    }

    /// Fewer than the latest run had, if there is no time for a longer one.
    fn next_sweeps(&self, view: &View) -> Work {
        let sweep_work = layout(view.part).sweep_work();
        let first = (FIRST_WORK / sweep_work).clamp(FIRST_SWEEPS[0], FIRST_SWEEPS[1]);
        let Some(horizon) = view.time_left().filter(|_| is_huge(view.part)) else {
            return first.max(GROWTH * self.sweeps);
        };
        let (wanted, priority) = (first.max(TIMED_GROWTH * self.sweeps), self.priority(view.part));
        let work = view.island.count as f64 * horizon as f64 * priority / (1.0 + priority);
        let most_stretch = if self.sweeps > 0 { 2 * TIMED_GROWTH } else { TIMED_GROWTH };
        match work as Work / sweep_work {
            affordable if affordable < self.sweeps => affordable,
            // More than fit, so that the clock sets the pace.
            affordable if affordable < most_stretch * wanted => affordable + affordable / 2,
            _ => wanted,
        }
    }

    /// Skips ahead if the time runs out faster than the sweeps do.
    fn keep_pace(&mut self, search: &mut beliefs::BeliefPropagation, view: &View) {
        let Some(now) = view.time_left() else { return };
        let (end, last, left) = self.pace.get_or_insert(((RESERVE * now as f64) as Work, now, 1.0));
        let share = now.saturating_sub(*end) as f64 / last.saturating_sub(*end).max(1) as f64;
        let progress = search.progress();
        *progress = progress.max(1.0 - share * *left);
        (*last, *left) = (now, 1.0 - *progress);
    }

    fn finish(&mut self, found: Individual, slice: &mut Slice) {
        let (setbacks, has_won) = (self.setbacks(slice.part), found.cost < slice.record().cost);
        self.setbacks = Some(if has_won {
            setbacks.saturating_sub(1)
        } else {
            MOST_SETBACKS.min(setbacks + 1)
        });
        self.pace = None;
        slice.melt(&found);
        slice.outbox.is_urgent = has_won;
        if !has_won && !is_huge(slice.part) {
            // It may yet win once a local search has polished it.
            slice.begin_lineage(found);
        }
    }
}

fn is_huge(part: &Part) -> bool {
    part.start.len() >= LEAST_PARALLEL_VERTICES
}

fn layout(part: &Part) -> Arc<Layout> {
    part.cache.get("layout", || Layout::new(part.graph()))
}
