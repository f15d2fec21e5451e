//! A set of vertices in a fixed number of words, which the compiler keeps in registers.

use std::ops::{BitAnd, BitOr};

#[derive(Clone, Copy)]
pub(super) struct Set<const W: usize>(pub [u64; W]);

impl<const W: usize> Set<W> {
    pub const EMPTY: Self = Self([0; W]);

    /// `array::from_fn` is not always inlined, and then loses the wider instructions.
    #[inline(always)]
    fn of_words(word_at: impl Fn(usize) -> u64) -> Self {
        let (mut words, mut word) = ([0; W], 0);
        while word < W {
            words[word] = word_at(word);
            word += 1;
        }
        Self(words)
    }

    /// The first `count` vertices.
    #[inline(always)]
    pub fn first_few(count: usize) -> Self {
        Self::of_words(|word| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word) as u32))
    }

    /// Only `v`. Writing one word of a set would stall the next load of all of it.
    #[inline(always)]
    pub fn only(v: usize) -> Self {
        Self::of_words(|word| u64::from(word == v / 64) << (v % 64))
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self::of_words(|word| self.0[word] & !other.0[word])
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        let mut any = 0;
        for word in self.0 {
            any |= word;
        }
        any == 0
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        let mut count = 0;
        for word in self.0 {
            count += word.count_ones() as usize;
        }
        count
    }

    /// The least member of a set that has one.
    #[inline(always)]
    pub fn first(self) -> usize {
        let mut first = 0;
        for word in (0..W).rev() {
            let here = 64 * word + self.0[word].trailing_zeros() as usize;
            first = std::hint::select_unpredictable(self.0[word] != 0, here, first);
        }
        first % (64 * W)
    }
}

impl<const W: usize> BitAnd for Set<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self::of_words(|word| self.0[word] & other.0[word])
    }
}

impl<const W: usize> BitOr for Set<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self::of_words(|word| self.0[word] | other.0[word])
    }
}
