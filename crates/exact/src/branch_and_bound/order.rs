//! The order in which branch and bound numbers the vertices. Cliques are filled from the front, so
//! the vertices at the back are branched on.

use hypercover_graph::simd::Isa;
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Vertex, ones, with_simd};

use super::dive::MOST_VERTICES;

/// Keeps moving the vertex with the most neighbours among the rest to the back. Ties go to the one
/// that had more at first. Only those that are `left` take part.
pub(super) fn by_degree(matrix: &BitMatrix, mut left: BitSet) -> Vec<Vertex> {
    const NEIGHBOUR: u32 = MOST_VERTICES as u32;
    let rank = |v| 1 + (NEIGHBOUR + 1) * matrix.degree(v) as u32;
    let mut ranks: Vec<_> = matrix.vertices().map(rank).collect();
    let mut order = vec![0; left.count()];
    left.complement().iter().for_each(|v| {
        ranks[v as usize] = 0;
        matrix.for_each_neighbour_in(v, &left, |u| ranks[u as usize] -= NEIGHBOUR);
    });
    with_simd!(Isa::selected(), |_simd| for place in order.iter_mut().rev() {
        let highest = ranks.iter().fold(0, |highest, &rank| rank.max(highest));
        *place = ranks.iter().rposition(|&rank| rank == highest).unwrap_or_default() as Vertex;
        ranks[*place as usize] = 0;
        left.remove(*place);
        matrix.for_each_neighbour_in(*place, &left, |u| ranks[u as usize] -= NEIGHBOUR);
    });
    order
}

/// A vertex is dominated by a neighbour that is as heavy and has no other neighbours than it has.
pub(super) fn undominated(matrix: &BitMatrix) -> BitSet {
    let (weights, mut kept) = (matrix.weights(), BitSet::full(matrix.vertex_count()));
    for v in matrix.vertices().filter(|_| !weights.is_unit()) {
        kept.remove(v);
        let mut outsiders = kept.clone();
        outsiders.subtract(matrix.words(v));
        let dominates = |u| {
            kept.contains(u) && weights.of(u) >= weights.of(v) && !matrix.touches(u, &outsiders)
        };
        let is_dominated = ones(matrix.words(v)).any(dominates);
        kept.set(v, !is_dominated);
    }
    kept
}
