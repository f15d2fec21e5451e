//! What a cover costs.

use std::fmt;
use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

/// The cost of a cover: the weight of its vertices, which without weights is their number. Lower is
/// better.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Cost(u64);

impl Cost {
    /// The cost of the empty cover.
    pub const ZERO: Self = Self(0);
    /// Worse than any cover.
    pub const MAX: Self = Self(u64::MAX);

    /// The cost of `size` vertices without weights.
    pub const fn new(size: usize) -> Self {
        Self(size as u64)
    }

    /// The cost of vertices of this `weight`.
    pub const fn weighing(weight: u64) -> Self {
        Self(weight)
    }

    /// The number of vertices, in a graph without weights.
    pub const fn size(self) -> usize {
        self.0 as usize
    }

    /// The weight of the vertices.
    pub const fn weight(self) -> u64 {
        self.0
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// Stops at zero.
impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
