//! What a search tree offers to those who walk it, and what they tell each other.

use hypercover_graph::{Effort, Vertex, Weight, Work};

/// How a search below one node ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Dive {
    /// There is no set of the wanted weight.
    Refuted,
    /// This independent set has at least that weight.
    Found(Vec<Vertex>),
    /// The effort ran out at the node that these branches lead to. All branches before them are
    /// refuted.
    Paused(Vec<u32>),
}

/// A tree whose leaves hold the heavy independent sets of a graph. Its shape depends on nothing but
/// the graph and the wanted weight, so a path means the same on every island and after a restart.
pub trait Tree {
    /// The memory of one thread's searches.
    type Workspace;
    /// The sets that agree with some decisions.
    type Node;
    /// A node with the choice of its branches.
    type Branching;

    /// All sets.
    fn root(&self, effort: &mut Effort) -> Self::Node;

    /// Branches that between them hold a set as heavy as any in `node`, if that weighs `wanted`
    /// or more. A dive has not found such a set in `node` itself.
    fn branching(
        &self,
        node: Self::Node,
        wanted: Weight,
        workspace: &mut Self::Workspace,
        effort: &mut Effort,
    ) -> Self::Branching;

    /// The number of branches.
    fn width(&self, branching: &Self::Branching) -> u32;

    /// The node that a branch leads to.
    fn branch(&self, branching: &Self::Branching, index: u32, effort: &mut Effort) -> Self::Node;

    /// What a dive pays for starting at `node` rather than passing through it.
    fn entry_work(&self, _node: &Self::Node) -> Work {
        0
    }

    /// The memory of `branching` and those above it, where that is much.
    fn path_bytes(_branching: &Self::Branching) -> usize {
        0
    }

    /// Searches below `node` for as long as it sees fit and the effort lasts. Even without any, it
    /// looks at `node` itself.
    fn dive(
        &self,
        node: &Self::Node,
        wanted: Weight,
        workspace: &mut Self::Workspace,
        effort: &mut Effort,
    ) -> Dive;
}

/// What the walkers of one tree know of the weight that this one wants.
///
/// A path has two numbers for each level: the weight that the branching was made for, and the branch.
pub trait Refutations {
    /// Whether the node at `path` holds no such set.
    fn is_refuted(&self, path: &[u64]) -> bool;

    /// If anything below `path` is refuted, the weight that its branching was made for.
    fn threshold(&self, path: &[u64]) -> Option<Weight>;

    /// Tells the others that the node at `path` holds no such set.
    fn record(&mut self, path: &[u64]);
}

/// The refutations of a walker that has no others.
pub struct Alone;

impl Refutations for Alone {
    fn is_refuted(&self, _: &[u64]) -> bool {
        false
    }

    fn threshold(&self, _: &[u64]) -> Option<Weight> {
        None
    }

    fn record(&mut self, _: &[u64]) {}
}
