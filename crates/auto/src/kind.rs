//! The measured features by which searches are chosen.

use hypercover_graph::{BitMatrix, Cover, Graph, Vertex};
use hypercover_search::Window;

/// What kind of graph the kernel is.
pub(crate) enum Kind {
    /// Few vertices stay outside, and a matrix row is no longer than a neighbour list.
    Dense(BitMatrix),
    Sparse {
        /// Whether a ball around a vertex keeps most of its edges inside, as in meshes and maps.
        is_local: bool,
        /// Whether there are next to no triangles, as in random graphs.
        is_tree_like: bool,
    },
}

impl Kind {
    /// `greedy` is any minimal cover of `graph`, and `window` the size of a window.
    pub fn of(graph: &Graph, greedy: &Cover, window: usize) -> Self {
        let (vertices, arcs) = (graph.vertex_count(), 2 * graph.edge_count());
        // The dense searches count tightness modulo 64.
        let mean_tightness =
            greedy.complement().iter().map(|v| graph.degree(v)).sum::<usize>() / vertices.max(1);
        if (1..=32_768).contains(&vertices)
            && 50 * arcs >= vertices * vertices
            && mean_tightness < 32
        {
            return Self::Dense(BitMatrix::new(graph));
        }
        let ball = Window::ball(graph, graph.vertices().skip(vertices / 2), window);
        let ends = || ball.iter().flat_map(|v| graph.neighbours(v));
        let is_local = 4 * ends().filter(|&&u| ball.contains(u)).count() >= 3 * ends().count();
        Self::Sparse { is_local, is_tree_like: vertices >= 2000 && is_tree_like(graph) }
    }
}

/// Whether fewer than a fifth of some sampled edges lie in a triangle.
pub(crate) fn is_tree_like(graph: &Graph) -> bool {
    let probes = || graph.vertices().step_by(graph.vertex_count() / 1000 + 1);
    let closes_triangle = |&v: &Vertex| {
        let ends = graph.neighbours(v).split_last();
        ends.is_some_and(|(&last, rest)| rest.iter().take(20).any(|&u| graph.has_edge(last, u)))
    };
    5 * probes().filter(closes_triangle).count() < probes().count()
}
