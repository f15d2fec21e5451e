//! Grows one clique greedily. Partitions and groups are both made of such cliques.

use std::cmp::Reverse;

use hypercover_graph::simd::Isa;
use hypercover_graph::{Adjacency, BitSet, Effort, Vertex, price, with_simd};

/// Old counts of links still rank well until only this share of the candidates is left.
const RECOUNT_SHARE: f64 = 0.7;

/// Makes `clique` maximal with ascending `candidates` that are adjacent to all of it. Those with
/// the most links to the others join first. `marks` is empty before and after.
pub(crate) fn extend(
    graph: &impl Adjacency,
    clique: &mut Vec<Vertex>,
    mut candidates: Vec<Vertex>,
    marks: &mut BitSet,
    effort: &mut Effort,
) {
    let mut ranked = Vec::new();
    while !candidates.is_empty() {
        let count = candidates.len();
        candidates.iter().for_each(|&v| marks.insert(v));
        with_simd!(Isa::selected(), |_simd| for &v in &candidates {
            // The list of a hub is longer than asking each candidate.
            let links = match graph.scan_work(v) > price::STEP * count {
                true => candidates.iter().filter(|&&u| graph.has_edge(v, u)).count(),
                false => graph.links(v, marks),
            };
            ranked.push((links, v));
            effort.spend(price::VISIT + graph.scan_work(v).min(price::STEP * count));
        });
        candidates.iter().for_each(|&v| marks.remove(v));
        ranked.sort_unstable_by_key(|&(links, v)| (Reverse(links), graph.degree(v), v));
        for (links, v) in ranked.drain(..) {
            let Ok(index) = candidates.binary_search(&v) else { continue };
            clique.push(candidates.remove(index));
            if links + 1 < count {
                effort.spend(price::LOOKUP * candidates.len());
                graph.keep_neighbours(v, &mut candidates);
                if candidates.len() as f64 <= RECOUNT_SHARE * count as f64 {
                    break;
                }
            }
        }
    }
}
