//! Lists sets from the heaviest down, in bounded memory.
//!
//! Each pass through the sets hands on those of one weight as they come, and keeps the next
//! lighter ones in a heap. The next pass begins where that heap overflowed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypercover_graph::{BitSet, Effort, Vertex, Weight, Work, price};

use crate::swaps::visit_swaps;
use crate::{Lister, Quality};

/// The memory of the sets that wait for their turn, and what each takes besides its vertices.
const MOST_BYTES: usize = if cfg!(test) { 600 } else { 32 << 20 };
const SET_BYTES: usize = 48;
/// Up to so many sets count as a few.
const MOST_FEW: u64 = 16;
/// With weights and more than a few sets to list, the first pass reaches down by one of so many parts
/// of the heaviest vertex.
const FIRST_REACH_PARTS: Weight = 4;
/// Without a proof, so many swaps are tried for each of a few sets before a search begins.
const SWAPS_PER_SET: usize = 4;
/// The look for one set more than was wanted takes as long as the listing did, or this long.
const LEAST_LOOK_WORK: Work = 200_000_000;

/// How a listing has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed {
    /// It is proven that there are no more sets.
    All,
    /// There are as many as were wanted.
    Enough,
    /// There may be more than were found, and more were wanted.
    Cut,
}

/// Takes a set, and tells whether that counts.
pub(crate) type Sink<'s> = dyn FnMut(&[Vertex]) -> bool + 's;

/// Hands on sets until enough have counted.
struct Outlet<'o, 's> {
    sink: &'o mut Sink<'s>,
    wanted: u64,
    has_surplus: bool,
}

impl Outlet<'_, '_> {
    fn offer(&mut self, set: &[Vertex], effort: &mut Effort) {
        effort.spend(price::ALLOCATION * (1 + set.len()));
        if self.wanted == 0 {
            self.has_surplus = true;
            effort.cap(0);
        } else if (self.sink)(set) {
            self.wanted -= 1;
            if self.wanted == 0 {
                effort.cap(effort.spent().max(LEAST_LOOK_WORK));
            }
        }
    }

    fn ending(&self, is_complete: bool) -> Listed {
        match is_complete && !self.has_surplus {
            true => Listed::All,
            false if self.wanted == 0 => Listed::Enough,
            false => Listed::Cut,
        }
    }
}

impl Lister<'_> {
    /// Hands up to `most` sets to `sink`, the heaviest first. Without a proof that the best set is
    /// optimal, they are the first that it finds.
    pub fn list(
        &mut self,
        quality: Quality,
        most: u64,
        effort: &mut Effort,
        sink: &mut Sink,
    ) -> Listed {
        let mut outlet = Outlet { sink, wanted: most, has_surplus: false };
        let is_complete = match self.is_proven {
            true => self.list_in_passes(quality, effort, &mut outlet),
            false => self.list_first_found(quality, effort, &mut outlet),
        };
        outlet.ending(is_complete)
    }

    /// How many sets may wait.
    fn room(&self, wanted: u64) -> usize {
        let fitting = MOST_BYTES / (SET_BYTES + size_of_val(&*self.best));
        fitting.min(wanted.try_into().unwrap_or(usize::MAX)).max(1)
    }

    fn list_in_passes(
        &mut self,
        quality: Quality,
        effort: &mut Effort,
        outlet: &mut Outlet,
    ) -> bool {
        let (weights, optimum) = (self.oracle.conflicts.weights(), self.best_weight());
        let (floor, mut ceiling) = (quality.floor(optimum), optimum);
        let mut reach = match outlet.wanted {
            // A pass has one size, so nothing waits.
            _ if weights.is_unit() => 0,
            // The heap is soon full, and then raises the floor by itself.
            ..=MOST_FEW => Weight::MAX,
            _ => weights.heaviest().div_ceil(FIRST_REACH_PARTS),
        };
        // However soon the effort runs out, the list has this one.
        let best = self.best.clone();
        outlet.offer(&best, effort);
        let members =
            BitSet::with_members(self.oracle.conflicts.vertex_count(), best.iter().copied());
        let is_best =
            |set: &[Vertex]| set.len() == best.len() && set.iter().all(|&v| members.contains(v));
        loop {
            let (mut low, mut waiting) =
                (floor.max(ceiling.saturating_sub(reach)), BinaryHeap::new());
            let room = self.room(outlet.wanted.saturating_add(1));
            let is_complete =
                self.enumerate(low, quality.is_maximal, effort, &mut |set, weight, effort| {
                    if weight == ceiling && !is_best(set) {
                        outlet.offer(set, effort);
                    } else if weight < ceiling {
                        waiting.push(Reverse((weight, set.to_vec())));
                        if waiting.len() > room
                            && let Some(Reverse((dropped, _))) = waiting.pop()
                        {
                            low = dropped + 1;
                        }
                    }
                    low
                });
            for Reverse((weight, set)) in waiting.into_sorted_vec() {
                if weight >= low || !is_complete {
                    outlet.offer(&set, effort);
                }
            }
            if !is_complete || outlet.has_surplus || low <= floor {
                return is_complete;
            }
            (ceiling, reach) = (low - 1, reach.saturating_mul(2));
        }
    }

    fn list_first_found(
        &mut self,
        quality: Quality,
        effort: &mut Effort,
        outlet: &mut Outlet,
    ) -> bool {
        let (mut record, room) = (self.best_weight(), self.room(outlet.wanted));
        let (first, mut found) = (self.best.clone(), vec![(record, self.best.clone())]);
        let is_few = outlet.wanted <= MOST_FEW;
        let mut visit = |set: &[Vertex], weight, effort: &mut Effort| {
            let mut set = set.to_vec();
            set.sort_unstable();
            if weight > record {
                record = weight;
                found.retain(|&(other, _)| other >= quality.floor(weight));
            }
            // Only swaps repeat sets.
            let is_known = set == first || (is_few && found.iter().any(|(_, other)| *other == set));
            found.extend((!is_known && weight >= quality.floor(record)).then_some((weight, set)));
            if found.len() >= room {
                effort.cap(0);
            }
            quality.floor(record)
        };
        let floor = quality.floor(self.best_weight());
        let is_complete = room > 1
            && effort.share(self.budget, |effort| {
                if is_few {
                    let most = SWAPS_PER_SET * room;
                    visit_swaps(self.oracle.conflicts, &first, most, effort, &mut visit);
                }
                !effort.is_spent() && self.enumerate(floor, quality.is_maximal, effort, &mut visit)
            });
        found.sort_by_key(|&(weight, _)| Reverse(weight));
        found.iter().for_each(|(_, set)| outlet.offer(set, effort));
        (self.best, self.is_proven) = (found.swap_remove(0).1, is_complete);
        is_complete
    }
}
