//! Reinforced belief propagation, for sparse graphs with few short cycles (after Zhao and Zhou, and
//! Braunstein and Zecchina).
//!
//! Each vertex has odds of lying outside the cover: its bias, divided by `1 + x` for the odds `x`
//! that each neighbour would have without it. A bias is raised or lowered as its vertex leans,
//! until all have made up their minds. On such graphs that beats annealing many times as long.

use hypercover_graph::simd::Isa;
use hypercover_graph::{Cover, Effort, Rng, mix, with_simd};
use rand::Rng as _;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::controller::{Controller, Fields};
use super::layout::{LANES, LEAST_TASK, Lanes, Layout, TILE, Tile};
use super::values::Values;

/// Odds start between this and twice as much, and messages at this.
const FIRST_ODDS: f32 = 0.2;
const FIRST_MESSAGE: f32 = 1.5;
/// These keep the floats finite and normal.
const MOST_EXPONENT: f32 = 43.0;
const MOST_MESSAGE: f32 = 1e15;
const LEAST_ODDS: f32 = 1e-20;
/// Vertices go outside in rounds, by these least odds.
const THRESHOLDS: [f32; 4] = [10.0, 1.0, 0.1, 0.0];

/// The state of the propagation.
#[derive(Serialize, Deserialize)]
pub struct BeliefPropagation {
    odds: Values,
    tiles: Vec<Inbox>,
    /// The class to go on with.
    next: usize,
    controller: Controller,
}

/// What the vertices of a tile know.
#[derive(Serialize, Deserialize)]
struct Inbox {
    /// For each neighbour, `1 + x` as last heard from it.
    messages: Vec<Lanes<f32>>,
    /// By how much their magnetisations changed in the last sweep.
    residual: f32,
}

impl BeliefPropagation {
    /// Plans for so many `sweeps`; more give a smaller cover.
    pub fn new(layout: &Layout, sweeps: u32, rng: &mut Rng) -> Self {
        let salt = rng.next_u64();
        let first_odds = |tile, place| {
            let random = mix(mix(salt, (TILE * tile + place) as u64), salt) >> 48;
            FIRST_ODDS * (1.0 + random as f32 / f32::from(u16::MAX))
        };
        let inbox = |tile: &Tile| Inbox {
            messages: vec![[FIRST_MESSAGE; LANES]; tile.rows.len()],
            residual: 0.0,
        };
        Self {
            odds: Values::new(layout, first_odds),
            tiles: layout.tiles.par_iter().with_min_len(LEAST_TASK).map(inbox).collect(),
            next: 0,
            controller: Controller::new(sweeps),
        }
    }

    /// The share of the plan that is done. Raising it skips ahead, and at 1 the search has ended.
    pub fn progress(&mut self) -> &mut f64 {
        &mut self.controller.progress
    }

    /// Updates the next colour class.
    pub fn advance(&mut self, layout: &Layout, effort: &mut Effort) {
        layout.count(self.next, effort);
        let class = layout.classes[self.next].clone();
        let (fields, odds) = (self.controller.fields(layout.is_weighted), &self.odds);
        let tiles = self.tiles[class.clone()].par_iter_mut().zip(class);
        tiles.with_min_len(LEAST_TASK).for_each(|(inbox, index)| {
            with_simd!(Isa::selected(), |_simd| inbox.update(
                &layout.tiles[index],
                index,
                odds,
                fields
            ));
        });
        self.next = (self.next + 1) % layout.classes.len();
        if self.next == 0 {
            let residual: f32 = self.tiles.iter().map(|inbox| inbox.residual).sum();
            self.controller.adjust(residual / layout.vertices as f32);
        }
    }

    /// A minimal cover that follows the present odds as far as it can.
    pub fn cover(&self, layout: &Layout) -> Cover {
        self.odds.cover(layout, &THRESHOLDS)
    }
}

impl Inbox {
    #[inline(always)]
    fn update(&mut self, tile: &Tile, index: usize, odds: &Values, fields: Fields) {
        let (odds, mut residual) = (odds.view(), [0.0; LANES]);
        for (group, own) in tile.groups.iter().zip(odds.groups(index)) {
            let (old, mut product) = (own.get(), [1.0; LANES]);
            let rows =
                self.messages[group.rows.clone()].iter_mut().zip(&tile.rows[group.rows.clone()]);
            for (messages, row) in rows {
                let theirs = odds.gather(row);
                // What a vertex told a neighbour follows from its own odds, so one message
                // suffices.
                for lane in 0..LANES {
                    let message = 1.0 + theirs[lane] * (1.0 + old[lane] * messages[lane]);
                    messages[lane] = at_most(message, MOST_MESSAGE);
                    product[lane] *= messages[lane];
                }
            }
            let mut new = [0.0; LANES];
            for lane in 0..LANES {
                let exponent = fields.bias * group.weights[lane]
                    + fields.reinforcement * magnetisation(old[lane]);
                new[lane] = power_of_two(exponent) / product[lane] + LEAST_ODDS;
                residual[lane] += (magnetisation(new[lane]) - magnetisation(old[lane])).abs();
            }
            own.set(new);
        }
        self.residual = residual.iter().sum();
    }
}

/// From -1, surely in the cover, to 1, surely outside.
#[inline(always)]
fn magnetisation(odds: f32) -> f32 {
    (odds - 1.0) / (odds + 1.0)
}

/// One instruction, which `f32::min` is not.
#[inline(always)]
fn at_most(value: f32, most: f32) -> f32 {
    if value < most { value } else { most }
}

/// Within a few per mille, and the same on every platform, which `exp2` need not be.
#[inline(always)]
pub(super) fn power_of_two(exponent: f32) -> f32 {
    /// Adding this rounds to a whole number, and leaves that in the low bits with the bias of a
    /// float.
    const ROUNDER: f32 = (3 << 22) as f32 + 127.0;
    let exponent = -at_most(-at_most(exponent, MOST_EXPONENT), MOST_EXPONENT);
    let rounded = exponent + ROUNDER;
    let rest = exponent - (rounded - ROUNDER);
    f32::from_bits(rounded.to_bits() << 23)
        * (1.0 + rest * (std::f32::consts::LN_2 + rest * (0.2426 + rest * 0.0558)))
}
