//! The order in which branch and bound numbers the vertices. Cliques are filled from the front, so
//! the vertices at the back are branched on.

use hypercover_graph::simd::Isa;
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Vertex, with_simd};

use super::dive::MOST_VERTICES;

/// Keeps moving the vertex with the most neighbours among the rest to the back. Ties go to the one
/// that had more at first.
pub(super) fn by_degree(matrix: &BitMatrix) -> Vec<Vertex> {
    const NEIGHBOUR: u32 = MOST_VERTICES as u32;
    let rank = |v| 1 + (NEIGHBOUR + 1) * matrix.degree(v) as u32;
    let mut ranks: Vec<_> = matrix.vertices().map(rank).collect();
    let (mut order, mut left) = (vec![0; ranks.len()], BitSet::full(ranks.len()));
    with_simd!(Isa::selected(), |_simd| for place in order.iter_mut().rev() {
        let highest = ranks.iter().fold(0, |highest, &rank| rank.max(highest));
        *place = ranks.iter().rposition(|&rank| rank == highest).unwrap_or_default() as Vertex;
        ranks[*place as usize] = 0;
        left.remove(*place);
        matrix.for_each_neighbour_in(*place, &left, |u| ranks[u as usize] -= NEIGHBOUR);
    });
    order
}
