//! Reduces the chunks of a graph side by side, and joins what is left of them (after Hespe, Schulz
//! and Strash).
//!
//! A vertex on a boundary may join the cover or gain neighbours in its chunk, which changes nothing
//! for the other chunks. No rule that needs all its neighbours is applied.

use std::ops::Range;

use hypercover_graph::{BitSet, Effort, Graph, Rows, Vertex, Work};
use rayon::prelude::*;

use crate::chunks::{Chunks, boundary, inside};
use crate::dynamic_graph::DynamicGraph;
use crate::lifting::Reduction;
use crate::rules::{Reducer, Rule};

pub(crate) struct Layer {
    pub graph: Graph,
    pub reductions: Vec<Reduction>,
    /// The vertices of `graph` at which a boundary was in the way.
    pub due: BitSet,
}

/// What is left of one chunk.
struct ReducedChunk {
    chunk: Range<Vertex>,
    graph: Graph,
    reduction: Reduction,
    due: BitSet,
    work: Work,
}

impl Layer {
    /// The rules begin at the vertices that are `due`.
    pub fn new(
        input: &Graph,
        chunks: &Chunks,
        due: &BitSet,
        rules: &[Rule],
        effort: &mut Effort,
    ) -> Self {
        let reduce = |chunk: &Range<Vertex>| {
            let (own, mut effort) = (inside(input, chunk), effort.fraction(chunks.0.len()));
            let mut reducer = Reducer::new(DynamicGraph::new(&own), rules);
            let due = due.slice(chunk.start as usize..chunk.end as usize);
            let due = reducer.run_within(boundary(input, chunk), &due, &mut effort);
            let (graph, kept) = reducer.graph.snapshot();
            let due = kept.iter().map(|&v| due.contains(v)).collect();
            let reduction = Reduction::new(&own, &graph, kept, reducer.graph.undo);
            ReducedChunk { chunk: chunk.clone(), graph, reduction, due, work: effort.spent() }
        };
        let reduced_chunks: Vec<_> = chunks.0.par_iter().map(reduce).collect();
        let mut layer = Self {
            graph: join(input, &reduced_chunks),
            reductions: Vec::new(),
            due: BitSet::default(),
        };
        for ReducedChunk { reduction, due, work, .. } in reduced_chunks {
            effort.spend(work as usize);
            layer.due.append(&due);
            layer.reductions.push(reduction);
        }
        layer
    }

    /// Chunks from the middle of each of these to that of the next.
    pub fn straddling(&self) -> Chunks {
        let sizes = self.reductions.iter().map(|reduction| reduction.kept.len());
        let middles =
            sizes.scan(0, |first, size| Some(std::mem::replace(first, *first + size) + size / 2));
        Chunks::cut_at(middles, self.graph.vertex_count())
    }
}

/// The reduced chunks end to end, with the edges of `input` that still run between them.
fn join(input: &Graph, reduced_chunks: &[ReducedChunk]) -> Graph {
    let sizes =
        reduced_chunks.iter().map(|reduced_chunk| reduced_chunk.graph.vertex_count() as Vertex);
    let firsts: Vec<_> =
        sizes.scan(0, |first, size| Some(std::mem::replace(first, *first + size))).collect();
    let renamed = |&v: &Vertex| {
        let index = reduced_chunks.partition_point(|reduced_chunk| reduced_chunk.chunk.end <= v);
        let ReducedChunk { chunk, reduction, .. } = &reduced_chunks[index];
        Some(firsts[index] + reduction.kept.binary_search(&(v - chunk.start)).ok()? as Vertex)
    };
    let rows = |(ReducedChunk { chunk, graph, reduction, .. }, first): (&ReducedChunk, &Vertex)| {
        let mut rows = Rows::default();
        for (v, &name) in graph.vertices().zip(&reduction.kept) {
            let is_new = name as usize >= chunk.len();
            let old = if is_new { &[] } else { input.neighbours(chunk.start + name) };
            let before = old.iter().take_while(|&&u| u < chunk.start);
            let after =
                &old[old.len() - old.iter().rev().take_while(|&&u| u >= chunk.end).count()..];
            let start = rows.neighbours.len();
            rows.neighbours.extend(before.filter_map(renamed));
            rows.neighbours.extend(graph.neighbours(v).iter().map(|u| first + u));
            rows.neighbours.extend(after.iter().filter_map(renamed));
            rows.degrees.push((rows.neighbours.len() - start) as u32);
        }
        rows
    };
    let graph = Graph::join(reduced_chunks.par_iter().zip(&firsts).map(rows).collect());
    if input.weights().is_unit() {
        return graph;
    }
    let weights = reduced_chunks
        .iter()
        .flat_map(|ReducedChunk { graph, .. }| graph.vertices().map(|v| graph.weights().of(v)));
    graph.weighted(weights.collect())
}
