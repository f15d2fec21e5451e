//! Adjacency as rows of bits, for dense graphs.

use rayon::prelude::*;

use crate::adjacency::Adjacency;
use crate::bit_set::{BitSet, ones};
use crate::build::{ABSENT, positions};
use crate::csr::{Graph, Vertex};
use crate::digest::Hasher;
use crate::sets::Sets;
use crate::simd::{Block, Isa, Simd};
use crate::weights::{Weight, Weights};
use crate::with_simd;

/// Rows are filled in batches of this many. A single batch stays on the calling thread.
const BATCH_ROWS: usize = 1024;

/// An adjacency matrix. Rows are padded with zeros to whole blocks.
#[derive(Clone, Debug)]
pub struct BitMatrix {
    row_blocks: usize,
    /// One row more than there are vertices.
    blocks: Vec<Block>,
    degrees: Vec<u32>,
    edges: usize,
    weights: Weights,
}

impl BitMatrix {
    /// The matrix of `graph`.
    pub fn new(graph: &Graph) -> Self {
        Self::from_rows(graph.vertex_count(), |v, row| {
            graph.neighbours(v).iter().for_each(|&u| Block::flip(row, u));
        })
        .weighted(graph.weights().clone())
    }

    /// The same matrix with these weights. Subgraphs keep them.
    #[must_use]
    pub fn weighted(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// The matrix whose rows `fill` writes into zeros. They must be symmetric and without loops.
    pub fn from_rows(vertices: usize, mut fill: impl FnMut(Vertex, &mut [Block])) -> Self {
        let row_blocks = vertices.div_ceil(Block::BITS);
        let mut blocks = vec![Block::default(); row_blocks * (vertices + 1)];
        for v in 0..vertices {
            fill(v as Vertex, &mut blocks[v * row_blocks..][..row_blocks]);
        }
        Self::counted(vertices, blocks)
    }

    /// The matrix with these edges, of which none is repeated.
    pub fn from_edges(vertices: usize, edges: impl IntoIterator<Item = (Vertex, Vertex)>) -> Self {
        let row_blocks = vertices.div_ceil(Block::BITS);
        let mut blocks = vec![Block::default(); row_blocks * (vertices + 1)];
        edges.into_iter().for_each(|(u, v)| {
            Block::flip(&mut blocks[u as usize * row_blocks..], v);
            Block::flip(&mut blocks[v as usize * row_blocks..], u);
        });
        Self::counted(vertices, blocks)
    }

    /// The matrix on so many `vertices` in which the `cliques` have all their edges.
    pub fn from_cliques(vertices: usize, cliques: &Sets) -> Self {
        let row_blocks = vertices.div_ceil(Block::BITS);
        let mut blocks = vec![Block::default(); row_blocks * (vertices + 1)];
        let mut members = vec![Block::default(); row_blocks];
        with_simd!(Isa::selected(), |_simd| for clique in cliques.iter() {
            clique.iter().for_each(|&v| Block::flip(&mut members, v));
            for &v in clique {
                for (own, added) in blocks[v as usize * row_blocks..].iter_mut().zip(&members) {
                    own.0 = std::array::from_fn(|word| own.0[word] | added.0[word]);
                }
            }
            members.fill(Block::default());
        });
        for v in 0..vertices {
            blocks[v * row_blocks + v / Block::BITS].0[v / 64 % 8] &= !(1 << (v % 64));
        }
        Self::counted(vertices, blocks)
    }

    /// The subgraph on `members`, in which vertex `i` stands for `members[i]`. Large ones are built
    /// on all threads of the pool.
    pub fn among(graph: &Graph, members: &[Vertex]) -> Self {
        let position = positions(graph.vertex_count(), [members]);
        let row_blocks = members.len().div_ceil(Block::BITS);
        let mut blocks = vec![Block::default(); row_blocks * (members.len() + 1)];
        let fill = |(rows, batch): (&mut [Block], &[Vertex])| {
            for (row, &v) in rows.chunks_mut(row_blocks).zip(batch) {
                let renamed = graph.neighbours(v).iter().map(|&u| position[u as usize]);
                renamed.filter(|&u| u != ABSENT).for_each(|u| Block::flip(row, u));
            }
        };
        let batches = blocks.par_chunks_mut(BATCH_ROWS * row_blocks.max(1));
        batches.zip(members.par_chunks(BATCH_ROWS)).for_each(fill);
        Self::counted(members.len(), blocks).weighted(graph.weights().among(members))
    }

    /// The subgraph on `members`, in which vertex `i` stands for `members[i]`.
    #[must_use]
    pub fn induced(&self, members: &[Vertex]) -> Self {
        let position = positions(self.vertex_count(), [members]);
        let kept = BitSet::with_members(self.vertex_count(), members.iter().copied());
        Self::from_rows(members.len(), |v, row| {
            self.for_each_neighbour_in(members[v as usize], &kept, |u| {
                Block::flip(row, position[u as usize]);
            });
        })
        .weighted(self.weights.among(members))
    }

    /// The subgraph on `kept`, numbered in ascending order. It takes a word at a time.
    #[must_use]
    pub fn restricted(&self, kept: &BitSet) -> Self {
        let members = Vec::from_iter(kept.iter());
        if members.len() == self.vertex_count() {
            return self.clone();
        }
        let row_blocks = members.len().div_ceil(Block::BITS);
        let mut blocks = vec![Block::default(); row_blocks * (members.len() + 1)];
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut blocks);
        with_simd!(Isa::selected(), |simd| {
            let sieves = Vec::from_iter(kept.words().iter().map(|&mask| simd.sieve(mask)));
            for (index, &v) in members.iter().enumerate() {
                let mut place = index * row_blocks * Block::BITS;
                for (&word, sieve) in self.words(v).iter().zip(&sieves) {
                    // A word too many is written, at most into the empty row at the end.
                    let bits = u128::from(simd.compress(word, sieve)) << (place % 64);
                    words[place / 64] |= bits as u64;
                    words[place / 64 + 1] |= (bits >> 64) as u64;
                    place += sieve.width() as usize;
                }
            }
        });
        Self::counted(members.len(), blocks).weighted(self.weights.among(&members))
    }

    /// The matrix with exactly the edges that this one lacks.
    #[must_use]
    pub fn into_complement(mut self) -> Self {
        let count = self.vertex_count();
        let mut everyone = vec![Block::default(); self.row_blocks];
        self.vertices().for_each(|v| Block::flip(&mut everyone, v));
        for v in self.vertices() {
            let row = &mut self.blocks[v as usize * self.row_blocks..][..self.row_blocks];
            row.iter_mut().zip(&everyone).for_each(|(block, &all)| *block = *block ^ all);
            Block::flip(row, v);
            self.degrees[v as usize] = count as u32 - 1 - self.degrees[v as usize];
        }
        Self { edges: count * count.saturating_sub(1) / 2 - self.edges, ..self }
    }

    /// The same graph as lists.
    pub fn lists(&self) -> Graph {
        self.induced_by(&BitSet::full(self.vertex_count()))
    }

    fn counted(vertices: usize, blocks: Vec<Block>) -> Self {
        let row_blocks = vertices.div_ceil(Block::BITS);
        let mut matrix = Self {
            row_blocks,
            blocks,
            degrees: vec![0; vertices],
            edges: 0,
            weights: Weights::default(),
        };
        with_simd!(Isa::selected(), |_simd| for v in 0..vertices {
            for block in &matrix.blocks[v * row_blocks..][..row_blocks] {
                matrix.degrees[v] += block.count();
            }
        });
        matrix.edges = matrix.degrees.iter().map(|&degree| degree as usize).sum::<usize>() / 2;
        matrix
    }

    /// The number past the last vertex. Its row is empty, which saves kernels a branch.
    #[inline(always)]
    pub fn nobody(&self) -> Vertex {
        self.degrees.len() as Vertex
    }

    /// The number of blocks in a row.
    #[inline(always)]
    pub fn row_blocks(&self) -> usize {
        self.row_blocks
    }

    /// The neighbours of `v`.
    #[inline(always)]
    pub fn row(&self, v: Vertex) -> &[Block] {
        &self.blocks[v as usize * self.row_blocks..][..self.row_blocks]
    }

    /// The neighbours of `v`, packed as in a [`BitSet`].
    #[inline(always)]
    pub fn words(&self, v: Vertex) -> &[u64] {
        &bytemuck::cast_slice(self.row(v))[..self.degrees.len().div_ceil(64)]
    }

    /// All rows, end to end.
    pub fn all_words(&self) -> &[u64] {
        bytemuck::cast_slice(&self.blocks)
    }

    /// Calls `visit` with each neighbour of `v` that lies in `set`, ascending.
    #[inline]
    pub fn for_each_neighbour_in(&self, v: Vertex, set: &BitSet, mut visit: impl FnMut(Vertex)) {
        for (index, (row, set)) in self.words(v).iter().zip(set.words()).enumerate() {
            ones(&[row & set]).for_each(|bit| visit(64 * index as Vertex + bit));
        }
    }

    /// Takes cliques out of `rest` by first fit, while `accept` does, which hears of each with its
    /// heaviest weight.
    pub fn take_cliques(
        &self,
        rest: &mut BitSet,
        mut accept: impl FnMut(&[Vertex], Weight) -> bool,
    ) {
        let (mut fitting, mut clique) = (BitSet::default(), Vec::new());
        while rest.first().is_some() {
            fitting.copy_from(rest);
            while let Some(v) = fitting.first() {
                clique.push(v);
                fitting.intersect(self.words(v));
            }
            if !accept(&clique, clique.iter().map(|&v| self.weights.of(v)).fold(0, Weight::max)) {
                return;
            }
            clique.drain(..).for_each(|v| rest.remove(v));
        }
    }

    /// The vertices of each connected component, ascending.
    pub fn components(&self) -> Vec<Vec<Vertex>> {
        let (mut unseen, mut components) = (BitSet::full(self.vertex_count()), Vec::new());
        while let Some(root) = unseen.first() {
            unseen.remove(root);
            let (mut component, mut next) = (vec![root], 0);
            while let Some(&v) = component.get(next) {
                next += 1;
                self.for_each_neighbour_in(v, &unseen, |u| component.push(u));
                unseen.subtract(self.words(v));
            }
            component.sort_unstable();
            components.push(component);
        }
        components
    }

    /// Adds the vertices, edges and weights to a hash.
    pub fn hash_into(&self, hasher: &mut Hasher) {
        hasher.number(self.degrees.len() as u64);
        hasher.list(self.all_words());
        hasher.list(self.weights.stored());
    }
}

impl Adjacency for BitMatrix {
    #[inline]
    fn vertex_count(&self) -> usize {
        self.degrees.len()
    }

    #[inline]
    fn edge_count(&self) -> usize {
        self.edges
    }

    #[inline]
    fn weights(&self) -> &Weights {
        &self.weights
    }

    #[inline]
    fn degree(&self, v: Vertex) -> usize {
        self.degrees[v as usize] as usize
    }

    #[inline]
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool {
        self.words(u)[v as usize / 64] >> (v % 64) & 1 == 1
    }

    #[inline]
    fn touches(&self, v: Vertex, set: &BitSet) -> bool {
        self.words(v).iter().zip(set.words()).any(|(row, set)| row & set != 0)
    }

    #[inline]
    fn links(&self, v: Vertex, set: &BitSet) -> usize {
        set.count_common(self.words(v))
    }

    #[inline]
    fn for_each_neighbour(&self, v: Vertex, mut visit: impl FnMut(Vertex)) {
        for (index, mut word) in self.words(v).iter().copied().enumerate() {
            while word != 0 {
                visit(64 * index as Vertex + word.trailing_zeros());
                word &= word - 1;
            }
        }
    }

    #[inline]
    fn mark_neighbours(&self, v: Vertex, marks: &mut BitSet) {
        marks.unite(self.words(v));
    }

    fn induced_by(&self, kept: &BitSet) -> Graph {
        let members: Vec<_> = kept.iter().collect();
        let position = positions(self.vertex_count(), [&members[..]]);
        let (mut starts, mut neighbours) = (vec![0], Vec::new());
        for &v in &members {
            self.for_each_neighbour_in(v, kept, |u| neighbours.push(position[u as usize]));
            starts.push(neighbours.len() as u32);
        }
        Graph::from_rows(starts, neighbours).weighted(self.weights.among(&members))
    }

    #[inline]
    fn scan_work(&self, _: Vertex) -> usize {
        8 * self.row_blocks
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::oracle::small_graphs;
    use crate::order::components;

    #[test]
    fn a_matrix_answers_as_its_lists_do() {
        for (graph, mut rng) in small_graphs(60, 150) {
            let kept: BitSet = graph.vertices().map(|_| rng.random()).collect();
            let (matrix, members) = (BitMatrix::new(&graph), Vec::from_iter(kept.iter()));
            let part = graph.induced_by(&kept);
            assert_eq!(matrix.induced_by(&kept), part);
            assert_eq!(matrix.components(), components(&graph));
            let among = BitMatrix::among(&graph, &members);
            for built in [matrix.induced(&members), matrix.restricted(&kept), among] {
                assert_eq!(built.all_words(), BitMatrix::new(&part).all_words());
            }
            let (complement, lists) = (matrix.into_complement(), graph.complement());
            assert_eq!(complement.lists(), lists);
            assert_eq!(complement.edge_count(), lists.edge_count());
            assert!(lists.vertices().all(|v| complement.degree(v) == lists.degree(v)));
        }
    }
}
