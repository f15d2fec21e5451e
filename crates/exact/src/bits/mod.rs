//! Branch and bound on bit sets, for graphs of up to a few thousand vertices, dense or not.

mod bound;
mod dive;
mod order;
mod set;

use std::sync::Arc;

use hypercover_graph::{Adjacency, BitMatrix, BitSet, Effort, Vertex, Work};

use self::dive::{MOST_VERTICES, View};
use crate::tree::{Dive, Tree};

pub use self::dive::Workspace;

/// The work of making a node.
const BRANCH_WORK: usize = 100;

/// The tree of branch and bound on a graph.
pub struct BitTree {
    matrix: Arc<BitMatrix>,
    /// The graph's vertex for each of the matrix.
    names: Vec<Vertex>,
}

/// What a search in one go has come to.
pub struct Searched {
    /// The largest independent set found, if it is larger than the size to beat.
    pub best: Option<Vec<Vertex>>,
    /// Whether the search ended, so that there is no larger one.
    pub is_complete: bool,
}

/// The vertices that are in the set, and those that may still join.
#[derive(Clone)]
pub struct Node {
    chosen: Vec<Vertex>,
    open: BitSet,
}

/// Branch `i` takes vertex `i` of these and none of the later ones.
pub struct Fork {
    node: Node,
    branches: Vec<Vertex>,
}

impl BitTree {
    /// Larger graphs keep their own order and share their matrix. Their nodes are bounded by cliques
    /// alone until no more than this many vertices are open.
    pub const MOST_ORDERED: usize = MOST_VERTICES;

    /// The tree that branches on the vertices of high degree. It suits graphs without structure.
    pub fn by_degree(matrix: impl Into<Arc<BitMatrix>>) -> Self {
        let matrix = matrix.into();
        if matrix.vertex_count() > Self::MOST_ORDERED {
            return Self { names: matrix.vertices().collect(), matrix };
        }
        Self::ordered(&matrix, order::by_degree(&matrix))
    }

    /// The tree that branches on the smallest of `cliques`, which partition the graph. It suits
    /// graphs that were built from those.
    pub fn by_cliques(matrix: &BitMatrix, mut cliques: Vec<Vec<Vertex>>) -> Self {
        cliques.sort_by_key(|clique| std::cmp::Reverse(clique.len()));
        Self::ordered(matrix, cliques.concat())
    }

    fn ordered(matrix: &BitMatrix, names: Vec<Vertex>) -> Self {
        Self { matrix: matrix.induced(&names).into(), names }
    }

    /// The work of making the tree of a graph of this size.
    pub fn setup_work(vertices: usize, edges: usize) -> usize {
        vertices * (vertices / 4 + 50) + if vertices > Self::MOST_ORDERED { 0 } else { 6 * edges }
    }

    /// Looks in one go for the largest independent set of more than `to_beat` vertices.
    pub fn search(
        &self,
        to_beat: usize,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Searched {
        let (root, mut best) = (self.root(effort), None);
        loop {
            let wanted = best.as_ref().map_or(to_beat, Vec::len) + 1;
            match self.dive(&root, wanted, workspace, effort) {
                Dive::Found(set) => best = Some(set),
                end => return Searched { best, is_complete: end == Dive::Refuted },
            }
        }
    }

    /// Adds the first vertices that fit to the independent `set`, and names them as the graph does.
    fn completed(&self, mut set: Vec<Vertex>) -> Vec<Vertex> {
        let mut free = BitSet::with_members(self.names.len(), set.iter().copied()).complement();
        set.iter().for_each(|&v| free.subtract(self.matrix.words(v)));
        while let Some(v) = free.first() {
            free.remove(v);
            free.subtract(self.matrix.words(v));
            set.push(v);
        }
        set.into_iter().map(|v| self.names[v as usize]).collect()
    }

    fn view<'a>(&'a self, node: &'a Node) -> Option<View<'a>> {
        let (rows, stride) = (self.matrix.all_words(), 8 * self.matrix.row_blocks());
        (node.open.count() <= MOST_VERTICES).then(|| View { rows, stride, open: node.open.words() })
    }

    /// The vertices that `cliques` greedy cliques leave over. It serves where nothing can be packed.
    fn uncovered(&self, open: &BitSet, cliques: usize, effort: &mut Effort) -> Vec<Vertex> {
        let mut rest = open.clone();
        for _ in 0..cliques {
            let mut fitting = rest.clone();
            while let Some(v) = fitting.first() {
                rest.remove(v);
                fitting.intersect(self.matrix.words(v));
                effort.spend(self.matrix.scan_work(v));
            }
        }
        rest.iter().collect()
    }
}

impl Tree for BitTree {
    type Node = Node;
    type Fork = Fork;
    type Workspace = Workspace;

    fn root(&self, _: &mut Effort) -> Node {
        Node { chosen: Vec::new(), open: BitSet::full(self.names.len()) }
    }

    fn fork(
        &self,
        node: Node,
        wanted: usize,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Fork {
        let need = wanted.saturating_sub(node.chosen.len()).max(1);
        let branches = match self.view(&node) {
            Some(view) => workspace.branches(view, need, effort),
            None => self.uncovered(&node.open, need - 1, effort),
        };
        Fork { node, branches }
    }

    fn width(&self, fork: &Fork) -> u32 {
        fork.branches.len() as u32
    }

    fn branch(&self, fork: &Fork, index: u32, effort: &mut Effort) -> Node {
        let (mut node, later) = (fork.node.clone(), &fork.branches[index as usize..]);
        later.iter().for_each(|&v| node.open.remove(v));
        node.open.subtract(self.matrix.words(later[0]));
        node.chosen.push(later[0]);
        effort.spend(BRANCH_WORK + later.len());
        node
    }

    fn entry_work(&self, node: &Node) -> Work {
        self.view(node).map_or(0, View::packing_work) as Work
    }

    fn dive(
        &self,
        node: &Node,
        wanted: usize,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Dive {
        let outcome = match (wanted.saturating_sub(node.chosen.len()), self.view(node)) {
            (0, _) => Dive::Found(Vec::new()),
            (need, Some(view)) => workspace.dive(view, need, effort),
            (_, None) => Dive::Paused(Vec::new()),
        };
        let Dive::Found(set) = outcome else { return outcome };
        Dive::Found(self.completed([&node.chosen[..], &set].concat()))
    }
}
