//! What happens before the islands start: the input is taken apart, reduced and bounded.
//!
//! Subsolvers go on with a bound that its budget cuts short, but not with reductions.

mod blocks;
mod bounds;
mod cliques;
mod components;
mod limits;
mod packings;
mod parts;

use std::time::Duration;

use hypercover_graph::{Adjacency, Cost, Cover, Edges, Hypergraph, Work};
use hypercover_reduce::bound;
use hypercover_search::{greedy_cover, greedy_packing};
pub use limits::PresolveLimits;

use self::cliques::is_plain;
use self::limits::Presolve;
use crate::model::Presolved;

/// The memory that a presolve takes without reductions, for each vertex and each edge that it copies.
const VERTEX_BYTES: usize = 40;
const COPIED_EDGE_BYTES: usize = 16;
const PEELED_EDGE_BYTES: usize = 12;
/// What the presolve and the islands' first steps take for each edge. On a matrix that needs no lists,
/// they take the first time for each pair, and the presolve alone the second.
const EDGE_NANOSECONDS: f64 = 80.0;
const PAIR_NANOSECONDS: [f64; 2] = [1.3, 0.35];
/// The most that reductions may take, unless the graph is so large that this is little.
const REDUCTION_WORK: Work = 3_000_000_000;
const REDUCTION_EDGE_WORK: Work = 400;

/// What is to be covered.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// This graph.
    Graph(&'a Edges),
    /// The complement of this graph, so that a cover leaves out a clique.
    ComplementOf(&'a Edges),
    /// The graph in which these groups are cliques.
    Groups(&'a Hypergraph),
}

impl<'a> Input<'a> {
    /// The `groups` if there are any, and else `graph` or its complement.
    pub fn of(graph: &'a Edges, groups: Option<&'a Hypergraph>, is_complemented: bool) -> Self {
        let plain = if is_complemented { Self::ComplementOf(graph) } else { Self::Graph(graph) };
        groups.map_or(plain, Self::Groups)
    }

    /// The edges or the memberships that are stored.
    pub fn size(self) -> usize {
        match self {
            Self::Graph(graph) | Self::ComplementOf(graph) => graph.edge_count(),
            Self::Groups(groups) => groups.memberships(),
        }
    }

    /// A cover in one pass.
    pub fn quick_cover(self) -> Cover {
        match self {
            Self::Graph(graph) => greedy_cover(graph),
            Self::Groups(groups) => greedy_packing(groups),
            Self::ComplementOf(graph) => cliques::quick_clique(graph).complement(),
        }
    }

    /// A bound in one pass.
    pub fn quick_bound(self) -> Cost {
        match self {
            Self::Graph(graph) if graph.is_dense() => bound::by_first_cliques(graph.matrix()),
            Self::Graph(graph) => bound::matching(graph),
            Self::Groups(groups) => bound::by_groups(groups),
            Self::ComplementOf(graph) => {
                Cost::weighing(graph.weights().total(graph.vertex_count()))
                    - Cost::weighing(cliques::heaviest_by_degrees(graph))
            }
        }
    }

    /// No cover leaves out more vertices. The graph has no weights.
    pub fn most_left_out(self) -> usize {
        match self {
            Self::Graph(graph) => graph.vertex_count() - bound::matching(graph).size(),
            Self::ComplementOf(graph) => cliques::most_by_degrees(graph),
            Self::Groups(groups) => bound::most_packed(groups),
        }
    }

    /// The most that its reductions may take.
    pub fn most_reduction_work(self) -> Work {
        REDUCTION_WORK.max(REDUCTION_EDGE_WORK * self.size() as Work)
    }

    /// In less time, islands would only overrun a limit, since their first steps cannot pause. If the
    /// presolve `may_solve` a matrix, that alone counts.
    pub(crate) fn least_time(self, may_solve: bool) -> Duration {
        let nanoseconds = match self {
            Self::ComplementOf(graph) if is_plain(2 * graph.edge_count(), graph.vertex_count()) => {
                PAIR_NANOSECONDS[usize::from(may_solve)] * graph.vertex_count().pow(2) as f64
            }
            _ => EDGE_NANOSECONDS * self.size() as f64,
        };
        Duration::from_nanos(nanoseconds as u64)
    }

    /// The least memory that taking it apart needs.
    pub fn presolve_bytes(self) -> u64 {
        let (vertices, edge_bytes) = match self {
            Self::Graph(graph) => (graph.vertex_count(), COPIED_EDGE_BYTES),
            Self::ComplementOf(graph) => (graph.vertex_count(), PEELED_EDGE_BYTES),
            Self::Groups(groups) => (groups.vertex_count(), COPIED_EDGE_BYTES),
        };
        (VERTEX_BYTES * vertices + edge_bytes * self.size()) as u64
    }

    pub(crate) fn presolve(self, reduces: bool, limits: PresolveLimits) -> Presolved {
        let presolve = Presolve::new(reduces, limits);
        match self {
            Self::Graph(graph) => Presolved::new(graph, vec![blocks::of_lists(graph, presolve)]),
            Self::Groups(groups) => {
                Presolved::new(groups, vec![packings::blocks(groups, presolve)])
            }
            Self::ComplementOf(graph) => {
                Presolved::new(graph, cliques::alternatives(graph, presolve))
            }
        }
    }
}
