//! The decoder's dense path: degrees as bit planes, 512 vertices to a [`Block`].
//!
//! Plane `p` holds bit `p` of every vertex's *inverted* degree. Removing a vertex then adds its
//! matrix row to the planes, and carry-save adders (Harley and Seal) add eight rows for the price
//! of about four. Each row is read once a decode.

use std::sync::Arc;

use hypercover_graph::simd::{Block, Lanes, Simd};
use hypercover_graph::{Adjacency, BitMatrix, Cover, Vertex};

/// The matrix, and the state in which every decode starts.
pub(crate) struct Tables {
    pub matrix: Arc<BitMatrix>,
    depth: usize,
    /// `depth` planes for the first block of vertices, then for the next.
    planes: Vec<Block>,
    alive: Vec<Block>,
}

impl Tables {
    pub fn new(matrix: Arc<BitMatrix>) -> Self {
        let depth =
            matrix.vertices().map(|v| matrix.degree(v)).fold(4, usize::max).ilog2() as usize + 1;
        let mut planes = vec![Block::default(); matrix.row_blocks() * depth];
        let mut alive = vec![Block::default(); matrix.row_blocks()];
        for v in matrix.vertices() {
            Block::flip(&mut alive, v);
            for plane in (0..depth).filter(|plane| matrix.degree(v) >> plane & 1 == 0) {
                Block::flip(
                    &mut planes[v as usize / Block::BITS * depth + plane..],
                    v % Block::BITS as Vertex,
                );
            }
        }
        Self { matrix, depth, planes, alive }
    }
}

#[derive(Default)]
pub(crate) struct Planes {
    planes: Vec<Block>,
    alive: Vec<Block>,
    /// The vertices that join the cover in this step.
    joining: Vec<Vertex>,
}

impl Planes {
    #[inline(always)]
    pub fn walk(
        &mut self,
        simd: impl Simd,
        tables: &Tables,
        cover: &mut Cover,
        mut covers: impl FnMut(Vertex, usize, &Cover) -> bool,
    ) {
        self.planes.clone_from(&tables.planes);
        self.alive.clone_from(&tables.alive);
        self.joining.clear();
        self.joining.reserve(cover.len());
        while let Some((v, degree)) = self.least_degree(simd, tables.depth) {
            Block::flip(&mut self.alive, v);
            self.joining.clear();
            if covers(v, degree, cover) {
                cover.insert(v);
                self.joining.push(v);
            } else {
                for (index, (alive, row)) in
                    self.alive.iter_mut().zip(tables.matrix.row(v)).enumerate()
                {
                    let taken = simd.load(alive) & simd.load(row);
                    *alive = (simd.load(alive) ^ taken).block();
                    cover.insert_block(index, taken.block());
                    taken.for_each(index, |u| self.joining.push(u));
                }
            }
            self.lower_degrees(simd, tables);
        }
    }

    /// Drops the vertices of degree 0, and finds the first of least degree among the rest.
    #[inline(always)]
    fn least_degree(&mut self, simd: impl Simd, depth: usize) -> Option<(Vertex, usize)> {
        let mut least = None;
        for (index, (alive, planes)) in
            self.alive.iter_mut().zip(self.planes.chunks_exact(depth)).enumerate()
        {
            let mut isolated = simd.load(alive);
            for plane in planes {
                isolated = isolated & simd.load(plane);
            }
            let (mut tied, mut degree) = (simd.load(alive) ^ isolated, 0);
            *alive = tied.block();
            if tied.occupied_words() == 0 {
                continue;
            }
            for plane in planes.iter().rev() {
                let none_lower = (tied & simd.load(plane)).occupied_words() == 0;
                tied = tied
                    & simd.load(std::hint::select_unpredictable(none_lower, &Block::FULL, plane));
                degree = 2 * degree + usize::from(none_lower);
            }
            if least.is_none_or(|(_, least)| degree < least) {
                let word = tied.occupied_words().trailing_zeros() as usize;
                least = Some((
                    (Block::BITS * index + 64 * word) as Vertex
                        + tied.block().0[word].trailing_zeros(),
                    degree,
                ));
            }
        }
        least
    }

    #[inline(always)]
    fn lower_degrees(&mut self, simd: impl Simd, tables: &Tables) {
        let row_of =
            |v: Option<&Vertex>| tables.matrix.row(v.copied().unwrap_or(tables.matrix.nobody()));
        for group in self.joining.chunks(8) {
            let rows: [_; 8] = std::array::from_fn(|index| row_of(group.get(index)));
            for (block, planes) in self.planes.chunks_exact_mut(tables.depth).enumerate() {
                let [ones, twos, fours, higher @ ..] = planes else {
                    unreachable!("the depth is at least 3")
                };
                let a = add(simd, ones, simd.load(&rows[0][block]), simd.load(&rows[1][block]));
                let b = add(simd, ones, simd.load(&rows[2][block]), simd.load(&rows[3][block]));
                let c = add(simd, ones, simd.load(&rows[4][block]), simd.load(&rows[5][block]));
                let d = add(simd, ones, simd.load(&rows[6][block]), simd.load(&rows[7][block]));
                let mut carries = add(simd, fours, add(simd, twos, a, b), add(simd, twos, c, d));
                for plane in higher {
                    carries = add(simd, plane, carries, simd.load(&Block::default()));
                }
            }
        }
    }
}

/// Adds two bits to each of `plane`'s, and returns the carries.
#[inline(always)]
fn add<S: Simd>(simd: S, plane: &mut Block, a: S::Lanes, b: S::Lanes) -> S::Lanes {
    let old = simd.load(plane);
    *plane = (old ^ a ^ b).block();
    a & b | (a ^ b) & old
}
