//! Goes through the independent sets of a matrix that weigh at least some *floor*.
//!
//! A node branches on the vertices that its bound leaves over. For maximal sets it also keeps the
//! vertices that earlier branches have dealt with (Bron and Kerbosch), and branches around a pivot
//! where that takes fewer (Tomita, Tanaka and Takahashi).

use std::sync::Arc;

use hypercover_graph::{Adjacency, BitMatrix, BitSet, Effort, Vertex, Weight, ones, price};

use super::{BranchAndBound, Workspace};
use crate::tree::Dive;

/// A dive is several times quicker at refuting a node, and loses little on one this small if it
/// finds a set instead.
const MOST_DIVED: usize = 128;
/// A node that needs no more than so many of the heaviest vertices has no subtree to speak of.
const MOST_UNDIVED: Weight = 2;

/// The tree of all independent sets of a graph. Unlike branch and bound, it keeps dominated
/// vertices.
pub struct Enumeration {
    tree: BranchAndBound,
    heaviest: Weight,
}

/// A node on the path.
#[derive(Default)]
struct Frame {
    weight: Weight,
    open: BitSet,
    /// The vertices that would fit, but belong to other branches.
    closed: BitSet,
    /// Those of the branches that are still to come, the next one last.
    branches: Vec<Vertex>,
}

impl Enumeration {
    /// The tree of `matrix`.
    pub fn new(matrix: Arc<BitMatrix>) -> Self {
        let heaviest = matrix.weights().heaviest();
        let everyone = |matrix: &BitMatrix| BitSet::full(matrix.vertex_count());
        Self { tree: BranchAndBound::by_degree_among(matrix, everyone), heaviest }
    }

    /// Calls `visit` once with each set from `floor` on and its weight, or only with those that are
    /// maximal. `visit` gives the floor for the rest. Tells whether the effort has lasted.
    pub fn run(
        &self,
        mut floor: Weight,
        is_maximal: bool,
        workspace: &mut Workspace,
        effort: &mut Effort,
        mut visit: impl FnMut(&[Vertex], Weight, &mut Effort) -> Weight,
    ) -> bool {
        let (matrix, count) = (&self.tree.matrix, self.tree.names.len());
        let root =
            Frame { open: BitSet::full(count), closed: BitSet::new(count), ..Frame::default() };
        // Frames past the path stay, for their memory.
        let (mut frames, mut chosen) = (vec![root], Vec::new());
        while !effort.is_spent() {
            let node = &mut frames[chosen.len()];
            let can_grow = || node.open.first().or(node.closed.first()).is_some();
            if node.weight >= floor && !(is_maximal && can_grow()) {
                floor = visit(&chosen, node.weight, effort);
            }
            self.choose_branches(node, floor, is_maximal, workspace, effort);

            let v = loop {
                if let Some(v) = frames[chosen.len()].branches.pop() {
                    break v;
                } else if chosen.pop().is_none() {
                    return true;
                }
            };
            frames.resize_with(frames.len().max(chosen.len() + 2), Frame::default);
            let [parent, child, ..] = &mut frames[chosen.len()..] else { unreachable!() };
            parent.closed.remove(v);
            for (own, inherited) in
                [(&mut child.open, &parent.open), (&mut child.closed, &parent.closed)]
            {
                own.copy_from(inherited);
                own.subtract(matrix.words(v));
            }
            parent.open.insert(v);
            child.weight = parent.weight + matrix.weights().of(v);
            chosen.push(self.tree.names[v as usize]);
            effort.spend(price::STEP + matrix.scan_work(v));
        }
        false
    }

    /// Closes the vertices that `node` branches on. Each opens again once it has had its branch.
    fn choose_branches(
        &self,
        node: &mut Frame,
        floor: Weight,
        is_maximal: bool,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) {
        let (need, count) = (floor.saturating_sub(node.weight), node.open.count());
        node.branches.clear();
        if count == 0 || self.is_refuted(&node.open, need, workspace, effort) {
            return;
        } else if need <= 1 {
            node.branches.extend(node.open.iter());
        } else {
            node.branches = self.tree.branches(&node.open, need, workspace, effort);
        }
        if is_maximal && !node.branches.is_empty() {
            self.pivot(node, effort);
        }
        node.branches.reverse();
        for &v in &node.branches {
            node.open.remove(v);
            node.closed.insert(v);
        }
    }

    fn is_refuted(
        &self,
        open: &BitSet,
        need: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> bool {
        let is_worthwhile = need / MOST_UNDIVED > self.heaviest && open.count() <= MOST_DIVED;
        let view = self.tree.view(open).filter(|_| is_worthwhile);
        view.is_some_and(|view| workspace.dive(view, need, effort) == Dive::Refuted)
    }

    /// A maximal set holds any vertex that fits, or one of its neighbours. Takes the fewest such as
    /// the branches, if they are fewer than those.
    fn pivot(&self, node: &mut Frame, effort: &mut Effort) {
        let (matrix, open) = (&self.tree.matrix, &node.open);
        let width = |v| {
            effort.spend(price::LOOKUP + open.words().len());
            (matrix.links(v, open) + usize::from(open.contains(v)), v)
        };
        let narrowest = node.closed.iter().chain(open.iter()).map(width).min();
        if let Some((_, pivot)) = narrowest.filter(|&(width, _)| width < node.branches.len()) {
            let around = ones(matrix.words(pivot)).chain([pivot]);
            node.branches = around.filter(|&v| open.contains(v)).collect();
        }
    }
}
