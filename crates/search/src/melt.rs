//! Exact melting: Balas and Niehaus's, which Aggarwal, Orlin and Tai made a crossover.

use hypercover_graph::{Adjacency, Cover, Effort, Price};
use hypercover_reduce::EdgeLp;

/// The work of comparing the parents is one for so many vertices.
const VERTICES_PER_WORK: usize = 16;
/// That of a vertex in which they differ, by its neighbours.
const DISPUTED: Price = Price(20, 2);

/// The cheapest cover that holds every vertex which both parents hold.
///
/// The vertices in which the parents differ form a bipartite graph, so one matching solves it, or
/// with weights one minimum cut.
/// Wherever they are equally good the child follows `favoured`. If the effort runs out, the child
/// is the better parent.
pub fn melt(graph: &impl Adjacency, favoured: &Cover, other: &Cover, effort: &mut Effort) -> Cover {
    let difference = favoured.combine(other, |a, b| a ^ b);
    let disputed: Vec<_> = difference.iter().collect();
    let bipartite = graph.induced_by(&difference);
    effort.spend(
        graph.vertex_count() / VERTICES_PER_WORK
            + disputed.iter().map(|&v| DISPUTED.of(graph.scan_work(v))).sum::<usize>(),
    );
    let challengers = disputed.iter().map(|&v| favoured.contains(v)).collect();
    let Some(relaxation) = EdgeLp::solved(&bipartite, Some(challengers), effort) else {
        return std::cmp::min_by_key(favoured, other, |cover| graph.weights().cost(cover)).clone();
    };
    let mut child = favoured.clone();
    for v in relaxation.surplus(&bipartite) {
        child.remove(disputed[v as usize]);
        bipartite.neighbours(v).iter().for_each(|&u| child.insert(disputed[u as usize]));
    }
    child
}
