//! Reduces the slabs of a graph side by side, and joins what is left of them (after Hespe, Schulz
//! and Strash).
//!
//! A vertex on a rim may join the cover or gain neighbours in its slab, which changes nothing for
//! the other slabs. No rule that needs all its neighbours is applied.

use std::ops::Range;

use hypercover_graph::{BitSet, Effort, Graph, Rows, Vertex, Work};
use rayon::prelude::*;

use crate::lifting::Reduction;
use crate::rules::{Reducer, Rule};
use crate::shrinking::Shrinking;
use crate::slabs::{Slabs, inside, rim};

pub(crate) struct Layer {
    pub graph: Graph,
    pub reductions: Vec<Reduction>,
    /// The vertices of `graph` at which a rim was in the way.
    pub due: BitSet,
}

/// What is left of one slab.
struct Remnant {
    slab: Range<Vertex>,
    graph: Graph,
    reduction: Reduction,
    due: BitSet,
    work: Work,
}

impl Layer {
    /// The rules begin at the vertices that are `due`.
    pub fn new(
        input: &Graph,
        slabs: &Slabs,
        due: &BitSet,
        rules: &[Rule],
        effort: &mut Effort,
    ) -> Self {
        let reduce = |slab: &Range<Vertex>| {
            let (own, mut effort) = (inside(input, slab), effort.fraction(slabs.0.len()));
            let mut reducer = Reducer::new(Shrinking::new(&own), rules);
            let due = due.slice(slab.start as usize..slab.end as usize);
            let due = reducer.run_within(rim(input, slab), &due, &mut effort);
            let (graph, kept) = reducer.graph.snapshot();
            let due = kept.iter().map(|&v| due.contains(v)).collect();
            let reduction = Reduction::new(&own, &graph, kept, reducer.graph.undo);
            Remnant { slab: slab.clone(), graph, reduction, due, work: effort.spent() }
        };
        let remnants: Vec<_> = slabs.0.par_iter().map(reduce).collect();
        let mut layer =
            Self { graph: join(input, &remnants), reductions: Vec::new(), due: BitSet::default() };
        for Remnant { reduction, due, work, .. } in remnants {
            effort.spend(work as usize);
            layer.due.append(&due);
            layer.reductions.push(reduction);
        }
        layer
    }

    /// Slabs from the middle of each of these to that of the next.
    pub fn straddling(&self) -> Slabs {
        let sizes = self.reductions.iter().map(|reduction| reduction.kept.len());
        let middles =
            sizes.scan(0, |first, size| Some(std::mem::replace(first, *first + size) + size / 2));
        Slabs::cut_at(middles, self.graph.vertex_count())
    }
}

/// The remnants end to end, with the edges of `input` that still run between them.
fn join(input: &Graph, remnants: &[Remnant]) -> Graph {
    let sizes = remnants.iter().map(|remnant| remnant.graph.vertex_count() as Vertex);
    let firsts: Vec<_> =
        sizes.scan(0, |first, size| Some(std::mem::replace(first, *first + size))).collect();
    let renamed = |&v: &Vertex| {
        let index = remnants.partition_point(|remnant| remnant.slab.end <= v);
        let Remnant { slab, reduction, .. } = &remnants[index];
        Some(firsts[index] + reduction.kept.binary_search(&(v - slab.start)).ok()? as Vertex)
    };
    let rows = |(Remnant { slab, graph, reduction, .. }, first): (&Remnant, &Vertex)| {
        let mut rows = Rows::default();
        for (v, &name) in graph.vertices().zip(&reduction.kept) {
            let is_new = name as usize >= slab.len();
            let old = if is_new { &[] } else { input.neighbours(slab.start + name) };
            let before = old.iter().take_while(|&&u| u < slab.start);
            let after =
                &old[old.len() - old.iter().rev().take_while(|&&u| u >= slab.end).count()..];
            let start = rows.neighbours.len();
            rows.neighbours.extend(before.filter_map(renamed));
            rows.neighbours.extend(graph.neighbours(v).iter().map(|u| first + u));
            rows.neighbours.extend(after.iter().filter_map(renamed));
            rows.degrees.push((rows.neighbours.len() - start) as u32);
        }
        rows
    };
    let graph = Graph::join(remnants.par_iter().zip(&firsts).map(rows).collect());
    if input.weights().is_unit() {
        return graph;
    }
    let weights = remnants
        .iter()
        .flat_map(|Remnant { graph, .. }| graph.vertices().map(|v| graph.weights().of(v)));
    graph.weighted(weights.collect())
}
