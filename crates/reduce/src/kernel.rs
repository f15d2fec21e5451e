//! What is left of a graph after reductions, and the way back.

use hypercover_graph::{BitSet, Cost, Cover, Effort, Graph, Vertex};

use crate::rules::Reducer;
use crate::shrinking::Shrinking;
use crate::undo::Undo;
use crate::{ComponentSolver, Rule};

/// A smaller graph whose minimum covers lift to minimum covers of the input.
pub struct Kernel {
    graph: Graph,
    /// For each kernel vertex, its number while the rules ran.
    kept: Vec<Vertex>,
    /// For each such number, the input's.
    order: Vec<Vertex>,
    undo: Undo,
}

impl Kernel {
    /// Applies `rules` to `input` for as long as the effort lasts.
    pub fn new(input: &Graph, rules: &[Rule], effort: &mut Effort) -> Self {
        Self::solving(input, rules, |_, _, _| None, effort)
    }

    /// The same, with a solver for [`Rule::Component`].
    pub fn solving(
        input: &Graph,
        rules: &[Rule],
        solver: ComponentSolver,
        effort: &mut Effort,
    ) -> Self {
        let mut reducer = Reducer::new(Shrinking::new(input), rules, solver);
        let (graph, kept) = reducer.run(effort);
        Self { graph, kept, order: input.vertices().collect(), undo: reducer.graph.undo }
    }

    /// Makes this the kernel of the graph in which the input's vertex `v` is `order[v]`.
    #[must_use]
    pub fn renumbered(self, order: Vec<Vertex>) -> Self {
        Self { order, ..self }
    }

    /// The reduced graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What lifting adds to the cost of any cover.
    pub fn offset(&self) -> Cost {
        Cost::new(self.order.len() - self.kept.len() - self.undo.saved)
    }

    /// The cover of the input that a cover of the kernel stands for.
    pub fn lift(&self, cover: &Cover) -> Cover {
        let outside = self.undo.replay(cover.complement().iter().map(|v| self.kept[v as usize]));
        BitSet::with_members(self.order.len(), outside.iter().map(|v| self.order[v as usize]))
            .complement()
    }

    /// A cover of the kernel that resembles a cover of the input. It undoes [`Self::lift`]; other
    /// covers may lose a little, which a local search regains.
    pub fn project(&self, cover: &Cover) -> Cover {
        let mut outside: BitSet = self.order.iter().map(|&v| !cover.contains(v)).collect();
        self.undo.forward(&mut outside);
        self.kept.iter().map(|&v| !outside.contains(v)).collect()
    }
}
