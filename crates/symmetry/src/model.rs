//! A problem in the form that its parent had.

use hypercover_graph::{
    Adjacency, BitMatrix, Edges, Effort, Graph, Hypergraph, Vertex, Weights, price,
};

use crate::hash::{sum, term};

/// Groups or edges. Weights that are all the same are left out, since searches are quicker so.
#[derive(Clone)]
#[allow(missing_docs)]
pub enum Model {
    Groups(Hypergraph),
    Edges(Edges),
}

/// Evaluates an expression on the groups or the edges of a [`Model`].
#[macro_export]
macro_rules! with_model {
    ($model:expr, |$graph:ident| $result:expr) => {
        match $model {
            $crate::Model::Groups($graph) => $result,
            $crate::Model::Edges(edges) => {
                let $graph = edges.lists();
                $result
            }
        }
    };
}

fn unless_equal(weights: Weights) -> Weights {
    let are_equal = weights.stored().windows(2).all(|pair| pair[0] == pair[1]);
    if are_equal { Weights::default() } else { weights }
}

impl Model {
    pub(crate) fn of_groups(groups: Hypergraph, weights: Weights) -> Self {
        Self::Groups(groups.weighted(unless_equal(weights)))
    }

    pub(crate) fn of_edges(graph: Graph, weights: Weights) -> Self {
        Self::Edges(graph.weighted(unless_equal(weights)).into())
    }

    /// The weights of its vertices.
    pub fn weights(&self) -> &Weights {
        with_model!(self, |graph| graph.weights())
    }

    /// Its memberships, or the ends of its edges.
    pub fn size(&self) -> usize {
        match self {
            Self::Groups(groups) => groups.memberships(),
            Self::Edges(graph) => 2 * graph.edge_count(),
        }
    }

    /// How many vertices it has.
    pub fn vertex_count(&self) -> usize {
        with_model!(self, |graph| graph.vertex_count())
    }

    /// The model in which vertex `i` stands for `kept[i]`. Those ascend.
    #[must_use]
    pub fn restricted(&self, kept: &[Vertex], effort: &mut Effort) -> Self {
        if kept.len() == self.vertex_count() {
            return self.clone();
        }
        effort.spend(price::VISIT * self.size());
        let weights = self.weights().among(kept);
        match self {
            Self::Groups(groups) => Self::of_groups(groups.restricted(kept), weights),
            Self::Edges(graph) => Self::of_edges(graph.induced(kept), weights),
        }
    }

    /// Its edges as a matrix.
    pub fn matrix(&self, effort: &mut Effort) -> BitMatrix {
        let (matrix, entry_work) = match self {
            Self::Groups(groups) => {
                let matrix = BitMatrix::from_cliques(groups.vertex_count(), groups.members());
                let entry_work = price::LOOKUP + price::SCAN * matrix.row_blocks();
                (matrix.weighted(groups.weights().clone()), entry_work)
            }
            Self::Edges(graph) => (BitMatrix::new(graph), price::SCAN),
        };
        effort.spend(entry_work * self.size() + matrix.all_words().len());
        matrix
    }

    /// A hash that does not depend on the numbers of the vertices.
    pub fn fingerprint(&self) -> u64 {
        let crowding = |v| with_model!(self, |graph| graph.scan_work(v)) as u64;
        sum((0..self.vertex_count() as Vertex).map(|v| term(self.weights().of(v), crowding(v))))
    }
}
