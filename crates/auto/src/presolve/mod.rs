//! What happens before the islands start: the input is taken apart, reduced and bounded.
//!
//! Subsolvers go on with a bound that its budget cuts short, but not with reductions.

mod blocks;
mod bounds;
mod cliques;
mod groups;
mod limits;
mod parts;

use hypercover_graph::{Cost, Cover, Graph};
use hypercover_reduce::bound;
use hypercover_search::greedy_cover;
pub use limits::PresolveLimits;

use self::limits::Presolve;
use crate::model::Presolved;

/// The memory that a presolve takes without reductions, for each vertex and each edge that it copies.
const VERTEX_BYTES: usize = 40;
const COPIED_EDGE_BYTES: usize = 16;
const PEELED_EDGE_BYTES: usize = 12;

/// What is to be covered.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// This graph.
    Graph(&'a Graph),
    /// The complement of this graph, so that a cover leaves out a clique.
    ComplementOf(&'a Graph),
}

impl Input<'_> {
    /// A cover in one pass.
    pub fn quick_cover(self) -> Cover {
        match self {
            Self::Graph(graph) => greedy_cover(graph),
            Self::ComplementOf(graph) => cliques::all_but(graph, &cliques::quick_clique(graph)),
        }
    }

    /// A bound in one pass.
    pub fn quick_bound(self) -> Cost {
        match self {
            Self::Graph(graph) => bound::matching(graph),
            Self::ComplementOf(graph) => {
                Cost::weighing(graph.total_weight())
                    - Cost::weighing(cliques::heaviest_by_degrees(graph))
            }
        }
    }

    /// No cover leaves out more vertices. The graph has no weights.
    pub fn most_left_out(self) -> usize {
        match self {
            Self::Graph(graph) => graph.vertex_count() - bound::matching(graph).size(),
            Self::ComplementOf(graph) => cliques::most_by_degrees(graph),
        }
    }

    /// The least memory that taking it apart needs.
    pub fn presolve_bytes(self) -> u64 {
        let (graph, edge_bytes) = match self {
            Self::Graph(graph) => (graph, COPIED_EDGE_BYTES),
            Self::ComplementOf(graph) => (graph, PEELED_EDGE_BYTES),
        };
        (VERTEX_BYTES * graph.vertex_count() + edge_bytes * graph.edge_count()) as u64
    }

    pub(crate) fn presolve(self, reduces: bool, limits: PresolveLimits) -> Presolved {
        let presolve = Presolve::new(reduces, limits);
        match self {
            Self::Graph(graph) => Presolved::new(graph, vec![blocks::of_lists(graph, presolve)]),
            Self::ComplementOf(graph) => {
                Presolved::new(graph, cliques::alternatives(graph, presolve))
            }
        }
    }
}
