//! Lower bounds on the cost of a cover, from matchings.

use hypercover_graph::{Cost, Effort, Graph, Work};

use crate::matching::Matching;

/// The linear programme is not begun with less work than this for each edge.
const PROGRAMME_WORK: Work = 100;

/// The better of `known` and what matchings give within the effort.
pub fn by_matchings(graph: &Graph, known: Cost, effort: &mut Effort) -> Cost {
    // Even triangles give no more than two thirds of the vertices.
    if 3 * known.size() >= 2 * graph.vertex_count() {
        return known;
    }
    let is_affordable = effort.left() > PROGRAMME_WORK * graph.edge_count() as Work;
    let linear = is_affordable.then(|| linear_programme(graph, effort)).flatten();
    known.max(linear.unwrap_or_else(|| matching(graph)))
}

/// The size of a maximal matching: a cover holds an end of each of its edges.
pub fn matching(graph: &Graph) -> Cost {
    Cost::new(graph.matched_ends(graph.vertices()).count() / 2)
}

/// The optimum of the linear programme, rounded up on each path and cycle that its dual forms.
/// Gives `None` if the effort runs out.
pub fn linear_programme(graph: &Graph, effort: &mut Effort) -> Option<Cost> {
    Matching::maximum(graph, graph.vertices(), effort).map(|matching| matching.bound())
}
