//! A graph as the user gave it, and the check of a solution against it.

use crate::{
    Adjacency, BitSet, Decimal, Edges, Graph, Hypergraph, Names, Vertex, keywords, limits,
};

/// Counting the edges of groups with more pairs would hold up a run.
const MOST_COUNTED_PAIRS: usize = 10_000_000;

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
    /// The edges between distinct vertices. It has none if there are groups.
    pub graph: Edges,
    /// The groups, if those were given in place of edges.
    pub groups: Option<Hypergraph>,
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

impl<G: Into<Edges>> From<G> for Instance {
    fn from(graph: G) -> Self {
        let graph = graph.into();
        Self { graph, groups: None, loops: Vec::new(), names: Names::From(1), weights: None }
    }
}

impl Instance {
    /// Builds an instance from edges in which repeats and self-loops may occur.
    pub fn from_edges(vertices: usize, edges: &[(Vertex, Vertex)], names: Names) -> Self {
        let mut loops: Vec<_> = edges.iter().filter(|(u, v)| u == v).map(|&(v, _)| v).collect();
        loops.sort_unstable();
        loops.dedup();
        Self { loops, names, ..Graph::from_edges(vertices, edges).into() }
    }

    /// Builds an instance from groups.
    pub fn from_groups(groups: Hypergraph, names: Names) -> Self {
        let graph = Graph::from_edges(groups.vertex_count(), &[]);
        Self { groups: Some(groups), names, ..graph.into() }
    }

    /// The graph with the edges of any groups written out, unless those do not fit.
    pub fn expanded(&self) -> Result<Edges, String> {
        let Some(groups) = &self.groups else { return Ok(self.graph.clone()) };
        let fits = |edges: usize| limits::ensure_size(groups.vertex_count() as u64, edges as u64);
        let pairs = groups.pair_count();
        // Groups that overlap have far fewer edges than pairs.
        let is_worth_counting = pairs as u64 <= limits::EDGES;
        fits(pairs).or_else(|cause| {
            if is_worth_counting { fits(groups.edge_count()) } else { Err(cause) }
        })?;
        Ok(groups.expanded().into())
    }

    /// The number of edges and self-loops.
    pub fn edge_count(&self) -> usize {
        self.groups.as_ref().map_or(self.graph.edge_count(), Adjacency::edge_count)
            + self.loops.len()
    }

    /// Whether that takes no time to speak of.
    pub fn are_edges_counted(&self) -> bool {
        self.groups.as_ref().is_none_or(|groups| groups.pair_count() <= MOST_COUNTED_PAIRS)
    }

    /// Each self-loop and each edge once, but for those of groups.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.graph.edges().chain(self.loops.iter().map(|&v| (v, v)))
    }

    /// The weight of `chosen`, if there are weights.
    pub fn weigh(&self, chosen: &BitSet) -> Option<Decimal> {
        let weights = self.weights.as_ref()?;
        Some(chosen.iter().map(|v| &weights[v as usize]).sum())
    }

    /// The same, or without weights its size.
    pub fn value(&self, chosen: &BitSet) -> Decimal {
        self.weigh(chosen).unwrap_or_else(|| chosen.count().into())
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
        let inner = set.iter().find(|&u| self.graph.touches(u, set));
        let edge = inner.map(|u| (u, self.graph.neighbours_where(u, |v| set.contains(v))[0]));
        let looped = || self.loops.iter().find(|&&v| set.contains(v)).map(|&v| (v, v));
        let grouped = || self.groups.as_ref()?.clash_within(set);
        edge.or_else(grouped).or_else(looped)
    }

    fn gap_within(&self, set: &BitSet) -> Option<(Vertex, Vertex)> {
        match &self.groups {
            Some(groups) => gap_within(groups, set),
            None => gap_within(&self.graph, set),
        }
    }
}

fn gap_within(graph: &impl Adjacency, set: &BitSet) -> Option<(Vertex, Vertex)> {
    let count = set.count();
    let u = set.iter().find(|&u| graph.links(u, set) + 1 < count)?;
    set.iter().find(|&v| v != u && !graph.has_edge(u, v)).map(|v| (u, v))
}
