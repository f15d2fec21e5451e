//! Turns weights on cliques into a bound, in whole numbers.
//!
//! An independent set holds at most one vertex of a clique. So it is no heavier than the weights of
//! the cliques, and what each vertex lacks to its own weight, together. That holds for any weights
//! that are not negative, so no error in finding them can make the bound false.

use hypercover_graph::{Cost, Graph};

use crate::groups::Groups;

/// The mean weight of a vertex.
const ONE: i64 = 1 << 24;
/// How often each weight is set to its best, given the others.
pub(super) const POLISHES: usize = 2;

/// `weights` are multiples of the vertices' mean.
pub(super) fn bound(graph: &Graph, groups: &Groups, weights: impl Iterator<Item = f32>) -> Cost {
    let mean = u128::from(graph.weights().mean());
    let rounded_up = |weight: u64| (u128::from(weight) * ONE as u128).div_ceil(mean) as i64;
    let mut lacks = match graph.weights().stored() {
        [] => vec![ONE; graph.vertex_count()],
        stored => stored.iter().map(|&weight| rounded_up(weight)).collect(),
    };
    let heaviest = rounded_up(graph.weights().heaviest());
    let mut weights: Vec<_> =
        weights.map(|weight| ((weight * ONE as f32) as i64).clamp(0, heaviest)).collect();
    for (clique, &weight) in groups.iter().zip(&weights) {
        clique.iter().for_each(|&v| lacks[v as usize] = lacks[v as usize].saturating_sub(weight));
    }
    for _ in 0..POLISHES {
        polish(groups, heaviest, &mut weights, &mut lacks);
    }
    let total: u128 = weights.iter().chain(&lacks).map(|&amount| amount.max(0) as u128).sum();
    let most_left_out = total.saturating_mul(mean) / ONE as u128;
    Cost::weighing(graph.total_weight())
        - Cost::weighing(most_left_out.try_into().unwrap_or(u64::MAX))
}

/// Raising a weight pays while two of its vertices lack something, and lowering it while none does.
fn polish(groups: &Groups, heaviest: i64, weights: &mut [i64], lacks: &mut [i64]) {
    for (clique, weight) in groups.iter().zip(weights) {
        let (mut most, mut second) = (-heaviest, -heaviest);
        for &v in clique {
            second = second.max(most.min(lacks[v as usize]));
            most = most.max(lacks[v as usize]);
        }
        let old = *weight;
        let new = ((old + second).max(0) + (old + most).max(0)) / 2;
        clique.iter().for_each(|&v| lacks[v as usize] -= new - old);
        *weight = new;
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Effort;
    use hypercover_graph::oracle::{optimum, small_graphs_of_both_kinds};
    use rand::seq::IndexedRandom;

    use super::*;

    #[test]
    fn no_weights_make_the_bound_false() {
        let wild = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -1.0, 0.0, 0.333_333, 0.5, 1e30];
        for (graph, mut rng) in small_graphs_of_both_kinds(500, 24) {
            let (mut groups, count) = (Groups::default(), graph.vertex_count());
            for v in graph.vertices() {
                groups.add_cliques_of(&graph, v, &mut vec![0; count], &mut Effort::new(0));
            }
            let weights = (0..groups.count()).map(|_| *wild.choose(&mut rng).unwrap());
            assert!(bound(&graph, &groups, weights) <= optimum(&graph));
        }
    }
}
