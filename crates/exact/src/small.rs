//! Branch and bound on bit sets for small graphs, bounded by greedy clique partitions (after
//! Tomita and Seki, and San Segundo).

use hypercover_graph::{Adjacency, Effort, Vertex};

/// The most vertices that the search takes.
pub const MOST_VERTICES: usize = 256;

/// A set of vertices, or a row of the adjacency matrix.
type Bits = [u64; MOST_VERTICES / 64];

/// The outcome of a search.
pub struct Searched {
    /// The largest independent set found, if it is larger than the size to beat.
    pub best: Option<Vec<Vertex>>,
    /// Whether the search ended, so that there is no larger one.
    pub is_complete: bool,
}

/// Looks for an independent set of more than `to_beat` vertices.
pub fn largest_independent_set(
    graph: &impl Adjacency,
    to_beat: usize,
    effort: &mut Effort,
) -> Searched {
    // The search is quickest when the vertices of low degree come first.
    let mut order: Vec<_> = graph.vertices().collect();
    order.sort_by_key(|&v| graph.degree(v));
    let mut position = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&v, index)| position[v as usize] = index);
    let (mut rows, mut all) = (vec![Bits::default(); order.len()], Bits::default());
    for (row, &v) in rows.iter_mut().zip(&order) {
        graph.for_each_neighbour(v, |u| flip(row, position[u as usize]));
        flip(&mut all, v);
    }
    effort.spend(2 * graph.edge_count());
    let mut search =
        Search { rows: &rows, to_beat, chosen: Vec::new(), best: None, branches: Vec::new() };
    let is_complete = search.extend(all, effort);
    Searched {
        best: search.best.map(|set| set.iter().map(|&v| order[v as usize]).collect()),
        is_complete,
    }
}

/// Adds `v` to `bits`, or takes it away.
#[inline]
fn flip(bits: &mut Bits, v: Vertex) {
    bits[v as usize / 64] ^= 1 << (v % 64);
}

#[inline]
fn first(bits: &Bits) -> Option<Vertex> {
    let word = bits.iter().position(|&word| word != 0)?;
    Some(64 * word as Vertex + bits[word].trailing_zeros())
}

struct Search<'a> {
    rows: &'a [Bits],
    to_beat: usize,
    chosen: Vec<Vertex>,
    best: Option<Vec<Vertex>>,
    /// For all open levels: a vertex to branch on, and how many cliques cover it and those before.
    branches: Vec<(Vertex, usize)>,
}

impl Search<'_> {
    /// Tries every way to add `open` vertices. False if the effort ran out.
    fn extend(&mut self, mut open: Bits, effort: &mut Effort) -> bool {
        if self.chosen.len() > self.to_beat {
            self.to_beat = self.chosen.len();
            self.best = Some(self.chosen.clone());
        }
        if effort.is_spent() {
            return false;
        }
        let level = self.branches.len();
        self.partition(open, effort);
        for index in (level..self.branches.len()).rev() {
            let (v, cliques) = self.branches[index];
            if self.chosen.len() + cliques <= self.to_beat {
                break;
            }
            flip(&mut open, v);
            self.chosen.push(v);
            if !self.extend(
                std::array::from_fn(|word| open[word] & !self.rows[v as usize][word]),
                effort,
            ) {
                return false;
            }
            self.chosen.pop();
        }
        self.branches.truncate(level);
        true
    }

    fn partition(&mut self, mut uncovered: Bits, effort: &mut Effort) {
        let mut cliques = 0;
        while first(&uncovered).is_some() {
            cliques += 1;
            let mut fitting = uncovered;
            while let Some(v) = first(&fitting) {
                flip(&mut uncovered, v);
                fitting = std::array::from_fn(|word| fitting[word] & self.rows[v as usize][word]);
                if self.chosen.len() + cliques > self.to_beat {
                    self.branches.push((v, cliques));
                }
                effort.spend(8);
            }
        }
    }
}
