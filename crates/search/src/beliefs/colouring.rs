//! A first-fit colouring that threads share, and that comes out the same on any number of them.

use hypercover_graph::{Graph, Vertex, mix};
use rayon::prelude::*;

const NONE: u32 = u32::MAX;
/// Vertices come in waves, so that most have no neighbour in their own.
const WAVES_PER_DEGREE: usize = 2;
const LEAST_TASK: usize = 1024;

/// A colour for each vertex. Of two neighbours that wait together, one lets the other choose first
/// (after Jones and Plassmann).
pub(super) fn colour(graph: &Graph) -> Vec<u32> {
    let mean_degree = 2 * graph.edge_count() / graph.vertex_count().max(1);
    let waves = (WAVES_PER_DEGREE * mean_degree).next_power_of_two();
    let (mut colours, mut waiting) = (vec![NONE; graph.vertex_count()], Vec::new());
    for wave in 0.. {
        if wave < waves {
            waiting.extend(graph.vertices().skip(wave).step_by(waves));
        } else if waiting.is_empty() {
            break;
        }
        let rank = |v: Vertex| mix(0, v.into());
        let is_waiting =
            |v: Vertex| v as usize & (waves - 1) <= wave && colours[v as usize] == NONE;
        let choose = |&v: &Vertex| {
            let must_wait = graph.neighbours(v).iter().any(|&u| is_waiting(u) && rank(u) < rank(v));
            if must_wait { NONE } else { first_free(graph, v, &colours) }
        };
        let choices: Vec<_> = waiting.par_iter().with_min_len(LEAST_TASK).map(choose).collect();
        waiting.iter().zip(choices).for_each(|(&v, choice)| colours[v as usize] = choice);
        waiting.retain(|&v| colours[v as usize] == NONE);
    }
    colours
}

fn first_free(graph: &Graph, v: Vertex, colours: &[u32]) -> u32 {
    let mut first = 0;
    loop {
        let bit = |&u: &Vertex| 1u64.unbounded_shl(colours[u as usize].wrapping_sub(first));
        let free = graph.neighbours(v).iter().fold(0, |used, u| used | bit(u)).trailing_ones();
        first += free;
        if free < u64::BITS {
            return first;
        }
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::{Rng, generate};
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn neighbours_differ_in_colour() {
        for (vertices, edges) in [(1, 0), (5000, 4000), (5000, 40_000), (150, 11_000)] {
            let graph = generate::gnm(vertices, edges, &mut Rng::seed_from_u64(1)).unwrap();
            let colours = colour(&graph);
            assert!(graph.vertices().all(|v| colours[v as usize] as usize <= graph.degree(v)));
            assert!(graph.edges().all(|(u, v)| colours[u as usize] != colours[v as usize]));
        }
    }
}
