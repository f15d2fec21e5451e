//! Turns each problem into vertex cover, and covers back into its solutions.
//!
//! What a cover leaves out is the independent set or the clique. Vertices whose side is settled
//! beforehand are no part of the graph to cover: those with a self-loop or without a positive
//! weight, those that the constraints name, and those that clash with a vertex that must stay
//! outside.

use std::sync::OnceLock;

use hypercover_graph::{
    Adjacency, BitMatrix, BitSet, Constraints, Cost, Cover, Decimal, Edges, Graph, Hypergraph,
    Instance, Problem, Vertex, Weights, limits,
};
use hypercover_portfolio::Input;

use crate::valuation::Valuation;
use crate::{Algorithm, Error};

/// The graph whose covers stand for the solutions.
pub(crate) struct CoverForm<'a> {
    pub instance: &'a Instance,
    pub problem: Problem,
    pub constraints: Constraints,
    /// The input's edges, or else its groups.
    edges: Edges,
    groups: Option<&'a Hypergraph>,
    /// The input's vertices that are not settled, and their list unless they are all.
    open: BitSet,
    kept: Option<Vec<Vertex>>,
    /// Those that are settled only since they weigh nothing. They stay outside where they can.
    weightless: Vec<Vertex>,
    weights: Weights,
    /// A call that the first try ends has no need of it.
    subgraph: OnceLock<Subgraph>,
    pub valuation: Valuation,
}

/// The open vertices with their weights.
struct Subgraph {
    edges: Edges,
    groups: Option<Hypergraph>,
    /// Whether it is the complement of the edges that is to be covered.
    is_complemented: bool,
}

impl<'a> CoverForm<'a> {
    pub fn new(
        graph: &'a crate::Graph,
        problem: Problem,
        algorithm: Algorithm,
        constraints: Constraints,
    ) -> Result<Self, Error> {
        let instance = &graph.instance;
        constraints.check_feasible(instance, problem).map_err(Error::Input)?;
        let takes_groups = algorithm == Algorithm::Auto && problem != Problem::Clique;
        let groups = instance.groups.as_ref().filter(|_| takes_groups);
        let edges = match groups {
            Some(_) => instance.graph.clone(),
            None => instance.expanded().map_err(|cause| {
                Error::Refused(format!(
                    "{problem} by {algorithm} needs the groups' edges, but {cause}"
                ))
            })?,
        };
        let input = Input::of(&edges, groups, problem == Problem::Clique);
        let mut open = open_vertices(input, &instance.loops, constraints.sides(problem));
        let mut weightless = Vec::new();
        for (weight, v) in instance.weights.iter().flatten().zip(0..) {
            if open.contains(v) && !weight.is_positive() {
                open.remove(v);
                weightless.extend(weight.is_zero().then_some(v));
            }
        }
        let kept = (open.count() < open.len()).then(|| Vec::from_iter(open.iter()));
        let (valuation, weights) = Valuation::new(
            instance,
            || graph.most_left_out(input),
            problem,
            &open,
            constraints.sides(problem)[1],
        );
        let subgraph = OnceLock::new();
        let mut form = Self {
            instance,
            problem,
            constraints,
            edges,
            groups,
            open,
            kept,
            weightless,
            weights,
            subgraph,
            valuation,
        };
        if problem == Problem::Clique && algorithm != Algorithm::Auto {
            let edges = complement(form.graph(), algorithm)?.into();
            form.subgraph = Subgraph { edges, groups: None, is_complemented: false }.into();
        }
        Ok(form)
    }

    /// The same with the vertices that weigh nothing open too, and with no complement written out.
    pub fn for_listing(&self) -> CoverForm<'_> {
        let mut form = CoverForm {
            constraints: self.constraints.clone(),
            edges: self.edges.clone(),
            open: self.open.clone(),
            kept: self.kept.clone(),
            weightless: Vec::new(),
            weights: self.weights.clone(),
            subgraph: OnceLock::new(),
            valuation: self.valuation.clone(),
            ..*self
        };
        if !self.weightless.is_empty() {
            self.weightless.iter().for_each(|&v| form.open.insert(v));
            let mut heavy = self.open.iter().zip(0..).peekable();
            let weight =
                |v| heavy.next_if(|&(u, _)| u == v).map_or(0, |(_, it)| self.weights.of(it));
            form.weights = form.open.iter().map(weight).collect();
            form.kept = Some(form.open_vertices()).filter(|kept| kept.len() < form.open.len());
        }
        form
    }

    fn subgraph(&self) -> &Subgraph {
        self.subgraph.get_or_init(|| {
            let restricted = |all: &Hypergraph| {
                self.kept.as_ref().map_or(all.clone(), |kept| all.restricted(kept))
            };
            Subgraph {
                edges: self.edges.restricted(&self.open, self.weights.clone()),
                groups: self.groups.map(|all| restricted(all).weighted(self.weights.clone())),
                is_complemented: self.problem == Problem::Clique,
            }
        })
    }

    /// The graph to cover, unless [`Self::subject`] says otherwise.
    pub fn graph(&self) -> &Graph {
        &self.subgraph().edges
    }

    /// What is to be covered.
    pub fn subject(&self) -> Input<'_> {
        let Subgraph { edges, groups, is_complemented } = self.subgraph();
        Input::of(edges, groups.as_ref(), *is_complemented)
    }

    /// The same before any vertex is settled or weighed.
    pub fn whole(&self) -> Input<'_> {
        Input::of(&self.edges, self.groups, self.problem == Problem::Clique)
    }

    /// The subject as a matrix, from that of the `whole` input.
    pub fn matrix(&self, whole: &BitMatrix) -> BitMatrix {
        let open = whole.restricted(&self.open).weighted(self.weights.clone());
        if self.problem == Problem::Clique { open.into_complement() } else { open }
    }

    /// The number of vertices to cover.
    pub fn vertex_count(&self) -> usize {
        self.kept.as_ref().map_or(self.open.len(), Vec::len)
    }

    /// Their whole weights.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The input's vertex for each of them.
    pub fn open_vertices(&self) -> Vec<Vertex> {
        self.open.iter().collect()
    }

    pub fn cost(&self, cover: &Cover) -> Cost {
        self.weights.cost(cover)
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
        self.add_weightless(&mut outside);
        if self.problem == Problem::Cover { outside.complement() } else { outside }
    }

    fn add_weightless(&self, outside: &mut BitSet) {
        let weightless = self.weightless.iter().copied();
        let graph = &self.instance.graph;
        match (&self.instance.groups, self.problem) {
            _ if self.weightless.is_empty() => {}
            (Some(groups), Problem::Clique) => groups.grow_clique(outside, weightless),
            (None, Problem::Clique) => graph.grow_clique(outside, weightless),
            (Some(groups), _) => {
                *outside = groups.first_fit(outside.iter().chain(weightless)).complement()
            }
            (None, _) => weightless.for_each(|v| outside.set(v, !graph.touches(v, outside))),
        }
    }

    /// The true weight of those, or without weights their number.
    pub fn value(&self, cover: &Cover) -> Decimal {
        self.instance.value(&self.chosen(cover))
    }

    /// The solution that `cover` stands for, checked against the input.
    pub fn solution(&self, cover: &Cover) -> Result<BitSet, Error> {
        if cover.len() != self.vertex_count() {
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

/// The vertices that may lie on either side of a cover of `input`.
fn open_vertices(input: Input, loops: &[Vertex], [inside, outside]: [&BitSet; 2]) -> BitSet {
    let mut open = inside.combine(outside, |a, b| !(a | b));
    match input {
        Input::ComplementOf(graph) => {
            for v in outside.iter() {
                let mut near = BitSet::new(open.len());
                graph.mark_neighbours(v, &mut near);
                open.intersect(near.words());
            }
            return open;
        }
        Input::Graph(graph) => {
            outside.iter().for_each(|v| graph.for_each_neighbour(v, |u| open.remove(u)));
        }
        Input::Groups(groups) => open.subtract(groups.blocked_by(outside).words()),
    }
    loops.iter().for_each(|&v| open.remove(v));
    open
}

fn complement(graph: &Graph, algorithm: Algorithm) -> Result<Graph, Error> {
    limits::ensure_complement(graph).map_err(|cause| {
        Error::Refused(format!("{algorithm} looks for cliques in the complement, but {cause}"))
    })?;
    Ok(graph.complement())
}
