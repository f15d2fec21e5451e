//! Learns how warm an ensemble should be on a part: as warm as it can be and still recover.

use hypercover_graph::Rng;
use rand::RngExt;
use serde::{Deserialize, Serialize};

const FIRST: f64 = 0.16;
const LEAST: f64 = 0.06;
const MOST: f64 = 0.6;
/// The factor of one lesson, and the most by which a draw strays.
const STEP: f64 = 1.1;
const SPREAD: f64 = 1.25;

#[derive(Serialize, Deserialize)]
pub(super) struct Temperature(f64);

impl Temperature {
    pub fn new() -> Self {
        Self(FIRST)
    }

    pub fn draw(&self, rng: &mut Rng) -> f64 {
        self.0 * rng.random_range(1.0 / SPREAD..SPREAD)
    }

    /// Learns from an ensemble that gained nothing, and either came back to its start's cost or did
    /// not.
    pub fn learn(&mut self, has_recovered: bool) {
        self.0 = if has_recovered { self.0 * STEP } else { self.0 / STEP }.clamp(LEAST, MOST);
    }
}
