//! The decoder with adjacency lists and a linear scan: the oracle of tests, the baseline of
//! benchmarks.

use hypercover_graph::{Cover, Graph, Vertex};

use crate::Chromosome;

/// The cover that `chromosome` stands for.
pub fn decode(graph: &Graph, chromosome: &Chromosome) -> Cover {
    let mut degrees: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    let mut cover = Cover::new(graph.vertex_count());
    let mut take = |v: Vertex, degrees: &mut [u32]| {
        cover.insert(v);
        degrees[v as usize] = 0;
        for &u in graph.neighbours(v) {
            degrees[u as usize] = degrees[u as usize].saturating_sub(1);
        }
    };
    let mut position = 0;
    while let Some(v) =
        graph.vertices().filter(|&v| degrees[v as usize] > 0).min_by_key(|&v| degrees[v as usize])
    {
        let is_heavier =
            |&u: &Vertex| degrees[u as usize] > 0 && graph.weights().of(u) > graph.weights().of(v);
        let is_decision = degrees[v as usize] > 1 || graph.neighbours(v).iter().any(is_heavier);
        if is_decision && chromosome.contains(position) {
            take(v, &mut degrees);
        } else {
            for &u in graph.neighbours(v) {
                if degrees[u as usize] > 0 {
                    take(u, &mut degrees);
                }
            }
        }
        position += u32::from(is_decision);
    }
    cover
}
