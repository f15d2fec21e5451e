//! Turns each problem into vertex cover, and covers back into its solutions.

use std::borrow::Cow;

use hypercover_auto::Subject;
use hypercover_graph::{BitSet, Cost, Cover, Graph, Instance, Problem, Vertex, limits};

use crate::{Algorithm, Error};

/// The graph whose covers stand for the solutions.
pub(crate) struct CoverForm<'a> {
    instance: &'a Instance,
    problem: Problem,
    graph: Cow<'a, Graph>,
    /// The input's vertex for each of `graph`, where self-loops have taken some away.
    kept: Option<Vec<Vertex>>,
}

impl<'a> CoverForm<'a> {
    pub fn new(
        instance: &'a Instance,
        problem: Problem,
        algorithm: Algorithm,
    ) -> Result<Self, Error> {
        let input = &instance.graph;
        let mut form = Self { instance, problem, graph: Cow::Borrowed(input), kept: None };
        if problem != Problem::Clique && !instance.loops.is_empty() {
            let kept: Vec<_> =
                input.vertices().filter(|v| instance.loops.binary_search(v).is_err()).collect();
            (form.graph, form.kept) = (Cow::Owned(input.induced(&kept)), Some(kept));
        } else if problem == Problem::Clique && algorithm != Algorithm::Auto {
            let vertices = input.vertex_count() as u64;
            let absent = vertices * vertices.saturating_sub(1) / 2 - input.edge_count() as u64;
            let refuse = |cause| {
                Error::Refused(format!(
                    "{algorithm} looks for cliques in the complement, but {cause}"
                ))
            };
            limits::ensure_size(vertices, absent).map_err(refuse)?;
            form.graph = Cow::Owned(input.complement());
        }
        Ok(form)
    }

    /// The graph to cover, unless [`Self::subject`] says that it is its complement.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What is to be covered.
    pub fn subject(&self) -> Subject<'_> {
        match self.graph {
            Cow::Borrowed(graph) if self.problem == Problem::Clique => Subject::ComplementOf(graph),
            _ => Subject::Graph(&self.graph),
        }
    }

    /// The size, in the problem's terms, that a cover of this cost stands for.
    pub fn size(&self, cost: Cost) -> usize {
        let left_out = self.graph.vertex_count().saturating_sub(cost.size());
        if self.problem == Problem::Cover {
            self.instance.graph.vertex_count() - left_out
        } else {
            left_out
        }
    }

    /// The highest cost that is as good as `size`, if any is.
    pub fn cost(&self, size: usize) -> Option<Cost> {
        let left_out = if self.problem == Problem::Cover {
            self.instance.graph.vertex_count().saturating_sub(size)
        } else {
            size
        };
        self.graph.vertex_count().checked_sub(left_out).map(Cost::new)
    }

    /// The cover that a checked solution stands for.
    pub fn cover(&self, solution: &BitSet) -> Cover {
        let cover =
            if self.problem == Problem::Cover { solution.clone() } else { solution.complement() };
        let Some(kept) = &self.kept else { return cover };
        kept.iter().map(|&v| cover.contains(v)).collect()
    }

    /// The solution that `cover` stands for, checked against the input.
    pub fn solution(&self, cover: &Cover) -> Result<Vec<usize>, Error> {
        if cover.len() != self.graph.vertex_count() {
            return Err(Error::Unsound("it has the wrong number of vertices".into()));
        }
        let mut chosen = cover.complement();
        if let Some(kept) = &self.kept {
            chosen = BitSet::with_members(
                self.instance.graph.vertex_count(),
                chosen.iter().map(|v| kept[v as usize]),
            );
        }
        if self.problem == Problem::Cover {
            chosen = chosen.complement();
        }
        self.instance
            .check(self.problem, &chosen)
            .map_err(|violation| Error::Unsound(violation.to_string()))?;
        Ok(chosen.iter().map(|v| v as usize).collect())
    }
}
