//! Solves a small graph: reductions first, and then branch and cut on each component that is left.

use hypercover_graph::order::components;
use hypercover_graph::{Cover, Effort, Graph, Vertex, Weight, Work, price};
use hypercover_reduce::{Kernel, Lifting, Rule};
use serde::{Deserialize, Serialize};

use crate::branch_and_cut::{BranchAndCut, Termination};

/// What reductions may take, for each vertex and each edge.
const VERTEX_WORK: usize = 4000;
const EDGE_WORK: usize = 40;

/// The state of the search.
#[derive(Serialize, Deserialize)]
pub struct ByComponents {
    kernel: Graph,
    lifting: Lifting,
    /// The best cover of the kernel so far, and the weight that one must leave out.
    cover: Cover,
    wanted: Weight,
    /// The components that are still open, the largest first, and the search of the last.
    open: Vec<Vec<Vertex>>,
    search: Option<BranchAndCut>,
}

impl ByComponents {
    /// A search for the heaviest independent set of `graph`, if that has the `wanted` weight.
    pub fn new(graph: &Graph, start: &Cover, wanted: Weight, effort: &mut Effort) -> Self {
        // New edges would blur the cliques.
        let rules = Vec::from_iter(Rule::ALL.into_iter().filter(|&rule| rule != Rule::Densifying));
        let work = VERTEX_WORK * graph.vertex_count() + EDGE_WORK * graph.edge_count();
        let own = &mut Effort::new(work as Work);
        let Kernel { graph: kernel, lifting } = Kernel::new(graph, &rules, own);
        effort.spend(own.spent() as usize + price::VISIT * graph.edge_count());
        let mut open = components(&kernel);
        open.sort_by_key(|members| std::cmp::Reverse(members.len()));
        let (cover, wanted) = (lifting.project(start), wanted.saturating_sub(lifting.saved()));
        Self { kernel, lifting, cover, wanted, open, search: None }
    }

    /// The best cover of the graph so far. It may be worse than the start.
    pub fn cover(&self) -> Cover {
        self.lifting.lift(&self.cover)
    }

    /// Searches while the effort lasts.
    pub fn advance(&mut self, effort: &mut Effort) -> Termination {
        while let Some(members) = self.open.last() {
            let search = self.search.get_or_insert_with(|| {
                let left_out = self.cover.complement();
                let own = members.iter().filter(|&&v| left_out.contains(v));
                let own: Weight = own.map(|&v| self.kernel.weights().of(v)).sum();
                // The last must make up all that the others have left wanting.
                let lack = match self.open.len() {
                    1 => self.wanted.saturating_sub(self.kernel.cost(&left_out).weight()),
                    _ => 0,
                };
                effort.spend(self.kernel.vertex_count());
                BranchAndCut::new(self.kernel.induced(members), own + lack.max(1), effort)
            });
            let progress = search.advance(effort);
            if let Some(best) = search.best() {
                members.iter().zip(0..).for_each(|(&v, own)| self.cover.set(v, best.contains(own)));
            }
            if progress != Termination::Complete {
                return progress;
            }
            (self.search, _) = (None, self.open.pop());
        }
        Termination::Complete
    }
}
