//! Turns weights on cliques into a bound, in whole numbers.
//!
//! An independent set holds at most one vertex of a clique. So it is no larger than the weights of
//! the cliques, and what each vertex lacks to a weight of 1, together. That holds for any weights
//! that are not negative, so no error in finding them can make the bound false.

use hypercover_graph::Cost;

use super::pool::Pool;

/// The weight 1.
const ONE: i64 = 1 << 24;
/// How often each weight is set to its best, given the others.
pub(super) const POLISHES: usize = 2;

pub(super) fn bound(vertices: usize, pool: &Pool, weights: impl Iterator<Item = f32>) -> Cost {
    let mut weights: Vec<_> =
        weights.map(|weight| ((weight * ONE as f32) as i64).clamp(0, ONE) as i32).collect();
    let mut lacks = vec![ONE; vertices];
    for (clique, &weight) in pool.iter().zip(&weights) {
        clique.iter().for_each(|&v| lacks[v as usize] -= i64::from(weight));
    }
    for _ in 0..POLISHES {
        polish(pool, &mut weights, &mut lacks);
    }
    let total = weights.iter().map(|&weight| i64::from(weight)).sum::<i64>()
        + lacks.iter().map(|&lack| lack.max(0)).sum::<i64>();
    Cost::new(vertices) - Cost::new((total / ONE) as usize)
}

/// Raising a weight pays while two of its vertices lack something, and lowering it while none does.
fn polish(pool: &Pool, weights: &mut [i32], lacks: &mut [i64]) {
    for (clique, weight) in pool.iter().zip(weights) {
        let (mut most, mut second) = (-ONE, -ONE);
        for &v in clique {
            second = second.max(most.min(lacks[v as usize]));
            most = most.max(lacks[v as usize]);
        }
        let old = i64::from(*weight);
        let new = ((old + second).max(0) + (old + most).max(0)) / 2;
        clique.iter().for_each(|&v| lacks[v as usize] -= new - old);
        *weight = new as i32;
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Effort;
    use hypercover_graph::oracle::{optimum, small_graphs};
    use rand::seq::IndexedRandom;

    use super::*;

    #[test]
    fn no_weights_make_the_bound_false() {
        let wild = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -1.0, 0.0, 0.333_333, 0.5, 1e30];
        for (graph, mut rng) in small_graphs(500, 24) {
            let (mut pool, count) = (Pool::default(), graph.vertex_count());
            for v in graph.vertices() {
                pool.add_cliques_of(&graph, v, &mut vec![0; count], &mut Effort::new(0));
            }
            let weights = (0..pool.len()).map(|_| *wild.choose(&mut rng).unwrap());
            assert!(bound(count, &pool, weights) <= optimum(&graph));
        }
    }
}
