//! Ranges of vertex numbers that few edges leave, so that threads can work on them apart.

use std::ops::Range;

use hypercover_graph::{BitSet, Graph, Vertex};
use rayon::prelude::*;

const LEAST_SIZE: usize = 1 << 15;
/// Fewer chunks are not worth their copies, and neither are chunks with more of their vertices on a
/// boundary.
const LEAST_COUNT: usize = 8;
const MOST_BOUNDARY: f64 = 0.1;

/// Consecutive ranges that hold all vertices. They do not depend on the number of threads.
pub struct Chunks(pub(crate) Vec<Range<Vertex>>);

impl Chunks {
    /// Those of a large graph in which neighbours are numbered close together.
    pub fn of(graph: &Graph) -> Option<Self> {
        let count = graph.vertex_count();
        let sizes = std::iter::successors(Some(LEAST_SIZE), |size| Some(size + size / 2));
        let mut choices = sizes
            .take_while(|size| LEAST_COUNT * size <= count)
            .map(|size| Self::even(count, size));
        choices.find(|chunks| {
            let boundaries = chunks.0.par_iter().map(|chunk| boundary(graph, chunk).count());
            boundaries.sum::<usize>() as f64 <= MOST_BOUNDARY * count as f64
        })
    }

    /// Chunks of this `size`.
    pub fn even(vertices: usize, size: usize) -> Self {
        Self::cut_at((0..vertices).step_by(size).skip(1), vertices)
    }

    pub(crate) fn cut_at(cuts: impl Iterator<Item = usize>, vertices: usize) -> Self {
        let mut start = 0;
        Self(
            cuts.chain([vertices])
                .map(|end| std::mem::replace(&mut start, end as Vertex)..end as Vertex)
                .collect(),
        )
    }
}

/// The vertices of `chunk`, numbered from its start, that have a neighbour beyond it.
pub(crate) fn boundary(graph: &Graph, chunk: &Range<Vertex>) -> BitSet {
    let is_beyond = |end: Option<&Vertex>| end.is_some_and(|end| !chunk.contains(end));
    chunk
        .clone()
        .map(|v| graph.neighbours(v))
        .map(|list| is_beyond(list.first()) || is_beyond(list.last()))
        .collect()
}

/// The subgraph on `chunk`.
pub(crate) fn inside(graph: &Graph, chunk: &Range<Vertex>) -> Graph {
    let (mut starts, mut neighbours) = (vec![0], Vec::new());
    for v in chunk.clone() {
        neighbours.extend(
            graph.neighbours(v).iter().filter(|u| chunk.contains(u)).map(|u| u - chunk.start),
        );
        starts.push(neighbours.len() as u32);
    }
    Graph::from_rows(starts, neighbours)
        .weighted(graph.weights().among(&Vec::from_iter(chunk.clone())))
}
