//! A first partition, by growing one clique after another. Vertices of low degree choose first,
//! and once the effort is spent they take whoever comes.

use hypercover_graph::order::ByDegree;
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Effort, Graph};

use super::cliques::{NONE, Partition};
use crate::greedy_clique::extend;

/// Pairs wait until the larger cliques are taken.
pub(super) fn grow(graph: &Graph, effort: &mut Effort) -> Partition {
    let (mut clique_of, mut cliques) = (vec![NONE; graph.vertex_count()], 0);
    let (sorted, mut marks) = (ByDegree::new(graph), BitSet::new(graph.vertex_count()));
    for least_size in [3, 1] {
        for &v in sorted.between(0, usize::MAX) {
            if clique_of[v as usize] != NONE {
                continue;
            }
            let (mut clique, mut candidates) = (vec![v], graph.neighbours(v).to_vec());
            candidates.retain(|&u| clique_of[u as usize] == NONE);
            while let Some(u) = candidates.pop_if(|_| effort.is_spent()) {
                clique.push(u);
                graph.keep_neighbours(u, &mut candidates);
            }
            extend(graph, &mut clique, candidates, &mut marks, effort);
            if clique.len() >= least_size || effort.is_spent() {
                clique.iter().for_each(|&u| clique_of[u as usize] = cliques as u32);
                cliques += 1;
            }
        }
    }
    Partition { clique_of, cliques }
}

pub(super) fn grow_dense(matrix: &BitMatrix, effort: &mut Effort) -> Partition {
    let count = matrix.vertex_count();
    let (mut clique_of, mut cliques) = (vec![NONE; count], 0);
    let (mut unplaced, mut marks) = (BitSet::full(count), BitSet::new(count));
    for &v in ByDegree::new(matrix).between(0, usize::MAX) {
        if !unplaced.contains(v) {
            continue;
        }
        let (mut clique, mut candidates) = (vec![v], unplaced.clone());
        candidates.intersect(matrix.words(v));
        while let Some(u) = candidates.first().filter(|_| effort.is_spent()) {
            clique.push(u);
            candidates.intersect(matrix.words(u));
        }
        extend(matrix, &mut clique, candidates.iter().collect(), &mut marks, effort);
        for u in clique {
            unplaced.remove(u);
            clique_of[u as usize] = cliques as u32;
        }
        cliques += 1;
    }
    Partition { clique_of, cliques }
}
