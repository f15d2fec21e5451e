//! Annealing in which each vertex only reads its neighbours, so that threads can share it.
//!
//! A vertex goes outside if few of its neighbours are there, the more the hotter it is. Those find
//! it outside when their turn comes, and give way. Weights are ignored.

use hypercover_graph::simd::Isa;
use hypercover_graph::{Cover, Effort, Rng, Work, mix, with_simd};
use rand::Rng as _;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::layout::{LANES, LEAST_TASK, Layout, Tile};
use super::sweep::Sweep;
use super::values::Values;

/// The temperature is the loss that halves the chance of a move. It falls evenly
/// between these, and the last sweeps have none.
const TEMPERATURES: [f32; 2] = [0.135, 0.06];
const WARM_SHARE: f64 = 0.96;
/// A move that neither gains nor loses counts as losing this many temperatures. If all were made,
/// vertices would only go to and fro.
const TIE_PENALTY: f32 = 0.5;

/// The state of the annealing.
#[derive(Serialize, Deserialize)]
pub struct ParallelAnnealing {
    /// 1 for each vertex that is outside, and 0 for the others.
    outside: Values,
    /// The class to go on with.
    next: usize,
    planned_sweeps: u32,
    /// From 0 to 1.
    progress: f64,
}

impl Sweep for ParallelAnnealing {
    const SLOWNESS: Work = 1;

    fn new(layout: &Layout, cover: &Cover, sweeps: u32, _: &mut Rng) -> Self {
        let is_outside = |tile: usize, place: usize| {
            f32::from(!cover.contains(layout.tiles[tile].members[place]))
        };
        Self {
            outside: Values::new(layout, is_outside),
            next: 0,
            planned_sweeps: sweeps.max(1),
            progress: 0.0,
        }
    }

    fn progress(&mut self) -> &mut f64 {
        &mut self.progress
    }

    fn advance(&mut self, layout: &Layout, rng: &mut Rng, effort: &mut Effort) {
        layout.count(self.next, Self::SLOWNESS, effort);
        let class = layout.classes[self.next].clone();
        let (temperature, salt) = (self.temperature(), rng.next_u64());
        class.into_par_iter().with_min_len(LEAST_TASK).for_each(|index| {
            let seed = (mix(salt, index as u64) >> 32) as u32;
            with_simd!(Isa::selected(), |_simd| self.update(
                &layout.tiles[index],
                index,
                temperature,
                seed
            ));
        });
        self.next = (self.next + 1) % layout.classes.len();
        if self.next == 0 {
            self.progress += 1.0 / f64::from(self.planned_sweeps);
        }
    }

    fn cover(&self, layout: &Layout) -> Cover {
        self.outside.cover(layout, &[1.0, 0.0])
    }
}

impl ParallelAnnealing {
    fn temperature(&self) -> f32 {
        let [first, last] = TEMPERATURES;
        let cooled = (self.progress / WARM_SHARE) as f32;
        if cooled < 1.0 { first + (last - first) * cooled } else { f32::EPSILON }
    }

    #[inline(always)]
    fn update(&self, tile: &Tile, index: usize, temperature: f32, seed: u32) {
        let outside = self.outside.view();
        for (number, (group, own)) in tile.groups.iter().zip(outside.groups(index)).enumerate() {
            let mut blocking = [0.0; LANES];
            for row in &tile.rows[group.rows.clone()] {
                let theirs = outside.gather(row);
                (0..LANES).for_each(|lane| blocking[lane] += theirs[lane]);
            }
            let mut sides = own.get();
            for lane in 0..LANES {
                let noise = noise(seed.wrapping_add((LANES * number + lane) as u32)) - TIE_PENALTY;
                let dares = blocking[lane] - 1.0 < temperature * noise;
                sides[lane] = f32::from((blocking[lane] == 0.0) | ((sides[lane] == 0.0) & dares));
            }
            own.set(sides);
        }
    }
}

/// A number that exceeds `k` for about one in `2^k` of all keys.
#[inline(always)]
fn noise(key: u32) -> f32 {
    let stirred = key.wrapping_mul(0x9E37_79B1);
    let uniform = ((stirred ^ stirred >> 15).wrapping_mul(0x85EB_CA6B) >> 1 | 1) as i32 as f32;
    // The bits of a float are near enough its logarithm.
    (2_147_483_648f32.to_bits() - uniform.to_bits()) as i32 as f32 / (1 << 23) as f32
}
