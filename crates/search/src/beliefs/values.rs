//! A number for each slot, which threads share. None reads a slot while another writes it.

use std::array::from_fn;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use hypercover_graph::Cover;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::layout::{LANES, LEAST_TASK, Lanes, Layout, TILE};

/// The bits of floats. The last slot is nobody's, and holds 0.
#[derive(Serialize, Deserialize)]
pub(super) struct Values(Vec<AtomicU32>);

impl Values {
    /// `number` is given the index of a tile and a place in it, where there is a vertex.
    pub fn new(layout: &Layout, number: impl Fn(usize, usize) -> f32 + Sync) -> Self {
        let slot = |slot: usize| {
            let (index, place) = (slot / TILE, slot % TILE);
            let is_taken = layout.tiles.get(index).is_some_and(|tile| place < tile.members.len());
            AtomicU32::new(if is_taken { number(index, place).to_bits() } else { 0 })
        };
        let slots = (0..TILE * layout.tiles.len() + 1).into_par_iter();
        Self(slots.with_min_len(LEAST_TASK * TILE).map(slot).collect())
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        assert!(!self.0.is_empty());
        View(&self.0)
    }

    /// A minimal cover. In a round for each of the `thresholds`, which end with 0, vertices whose
    /// number is at least that go outside where they can.
    pub fn cover(&self, layout: &Layout, thresholds: &[f32]) -> Cover {
        let flags = || Vec::from_iter(self.0.iter().map(|_| AtomicBool::new(false)));
        let (outside, blocked) = (flags(), flags());
        let settle = |index: usize, threshold: f32| {
            let tile = &layout.tiles[index];
            for (place, slot) in (TILE * index..).take(tile.members.len()).enumerate() {
                if load(&self.0[slot]) >= threshold && !blocked[slot].load(Relaxed) {
                    outside[slot].store(true, Relaxed);
                    blocked[slot].store(true, Relaxed);
                    for row in &tile.rows[tile.groups[place / LANES].rows.clone()] {
                        blocked[row[place % LANES] as usize].store(true, Relaxed);
                    }
                }
            }
        };
        for &threshold in thresholds {
            for class in &layout.classes {
                let tiles = class.clone().into_par_iter().with_min_len(LEAST_TASK);
                tiles.for_each(|index| settle(index, threshold));
            }
        }
        let tiles = layout.tiles.iter().zip(outside.chunks(TILE));
        let members = tiles.flat_map(|(tile, flags)| tile.members.iter().zip(flags));
        let left_out = members.filter(|(_, flag)| flag.load(Relaxed)).map(|(&v, _)| v);
        Cover::with_members(layout.vertices, left_out).complement()
    }
}

/// The values as a kernel sees them. Their bounds stay in registers.
#[derive(Clone, Copy)]
pub(super) struct View<'a>(&'a [AtomicU32]);

impl<'a> View<'a> {
    #[inline(always)]
    pub fn gather(self, slots: &Lanes<u32>) -> Lanes<f32> {
        from_fn(|lane| load(&self.0[(slots[lane] as usize).min(self.0.len() - 1)]))
    }

    /// The slots of each group of tile `index`.
    #[inline(always)]
    pub fn groups(self, index: usize) -> impl Iterator<Item = Slots<'a>> {
        self.0[TILE * index..].as_chunks().0.iter().map(Slots)
    }
}

pub(super) struct Slots<'a>(&'a Lanes<AtomicU32>);

impl Slots<'_> {
    #[inline(always)]
    pub fn get(&self) -> Lanes<f32> {
        from_fn(|lane| load(&self.0[lane]))
    }

    #[inline(always)]
    pub fn set(&self, numbers: Lanes<f32>) {
        self.0.iter().zip(numbers).for_each(|(slot, number)| slot.store(number.to_bits(), Relaxed));
    }
}

#[inline(always)]
fn load(slot: &AtomicU32) -> f32 {
    f32::from_bits(slot.load(Relaxed))
}
