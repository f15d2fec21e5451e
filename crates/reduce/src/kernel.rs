//! What is left of a graph after reductions.

use hypercover_graph::{BitSet, Effort, Graph};

use crate::chunks::Chunks;
use crate::dynamic_graph::DynamicGraph;
use crate::layer::Layer;
use crate::lifting::{Lifting, Reduction};
use crate::rules::{Reducer, Rule, is_crown_affordable};

/// A smaller graph whose minimum covers lift to minimum covers of the input.
pub struct Kernel {
    /// The reduced graph.
    pub graph: Graph,
    /// The way back.
    pub lifting: Lifting,
}

impl Kernel {
    /// Applies `rules` to `input` for as long as the effort lasts.
    pub fn new(input: &Graph, rules: &[Rule], effort: &mut Effort) -> Self {
        Self::after(Vec::new(), input, rules, effort)
    }

    /// The same on all threads: first within `chunks`, then within others that straddle those.
    pub fn in_chunks(input: &Graph, chunks: &Chunks, rules: &[Rule], effort: &mut Effort) -> Self {
        let first = Layer::new(input, chunks, &BitSet::full(input.vertex_count()), rules, effort);
        let second = Layer::new(&first.graph, &first.straddling(), &first.due, rules, effort);
        drop(first.graph);
        let layers = vec![first.reductions, second.reductions];
        // A chain of reductions that crosses half a chunk may run through all of them.
        if second.due.count() > 0 || is_crown_affordable(&second.graph) {
            return Self::after(layers, &second.graph, rules, effort);
        }
        Self { graph: second.graph, lifting: Lifting::new(layers) }
    }

    /// Reduces the graph that `layers` have `left`.
    fn after(
        mut layers: Vec<Vec<Reduction>>,
        left: &Graph,
        rules: &[Rule],
        effort: &mut Effort,
    ) -> Self {
        let mut reducer = Reducer::new(DynamicGraph::new(left), rules);
        let (graph, kept) = reducer.run(effort);
        layers.push(vec![Reduction::new(left, &graph, kept, reducer.graph.undo)]);
        Self { graph, lifting: Lifting::new(layers) }
    }
}
