//! A first-fit colouring.

use hypercover_graph::Graph;

/// A colour for each vertex.
pub(super) fn colour(graph: &Graph) -> Vec<u32> {
    let mut colours = Vec::with_capacity(graph.vertex_count());
    for v in graph.vertices() {
        colours.push(first_free(graph.neighbours(v), &colours));
    }
    colours
}

/// The first colour that none of those `neighbours` has which have any of `colours` yet.
fn first_free(neighbours: &[u32], colours: &[u32]) -> u32 {
    let mut first = 0;
    loop {
        let bit = |&u: &u32| {
            let colour = colours.get(u as usize).unwrap_or(&u32::MAX);
            1u64.unbounded_shl(colour.wrapping_sub(first))
        };
        let free = neighbours.iter().fold(0, |used, u| used | bit(u)).trailing_ones();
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
