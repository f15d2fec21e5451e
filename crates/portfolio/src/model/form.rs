//! The kinds of part, and the measured features that tell them apart.

use std::sync::Arc;

use hypercover_graph::order::{ball, side};
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Cover, Graph, Hypergraph, Vertex, mix};
use hypercover_reduce::OUTLIER_SHARE;

use super::periphery::Periphery;

/// The cache holds so many vertices, and a pass over them takes a few milliseconds.
pub(crate) const CACHED_VERTICES: usize = 100_000;
/// From this density on, a matrix row is no longer than a neighbour list.
pub(crate) const LEAST_DENSITY: f64 = 0.02;
/// With weights a move on a matrix touches a number for each vertex, and not a bit.
const LEAST_WEIGHTED_DENSITY: f64 = 0.07;
/// Where vertices have more neighbours outside the cover, next to none can move by a swap.
const MOST_TIGHTNESS: f64 = 32.0;
/// With more outliers the graph is a dense core in sparse surroundings.
const MOST_OUTLIERS: f64 = 0.05;

/// The size of the ball whose edges are counted, and the share that it must keep inside.
const BALL_SIZE: usize = 20_000;
const LOCAL_SHARE: f64 = 0.82;

/// Belief propagation needs room for its errors to average out.
const LEAST_TREE_LIKE: usize = 2000;
/// How many edges are probed for a triangle, against how many others, and the share that may have
/// one.
const PROBES: usize = 1000;
const PROBE_WIDTH: usize = 20;
const MOST_TRIANGLES: f64 = 0.2;
const MOST_GROUP_TRIANGLES: f64 = 0.01;

/// In breadth-first order an edge spans up to two levels, and a level is a separator.
const MOST_THIN_SPAN: Vertex = 200;

/// A part's graph, in the form that suits it.
pub(crate) enum Form {
    Dense(Arc<BitMatrix>),
    Sparse(Sparse),
    /// The complement of a sparse graph, which is never built.
    Periphery(Periphery),
    /// Groups whose edges would not fit.
    Groups(Arc<Hypergraph>),
}

/// Evaluates an expression on the graph of a part, in whatever form that has.
macro_rules! with_adjacency {
    ($part:expr, |$graph:ident| $result:expr) => {
        match &$part.form {
            $crate::model::Form::Dense(matrix) => {
                let $graph = &**matrix;
                $result
            }
            $crate::model::Form::Groups(groups) => {
                let $graph = &**groups;
                $result
            }
            _ => {
                let $graph = $part.graph();
                $result
            }
        }
    };
}

pub(crate) use with_adjacency;

impl Form {
    pub fn vertex_count(&self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.vertex_count(),
            Self::Sparse(sparse) => sparse.graph.vertex_count(),
            Self::Periphery(periphery) => periphery.ranking.names().len(),
            Self::Groups(groups) => groups.vertex_count(),
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Dense(_) => "dense",
            Self::Sparse(sparse) if sparse.is_local => "sparse and local",
            Self::Sparse(sparse) if sparse.is_tree_like => "sparse and tree-like",
            Self::Sparse(_) => "sparse",
            Self::Periphery(_) => "neighbourhoods",
            Self::Groups(_) => "groups",
        }
    }

    /// The edges that it holds.
    pub fn edge_count(&self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.edge_count(),
            Self::Sparse(sparse) => sparse.graph.edge_count(),
            Self::Periphery(periphery) => periphery.ranking.predecessors().entries().len(),
            Self::Groups(_) => 0,
        }
    }

    /// Its edges, or its memberships.
    pub fn size(&self) -> usize {
        if let Self::Groups(groups) = self { groups.memberships() } else { self.edge_count() }
    }

    /// Whether it holds the very edges that are to be covered.
    pub fn has_edges(&self) -> bool {
        matches!(self, Self::Dense(_) | Self::Sparse(_))
    }
}

pub(crate) struct Sparse {
    pub graph: Arc<Graph>,
    /// Whether a ball around a vertex keeps most of its edges inside, as in meshes and maps.
    pub is_local: bool,
    /// Whether there are next to no triangles, as in random graphs.
    pub is_tree_like: bool,
    /// Whether no edge spans many vertex numbers, as in a long strip.
    pub is_thin: bool,
    /// One side, if the graph is bipartite.
    pub side: Option<BitSet>,
}

impl Sparse {
    pub fn measure(graph: Graph) -> Self {
        let is_tree_like = graph.vertex_count() >= LEAST_TREE_LIKE && is_tree_like(&graph);
        Self {
            is_local: is_local_at(&graph, graph.vertex_count() as Vertex / 2),
            is_tree_like,
            is_thin: is_thin(&graph),
            side: side(&graph),
            graph: graph.into(),
        }
    }

    /// For a graph that no local search will run on.
    pub fn unmeasured(graph: Graph) -> Self {
        Self {
            graph: graph.into(),
            is_local: false,
            is_tree_like: false,
            is_thin: false,
            side: None,
        }
    }
}

/// Whether `graph` is better searched as a matrix. `greedy` gives any minimal cover.
pub(crate) fn is_dense(graph: &Graph, greedy: impl FnOnce() -> Cover) -> bool {
    let count = graph.vertex_count() as f64;
    let mean_degree = 2.0 * graph.edge_count() as f64 / count;
    let is_outlier = |&v: &Vertex| (graph.degree(v) as f64) < OUTLIER_SHARE * mean_degree;
    let mean_tightness =
        || greedy().complement().iter().map(|v| graph.degree(v)).sum::<usize>() as f64 / count;
    let least_density =
        if graph.weights().is_unit() { LEAST_DENSITY } else { LEAST_WEIGHTED_DENSITY };
    mean_degree >= least_density * count
        && graph.vertices().filter(is_outlier).count() as f64 <= MOST_OUTLIERS * count
        && mean_tightness() < MOST_TIGHTNESS
}

fn is_thin(graph: &Graph) -> bool {
    graph.vertices().all(|v| {
        graph.neighbours(v).last().is_none_or(|&last| last.saturating_sub(v) <= MOST_THIN_SPAN)
    })
}

/// Whether a ball around `centre` keeps most of its edges inside.
pub(crate) fn is_local_at(graph: &Graph, centre: Vertex) -> bool {
    let centres = graph.vertices().skip(centre as usize);
    let ball = ball(graph, centres, BALL_SIZE.min(graph.vertex_count() / 2));
    let ends = || ball.iter().flat_map(|v| graph.neighbours(v));
    ends().filter(|&&u| ball.contains(u)).count() as f64 >= LOCAL_SHARE * ends().count() as f64
}

/// Whether the vertices that share different groups with a third are adjacent hardly more often than
/// any two are, as far as a sample tells.
pub(crate) fn are_groups_tree_like(groups: &Hypergraph) -> bool {
    let (mut probes, mut triangles, mut by_chance) = (0.0, 0.0, 0.0);
    for v in groups.spaced_vertices(PROBES) {
        let [first, .., last] = *groups.groups_of(v) else { continue };
        let [u, w] = [first, last].map(|group| {
            let members = &groups.members()[group];
            members[mix(group.into(), v.into()).swap_bytes() as usize % members.len()]
        });
        if u != v && w != v {
            probes += 1.0;
            triangles += f64::from(u == w || groups.has_edge(u, w));
            by_chance += groups.scan_work(u) as f64 / groups.vertex_count() as f64;
        }
    }
    groups.vertex_count() >= LEAST_TREE_LIKE
        && triangles < MOST_GROUP_TRIANGLES * probes + 2.0 * by_chance
}

/// Whether few of some sampled edges lie in a triangle.
pub(crate) fn is_tree_like(graph: &Graph) -> bool {
    let probes = || graph.spaced_vertices(PROBES);
    let closes_triangle = |&v: &Vertex| {
        let Some((&last, rest)) = graph.neighbours(v).split_last() else { return false };
        rest.iter().take(PROBE_WIDTH).any(|&u| graph.has_edge(last, u))
    };
    (probes().filter(closes_triangle).count() as f64) < MOST_TRIANGLES * probes().count() as f64
}
