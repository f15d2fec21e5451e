//! Copies the open vertices of a matrix into rows of a fixed width, on which the bounds work.

use hypercover_graph::simd::{Sieve, Simd};
use hypercover_graph::{Effort, Vertex, Weight, ones, price};

use super::bound::{Bound, Buffers};
use super::set::Set;
use super::weight_splitting::Splitting;

/// Some vertices of a matrix.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    /// The rows, one every `stride` words.
    pub rows: &'a [u64],
    pub stride: usize,
    pub open: &'a [u64],
    /// Empty if every vertex weighs 1.
    pub weights: &'a [Weight],
}

impl View<'_> {
    pub fn count(self) -> usize {
        self.open.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn packing_work(self) -> usize {
        self.count() * (price::LOOKUP + 2 * self.open.len())
    }

    /// Turns positions among the open vertices into vertices.
    pub fn unpack(self, positions: &mut [Vertex]) {
        let names: Vec<_> = ones(self.open).collect();
        positions.iter_mut().for_each(|v| *v = names[*v as usize]);
    }

    /// Packs the rows of the open vertices, and gives the set of all of them.
    #[inline(always)]
    pub fn pack<const W: usize>(
        self,
        simd: impl Simd,
        Packed { rows, weights, sieves, .. }: &mut Packed,
        effort: &mut Effort,
    ) -> Set<W> {
        rows.resize(64 * W * W, 0);
        weights.clear();
        sieves.clear();
        for &mask in self.open {
            sieves.push(simd.sieve(mask));
        }
        let (packed, mut count) = (rows.as_chunks_mut::<W>().0, 0);
        for (index, mut bits) in self.open.iter().copied().enumerate() {
            while bits != 0 {
                let v = 64 * index + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                packed[count] = pack_row(simd, sieves, &self.rows[v * self.stride..]);
                weights.extend(self.weights.get(v));
                count += 1;
            }
        }
        effort.spend(self.packing_work());
        Set::first_few(count)
    }
}

#[inline(always)]
fn pack_row<const W: usize>(simd: impl Simd, sieves: &[Sieve], row: &[u64]) -> [u64; W] {
    let (mut packed, mut word, mut pending, mut filled) = ([0; W], 0, 0u128, 0);
    for (&bits, sieve) in row.iter().zip(sieves) {
        pending |= u128::from(simd.compress(bits, sieve)) << filled;
        filled += sieve.width();
        if filled >= 64 {
            packed[word] = pending as u64;
            (word, pending, filled) = (word + 1, pending >> 64, filled - 64);
        }
    }
    if word < W {
        packed[word] = pending as u64;
    }
    packed
}

#[derive(Default)]
pub(super) struct Packed {
    rows: Vec<u64>,
    /// One for each word of the view that it was packed from.
    sieves: Vec<Sieve>,
    buffers: Buffers,
    /// Empty if every vertex weighs 1.
    weights: Vec<Weight>,
    residuals: Vec<Weight>,
    members: Vec<u16>,
}

/// A packed graph with the bound that suits it.
pub(super) struct Brancher<'a, const W: usize> {
    pub bound: Bound<'a, W>,
    splitting: Splitting<'a, W>,
}

impl Packed {
    /// Some vertices of the view that it was packed from, as it numbers them.
    #[inline(always)]
    pub fn renumbered<const W: usize>(&self, simd: impl Simd, vertices: &[u64]) -> Set<W> {
        Set(pack_row(simd, &self.sieves, vertices))
    }

    #[inline(always)]
    pub fn brancher<const W: usize>(&mut self) -> Brancher<'_, W> {
        let rows = self.rows.as_chunks().0;
        self.residuals.resize(64 * W, 0);
        self.members.resize(64 * W, 0);
        Brancher {
            bound: Bound::new(rows, &mut self.buffers),
            splitting: Splitting {
                rows,
                weights: &self.weights,
                left: &mut self.residuals,
                members: &mut self.members,
            },
        }
    }
}

impl<const W: usize> Brancher<'_, W> {
    /// Vertices of `open` without which no independent set there weighs `need`.
    #[inline(always)]
    pub fn branches(&mut self, open: Set<W>, need: Weight) -> Set<W> {
        match self.splitting.weights {
            [] => self.bound.branches(open, need as usize - 1),
            _ => self.splitting.branches(open, need - 1, &mut self.bound.work),
        }
    }

    #[inline(always)]
    pub fn weight(&self, v: usize) -> Weight {
        self.splitting.weights.get(v).copied().unwrap_or(1)
    }

    /// The work of the node at hand.
    #[inline(always)]
    pub fn take_work(&mut self) -> usize {
        price::STEP + std::mem::take(&mut self.bound.work)
    }

    pub fn view<'v>(&'v self, open: &'v Set<W>) -> View<'v> {
        View {
            rows: self.splitting.rows.as_flattened(),
            stride: W,
            open: &open.0,
            weights: self.splitting.weights,
        }
    }
}
