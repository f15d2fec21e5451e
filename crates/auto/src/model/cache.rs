//! What is made of a part's graph when an island first needs it. It comes out the same whichever
//! island that is, and each counts the work as if it had been the one.

use std::sync::{Arc, OnceLock};

use hypercover_decoder::Decoder;
use hypercover_exact::{BranchAndBound, TreeDecomposition};
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Graph};
use hypercover_reduce::Partition;
use hypercover_search::parallel::Layout;

use super::form::Form;

#[derive(Default)]
pub(crate) struct Cache {
    decoder: OnceLock<Decoder>,
    lists: OnceLock<Arc<Graph>>,
    strata: OnceLock<Layout>,
    degree_tree: OnceLock<BranchAndBound>,
    clique_tree: OnceLock<BranchAndBound>,
}

impl Cache {
    pub fn decoder(&self, form: &Form) -> Option<&Decoder> {
        match form {
            Form::Dense(matrix) => {
                Some(self.decoder.get_or_init(|| Decoder::of_matrix(matrix.clone())))
            }
            Form::Sparse(sparse) => {
                Some(self.decoder.get_or_init(|| Decoder::new(sparse.graph.clone())))
            }
            Form::Periphery(_) => None,
        }
    }

    /// The graph as lists, if those are short. A small part is dense even with few neighbours.
    pub fn lists<'a>(&'a self, form: &'a Form) -> Option<&'a Arc<Graph>> {
        match form {
            _ if !TreeDecomposition::suits(form.vertex_count(), form.edge_count()) => None,
            Form::Dense(matrix) => Some(
                self.lists
                    .get_or_init(|| matrix.induced_by(&BitSet::full(matrix.vertex_count())).into()),
            ),
            Form::Sparse(sparse) => Some(&sparse.graph),
            Form::Periphery(_) => None,
        }
    }

    pub fn strata(&self, graph: &Graph) -> &Layout {
        self.strata.get_or_init(|| Layout::new(graph))
    }

    pub fn degree_tree(&self, form: &Form) -> &BranchAndBound {
        self.degree_tree.get_or_init(|| BranchAndBound::by_degree(matrix(form)))
    }

    pub fn clique_tree(&self, form: &Form, partition: &Partition) -> &BranchAndBound {
        self.clique_tree
            .get_or_init(|| BranchAndBound::by_cliques(&matrix(form), partition.cliques()))
    }
}

fn matrix(form: &Form) -> Arc<BitMatrix> {
    match form {
        Form::Dense(matrix) => matrix.clone(),
        Form::Sparse(sparse) => BitMatrix::new(&sparse.graph).into(),
        Form::Periphery(_) => unreachable!("a fringe has a tree for each neighbourhood"),
    }
}
