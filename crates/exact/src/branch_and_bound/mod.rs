//! Branch and bound on bit sets, for graphs of up to a few thousand vertices, dense or not.

mod bound;
mod dive;
mod enumeration;
mod order;
mod packing;
mod set;
mod weight_splitting;

use std::sync::Arc;

use hypercover_graph::{
    Adjacency, BitMatrix, BitSet, Effort, Price, Vertex, Weight, Weights, Work, price,
};

use self::dive::MOST_VERTICES;
use self::packing::View;
use crate::tree::{Dive, Tree};

pub use self::dive::Workspace;
pub use self::enumeration::Enumeration;

/// The work of making a row of the matrix, by a quarter of its length.
const ROW: Price = Price(50, 1);

/// The tree of branch and bound on a graph.
pub struct BranchAndBound {
    matrix: Arc<BitMatrix>,
    /// The graph's vertex for each of the matrix.
    names: Vec<Vertex>,
    /// The graph's.
    weights: Weights,
}

/// What a search in one go has come to.
pub struct Searched {
    /// The heaviest independent set found, if it is above the weight to beat.
    pub best: Option<Vec<Vertex>>,
    /// Its weight, or else the weight to beat.
    pub weight: Weight,
    /// Whether the search ended, so that there is no heavier one.
    pub is_complete: bool,
}

/// The vertices that are in the set, and those that may still join.
#[derive(Clone)]
pub struct Node {
    pub(crate) chosen: Vec<Vertex>,
    pub(crate) open: BitSet,
}

/// Branch `i` takes vertex `i` of these and none of the later ones.
pub struct Branching {
    node: Node,
    pub(crate) branches: Vec<Vertex>,
}

impl BranchAndBound {
    /// Larger graphs keep their own order and share their matrix. Their nodes are bounded by
    /// cliques alone until no more than this many vertices are open.
    pub const MOST_ORDERED: usize = MOST_VERTICES;

    /// The tree that branches on the vertices of high degree. It suits graphs without structure.
    pub fn by_degree(matrix: impl Into<Arc<BitMatrix>>) -> Self {
        Self::by_degree_among(matrix.into(), order::undominated)
    }

    fn by_degree_among(matrix: Arc<BitMatrix>, kept: impl FnOnce(&BitMatrix) -> BitSet) -> Self {
        if matrix.vertex_count() > Self::MOST_ORDERED {
            return Self {
                names: matrix.vertices().collect(),
                weights: matrix.weights().clone(),
                matrix,
            };
        }
        Self::ordered(&matrix, order::by_degree(&matrix, kept(&matrix)))
    }

    /// The tree that branches on the smallest of `cliques`, which partition the graph. It suits
    /// graphs that were built from those.
    pub fn by_cliques(matrix: &BitMatrix, mut cliques: Vec<Vec<Vertex>>) -> Self {
        cliques.sort_by_key(|clique| std::cmp::Reverse(clique.len()));
        Self::ordered(matrix, cliques.concat())
    }

    fn ordered(matrix: &BitMatrix, names: Vec<Vertex>) -> Self {
        Self { matrix: matrix.induced(&names).into(), names, weights: matrix.weights().clone() }
    }

    /// The graph's vertices, from those that cliques take first to those that it branches on. With
    /// weights, dominated vertices may be missing.
    pub fn order(&self) -> &[Vertex] {
        &self.names
    }

    /// The graph in that order, which is how nodes number its vertices.
    pub(crate) fn matrix(&self) -> &BitMatrix {
        &self.matrix
    }

    /// The work of making the tree of a graph of this size.
    pub fn setup_work(vertices: usize, edges: usize) -> usize {
        vertices * ROW.of(vertices / 4)
            + if vertices > Self::MOST_ORDERED { 0 } else { price::LOOKUP * edges }
    }

    /// Looks in one go for the heaviest independent set above `to_beat`.
    pub fn search(
        &self,
        to_beat: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Searched {
        self.search_until(to_beat, Weight::MAX, workspace, effort)
    }

    /// The same, but it ends at a set that weighs `enough`.
    pub fn search_until(
        &self,
        to_beat: Weight,
        enough: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Searched {
        let (root, mut best, mut weight) = (self.root(effort), None, to_beat);
        loop {
            match self.dive(&root, weight + 1, workspace, effort) {
                Dive::Found(set) => (weight, best) = (self.weights.sum(&set), Some(set)),
                end => return Searched { best, weight, is_complete: end == Dive::Refuted },
            }
            if weight >= enough {
                return Searched { best, weight, is_complete: false };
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

    fn view<'a>(&'a self, open: &'a BitSet) -> Option<View<'a>> {
        let (rows, stride) = (self.matrix.all_words(), 8 * self.matrix.row_blocks());
        (open.count() <= MOST_VERTICES).then(|| View {
            rows,
            stride,
            open: open.words(),
            weights: self.matrix.weights().stored(),
        })
    }

    /// Vertices of `open` without which no independent set there weighs `need`, which is positive.
    fn branches(
        &self,
        open: &BitSet,
        need: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Vec<Vertex> {
        match self.view(open) {
            Some(view) => workspace.branches(view, need, effort),
            None => uncovered(&self.matrix, open, need - 1, effort),
        }
    }
}

/// The vertices of `open` that greedy cliques leave over, while their heaviest add up to no more than
/// `allowed`. Without those, no independent set there is heavier.
pub(crate) fn uncovered(
    matrix: &BitMatrix,
    open: &BitSet,
    mut allowed: Weight,
    effort: &mut Effort,
) -> Vec<Vertex> {
    let mut rest = open.clone();
    matrix.take_cliques(&mut rest, |clique, heaviest| {
        effort.spend(clique.len() * matrix.scan_work(clique[0]));
        allowed.checked_sub(heaviest).map(|left| allowed = left).is_some()
    });
    rest.iter().collect()
}

impl Tree for BranchAndBound {
    type Node = Node;
    type Branching = Branching;
    type Workspace = Workspace;

    fn root(&self, _: &mut Effort) -> Node {
        Node { chosen: Vec::new(), open: BitSet::full(self.names.len()) }
    }

    fn branching(
        &self,
        node: Node,
        wanted: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Branching {
        let need = wanted.saturating_sub(self.matrix.weights().sum(&node.chosen)).max(1);
        Branching { branches: self.branches(&node.open, need, workspace, effort), node }
    }

    fn width(&self, branching: &Branching) -> u32 {
        branching.branches.len() as u32
    }

    fn branch(&self, branching: &Branching, index: u32, effort: &mut Effort) -> Node {
        let (mut node, later) = (branching.node.clone(), &branching.branches[index as usize..]);
        later.iter().for_each(|&v| node.open.remove(v));
        node.open.subtract(self.matrix.words(later[0]));
        node.chosen.push(later[0]);
        effort.spend(price::ALLOCATION + later.len());
        node
    }

    fn entry_work(&self, node: &Node) -> Work {
        self.view(&node.open).map_or(0, View::packing_work) as Work
    }

    fn dive(
        &self,
        node: &Node,
        wanted: Weight,
        workspace: &mut Workspace,
        effort: &mut Effort,
    ) -> Dive {
        let outcome = match (
            wanted.saturating_sub(self.matrix.weights().sum(&node.chosen)),
            self.view(&node.open),
        ) {
            (0, _) => Dive::Found(Vec::new()),
            (need, Some(view)) => workspace.dive(view, need, effort),
            (_, None) => Dive::Paused(Vec::new()),
        };
        let Dive::Found(set) = outcome else { return outcome };
        Dive::Found(self.completed([&node.chosen[..], &set].concat()))
    }
}
