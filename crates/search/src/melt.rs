//! Exact melting: Balas and Niehaus's, which Aggarwal, Orlin and Tai made a crossover.

use hypercover_graph::{Adjacency, Cover, Effort, Price, price};
use hypercover_reduce::{EdgeLp, Subproblem};

/// What logs call it.
pub const MELTING: &str = "melting";
/// The work of a vertex in which the parents differ, by its neighbours.
const DISPUTED: Price = Price(20, 2);

/// The cheapest cover that holds every vertex which both parents hold.
///
/// The vertices in which the parents differ form a bipartite graph, so one matching solves it, or
/// with weights one minimum cut.
/// Wherever they are equally good the child follows `favoured`. If the effort runs out, the child
/// is the better parent.
pub fn melt(graph: &impl Adjacency, favoured: &Cover, other: &Cover, effort: &mut Effort) -> Cover {
    let difference = favoured.combine(other, |a, b| a ^ b);
    let disputed = Subproblem::new(graph, &difference);
    effort.spend(graph.vertex_count() / price::BITS_PER_WORK);
    effort.spend(difference.iter().map(|v| DISPUTED.of(graph.copy_work(v))).sum());
    let (bipartite, own) = (disputed.graph(), disputed.project(favoured));
    let Some(solved) = EdgeLp::solved(bipartite, Some(own.clone()), effort) else {
        return std::cmp::min_by_key(favoured, other, |cover| graph.weights().cost(cover)).clone();
    };
    disputed.replace(&solved.improve(bipartite, &own), favoured)
}
