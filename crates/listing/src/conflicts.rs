//! The graph whose independent sets are the solutions.

use std::sync::Arc;

use hypercover_graph::{
    ABSENT, Adjacency, BitMatrix, BitSet, Effort, Graph, Hypergraph, Vertex, Weight, Weights, price,
};
use hypercover_portfolio::Input;

/// From this density of conflicts on, and up to this size in any case, one tree of branch and bound
/// beats reductions on many subgraphs.
const LEAST_DENSITY: f64 = 0.2;
const MOST_SMALL: usize = 128;
/// The cliques of a sparser graph are listed one neighbourhood at a time.
const LEAST_COMPLEMENTED_DENSITY: f64 = 0.1;
/// So many vertices of a matrix are searched as one.
const LEAST_PEELED: usize = 2048;

/// Hears of a set and its weight, and gives the least weight that is of interest from then on.
pub(crate) type Visitor<'v> = dyn FnMut(&[Vertex], Weight, &mut Effort) -> Weight + 'v;

/// The graph whose independent sets are the solutions. Its weights may be zero.
pub enum Conflicts<'a> {
    /// As a matrix.
    Matrix(Arc<BitMatrix>),
    /// As the search had it.
    Given(Input<'a>),
}

/// Whether a graph of this size is for branch and bound.
pub(crate) fn is_dense(vertices: usize, edges: usize) -> bool {
    density(vertices, edges) >= LEAST_DENSITY
}

fn density(vertices: usize, edges: usize) -> f64 {
    2.0 * edges as f64 / (vertices as f64).powi(2)
}

impl<'a> Conflicts<'a> {
    /// `input`, or its matrix if that suits it better.
    pub fn of(input: Input<'a>) -> Self {
        let matrix = match input {
            Input::Graph(graph) if is_dense(graph.vertex_count(), graph.edge_count()) => {
                graph.matrix().clone()
            }
            Input::ComplementOf(graph)
                if density(graph.vertex_count(), graph.edge_count())
                    >= LEAST_COMPLEMENTED_DENSITY =>
            {
                graph.matrix().clone().into_complement()
            }
            _ => return Self::Given(input),
        };
        Self::Matrix(matrix.into())
    }

    pub(crate) fn vertex_count(&self) -> usize {
        match self {
            Self::Matrix(matrix) => matrix.vertex_count(),
            Self::Given(Input::Graph(graph) | Input::ComplementOf(graph)) => graph.vertex_count(),
            Self::Given(Input::Groups(groups)) => groups.vertex_count(),
        }
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    pub(crate) fn weights(&self) -> &Weights {
        match self {
            Self::Matrix(matrix) => matrix.weights(),
            Self::Given(Input::Graph(graph) | Input::ComplementOf(graph)) => graph.weights(),
            Self::Given(Input::Groups(groups)) => groups.weights(),
        }
    }

    /// The matrix, if it is small, or if it is dense and `is_proven` shows that its tree ends.
    pub(crate) fn enumerable(&self, is_proven: bool) -> Option<&Arc<BitMatrix>> {
        let Self::Matrix(matrix) = self else { return None };
        let count = matrix.vertex_count();
        (count <= MOST_SMALL || (is_proven && is_dense(count, matrix.edge_count())))
            .then_some(matrix)
    }

    /// Calls `visit` with each neighbour of `v`, once for every group that they share. Gives the
    /// work.
    #[inline]
    pub(crate) fn scan(&self, v: Vertex, mut visit: impl FnMut(Vertex)) -> usize {
        let mut count = 0;
        let mut visit = |u| {
            count += 1;
            visit(u)
        };
        match self {
            Self::Matrix(matrix) => matrix.for_each_neighbour(v, visit),
            Self::Given(Input::Graph(graph)) => graph.for_each_neighbour(v, visit),
            Self::Given(Input::Groups(groups)) => {
                groups.partners(v).filter(|&u| u != v).for_each(visit)
            }
            Self::Given(Input::ComplementOf(graph)) => {
                let mut friends = graph.neighbours(v).iter().peekable();
                for u in graph.vertices() {
                    if friends.next_if_eq(&&u).is_none() && u != v {
                        visit(u);
                    }
                }
            }
        }
        price::STEP + price::SCAN * count
    }

    /// Adds those of `candidates` that fit to the independent `set`.
    pub(crate) fn fill(&self, set: &mut Vec<Vertex>, candidates: impl Iterator<Item = Vertex>) {
        let mut free = BitSet::full(self.vertex_count());
        let block = |v, free: &mut BitSet| {
            free.remove(v);
            match self {
                Self::Matrix(matrix) => free.subtract(matrix.words(v)),
                Self::Given(_) => drop(self.scan(v, |u| free.remove(u))),
            }
        };
        set.iter().for_each(|&v| block(v, &mut free));
        for v in candidates {
            if free.contains(v) {
                block(v, &mut free);
                set.push(v);
            }
        }
    }

    /// The matrix in which vertex `i` stands for the ascending `members[i]`. `places` is memory that
    /// only this function uses.
    pub(crate) fn matrix_among(&self, members: &[Vertex], places: &mut Vec<Vertex>) -> BitMatrix {
        if let Self::Matrix(matrix) = self {
            let kept = BitSet::with_members(matrix.vertex_count(), members.iter().copied());
            return matrix.restricted(&kept);
        }
        places.resize(self.vertex_count(), ABSENT);
        members.iter().zip(0..).for_each(|(&v, place)| places[v as usize] = place);
        let matrix = BitMatrix::from_rows(members.len(), |index, row| {
            let (v, mut link) = (members[index as usize], |u: Vertex| {
                let place = places[u as usize] as usize;
                if place < members.len() {
                    row[place / 512].0[place % 512 / 64] |= 1 << (place % 64);
                }
            });
            match self {
                Self::Given(Input::Graph(graph) | Input::ComplementOf(graph)) => {
                    if graph.degree(v) > price::STEP * members.len() {
                        members.iter().filter(|&&u| graph.has_edge(v, u)).for_each(|&u| link(u));
                    } else {
                        graph.for_each_neighbour(v, link);
                    }
                }
                _ => drop(self.scan(v, link)),
            }
        });
        members.iter().for_each(|&v| places[v as usize] = ABSENT);
        let matrix = matrix.weighted(self.weights().among(members));
        if matches!(self, Self::Given(Input::ComplementOf(_))) {
            matrix.into_complement()
        } else {
            matrix
        }
    }

    /// The same as lists.
    pub(crate) fn lists_among(&self, members: &[Vertex], effort: &mut Effort) -> Graph {
        let list = |&v: &Vertex| {
            let mut list = Vec::new();
            let add = |u| list.extend(members.binary_search(&u).map(|place| place as Vertex));
            effort.spend(price::VISIT * self.scan(v, add));
            // Groups give a neighbour several times.
            list.sort_unstable();
            list.dedup();
            list
        };
        Graph::from_lists(members.iter().map(list)).weighted(self.weights().among(members))
    }

    /// Calls `solve` with the subgraph on the ascending `members`.
    pub(crate) fn among<R>(&self, members: &[Vertex], solve: impl FnOnce(Input) -> R) -> R {
        let kept = || BitSet::with_members(self.vertex_count(), members.iter().copied());
        let lists = |graph: &Graph| graph.induced_by(&kept()).into();
        match *self {
            Self::Given(input) if members.len() == self.vertex_count() => solve(input),
            // As cliques they need no lists, and are peeled first.
            Self::Matrix(ref matrix) if members.len() > LEAST_PEELED => {
                solve(Input::ComplementOf(&matrix.restricted(&kept()).into_complement().into()))
            }
            Self::Matrix(ref matrix) => solve(Input::Graph(&matrix.induced_by(&kept()).into())),
            Self::Given(Input::Graph(graph)) => solve(Input::Graph(&lists(graph))),
            Self::Given(Input::ComplementOf(graph)) => solve(Input::ComplementOf(&lists(graph))),
            Self::Given(Input::Groups(groups)) => {
                solve(Input::Groups(&Hypergraph::restricted(groups, members)))
            }
        }
    }

    /// `start`, and the vertices that a breadth-first search from it reaches through those for which
    /// `enter` says yes. `enter` must say so only once, and never for `start`.
    pub(crate) fn component(
        &self,
        start: Vertex,
        work: &mut usize,
        mut enter: impl FnMut(Vertex) -> bool,
    ) -> Vec<Vertex> {
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&v) = reached.get(next) {
            *work += self.scan(v, |u| reached.extend(enter(u).then_some(u)));
            next += 1;
        }
        reached
    }

    /// The components of the subgraph on `members`. `marks` is empty before and after.
    pub(crate) fn components(
        &self,
        members: &[Vertex],
        marks: &mut BitSet,
        work: &mut usize,
    ) -> Vec<Vec<Vertex>> {
        if let Self::Matrix(matrix) = self
            && members.len() == matrix.vertex_count()
        {
            return matrix.components();
        }
        members.iter().for_each(|&v| marks.insert(v));
        let mut components = Vec::new();
        for &v in members {
            if marks.take(v) {
                components.push(self.component(v, work, |u| marks.take(u)));
            }
        }
        components
    }
}
