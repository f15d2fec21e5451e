//! A graph as the user gave it, and the check of a solution against it.

use crate::{BitSet, Decimal, Graph, Names, Vertex, keywords};

keywords! {
    /// What to look for.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Problem {
        /// The fewest vertices that touch every edge.
        #[default]
        Cover = "cover",
        /// The most vertices of which no two are adjacent.
        IndependentSet = "independent-set",
        /// The most vertices of which every two are adjacent.
        Clique = "clique",
    }
}

/// A graph with its vertex names, self-loops and weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The edges between distinct vertices.
    pub graph: Graph,
    /// The vertices with a self-loop, ascending.
    pub loops: Vec<Vertex>,
    /// What the vertices are called.
    pub names: Names,
    /// The weight of each vertex, if they count.
    pub weights: Option<Vec<Decimal>>,
}

/// Why a set of vertices is no solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    /// A cover misses an edge.
    #[error("the edge {0} -- {1} is not covered")]
    Uncovered(String, String),
    /// An independent set holds an edge.
    #[error("the edge {0} -- {1} lies inside the set")]
    Inside(String, String),
    /// A clique lacks an edge.
    #[error("there is no edge {0} -- {1}")]
    Apart(String, String),
}

impl From<Graph> for Instance {
    fn from(graph: Graph) -> Self {
        Self { graph, loops: Vec::new(), names: Names::From(1), weights: None }
    }
}

impl Instance {
    /// Builds an instance from edges in which repeats and self-loops may occur.
    pub fn from_edges(vertices: usize, edges: &[(Vertex, Vertex)], names: Names) -> Self {
        let mut loops: Vec<_> = edges.iter().filter(|(u, v)| u == v).map(|&(v, _)| v).collect();
        loops.sort_unstable();
        loops.dedup();
        Self { graph: Graph::from_edges(vertices, edges), loops, names, weights: None }
    }

    /// Each self-loop and each edge once.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.graph.edges().chain(self.loops.iter().map(|&v| (v, v)))
    }

    /// The weight of `chosen`, if there are weights.
    pub fn weigh(&self, chosen: &BitSet) -> Option<Decimal> {
        let weights = self.weights.as_ref()?;
        Some(chosen.iter().map(|v| &weights[v as usize]).sum())
    }

    /// Checks that `chosen` solves `problem`.
    pub fn check(&self, problem: Problem, chosen: &BitSet) -> Result<(), Violation> {
        let (pair, violation): (_, fn(_, _) -> _) = match problem {
            Problem::Cover => (self.edge_within(&chosen.complement()), Violation::Uncovered),
            Problem::IndependentSet => (self.edge_within(chosen), Violation::Inside),
            Problem::Clique => (self.gap_within(chosen), Violation::Apart),
        };
        pair.map_or(Ok(()), |(u, v)| Err(violation(self.names.shown(u), self.names.shown(v))))
    }

    /// Two vertices of `set` that no cover in the form of `problem` can leave out together.
    pub(crate) fn clash_within(&self, problem: Problem, set: &BitSet) -> Option<(Vertex, Vertex)> {
        if problem == Problem::Clique { self.gap_within(set) } else { self.edge_within(set) }
    }

    fn edge_within(&self, set: &BitSet) -> Option<(Vertex, Vertex)> {
        let partner =
            |u| self.graph.neighbours(u).iter().find(|&&v| set.contains(v)).map(|&v| (u, v));
        let looped = || self.loops.iter().find(|&&v| set.contains(v)).map(|&v| (v, v));
        set.iter().find_map(partner).or_else(looped)
    }

    fn gap_within(&self, set: &BitSet) -> Option<(Vertex, Vertex)> {
        let members: Vec<_> = set.iter().collect();
        members.iter().enumerate().find_map(|(index, &u)| {
            members[index + 1..].iter().find(|&&v| !self.graph.has_edge(u, v)).map(|&v| (u, v))
        })
    }
}
