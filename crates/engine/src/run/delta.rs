//! A cover on its way: the bits in which it differs from an earlier one, its *base*.
//!
//! All migrants on a base share one copy of it, and it crosses to another rank only once. No
//! migrant depends on another, so any may be dropped.

use std::collections::HashMap;
use std::sync::Arc;

use hypercover_graph::{Cover, Vertex};
use serde::{Deserialize, Serialize};

use crate::stateful::encode;

/// A cover with more flips for each byte of its own travels whole.
const MOST_FLIPS_PER_BYTE: f64 = 0.5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Delta {
    base: Arc<Cover>,
    /// The gaps between the flipped bits, encoded. None if this is the first on its base.
    flips: Option<Vec<u8>>,
}

impl Delta {
    pub fn whole(cover: Cover) -> Self {
        Self { base: cover.into(), flips: None }
    }

    pub fn cover(&self) -> Cover {
        let gaps = self
            .flips
            .as_ref()
            .map_or(Ok(Vec::<Vertex>::new()), |flips| postcard::from_bytes(flips));
        let (mut cover, mut bit) = (Cover::clone(&self.base), 0);
        for gap in gaps.expect("flips are made by `pack`") {
            bit += gap;
            cover.set(bit, !cover.contains(bit));
        }
        cover
    }

    /// What its receiver did not have yet.
    pub fn bytes(&self) -> usize {
        self.flips.as_ref().map_or(self.base.len() / 8, Vec::len)
    }
}

/// Packs the covers that a node sends on one route.
#[derive(Default)]
pub(super) struct DeltaEncoder {
    base: Arc<Cover>,
    /// The bytes of all flips on that base. Once they would have paid for a new one, it gets that.
    spent: usize,
}

impl DeltaEncoder {
    pub fn pack(&mut self, cover: &Cover) -> Delta {
        let bytes = cover.len() / 8;
        let is_near = || cover.distance(&self.base) as f64 <= MOST_FLIPS_PER_BYTE * bytes as f64;
        if self.base.len() != cover.len() || self.spent >= bytes || !is_near() {
            *self = Self { base: cover.clone().into(), spent: 0 };
            return Delta { base: self.base.clone(), flips: None };
        }
        let (flipped, mut last) = (cover.combine(&self.base, |a, b| a ^ b), 0);
        let flips = encode(&Vec::from_iter(
            flipped.iter().map(|bit| bit - std::mem::replace(&mut last, bit)),
        ));
        self.spent += flips.len();
        Delta { base: self.base.clone(), flips: Some(flips) }
    }
}

/// The bases that have last crossed between ranks, by the link's key. Delta must arrive in the
/// order in which it leaves.
pub(super) struct BaseCache<Key> {
    exported: HashMap<(usize, Key), Arc<Cover>>,
    imported: HashMap<Key, Arc<Cover>>,
}

impl<Key: Copy + Eq + std::hash::Hash> BaseCache<Key> {
    pub fn new() -> Self {
        Self { exported: HashMap::new(), imported: HashMap::new() }
    }

    /// Takes the base out of `delta`, if `rank` has it.
    pub fn export(&mut self, rank: usize, key: Key, delta: &mut Delta) {
        let last = self.exported.insert((rank, key), delta.base.clone());
        if last.is_some_and(|last| Arc::ptr_eq(&last, &delta.base)) {
            delta.base = Arc::default();
        }
    }

    /// Puts it back.
    pub fn import(&mut self, key: Key, delta: &mut Delta) {
        let known = self.imported.entry(key).or_default();
        if delta.base.is_empty() {
            delta.base = known.clone();
        } else {
            *known = delta.base.clone();
        }
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn covers_cross_ranks_whole_and_small_even_if_others_are_dropped() {
        let rng = &mut Rng::seed_from_u64(1);
        let mut cover: Cover = (0..80_000).map(|_| rng.random::<bool>()).collect();
        let (mut encoder, mut here, mut there) =
            (DeltaEncoder::default(), BaseCache::new(), BaseCache::new());
        let (mut sent, mut whole) = (0, 0);
        for round in 0..300 {
            for _ in 0..if round % 100 == 99 { 30_000 } else { 20 } {
                cover.set(rng.random_range(0..80_000), rng.random());
            }
            let mut delta = encoder.pack(&cover);
            if rng.random_bool(0.3) {
                continue;
            }
            here.export(1, (), &mut delta);
            let wire = encode(&delta);
            let mut arrived: Delta = postcard::from_bytes(&wire).unwrap();
            there.import((), &mut arrived);
            assert!(arrived.cover() == cover);
            (sent, whole) = (sent + wire.len(), whole + cover.len() / 8);
        }
        assert!(5 * sent < whole, "{sent} of {whole}");
    }
}
