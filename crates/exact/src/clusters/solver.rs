//! Solves one cluster, with pauses.

use hypercover_graph::{BitMatrix, Effort, Rng, Weight, Work};
use hypercover_reduce::Subproblem;
use serde::{Deserialize, Serialize};

use crate::branch_and_bound::{BranchAndBound, Workspace};
use crate::decomposition::{Outcome, TreeDecomposition};
use crate::traversal::{Conclusion, Traversal};
use crate::tree::Alone;

/// Smaller clusters go straight to branch and bound.
const LEAST_DECOMPOSED: usize = 80;
/// What dynamic programming may take for each vertex, before branch and bound has its turn.
const PROGRAMME_WORK: Work = 300_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Solver {
    cluster: Subproblem,
    /// The weight of the heaviest set known.
    weight: Weight,
    programme: Option<TreeDecomposition>,
    programme_work: Work,
    walk: Traversal<BranchAndBound>,
    #[serde(skip)]
    tree: Option<BranchAndBound>,
}

impl Solver {
    /// `cluster` has an independent set of this `weight`.
    pub fn new(cluster: Subproblem, weight: Weight, effort: &mut Effort) -> Self {
        let graph = cluster.graph();
        let count = graph.vertex_count();
        effort.spend(BranchAndBound::setup_work(graph.vertex_count(), graph.edge_count()));
        let programme = (count >= LEAST_DECOMPOSED
            && TreeDecomposition::suits(count, graph.edge_count()))
        .then(|| TreeDecomposition::careful(graph));
        Self { cluster, weight, programme, programme_work: 0, walk: Traversal::new(1), tree: None }
    }

    pub fn table_bytes(&self) -> usize {
        self.programme.as_ref().map_or(0, TreeDecomposition::table_bytes)
    }

    /// Goes on while the effort lasts, and gives the weight of a heaviest set at the end.
    pub fn advance(
        &mut self,
        most_bytes: usize,
        workspace: &mut Workspace,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Weight> {
        let graph = self.cluster.graph();
        if let Some(programme) = &mut self.programme {
            let before = effort.spent();
            let outcome = programme.advance(graph, most_bytes, rng, effort);
            self.programme_work += effort.spent() - before;
            match outcome {
                Some(Outcome::Solved(set)) => return Some(graph.weights().sum(&set)),
                None if self.programme_work < PROGRAMME_WORK * graph.vertex_count() as Work => {
                    return None;
                }
                _ => self.programme = None,
            }
        }
        let tree =
            self.tree.get_or_insert_with(|| BranchAndBound::by_degree(BitMatrix::new(graph)));
        loop {
            match self.walk.advance(tree, self.weight + 1, &mut Alone, workspace, rng, effort)? {
                Conclusion::Found(set) => self.weight = graph.weights().sum(&set),
                Conclusion::Refuted => return Some(self.weight),
            }
        }
    }
}
