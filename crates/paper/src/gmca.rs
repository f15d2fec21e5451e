//! Bui and Eppley's hybrid GA for cliques, as we read it.
//!
//! The graph at hand is the complement of theirs. So the vertices whose bit is 0 are *chosen*, and
//! an edge between two of those is a *conflict*: one that their clique lacks.

use std::cmp::Reverse;

use hypercover_decoder::Chromosome;
use hypercover_decoder::classical::{first_fit, shuffled};
use hypercover_graph::{Cover, Graph, Rng, Vertex};
use rand::RngExt;

/// The places at which a child changes from one parent to the other.
const CUTS: usize = 5;
/// The repair is local: it drops no more vertices than this, and selection does the rest.
const MOST_DROPS: usize = 10;
/// The steps of fitness that a vertex is worth.
const RESOLUTION: u64 = 1000;

/// An order in which each vertex follows one that could share a clique with it, where any is left.
pub(crate) fn order(graph: &Graph) -> Vec<Vertex> {
    let mut order = Vec::from_iter(graph.vertices());
    for place in 1..order.len() {
        let fitting = order[place..].iter().position(|&v| !graph.has_edge(order[place - 1], v));
        order.swap(place, place + fitting.unwrap_or(0));
    }
    order
}

/// Whole stretches of either parent, which is what the order is for.
pub(crate) fn cross(graph: &Graph, parents: [&Chromosome; 2], rng: &mut Rng) -> Chromosome {
    let cuts: [Vertex; CUTS] = std::array::from_fn(|_| rng.random_range(0..=graph.vertices().end));
    let parent = |v| parents[cuts.iter().filter(|&&cut| cut <= v).count() % 2];
    graph.vertices().map(|v| parent(v).contains(v)).collect()
}

fn conflicts(graph: &Graph, genes: &Chromosome, v: Vertex) -> usize {
    graph.neighbours(v).iter().filter(|&&u| !genes.contains(u)).count()
}

/// Drops the few vertices with the most conflicts, and then chooses all that would have none.
pub(crate) fn repair(graph: &Graph, genes: &mut Chromosome, rng: &mut Rng) {
    let order = shuffled(graph, rng);
    let mut chosen = Vec::from_iter(order.iter().copied().filter(|&v| !genes.contains(v)));
    chosen.sort_by_cached_key(|&v| Reverse(conflicts(graph, genes, v)));
    let mut drops = 0;
    for v in chosen {
        if drops < MOST_DROPS && conflicts(graph, genes, v) > 0 {
            genes.insert(v);
            drops += 1;
        }
    }
    for v in order {
        if conflicts(graph, genes, v) == 0 {
            genes.remove(v);
        }
    }
}

/// Lower is fitter: the vertices that are not chosen, plus the square of the size times what the
/// density falls short of 1. So a conflict costs a little over two vertices, at any size.
pub(crate) fn fitness(graph: &Graph, genes: &Chromosome) -> u64 {
    let chosen = genes.complement();
    let size = chosen.count() as f64;
    let ends: usize = chosen.iter().map(|v| conflicts(graph, genes, v)).sum();
    let shortfall = ends as f64 / (size * (size - 1.0)).max(1.0);
    RESOLUTION * genes.count() as u64 + (RESOLUTION as f64 * size * size * shortfall) as u64
}

/// The cover that leaves a maximal clique: of the chosen vertices first, by fewest conflicts.
pub(crate) fn cover(graph: &Graph, genes: &Chromosome) -> Cover {
    let mut order = Vec::from_iter(graph.vertices());
    order.sort_by_cached_key(|&v| (genes.contains(v), conflicts(graph, genes, v)));
    first_fit(graph, order)
}

#[cfg(test)]
mod tests {
    use hypercover_graph::oracle::{optimum, random_cover, small_graphs};

    use super::*;

    #[test]
    fn the_fittest_genes_are_a_largest_clique_and_repair_never_harms() {
        for (graph, mut rng) in small_graphs(60, 9) {
            let count = graph.vertex_count();
            let all = (0..1 << count).map(|word| Chromosome::from_words(count, vec![word]));
            let fittest = all.min_by_key(|genes| fitness(&graph, genes)).unwrap();
            assert!(graph.is_covered_by(&fittest) && graph.cost(&fittest) == optimum(&graph));

            let genes = random_cover(&graph, &mut rng).complement();
            let mut repaired = genes.clone();
            repair(&graph, &mut repaired, &mut rng);
            assert!(fitness(&graph, &repaired) <= fitness(&graph, &genes));
        }
    }

    #[test]
    fn the_order_keeps_cliques_together() {
        let across = |v: Vertex| (0..10).filter(move |u| u % 2 != v % 2);
        let order = order(&Graph::from_lists((0..10).map(across)));
        assert!(order[..5].iter().all(|v| v % 2 == 0), "{order:?}");
    }
}
