//! A first partition, by growing one clique after another.

use hypercover_graph::order::ByDegree;
use hypercover_graph::{Effort, Graph, Price, Vertex};

use super::cliques::{NONE, Partition};

/// Links are counted anew when no more than this share of the candidates is left.
pub(super) const RECOUNT_SHARE: f64 = 0.75;
/// Asking for an edge takes as long as reading so many neighbours.
const ASKING_ENTRIES: usize = 20;
/// The work of counting a vertex's links, by the neighbours read.
const COUNT: Price = Price(10, 2);

/// Vertices of low degree choose first. Pairs wait until the larger cliques are taken.
pub(super) fn grow(graph: &Graph, effort: &mut Effort) -> Partition {
    let (mut clique_of, mut cliques) = (vec![NONE; graph.vertex_count()], 0);
    let (sorted, mut clique, mut candidates) = (ByDegree::new(graph), Vec::new(), Vec::new());
    let mut links = vec![NONE; graph.vertex_count()];
    for least_size in [3, 1] {
        for &v in sorted.between(0, usize::MAX) {
            if clique_of[v as usize] != NONE {
                continue;
            }
            clique.clear();
            clique.push(v);
            candidates
                .extend(graph.neighbours(v).iter().filter(|&&u| clique_of[u as usize] == NONE));
            if effort.is_spent() {
                extend_in_haste(graph, &mut clique, &mut candidates);
            } else {
                extend(graph, &mut clique, &mut candidates, &mut links, effort);
            }
            if clique.len() >= least_size || effort.is_spent() {
                clique.iter().for_each(|&u| clique_of[u as usize] = cliques as u32);
                cliques += 1;
            }
        }
    }
    Partition { clique_of, cliques }
}

/// Keeps adding the last candidate.
fn extend_in_haste(graph: &Graph, clique: &mut Vec<Vertex>, candidates: &mut Vec<Vertex>) {
    while let Some(v) = candidates.pop() {
        clique.push(v);
        candidates.retain(|&u| graph.has_edge(v, u));
    }
}

/// Keeps adding the candidate with the most links to the others. `links` is `NONE` for all the
/// rest.
fn extend(
    graph: &Graph,
    clique: &mut Vec<Vertex>,
    candidates: &mut Vec<Vertex>,
    links: &mut [u32],
    effort: &mut Effort,
) {
    let mut count_links = |v: Vertex, among: &[Vertex], links: &[u32]| {
        effort.spend(COUNT.of(graph.degree(v).min(ASKING_ENTRIES * among.len())));
        if graph.degree(v) > ASKING_ENTRIES * among.len() {
            among.iter().filter(|&&u| graph.has_edge(v, u)).count()
        } else {
            graph.neighbours(v).iter().filter(|&&u| links[u as usize] != NONE).count()
        }
    };
    candidates.iter().for_each(|&u| links[u as usize] = 0);
    let mut counted_among = usize::MAX;
    while !candidates.is_empty() {
        // Old counts still rank well until many candidates have gone.
        if candidates.len() as f64 <= RECOUNT_SHARE * counted_among as f64 {
            counted_among = candidates.len();
            for &u in &*candidates {
                links[u as usize] = count_links(u, candidates, links) as u32;
            }
        }
        let best = candidates
            .iter()
            .copied()
            .min_by_key(|&u| (!links[u as usize], graph.degree(u)))
            .unwrap_or(NONE);
        clique.push(best);
        candidates.retain(|&u| {
            let stays = graph.has_edge(best, u);
            links[u as usize] |= if stays { 0 } else { NONE };
            stays
        });
    }
}
