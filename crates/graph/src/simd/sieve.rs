//! Gathers the bits under a mask without an instruction for it (after Warren's "Hacker's Delight").

/// A word's bits move down by 1, 2, 4 and so on up to 32 places.
const ROUNDS: usize = 6;

/// A mask, prepared by [`Simd::sieve`](super::Simd::sieve) for many words.
#[derive(Clone, Copy, Debug)]
pub struct Sieve {
    pub(super) mask: u64,
    /// For each round, the places from which a bit moves.
    movers: [u64; ROUNDS],
}

impl Sieve {
    /// For a processor whose instruction needs only the mask.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn bare(mask: u64) -> Self {
        Self { mask, movers: [0; ROUNDS] }
    }

    /// A bit moves by the number of gaps below it, one binary digit of that in each round.
    #[inline(always)]
    pub(super) fn planned(mask: u64) -> Self {
        let (mut movers, mut places, mut gaps) = ([0; ROUNDS], mask, !mask << 1);
        for (round, movers) in movers.iter_mut().enumerate() {
            let above_odd_gaps = (0..ROUNDS).fold(gaps, |sum, step| sum ^ sum << (1 << step));
            *movers = places & above_odd_gaps;
            places = moved(places, *movers, round);
            gaps &= !above_odd_gaps;
        }
        Self { mask, movers }
    }

    /// The number of bits that it lets through.
    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.mask.count_ones()
    }

    #[inline(always)]
    pub(super) fn shake(&self, word: u64) -> u64 {
        let mut kept = word & self.mask;
        for (round, &movers) in self.movers.iter().enumerate() {
            kept = moved(kept, kept & movers, round);
        }
        kept
    }
}

#[inline(always)]
fn moved(word: u64, movers: u64, round: usize) -> u64 {
    word ^ movers | movers >> (1 << round)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::{Rng, ones};

    #[test]
    fn it_gathers_the_bits_under_its_mask() {
        let mut rng = Rng::seed_from_u64(1);
        for _ in 0..1000 {
            let [word, a, b] = rng.random::<[u64; 3]>();
            for mask in [0, 1 << 63, a & b, a, a | b, u64::MAX] {
                let bits = ones(std::slice::from_ref(&mask)).map(|place| word >> place & 1);
                let expected: u64 = bits.enumerate().map(|(rank, bit)| bit << rank).sum();
                assert_eq!(Sieve::planned(mask).shake(word), expected, "{word:x} under {mask:x}");
            }
        }
    }
}
