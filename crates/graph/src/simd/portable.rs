//! The kernels' operations in plain Rust: the twin that tests hold the others equal to.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor};

use super::{Block, Lanes, Sieve, Simd};
use crate::Vertex;

/// Any processor.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Simd for Portable {
    type Lanes = Block;

    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn load(self, block: &Block) -> Block {
        *block
    }

    #[inline(always)]
    fn unit(self, v: Vertex) -> Block {
        Block(from_fn(|word| u64::from(word == v as usize / 64 % 8) << (v % 64)))
    }

    #[inline(always)]
    fn equal_bytes(self, bytes: &[u8; 64], value: u8) -> u64 {
        const LOW_BITS: u64 = 0x7F7F_7F7F_7F7F_7F7F;
        bytes.as_chunks::<8>().0.iter().rev().fold(0, |mask, &eight| {
            let difference = u64::from_le_bytes(eight) ^ u64::from_le_bytes([value; 8]);
            let zero_bytes = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
            // The product gathers the eight top bits in its highest byte.
            mask << 8 | zero_bytes.wrapping_mul(0x0002_0408_1020_4081) >> 56
        })
    }

    #[inline(always)]
    fn select(self, word: u64, rank: u32) -> u32 {
        (0..rank).fold(word, |word, _| word & (word - 1)).trailing_zeros()
    }

    #[inline(always)]
    fn sieve(self, mask: u64) -> Sieve {
        Sieve::planned(mask)
    }

    #[inline(always)]
    fn compress(self, word: u64, sieve: &Sieve) -> u64 {
        sieve.shake(word)
    }
}

impl Lanes for Block {
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & !other.0[word]))
    }

    #[inline(always)]
    fn occupied_words(self) -> u8 {
        (0..8).fold(0, |mask, word| mask | u8::from(self.0[word] != 0) << word)
    }

    #[inline(always)]
    fn block(self) -> Block {
        self
    }
}

macro_rules! word_by_word {
    ($($operation:ident $method:ident),+) => {$(
        impl $operation for Block {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|word| self.0[word].$method(other.0[word])))
            }
        }
    )+};
}

word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);
