//! Lower bounds on the cost of a cover.

use hypercover_graph::{BitSet, Cost, Effort, Graph};

use crate::{Matching, Partition};

/// The best of all bounds that the effort allows, and the clique partition among them.
pub fn best(graph: &Graph, effort: &mut Effort) -> (Cost, Partition) {
    let partition = effort.share(effort.left() / 4 * 3, |effort| Partition::find(graph, effort));
    let mut bound = partition.bound();
    // Neither of the others passes two thirds of the vertices, and a matching not half.
    if 3 * bound.size() < 2 * graph.vertex_count() {
        let is_affordable = effort.left() > 100 * graph.edge_count() as u64;
        let linear = is_affordable.then(|| linear_programme(graph, effort));
        bound = bound.max(linear.flatten().unwrap_or_else(|| matching(graph)));
    }
    (bound, partition)
}

/// The size of a maximal matching: a cover holds an end of each of its edges.
pub fn matching(graph: &Graph) -> Cost {
    Cost::new(graph.matched_ends(graph.vertices()).count() / 2)
}

/// The optimum of the linear programme, rounded up on each path and cycle that its dual forms.
/// Gives `None` if the effort runs out.
pub fn linear_programme(graph: &Graph, effort: &mut Effort) -> Option<Cost> {
    let matching = Matching::maximum(graph, graph.vertices(), effort)?;
    let partners = BitSet::with_members(
        graph.vertex_count(),
        graph.vertices().filter_map(|v| matching.partner(v)),
    );
    let mut seen = BitSet::new(graph.vertex_count());
    let mut bound = 0;
    for start in partners.complement().iter().chain(partners.iter()) {
        let (mut next, mut edges) = (Some(start), 0usize);
        while let Some(v) = next.filter(|&v| !seen.contains(v)) {
            seen.insert(v);
            next = matching.partner(v);
            edges += usize::from(next.is_some());
        }
        bound += edges.div_ceil(2);
    }
    Some(Cost::new(bound))
}
