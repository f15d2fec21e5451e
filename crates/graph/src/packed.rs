//! Makes a matrix from rows of packed bits, which need not be symmetric.

use crate::{BitMatrix, Vertex};

impl BitMatrix {
    /// The matrix with an edge wherever `bytes` has a bit on either side of the diagonal, and the
    /// vertices that have one on it. Each row starts at a new byte, with its lowest bit.
    pub fn from_packed(vertices: usize, bytes: &[u8]) -> (Self, Vec<Vertex>) {
        let (row_bytes, row_words) = (vertices.div_ceil(8), vertices.div_ceil(64));
        assert_eq!(bytes.len(), vertices * row_bytes);
        let word = |row: usize, index: usize| {
            let rest = bytes.get(row * row_bytes + 8 * index..).unwrap_or_default();
            let last = || rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let word = rest.first_chunk().map_or_else(last, |&bytes| u64::from_le_bytes(bytes));
            word & u64::MAX >> (64 * (index + 1)).saturating_sub(vertices)
        };
        let (mut columns, mut diagonal) = (vec![[0; 64]; row_words], Vec::new());
        let matrix = Self::from_rows(vertices, |v, row| {
            let (own, bit) = (v as usize / 64, v as usize % 64);
            if bit == 0 {
                for (index, tile) in columns.iter_mut().enumerate() {
                    *tile = std::array::from_fn(|row| word(64 * index + row, own));
                    transpose(tile);
                }
            }
            let row: &mut [u64] = bytemuck::cast_slice_mut(row);
            for (index, tile) in columns.iter().enumerate() {
                row[index] = word(v as usize, index) | tile[bit];
            }
            diagonal.extend((row[own] >> bit & 1 == 1).then_some(v));
            row[own] &= !(1 << bit);
        });
        (matrix, diagonal)
    }
}

/// Swaps the quarters beside the diagonal, then theirs, and so on (after Warren).
fn transpose(tile: &mut [u64; 64]) {
    for width in [32, 16, 8, 4, 2, 1] {
        let low_bits = u64::MAX / ((1 << width) + 1);
        for rows in tile.chunks_exact_mut(2 * width) {
            let (upper, lower) = rows.split_at_mut(width);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> width ^ *lower) & low_bits;
                (*upper, *lower) = (*upper ^ difference << width, *lower ^ difference);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::{Instance, Names, Rng};

    #[test]
    fn any_bits_give_the_graph_of_their_pairs() {
        let rng = &mut Rng::seed_from_u64(1);
        for vertices in [0usize, 1, 7, 8, 63, 64, 65, 130, 521] {
            let row_bytes = vertices.div_ceil(8);
            let byte = |_| rng.random::<u8>() & rng.random::<u8>();
            let bytes = Vec::from_iter((0..vertices * row_bytes).map(byte));
            let pairs = (0..vertices).flat_map(|u| (0..vertices).map(move |v| (u, v)));
            let arcs = pairs.filter(|&(u, v)| bytes[u * row_bytes + v / 8] >> (v % 8) & 1 == 1);
            let arcs = Vec::from_iter(arcs.map(|(u, v)| (u as Vertex, v as Vertex)));
            let expected = Instance::from_edges(vertices, &arcs, Names::From(0));
            let (matrix, diagonal) = BitMatrix::from_packed(vertices, &bytes);
            assert_eq!((&matrix.lists(), diagonal), (expected.graph.lists(), expected.loops));
        }
    }
}
