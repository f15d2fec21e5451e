//! Solves one cluster, with pauses.

use hypercover_graph::{BitMatrix, Effort, Graph, Rng, Work};
use serde::{Deserialize, Serialize};

use crate::bits::{BitTree, Workspace};
use crate::narrow::{Narrow, Outcome};
use crate::tree::Alone;
use crate::walk::{Conclusion, Walk};

/// Smaller clusters go straight to branch and bound.
const LEAST_NARROW: usize = 80;
/// What dynamic programming may take for each vertex, before branch and bound has its turn.
const NARROW_WORK: Work = 300_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Solver {
    graph: Graph,
    /// The size of the largest set known.
    size: usize,
    narrow: Option<Narrow>,
    narrow_work: Work,
    walk: Walk<BitTree>,
    #[serde(skip)]
    tree: Option<BitTree>,
}

impl Solver {
    /// `graph` has an independent set of this `size`.
    pub fn new(graph: Graph, size: usize, effort: &mut Effort) -> Self {
        let count = graph.vertex_count();
        effort.spend(BitTree::setup_work(graph.vertex_count(), graph.edge_count()));
        let narrow = (count >= LEAST_NARROW && Narrow::suits(count, graph.edge_count()))
            .then(|| Narrow::careful(&graph));
        Self { graph, size, narrow, narrow_work: 0, walk: Walk::new(1), tree: None }
    }

    /// Goes on while the effort lasts, and gives the size of a largest set at the end.
    pub fn advance(
        &mut self,
        workspace: &mut Workspace,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<usize> {
        if let Some(narrow) = &mut self.narrow {
            let before = effort.spent();
            let outcome = narrow.advance(&self.graph, rng, effort);
            self.narrow_work += effort.spent() - before;
            match outcome {
                Some(Outcome::Solved(set)) => return Some(set.len()),
                None if self.narrow_work < NARROW_WORK * self.graph.vertex_count() as Work => {
                    return None;
                }
                _ => self.narrow = None,
            }
        }
        let tree = self.tree.get_or_insert_with(|| BitTree::by_degree(BitMatrix::new(&self.graph)));
        loop {
            match self.walk.advance(tree, self.size + 1, &mut Alone, workspace, rng, effort)? {
                Conclusion::Found(set) => self.size = set.len(),
                Conclusion::Refuted => return Some(self.size),
            }
        }
    }
}
