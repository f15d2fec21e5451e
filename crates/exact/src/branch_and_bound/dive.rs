//! Depth-first search on a copy of the open vertices, which is packed ever narrower as they get
//! fewer.

use hypercover_graph::simd::Isa;
use hypercover_graph::{Effort, Vertex, Weight, ones, with_simd};

use super::packing::{Packed, View};
use super::set::Set;
use crate::tree::Dive;

/// The words of a row at each level of packing, the widest first.
const WIDTHS: [usize; 7] = [64, 32, 16, 8, 4, 2, 1];
/// The most vertices that can be packed.
pub(super) const MOST_VERTICES: usize = 64 * WIDTHS[0];

/// The memory of one thread's dives.
#[derive(Default)]
pub struct Workspace([Level; WIDTHS.len()]);

#[derive(Default)]
struct Level {
    packed: Packed,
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

/// The levels from the narrowest that has room for `view`.
fn fitting<'a>(levels: &'a mut [Level], view: View) -> &'a mut [Level] {
    let count = view.count();
    let narrower = WIDTHS.iter().filter(|&&width| 64 * width < count).count();
    let first = levels.len() - 1 - narrower;
    &mut levels[first..]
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
    /// The vertices to branch on for a set that weighs `need`, ascending. A dive takes the same.
    pub(super) fn branches(
        &mut self,
        view: View,
        need: Weight,
        effort: &mut Effort,
    ) -> Vec<Vertex> {
        let levels = fitting(&mut self.0, view);
        let mut branches = at_width!(branches_of(levels, view, need, effort));
        view.unpack(&mut branches);
        branches
    }

    /// Looks for an independent set that weighs `need`.
    pub(super) fn dive(&mut self, view: View, need: Weight, effort: &mut Effort) -> Dive {
        dive(&mut self.0, view, None, need, effort)
    }
}

fn branches_of<const W: usize>(
    levels: &mut [Level],
    view: View,
    need: Weight,
    effort: &mut Effort,
) -> Vec<Vertex> {
    let packed = &mut levels[0].packed;
    let branches = with_simd!(Isa::selected(), |simd| {
        let open = view.pack::<W>(simd, packed, effort);
        let mut brancher = packed.brancher();
        let branches = brancher.branches(open, need);
        effort.spend(brancher.take_work());
        branches
    });
    ones(&branches.0).collect()
}

/// `branches` are those of the root, if they are known.
fn dive(
    levels: &mut [Level],
    view: View,
    branches: Option<&[u64]>,
    need: Weight,
    effort: &mut Effort,
) -> Dive {
    let levels = fitting(levels, view);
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
    need: Weight,
    effort: &mut Effort,
) -> Dive {
    let [Level { packed, stack, turns }, narrower @ ..] = levels else {
        unreachable!("a level was chosen")
    };
    let fits_narrower = WIDTHS.get(WIDTHS.len() - narrower.len()).map_or(0, |width| 64 * width);
    let depth = if view.weights.is_empty() { need as usize } else { usize::MAX };
    stack.resize(stack.len().max(2 * W * (depth.min(view.count()) + 1)), 0);
    turns.clear();
    let stack = stack.as_chunks_mut::<W>().0.as_chunks_mut::<2>().0;
    let outcome = with_simd!(Isa::selected(), |simd| {
        let mut open = view.pack::<W>(simd, packed, effort);
        let mut known = branches.map(|branches| packed.renumbered(simd, branches));
        let mut brancher = packed.brancher();
        let (mut index, mut held) = (0, 0);
        loop {
            let missing = need.saturating_sub(held);
            if missing == 0 {
                break Dive::Found(Vec::new());
            } else if known.is_none() && !turns.is_empty() && effort.is_spent() {
                break Dive::Paused(Vec::new());
            }
            let mut branches = match known.take() {
                Some(known) => known,
                None => brancher.branches(open, missing),
            };
            effort.spend(brancher.take_work());
            if branches.count() > 1 && open.count() <= fits_narrower {
                match dive(narrower, brancher.view(&open), Some(&branches.0), missing, effort) {
                    Dive::Refuted => branches = Set::EMPTY,
                    other => break other,
                }
            }
            open = open.without(branches);
            while branches.is_empty() {
                let Some(turn) = turns.pop() else { return Dive::Refuted };
                [open, branches] = stack[turns.len()].map(Set);
                (index, held) = (turn.index + 1, held - brancher.weight(turn.vertex));
            }
            let vertex = branches.first();
            stack[turns.len()] =
                [(open | Set::only(vertex)).0, branches.without(Set::only(vertex)).0];
            turns.push(Turn { vertex, index });
            held += brancher.weight(vertex);
            (open, index) = (open.without(brancher.bound.row(vertex)), 0);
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
