//! Solves one cluster, with pauses.

use hypercover_graph::{BitMatrix, Effort, Graph, Rng, Weight, Work};
use serde::{Deserialize, Serialize};

use crate::branch_and_bound::{BranchAndBound, Workspace};
use crate::decomposition::{Outcome, TreeDecomposition};
use crate::traversal::{Conclusion, Traversal};
use crate::tree::Alone;

/// Smaller clusters go straight to branch and bound.
const LEAST_NARROW: usize = 80;
/// What dynamic programming may take for each vertex, before branch and bound has its turn.
const NARROW_WORK: Work = 300_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Solver {
    graph: Graph,
    /// The weight of the heaviest set known.
    weight: Weight,
    narrow: Option<TreeDecomposition>,
    narrow_work: Work,
    walk: Traversal<BranchAndBound>,
    #[serde(skip)]
    tree: Option<BranchAndBound>,
}

impl Solver {
    /// `graph` has an independent set of this `weight`.
    pub fn new(graph: Graph, weight: Weight, effort: &mut Effort) -> Self {
        let count = graph.vertex_count();
        effort.spend(BranchAndBound::setup_work(graph.vertex_count(), graph.edge_count()));
        let narrow = (count >= LEAST_NARROW && TreeDecomposition::suits(count, graph.edge_count()))
            .then(|| TreeDecomposition::careful(&graph));
        Self { graph, weight, narrow, narrow_work: 0, walk: Traversal::new(1), tree: None }
    }

    pub fn table_bytes(&self) -> usize {
        self.narrow.as_ref().map_or(0, TreeDecomposition::table_bytes)
    }

    /// Goes on while the effort lasts, and gives the weight of a heaviest set at the end.
    pub fn advance(
        &mut self,
        most_bytes: usize,
        workspace: &mut Workspace,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Weight> {
        if let Some(narrow) = &mut self.narrow {
            let before = effort.spent();
            let outcome = narrow.advance(&self.graph, most_bytes, rng, effort);
            self.narrow_work += effort.spent() - before;
            match outcome {
                Some(Outcome::Solved(set)) => return Some(self.graph.weights().sum(&set)),
                None if self.narrow_work < NARROW_WORK * self.graph.vertex_count() as Work => {
                    return None;
                }
                _ => self.narrow = None,
            }
        }
        let tree =
            self.tree.get_or_insert_with(|| BranchAndBound::by_degree(BitMatrix::new(&self.graph)));
        loop {
            match self.walk.advance(tree, self.weight + 1, &mut Alone, workspace, rng, effort)? {
                Conclusion::Found(set) => self.weight = self.graph.weights().sum(&set),
                Conclusion::Refuted => return Some(self.weight),
            }
        }
    }
}
