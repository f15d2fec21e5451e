//! What is left of a graph after reductions, and the way back.

use hypercover_graph::{Cost, Cover, Effort, Graph, Vertex, Weight};

use crate::rules::{Reducer, Rule};
use crate::shrinking::Shrinking;
use crate::undo::Undo;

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
        let mut reducer = Reducer::new(Shrinking::new(input), rules);
        let (graph, kept) = reducer.run(effort);
        let undo = reducer.graph.undo;
        let offset = Cost::weighing(input.total_weight() - undo.saved - graph.total_weight());
        let lifting = Lifting { vertices: input.vertex_count(), kept, undo, offset };
        Self { graph, lifting }
    }
}

/// Translates covers between a kernel and its input.
pub struct Lifting {
    vertices: usize,
    /// For each vertex of the kernel, the input's or one that a rule has made.
    kept: Vec<Vertex>,
    undo: Undo,
    offset: Cost,
}

impl Lifting {
    /// For a graph that is its own kernel.
    pub fn identity(vertices: usize) -> Self {
        Self {
            vertices,
            kept: (0..vertices as Vertex).collect(),
            undo: Undo::new(vertices),
            offset: Cost::ZERO,
        }
    }

    /// The number of vertices in the kernel.
    pub fn kernel_size(&self) -> usize {
        self.kept.len()
    }

    /// What lifting adds to the cost of any cover.
    pub fn offset(&self) -> Cost {
        self.offset
    }

    /// What lifting adds to the weight that any cover leaves out.
    pub fn saved(&self) -> Weight {
        self.undo.saved
    }

    /// The cover of the input that a cover of the kernel stands for.
    pub fn lift(&self, cover: &Cover) -> Cover {
        let mut outside =
            self.undo.replay(cover.complement().iter().map(|v| self.kept[v as usize]));
        outside.resize(self.vertices);
        outside.complement()
    }

    /// A cover of the kernel that resembles a cover of the input. It undoes [`Self::lift`]; other
    /// covers may lose a little, which a local search regains.
    pub fn project(&self, cover: &Cover) -> Cover {
        let mut outside = cover.complement();
        self.undo.forward(&mut outside);
        self.kept.iter().map(|&v| !outside.contains(v)).collect()
    }
}
