//! A clique partition whose bound may be met, ready to be searched.

use std::sync::OnceLock;

use hypercover_graph::{BitMatrix, Cost, Cover, Graph, Vertex};
use hypercover_reduce::Partition;
use hypercover_search::transversal::{Domains, Formula};

use super::form::Form;

/// A bound will not be met if a greedy cover misses it by more than this, and one for every so
/// many cliques.
const GREEDY_SLACK: usize = 5;
const DENSE_CLIQUES_PER_MISS: usize = 2;
const SPARSE_CLIQUES_PER_MISS: usize = 6;
/// The memory of an island's searches on a formula, for each clique and each edge.
const CLIQUE_BYTES: usize = 600;
const EDGE_BYTES: usize = 80;

pub(crate) struct Transversal {
    pub bound: Cost,
    pub cliques: Vec<Vec<Vertex>>,
    /// For a dense part.
    pub choices: Option<Domains>,
    /// For a sparse one. Most never come near enough to their bound to need it.
    formula: OnceLock<Formula>,
    lenient_formula: OnceLock<Formula>,
}

impl Transversal {
    pub fn dense(matrix: &BitMatrix, partition: &Partition, greedy: &Cover) -> Option<Self> {
        let search = Self::if_near(partition, Cost::new(greedy.count()), DENSE_CLIQUES_PER_MISS)?;
        Some(Self { choices: Some(Domains::new(matrix, &search.cliques)?), ..search })
    }

    pub fn sparse(partition: &Partition, greedy: Cost) -> Option<Self> {
        Self::if_near(partition, greedy, SPARSE_CLIQUES_PER_MISS)
    }

    fn if_near(partition: &Partition, greedy: Cost, cliques_per_miss: usize) -> Option<Self> {
        let (bound, most_missed) =
            (partition.bound(), GREEDY_SLACK + partition.clique_count() / cliques_per_miss);
        ((greedy - bound).size() <= most_missed).then(|| Self {
            bound,
            cliques: partition.cliques(),
            choices: None,
            formula: OnceLock::new(),
            lenient_formula: OnceLock::new(),
        })
    }

    pub fn formula(&self, graph: &Graph) -> &Formula {
        self.formula.get_or_init(|| Formula::new(graph, self.cliques.clone()))
    }

    pub fn lenient_formula(&self, graph: &Graph) -> &Formula {
        self.lenient_formula.get_or_init(|| Formula::lenient(graph, self.cliques.clone()))
    }

    /// The memory of one island's searches.
    pub fn bytes(&self, form: &Form) -> usize {
        let clauses = if self.choices.is_some() { 0 } else { form.edge_count() };
        CLIQUE_BYTES * self.cliques.len() + EDGE_BYTES * clauses
    }
}
