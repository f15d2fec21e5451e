//! Depth-first search on a copy of the open vertices, which is packed ever narrower as they get
//! fewer.

use hypercover_graph::simd::{Isa, Simd};
use hypercover_graph::{Effort, Vertex, ones, with_simd};

use super::bound::{Bound, Room};
use super::set::Set;
use crate::tree::Dive;

/// The words of a row at each level of packing, the widest first.
const WIDTHS: [usize; 7] = [64, 32, 16, 8, 4, 2, 1];
/// The most vertices that can be packed.
pub(super) const MOST_VERTICES: usize = 64 * WIDTHS[0];
/// The work of a node beside its bound, and of packing a row beside its words.
const NODE_WORK: usize = 20;
const ROW_WORK: usize = 4;

/// The memory of one thread's dives.
#[derive(Default)]
pub struct Workspace([Level; WIDTHS.len()]);

#[derive(Default)]
struct Level {
    rows: Vec<u64>,
    room: Room,
    /// For each node on the path, its open vertices and its branches that are still to come.
    stack: Vec<u64>,
    /// For each, the branch at hand.
    turns: Vec<Turn>,
}

#[derive(Clone, Copy)]
struct Turn {
    vertex: usize,
    index: u32,
}

/// Some vertices of a matrix.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    /// The rows, one every `stride` words.
    pub rows: &'a [u64],
    pub stride: usize,
    pub open: &'a [u64],
}

impl View<'_> {
    fn count(self) -> usize {
        self.open.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn packing_work(self) -> usize {
        self.count() * (ROW_WORK + 2 * self.open.len())
    }

    /// The levels from the narrowest that has room.
    fn level(self, levels: &mut [Level]) -> &mut [Level] {
        let count = self.count();
        let narrower = WIDTHS.iter().filter(|&&width| 64 * width < count).count();
        let first = levels.len() - 1 - narrower;
        &mut levels[first..]
    }

    /// Turns positions among the open vertices into vertices.
    fn unpack(self, positions: &mut [Vertex]) {
        let names: Vec<_> = ones(self.open).collect();
        positions.iter_mut().for_each(|v| *v = names[*v as usize]);
    }

    /// Packs the rows of the open vertices, and gives the set of all of them.
    #[inline(always)]
    fn pack<const W: usize>(
        self,
        simd: impl Simd,
        rows: &mut Vec<u64>,
        effort: &mut Effort,
    ) -> Set<W> {
        rows.resize(64 * W * W, 0);
        let (packed, mut count) = (rows.as_chunks_mut::<W>().0, 0);
        for (index, mut bits) in self.open.iter().copied().enumerate() {
            while bits != 0 {
                let v = 64 * index + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                packed[count] = self.pack_row(simd, &self.rows[v * self.stride..]);
                count += 1;
            }
        }
        effort.spend(self.packing_work());
        Set::first_few(count)
    }

    #[inline(always)]
    fn pack_row<const W: usize>(self, simd: impl Simd, row: &[u64]) -> [u64; W] {
        let (mut packed, mut word, mut pending, mut filled) = ([0; W], 0, 0u128, 0);
        for (&bits, &mask) in row.iter().zip(self.open) {
            pending |= u128::from(simd.compress(bits, mask)) << filled;
            filled += mask.count_ones();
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
}

/// Calls a kernel at the width of the first of `levels`.
macro_rules! at_width {
    ($kernel:ident($levels:expr, $($argument:expr),+)) => {
        match WIDTHS[WIDTHS.len() - $levels.len()] {
            1 => $kernel::<1>($levels, $($argument),+),
            2 => $kernel::<2>($levels, $($argument),+),
            4 => $kernel::<4>($levels, $($argument),+),
            8 => $kernel::<8>($levels, $($argument),+),
            16 => $kernel::<16>($levels, $($argument),+),
            32 => $kernel::<32>($levels, $($argument),+),
            _ => $kernel::<64>($levels, $($argument),+),
        }
    };
}

impl Workspace {
    /// The vertices to branch on for a set of `need`, ascending. A dive takes the same.
    pub(super) fn branches(&mut self, view: View, need: usize, effort: &mut Effort) -> Vec<Vertex> {
        let levels = view.level(&mut self.0);
        let mut branches = at_width!(branches_of(levels, view, need, effort));
        view.unpack(&mut branches);
        branches
    }

    /// Looks for an independent set of `need` vertices.
    pub(super) fn dive(&mut self, view: View, need: usize, effort: &mut Effort) -> Dive {
        dive(&mut self.0, view, None, need, effort)
    }
}

fn branches_of<const W: usize>(
    levels: &mut [Level],
    view: View,
    need: usize,
    effort: &mut Effort,
) -> Vec<Vertex> {
    let Level { rows, room, .. } = &mut levels[0];
    let branches = with_simd!(Isa::selected(), |simd| {
        let open = view.pack::<W>(simd, rows, effort);
        let mut bound = Bound::new(rows.as_chunks().0, room);
        let branches = bound.branches(open, need - 1);
        effort.spend(NODE_WORK + bound.work);
        branches
    });
    ones(&branches.0).collect()
}

/// `branches` are those of the root, if they are known.
fn dive(
    levels: &mut [Level],
    view: View,
    branches: Option<&[u64]>,
    need: usize,
    effort: &mut Effort,
) -> Dive {
    let levels = view.level(levels);
    let mut outcome = at_width!(dive_at(levels, view, branches, need, effort));
    if let Dive::Found(set) = &mut outcome {
        view.unpack(set);
    }
    outcome
}

fn dive_at<const W: usize>(
    levels: &mut [Level],
    view: View,
    branches: Option<&[u64]>,
    need: usize,
    effort: &mut Effort,
) -> Dive {
    let [Level { rows, room, stack, turns }, narrower @ ..] = levels else {
        unreachable!("a level was chosen")
    };
    let fits_narrower = WIDTHS.get(WIDTHS.len() - narrower.len()).map_or(0, |width| 64 * width);
    stack.resize(2 * W * (need.min(64 * W) + 1), 0);
    turns.clear();
    let stack = stack.as_chunks_mut::<W>().0.as_chunks_mut::<2>().0;
    let outcome = with_simd!(Isa::selected(), |simd| {
        let mut open = view.pack::<W>(simd, rows, effort);
        let mut bound = Bound::new(rows.as_chunks().0, room);
        let mut known = branches.map(|branches| Set(view.pack_row(simd, branches)));
        let mut index = 0;
        loop {
            let missing = need - turns.len();
            if missing == 0 {
                break Dive::Found(Vec::new());
            } else if known.is_none() && !turns.is_empty() && effort.is_spent() {
                break Dive::Paused(Vec::new());
            }
            let mut branches = match known.take() {
                Some(known) => known,
                None => bound.branches(open, missing - 1),
            };
            effort.spend(NODE_WORK + std::mem::take(&mut bound.work));
            if branches.count() > 1 && open.count() <= fits_narrower {
                match dive(
                    narrower,
                    View { rows, stride: W, open: &open.0 },
                    Some(&branches.0),
                    missing,
                    effort,
                ) {
                    Dive::Refuted => branches = Set::EMPTY,
                    other => break other,
                }
            }
            open = open.without(branches);
            while branches.is_empty() {
                let Some(turn) = turns.pop() else { return Dive::Refuted };
                [open, branches] = stack[turns.len()].map(Set);
                index = turn.index + 1;
            }
            let vertex = branches.first();
            stack[turns.len()] =
                [(open | Set::only(vertex)).0, branches.without(Set::only(vertex)).0];
            turns.push(Turn { vertex, index });
            (open, index) = (open.without(bound.row(vertex)), 0);
        }
    });
    match outcome {
        Dive::Refuted => Dive::Refuted,
        Dive::Found(set) => {
            Dive::Found(turns.iter().map(|turn| turn.vertex as Vertex).chain(set).collect())
        }
        Dive::Paused(path) => {
            Dive::Paused(turns.iter().map(|turn| turn.index).chain(path).collect())
        }
    }
}
