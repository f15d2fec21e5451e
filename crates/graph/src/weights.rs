//! What the vertices of a graph weigh.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::bit_set::BitSet;
use crate::cost::Cost;

/// The weight of a vertex or of a set.
pub type Weight = u64;

/// A mean weight is this many grains.
const GRAINS_IN_A_VERTEX: Weight = 8;

/// A whole weight for each vertex. The default gives every vertex 1, and stores nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Weights(Option<Arc<[Weight]>>);

impl Weights {
    /// All weights of a graph together are at most this, so no sum of two sets overflows.
    pub const MOST_TOTAL: Weight = i64::MAX as Weight;

    /// Whether they are the default.
    #[inline]
    pub fn is_unit(&self) -> bool {
        self.0.is_none()
    }

    /// The weight of each vertex, or nothing if they are the default.
    #[inline]
    pub fn stored(&self) -> &[Weight] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The weight of `v`.
    #[inline]
    pub fn of(&self, v: u32) -> Weight {
        self.0.as_ref().map_or(1, |weights| weights[v as usize])
    }

    /// The weight of `vertices` together.
    pub fn sum(&self, vertices: &[u32]) -> Weight {
        vertices.iter().map(|&v| self.of(v)).sum()
    }

    /// The weight of all vertices, of which there are `count`.
    pub fn total(&self, count: usize) -> Weight {
        self.0.as_ref().map_or(count as Weight, |weights| weights.iter().sum())
    }

    /// The greatest weight.
    pub fn heaviest(&self) -> Weight {
        self.stored().iter().copied().fold(1, Weight::max)
    }

    /// The mean weight, and at least 1.
    pub fn mean(&self) -> Weight {
        self.total(1).div_ceil(self.stored().len().max(1) as Weight).max(1)
    }

    /// The gain that counts as a step when effort is shared by payoff.
    pub fn grain(&self) -> Weight {
        self.mean().div_ceil(GRAINS_IN_A_VERTEX)
    }

    /// What `cover` costs.
    pub fn cost(&self, cover: &BitSet) -> Cost {
        let Some(weights) = &self.0 else { return Cost::new(cover.count()) };
        let mut sum = 0;
        for (&word, chunk) in cover.words().iter().zip(weights.chunks(64)) {
            for (bit, weight) in chunk.iter().enumerate() {
                sum += weight & (word >> bit & 1).wrapping_neg();
            }
        }
        Cost::weighing(sum)
    }

    /// The weights in which vertex `i` stands for `members[i]`.
    #[must_use]
    pub fn among(&self, members: &[u32]) -> Self {
        Self(self.0.as_ref().map(|all| members.iter().map(|&v| all[v as usize]).collect()))
    }
}

impl FromIterator<Weight> for Weights {
    fn from_iter<I: IntoIterator<Item = Weight>>(weights: I) -> Self {
        Self(Some(weights.into_iter().collect()))
    }
}
