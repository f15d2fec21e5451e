//! What the entries of a matrix mean where no condition says which are edges.

use hypercover_graph::{Adjacency, Graph, Vertex, limits};

use crate::error::Fault;
use crate::reader::{Extras, Reader};
use crate::values::Sieve;

/// A matrix in which this share of the pairs has a value is one of distances or likenesses.
const FULL_SHARE: f64 = 0.8;

/// Why the entries of a matrix do not tell its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum UnclearMatrix {
    /// It needs a threshold.
    #[error("the matrix is full of values, so nearly every pair would be an edge")]
    Full,
    /// Other pairs are left out, so a zero may be a distance.
    #[error(
        "the matrix leaves pairs out and gives others a 0, which may mean no edge or no distance"
    )]
    Zeros,
}

/// Whether the `zeros` that a matrix spells out, though it leaves other pairs out, are edges too.
/// `graph` has its other entries, which lie between the `least` and the `most`.
pub fn are_zeros_edges(
    graph: &impl Adjacency,
    zeros: &[(Vertex, Vertex)],
    (least, most): (f64, f64),
) -> Result<bool, UnclearMatrix> {
    let pairs = graph.vertex_count() * graph.vertex_count().saturating_sub(1) / 2;
    if least < most && pairs > 1 && graph.edge_count() as f64 >= FULL_SHARE * pairs as f64 {
        return Err(UnclearMatrix::Full);
    }
    if zeros.iter().all(|&(u, v)| u == v || graph.has_edge(u, v)) {
        return Ok(false);
    }
    // Points without a distance between them have the same neighbours.
    let neighbours = |v| graph.neighbours_where(v, |_| true);
    let are_twins = zeros.iter().all(|&(u, v)| neighbours(u) == neighbours(v));
    match (are_twins, (least, most) != (1.0, 1.0) || graph.edge_count() == 0) {
        (true, true) => Ok(true),
        (false, false) => Ok(false),
        _ => Err(UnclearMatrix::Zeros),
    }
}

/// Gathers the edges of a matrix in a file.
#[derive(Default)]
pub(crate) struct Entries {
    edges: Vec<(Vertex, Vertex)>,
    /// The vertices with an entry other than 0 on the diagonal.
    pub diagonal: Vec<Vertex>,
    /// Below and above the diagonal: the zeros that may be edges, and whether there are other values.
    zeros: [Vec<(Vertex, Vertex)>; 2],
    has_others: [bool; 2],
    /// The least and the most of those.
    range: Option<(f64, f64)>,
    /// Whether pairs are left out, or have a value such as `NA` or `inf`. Only then are zeros kept
    /// without a condition.
    has_gaps: bool,
}

impl Entries {
    pub fn with_gaps(has_gaps: bool) -> Self {
        Self { has_gaps, ..Self::default() }
    }

    /// Takes the entry `value`, which is spelt `word`.
    pub fn take(
        &mut self,
        (row, column): (Vertex, Vertex),
        (place, word, value): (&str, &str, f64),
        sieve: Option<&mut Sieve>,
    ) -> Result<(), Fault> {
        let side = usize::from(row < column);
        if row == column {
            self.diagonal.extend((value != 0.0 && value.is_finite()).then_some(row));
        } else if !value.is_finite() {
        } else if value == 0.0 {
            let is_kept = sieve.map_or(Ok(self.has_gaps), |sieve| sieve.keeps(place, |_| word))?;
            self.zeros[side].extend(is_kept.then_some((row, column)));
        } else {
            let (least, most) = self.range.unwrap_or((value, value));
            (self.range, self.has_others[side]) = (Some((least.min(value), most.max(value))), true);
            let is_kept = sieve.map_or(Ok(true), |sieve| sieve.keeps(place, |_| word))?;
            self.edges.extend(is_kept.then_some((row, column)));
        }
        Ok(())
    }

    /// Adds those of a later part of the file.
    pub fn append(&mut self, mut later: Self) {
        self.edges.append(&mut later.edges);
        for side in 0..2 {
            self.zeros[side].append(&mut later.zeros[side]);
            self.has_others[side] |= later.has_others[side];
        }
        let ranges = self.range.into_iter().chain(later.range);
        self.range = ranges.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)));
    }

    /// The graph on so many vertices. Zeros that fill one triangle of a matrix that `may_be_padded` are
    /// no entries.
    pub fn into_graph(
        mut self,
        order: usize,
        may_be_padded: bool,
        sieve: Option<Sieve>,
        reader: &mut Reader,
    ) -> Result<Graph, Fault> {
        let mut zeros = Vec::new();
        for (side, own) in self.zeros.iter_mut().enumerate() {
            if !may_be_padded || self.has_others[side] || !self.has_others[1 - side] {
                zeros.append(own);
            }
        }
        limits::ensure_size(order as u64, (self.edges.len() + zeros.len()) as u64)?;
        if let Some(sieve) = sieve {
            sieve.report("entries", reader);
        } else {
            let range = self.range.unwrap_or((1.0, 1.0));
            let graph = Graph::from_edges(order, &self.edges);
            let advise = |unclear| {
                format!(
                    "{unclear}; pass a threshold such as --where 'weight<0.1' or --where \
                     'abs(weight)>0.8', or --where 'weight!=0' for all entries but 0"
                )
            };
            reader.ignore(Extras { has_directions: false, has_weights: range != (1.0, 1.0) });
            if !are_zeros_edges(&graph, &zeros, range).map_err(advise)? {
                return Ok(graph);
            }
            reader.tell("pairs at a distance of 0 are edges too");
        }
        self.edges.append(&mut zeros);
        Ok(Graph::from_edges(order, &self.edges))
    }
}
