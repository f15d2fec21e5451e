//! The hash that identifies whatever a proof depends on.

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

/// A BLAKE3 hash. The default matches no input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    /// The hash of what `write` adds.
    pub fn of(write: impl FnOnce(&mut Hasher)) -> Self {
        let mut hasher = Hasher(blake3::Hasher::new());
        write(&mut hasher);
        Self(hasher.0.finalize().into())
    }
}

/// Takes in numbers and lists. Checkpoints store the result, so its input must never change.
pub struct Hasher(blake3::Hasher);

impl Hasher {
    /// Adds one number.
    pub fn number(&mut self, number: u64) {
        self.0.update(&number.to_le_bytes());
    }

    /// Adds a list after its length, so that no item can pass from one list to the next.
    pub fn list<T: Pod>(&mut self, items: &[T]) {
        self.number(items.len() as u64);
        self.0.update(bytemuck::cast_slice(items));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_two_flipped_bits_cancel() {
        let mut seen = HashSet::new();
        for (first, second) in (0..192).flat_map(|first| (0..first).map(move |low| (first, low))) {
            let mut words = [0u64; 3];
            words[first / 64] ^= 1 << (first % 64);
            words[second / 64] ^= 1 << (second % 64);
            assert!(seen.insert(Digest::of(|hasher| hasher.list(&words)).0));
        }
    }

    #[test]
    fn the_border_between_lists_counts() {
        let of = |lists: [&[u8]; 2]| Digest::of(|hasher| lists.iter().for_each(|l| hasher.list(l)));
        assert_ne!(of([b"ab", b"c"]), of([b"a", b"bc"]));
    }
}
