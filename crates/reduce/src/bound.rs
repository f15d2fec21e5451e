//! Lower bounds on the cost of a cover, that take little time.

use hypercover_graph::{
    Adjacency, BitMatrix, BitSet, Cost, Effort, Graph, Hypergraph, Vertex, Weight, Work, price,
};

use crate::clique_lp::{Certificate, Rows};
use crate::edge_lp::EdgeLp;

/// The linear programme is not begun with less work than this for each edge.
const PROGRAMME_WORK: Work = 100;

/// The better of `known` and what matchings give within the effort.
pub fn by_matchings(graph: &Graph, known: Cost, effort: &mut Effort) -> Cost {
    // Even triangles give no more than two thirds of the vertices.
    let total = graph.total_weight();
    if known.weight() >= total - total / 3 {
        return known;
    }
    let is_affordable = effort.left() > PROGRAMME_WORK * graph.edge_count() as Work;
    let linear = is_affordable.then(|| linear_programme(graph, effort)).flatten();
    known.max(linear.unwrap_or_else(|| matching(graph)))
}

/// A maximal matching: a cover holds an end of each of its edges. With weights, an edge takes what
/// both its ends have left (Bar-Yehuda and Even).
pub fn matching(graph: &Graph) -> Cost {
    if graph.weights().is_unit() {
        return Cost::new(graph.matched_ends(graph.vertices()).count() / 2);
    }
    let (mut left, mut bound) = (graph.weights().stored().to_vec(), 0);
    for (u, v) in graph.edges() {
        let shared = left[u as usize].min(left[v as usize]);
        left[u as usize] -= shared;
        left[v as usize] -= shared;
        bound += shared;
    }
    Cost::weighing(bound)
}

/// The optimum of the linear programme, rounded up on each path and cycle that its dual forms.
/// Gives `None` if the effort runs out.
pub fn linear_programme(graph: &Graph, effort: &mut Effort) -> Option<Cost> {
    EdgeLp::solved(graph, None, effort).map(|relaxation| relaxation.bound(graph))
}

/// Spreads the weight of each vertex over cliques, of which a cover misses at most one vertex each.
/// From the lightest on, a vertex opens a clique with all that it has left, and the others in it
/// put in as much. Once the effort is spent, the rest stay alone.
pub fn by_shared_cliques(graph: &impl Adjacency, effort: &mut Effort) -> Cost {
    let mut left: Vec<Weight> = graph.vertices().map(|v| graph.weights().of(v)).collect();
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&v| left[v as usize]);
    let (mut bound, mut fitting) = (0, Vec::new());
    for v in order {
        let share = std::mem::take(&mut left[v as usize]);
        if share == 0 || effort.is_spent() {
            continue;
        }
        graph.for_each_neighbour(v, |u| fitting.extend((left[u as usize] > 0).then_some(u)));
        effort.spend(graph.degree(v));
        while let Some(&u) = fitting.iter().max_by_key(|&&u| left[u as usize]) {
            let put_in = share.min(left[u as usize]);
            left[u as usize] -= put_in;
            bound += put_in;
            effort.spend(price::LOOKUP * fitting.len());
            graph.keep_neighbours(u, &mut fitting);
        }
    }
    Cost::weighing(bound)
}

/// Each vertex spreads its weight evenly over its groups, and each group takes the greatest share.
pub fn by_groups(groups: &Hypergraph) -> Cost {
    let (count, weights) = (groups.vertex_count(), groups.weights());
    let share = |v| weights.of(v) as f64 / groups.groups_of(v).len() as f64;
    let shares = Vec::from_iter(groups.vertices().map(share));
    let greatest = |group: &[Vertex]| group.iter().map(|&v| shares[v as usize]).fold(0.0, f64::max);
    let (rows, prices) =
        (Rows::of_cliques(groups.members().clone()), groups.members().iter().map(greatest));
    Cost::weighing(weights.total(count))
        - Cost::weighing(Certificate::new(count, weights, &rows, prices, 1).most())
}

/// No independent set has more vertices: those in the fewest groups would use all groups up.
pub fn most_packed(groups: &Hypergraph) -> usize {
    let mut sizes = Vec::from_iter(groups.vertices().map(|v| groups.groups_of(v).len()));
    sizes.sort_unstable();
    let mut left = groups.groups().len();
    sizes.into_iter().map_while(|size| left.checked_sub(size).map(|rest| left = rest)).count()
}

/// A cover holds all but one vertex of each clique of a partition by first fit.
pub fn by_first_cliques(matrix: &BitMatrix) -> Cost {
    let mut bound = matrix.weights().total(matrix.vertex_count());
    matrix.take_cliques(&mut BitSet::full(matrix.vertex_count()), |_, heaviest| {
        bound -= heaviest;
        true
    });
    Cost::weighing(bound)
}
