//! Turns each problem into vertex cover, and covers back into its solutions.
//!
//! What a cover leaves out is the independent set or the clique. Vertices whose side is settled
//! beforehand are no part of the graph to cover: those with a self-loop or without a positive
//! weight, those that the constraints name, and those that clash with a vertex that must stay
//! outside.

use std::borrow::Cow;

use hypercover_auto::Input;
use hypercover_graph::{
    BitSet, Constraints, Cost, Cover, Decimal, Graph, Instance, Problem, Vertex, limits,
};

use crate::gauge::Gauge;
use crate::{Algorithm, Error};

/// The graph whose covers stand for the solutions.
pub(crate) struct CoverForm<'a> {
    pub instance: &'a Instance,
    problem: Problem,
    pub constraints: Constraints,
    graph: Cow<'a, Graph>,
    /// Whether it is the complement of `graph` that is to be covered.
    is_complemented: bool,
    /// The input's vertex for each of `graph`, where some are settled.
    kept: Option<Vec<Vertex>>,
    /// Those that are settled only since they weigh nothing. They stay outside where they can.
    weightless: Vec<Vertex>,
    pub gauge: Gauge,
}

impl<'a> CoverForm<'a> {
    pub fn new(
        instance: &'a Instance,
        problem: Problem,
        algorithm: Algorithm,
        constraints: Constraints,
    ) -> Result<Self, Error> {
        constraints.check_feasible(instance, problem).map_err(Error::Input)?;
        let (input, mut open) = (&instance.graph, open_vertices(instance, problem, &constraints));
        let mut weightless = Vec::new();
        for (weight, v) in instance.weights.iter().flatten().zip(0..) {
            if open.contains(v) && !weight.is_positive() {
                open.remove(v);
                weightless.extend(weight.is_zero().then_some(v));
            }
        }
        let kept = (open.count() < open.len()).then(|| Vec::from_iter(open.iter()));
        let (gauge, weights) = Gauge::new(instance, problem, &open, constraints.sides(problem)[1]);
        let mut graph =
            if kept.is_some() { Cow::Owned(input.induced_by(&open)) } else { Cow::Borrowed(input) };
        if !weights.is_unit() {
            graph = Cow::Owned(graph.into_owned().weighted(weights));
        }
        let is_complemented = problem == Problem::Clique && algorithm == Algorithm::Auto;
        if problem == Problem::Clique && !is_complemented {
            graph = Cow::Owned(complement(&graph, algorithm)?);
        }
        Ok(Self { instance, problem, constraints, graph, is_complemented, kept, weightless, gauge })
    }

    /// The graph to cover, unless [`Self::subject`] says that it is its complement.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What is to be covered.
    pub fn subject(&self) -> Input<'_> {
        if self.is_complemented {
            Input::ComplementOf(&self.graph)
        } else {
            Input::Graph(&self.graph)
        }
    }

    pub fn cost(&self, cover: &Cover) -> Cost {
        self.graph.cost(cover)
    }

    /// The cover that a checked solution stands for, whatever it says of the settled vertices.
    pub fn cover(&self, solution: &BitSet) -> Cover {
        let cover =
            if self.problem == Problem::Cover { solution.clone() } else { solution.complement() };
        let Some(kept) = &self.kept else { return cover };
        kept.iter().map(|&v| cover.contains(v)).collect()
    }

    /// The vertices that `cover` stands for, unchecked.
    pub fn chosen(&self, cover: &Cover) -> BitSet {
        let mut outside = cover.complement();
        if let Some(kept) = &self.kept {
            let [_, settled] = self.constraints.sides(self.problem);
            let all = outside.iter().map(|v| kept[v as usize]).chain(settled.iter());
            outside = BitSet::with_members(settled.len(), all);
        }
        let mut count = outside.count();
        for &v in &self.weightless {
            let links = self.instance.graph.neighbours(v).iter().filter(|&&u| outside.contains(u));
            if links.count() == if self.problem == Problem::Clique { count } else { 0 } {
                outside.insert(v);
                count += 1;
            }
        }
        if self.problem == Problem::Cover { outside.complement() } else { outside }
    }

    /// The true weight of those, or without weights their number.
    pub fn value(&self, cover: &Cover) -> Decimal {
        let chosen = self.chosen(cover);
        self.instance.weigh(&chosen).unwrap_or_else(|| chosen.count().into())
    }

    /// The solution that `cover` stands for, checked against the input.
    pub fn solution(&self, cover: &Cover) -> Result<BitSet, Error> {
        if cover.len() != self.graph.vertex_count() {
            return Err(Error::Unsound("it has the wrong number of vertices".into()));
        }
        let chosen = self.chosen(cover);
        self.check(&chosen).map(|()| chosen).map_err(Error::Unsound)
    }

    /// Checks that `chosen` is a solution, and meets the constraints.
    pub fn check(&self, chosen: &BitSet) -> Result<(), String> {
        self.instance.check(self.problem, chosen).map_err(|violation| violation.to_string())?;
        self.constraints.check(self.instance, chosen)
    }
}

/// The vertices that may lie on either side.
fn open_vertices(instance: &Instance, problem: Problem, constraints: &Constraints) -> BitSet {
    let [inside, outside] = constraints.sides(problem);
    let mut open = inside.combine(outside, |a, b| !(a | b));
    for v in outside.iter() {
        let near = instance.graph.neighbours(v).iter().copied();
        match problem {
            Problem::Clique => open.intersect(BitSet::with_members(open.len(), near).words()),
            _ => near.for_each(|u| open.remove(u)),
        }
    }
    if problem != Problem::Clique {
        instance.loops.iter().for_each(|&v| open.remove(v));
    }
    open
}

fn complement(graph: &Graph, algorithm: Algorithm) -> Result<Graph, Error> {
    limits::ensure_complement(graph).map_err(|cause| {
        Error::Refused(format!("{algorithm} looks for cliques in the complement, but {cause}"))
    })?;
    Ok(graph.complement())
}
