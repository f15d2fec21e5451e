//! Splits the search for cliques into neighbourhoods (Eppstein, Löffler and Strash; Chang).
//!
//! Vertices are ranked against the order in which they peel off. A clique then lies among the
//! *predecessors* of its last vertex, its neighbours of lower rank, and those are few.

use hypercover_graph::{
    ABSENT, Adjacency, BitMatrix, BitSet, Effort, Hasher, Price, Sets, Vertex, Weight, Weights,
    positions, price,
};

use crate::branch_and_bound::uncovered;

/// With an edge for every so many ordered pairs, a matrix of all ranks pays.
const PAIRS_PER_EDGE: usize = 64;
/// The work of making a row of a matrix, by a sixteenth of its length.
const ROW: Price = Price(30, 1);

/// Some vertices of a graph, by their ranks.
#[derive(Default)]
pub struct Ranking {
    names: Vec<Vertex>,
    predecessors: Sets,
    weights: Weights,
    /// The pairs of ranks that are not adjacent, unless those are nearly all.
    complement: Option<BitMatrix>,
}

/// A place for each rank, empty between uses.
#[derive(Default)]
pub struct Marks(Vec<u32>);

impl Ranking {
    /// The one in which `names` has the vertex of each rank, unless the effort runs out.
    pub fn new(graph: &impl Adjacency, names: Vec<Vertex>, effort: &mut Effort) -> Option<Self> {
        let ranks = positions(graph.vertex_count(), [&names[..]]);
        let (mut successors, mut own) = (Sets::default(), Vec::new());
        for (&v, rank) in names.iter().zip(0..) {
            effort.spend(price::LOOKUP * graph.degree(v));
            if effort.is_spent() {
                return None;
            }
            let mut count = 0;
            own.resize(own.len().max(graph.degree(v)), 0);
            graph.for_each_neighbour(v, |u| {
                own[count] = ranks[u as usize];
                count += usize::from((rank..ABSENT).contains(&own[count]));
            });
            successors.push(own[..count].iter().copied());
        }
        let (predecessors, weights) =
            (successors.transposed(names.len()), graph.weights().among(&names));
        let is_dense = names.len().pow(2) <= PAIRS_PER_EDGE * predecessors.entries().len();
        let complement = is_dense.then(|| {
            let lists = predecessors.iter().zip(0..);
            let edges = lists.flat_map(|(list, v)| list.iter().map(move |&u| (u, v)));
            BitMatrix::from_edges(names.len(), edges).weighted(weights.clone()).into_complement()
        });
        Some(Self { names, predecessors, weights, complement })
    }

    /// The graph's vertex for each rank.
    pub fn names(&self) -> &[Vertex] {
        &self.names
    }

    /// The predecessors of each rank, ascending.
    pub fn predecessors(&self) -> &Sets {
        &self.predecessors
    }

    /// The weight of each rank.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// Whether no clique among `ranks` weighs what is `needed`, as far as a colouring shows.
    pub fn rules_out(&self, ranks: &[u32], needed: Weight, effort: &mut Effort) -> bool {
        effort.spend(price::LOOKUP * ranks.len());
        let Some(allowed) = needed.checked_sub(1) else { return false };
        self.weights.sum(ranks) <= allowed
            || self.complement.as_ref().is_some_and(|complement| {
                uncovered(complement, &self.set_of(ranks), allowed, effort).is_empty()
            })
    }

    /// The pairs of the ascending `ranks` that are not adjacent, by their positions.
    pub fn complement_among(
        &self,
        ranks: &[u32],
        marks: &mut Marks,
        effort: &mut Effort,
    ) -> BitMatrix {
        if let Some(complement) = &self.complement {
            effort.spend(ranks.len() * (price::STEP + 2 * complement.words(0).len()));
            return complement.restricted(&self.set_of(ranks));
        }
        let mut edges = Vec::new();
        self.for_each_edge(ranks, marks, effort, |a, b| edges.push((a, b)));
        effort.spend(price::LOOKUP * edges.len() + ranks.len() * ROW.of(ranks.len() / 16));
        let matrix = BitMatrix::from_edges(ranks.len(), edges);
        matrix.weighted(self.weights.among(ranks)).into_complement()
    }

    /// Calls `visit` once for each edge among `ranks`, with the positions of its ends.
    pub fn for_each_edge(
        &self,
        ranks: &[u32],
        Marks(position): &mut Marks,
        effort: &mut Effort,
        mut visit: impl FnMut(u32, u32),
    ) {
        position.resize(self.names.len(), ABSENT);
        ranks.iter().zip(0..).for_each(|(&rank, index)| position[rank as usize] = index);
        for (&rank, index) in ranks.iter().zip(0..) {
            effort.spend(self.predecessors[rank].len());
            let others = self.predecessors[rank].iter().map(|&other| position[other as usize]);
            others.filter(|&other| other != ABSENT).for_each(|other| visit(index, other));
        }
        ranks.iter().for_each(|&rank| position[rank as usize] = ABSENT);
    }

    fn set_of(&self, ranks: &[u32]) -> BitSet {
        BitSet::with_members(self.names.len(), ranks.iter().copied())
    }

    /// Adds the ranks, edges and weights to a hash.
    pub fn hash_into(&self, hasher: &mut Hasher) {
        hasher.list(&self.names);
        self.predecessors.hash_into(hasher);
        hasher.list(self.weights.stored());
    }
}
