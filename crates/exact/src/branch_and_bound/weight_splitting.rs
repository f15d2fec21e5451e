//! Chooses the vertices to branch on where there are weights.
//!
//! Each vertex spreads its weight over cliques, and an independent set takes no more than one share
//! of each clique (Tavares and others; Jiang, Li, Liu and Manyà). A clique's share is the least
//! that any of its vertices has left. Those whose weight does not fit in what is allowed need a
//! branch.

use hypercover_graph::{Weight, price};

use super::set::Set;

/// A vertex with so much less left than the first of its clique does not make the share smaller.
const CRUMBS_IN_A_SHARE: Weight = 16;
/// A share is halved if it is more than half of the first vertex's weight, less one part in so
/// many.
const HALVING_SLACK: Weight = 10;

/// Every slice has a place for each of the `64 * W` vertices.
pub(super) struct Splitting<'a, const W: usize> {
    pub rows: &'a [[u64; W]],
    pub weights: &'a [Weight],
    /// What each vertex has yet to spread.
    pub left: &'a mut [Weight],
    /// The clique at hand.
    pub members: &'a mut [u16],
}

impl<const W: usize> Splitting<'_, W> {
    /// Vertices of `open` without which no independent set there weighs more than `allowed`.
    #[inline(always)]
    pub fn branches(&mut self, open: Set<W>, mut allowed: Weight, work: &mut usize) -> Set<W> {
        let (rows, left) = (&self.rows[..64 * W], &mut self.left[..64 * W]);
        let members = &mut self.members[..64 * W];
        for (word, mut bits) in open.0.into_iter().enumerate() {
            while bits != 0 {
                let v = 64 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                left[v] = self.weights[v];
            }
        }
        *work += open.count();
        // Each clique starts later than the one before and ascends, so words are taken in turn.
        let (Set(mut rest), mut branches) = (open, [0; W]);
        for first_word in 0..W {
            while rest[first_word] != 0 {
                let bit = rest[first_word].trailing_zeros();
                let mut share = left[64 * first_word + bit as usize];
                *work += price::VISIT;
                if share > allowed {
                    rest[first_word] ^= 1 << bit;
                    branches[first_word] |= 1 << bit;
                    continue;
                }
                let (mut fitting, mut size, crumb) = (Set(rest), 0, share / CRUMBS_IN_A_SHARE);
                for word in first_word..W {
                    while fitting.0[word] != 0 {
                        let v = 64 * word + fitting.0[word].trailing_zeros() as usize;
                        members[size % (64 * W)] = v as u16;
                        (fitting, size) = (fitting & Set(rows[v]), size + 1);
                        share = share.min(if left[v] < crumb { share } else { left[v] });
                    }
                }
                // Two halves can go to two cliques, as in a fractional cover.
                if share - share / HALVING_SLACK > self.weights[usize::from(members[0])] / 2 {
                    share = share.div_ceil(2);
                }
                allowed -= share;
                for v in members[..size].iter().map(|&v| usize::from(v) % (64 * W)) {
                    left[v] = left[v].saturating_sub(share);
                    rest[v / 64] ^= u64::from(left[v] == 0) << (v % 64);
                }
                *work += (price::LOOKUP + W / 2) * size;
            }
        }
        Set(branches)
    }
}
