//! What is made of a part's graph when an island first needs it. It comes out the same whichever
//! island that is, and each counts the work as if it had been the one.

use std::sync::{Arc, OnceLock};

use hypercover_decoder::Decoder;
use hypercover_exact::{BranchAndBound, TreeDecomposition};
use hypercover_graph::{Adjacency, BitMatrix, BitSet, Graph};
use hypercover_reduce::Partition;
use hypercover_search::parallel::Layout;

use super::terrain::Terrain;

#[derive(Default)]
pub(crate) struct Derived {
    decoder: OnceLock<Decoder>,
    lists: OnceLock<Arc<Graph>>,
    strata: OnceLock<Layout>,
    degree_tree: OnceLock<BranchAndBound>,
    clique_tree: OnceLock<BranchAndBound>,
}

impl Derived {
    pub fn decoder(&self, terrain: &Terrain) -> Option<&Decoder> {
        match terrain {
            Terrain::Dense(matrix) => {
                Some(self.decoder.get_or_init(|| Decoder::of_matrix(matrix.clone())))
            }
            Terrain::Sparse(sparse) => {
                Some(self.decoder.get_or_init(|| Decoder::new(sparse.graph.clone())))
            }
            Terrain::Fringe(_) => None,
        }
    }

    /// The graph as lists, if those are short. A small part is dense even with few neighbours.
    pub fn lists<'a>(&'a self, terrain: &'a Terrain) -> Option<&'a Arc<Graph>> {
        match terrain {
            _ if !TreeDecomposition::suits(terrain.vertex_count(), terrain.edge_count()) => None,
            Terrain::Dense(matrix) => Some(
                self.lists
                    .get_or_init(|| matrix.induced_by(&BitSet::full(matrix.vertex_count())).into()),
            ),
            Terrain::Sparse(sparse) => Some(&sparse.graph),
            Terrain::Fringe(_) => None,
        }
    }

    pub fn strata(&self, graph: &Graph) -> &Layout {
        self.strata.get_or_init(|| Layout::new(graph))
    }

    pub fn degree_tree(&self, terrain: &Terrain) -> &BranchAndBound {
        self.degree_tree.get_or_init(|| BranchAndBound::by_degree(matrix(terrain)))
    }

    pub fn clique_tree(&self, terrain: &Terrain, partition: &Partition) -> &BranchAndBound {
        self.clique_tree
            .get_or_init(|| BranchAndBound::by_cliques(&matrix(terrain), partition.cliques()))
    }
}

fn matrix(terrain: &Terrain) -> Arc<BitMatrix> {
    match terrain {
        Terrain::Dense(matrix) => matrix.clone(),
        Terrain::Sparse(sparse) => BitMatrix::new(&sparse.graph).into(),
        Terrain::Fringe(_) => unreachable!("a fringe has a tree for each neighbourhood"),
    }
}
