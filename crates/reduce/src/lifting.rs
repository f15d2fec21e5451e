//! The way between a kernel and the graph that it came from.

use hypercover_graph::{Cost, Cover, Graph, Vertex, Weight};
use serde::{Deserialize, Serialize};

use crate::undo::Undo;

/// Translates covers between a kernel and its input.
#[derive(Serialize, Deserialize)]
pub struct Lifting {
    /// From the input on, the reductions of consecutive chunks, each list on what the one before
    /// left.
    layers: Vec<Vec<Reduction>>,
}

/// What one reducer did to its graph.
#[derive(Serialize, Deserialize)]
pub(crate) struct Reduction {
    vertices: usize,
    /// For each vertex that it left, the graph's or one that a rule has made.
    pub kept: Vec<Vertex>,
    undo: Undo,
    offset: Cost,
}

impl Lifting {
    /// For a graph that is its own kernel.
    pub fn identity(vertices: usize) -> Self {
        let (kept, undo) = ((0..vertices as Vertex).collect(), Undo::new(vertices));
        Self::new(vec![vec![Reduction { vertices, kept, undo, offset: Cost::ZERO }]])
    }

    pub(crate) fn new(layers: Vec<Vec<Reduction>>) -> Self {
        Self { layers }
    }

    /// The number of vertices in the kernel.
    pub fn kernel_size(&self) -> usize {
        self.layers.last().into_iter().flatten().map(|chunk| chunk.kept.len()).sum()
    }

    /// What lifting adds to the cost of any cover.
    pub fn offset(&self) -> Cost {
        self.layers.iter().flatten().fold(Cost::ZERO, |sum, chunk| sum + chunk.offset)
    }

    /// What lifting adds to the weight that any cover leaves out.
    pub fn saved(&self) -> Weight {
        self.layers.iter().flatten().map(|chunk| chunk.undo.saved).sum()
    }

    /// The cover of the input that a cover of the kernel stands for.
    pub fn lift(&self, cover: &Cover) -> Cover {
        self.layers.iter().rev().fold(cover.clone(), |cover, layer| {
            chunk_by_chunk(layer, &cover, |chunk| chunk.kept.len(), Reduction::lift)
        })
    }

    /// A cover of the kernel that resembles a cover of the input. It undoes [`Self::lift`]; other
    /// covers may lose a little, which a local search regains.
    pub fn project(&self, cover: &Cover) -> Cover {
        self.layers.iter().fold(cover.clone(), |cover, layer| {
            chunk_by_chunk(layer, &cover, |chunk| chunk.vertices, Reduction::project)
        })
    }
}

/// Cuts `cover` into pieces of each chunk's `size`, and joins what `translate` makes of them.
fn chunk_by_chunk(
    layer: &[Reduction],
    cover: &Cover,
    size: impl Fn(&Reduction) -> usize,
    translate: impl Fn(&Reduction, &Cover) -> Cover,
) -> Cover {
    let (mut first, mut joined) = (0, Cover::default());
    for chunk in layer {
        joined.append(&translate(chunk, &cover.slice(first..first + size(chunk))));
        first += size(chunk);
    }
    joined
}

impl Reduction {
    pub fn new(input: &Graph, kernel: &Graph, kept: Vec<Vertex>, undo: Undo) -> Self {
        let offset = Cost::weighing(input.total_weight() - undo.saved - kernel.total_weight());
        Self { vertices: input.vertex_count(), kept, undo, offset }
    }

    fn lift(&self, cover: &Cover) -> Cover {
        let mut outside =
            self.undo.replay(cover.complement().iter().map(|v| self.kept[v as usize]));
        outside.resize(self.vertices);
        outside.complement()
    }

    fn project(&self, cover: &Cover) -> Cover {
        let mut outside = cover.complement();
        self.undo.forward(&mut outside);
        self.kept.iter().map(|&v| !outside.contains(v)).collect()
    }
}
