//! Lists the maximal cliques of small neighbourhoods.

use hypercover_graph::{Effort, Graph, Sets, Vertex, ones, price};

/// A neighbourhood must fit a word. The cliques of larger ones come from their smaller neighbours.
const MOST_NEIGHBOURS: usize = 64;
/// The most cliques, and the most steps of the search for them, that one vertex gets.
const MOST_CLIQUES: usize = 12;
const MOST_STEPS: usize = 200;

/// Adds the maximal cliques in which `v` is the first vertex with few enough neighbours.
/// `bits` has a zero for each vertex, before and after.
pub fn list_cliques(
    graph: &Graph,
    v: Vertex,
    bits: &mut [u8],
    cliques: &mut Sets,
    effort: &mut Effort,
) {
    let near = graph.neighbours(v);
    let is_earlier = |u: Vertex| u < v && graph.degree(u) <= MOST_NEIGHBOURS;
    effort.spend(price::STEP);
    if near.len() > MOST_NEIGHBOURS {
        return;
    }
    let (mut rows, mut later, mut earlier) = ([0; MOST_NEIGHBOURS], 0, 0);
    near.iter().zip(1..).for_each(|(&u, bit)| bits[u as usize] = bit);
    for (index, &u) in near.iter().enumerate() {
        if is_earlier(u) {
            earlier |= 1 << index;
            continue;
        }
        later |= 1 << index;
        rows[index] = row(graph, u, near, bits);
        effort.spend(price::SCAN * graph.degree(u).min(MOST_NEIGHBOURS));
    }
    near.iter().for_each(|&u| bits[u as usize] = 0);
    let mut search = Search { rows: &rows, found: [0; MOST_CLIQUES], count: 0, steps: 0 };
    search.extend(0, later, earlier);
    effort.spend(price::STEP * search.steps);
    for &clique in &search.found[..search.count] {
        cliques.push(ones(&[clique]).map(|index| near[index as usize]).chain([v]));
    }
}

/// The neighbours of `u` among `near`, whose places from 1 are in `bits`.
#[inline]
fn row(graph: &Graph, u: Vertex, near: &[Vertex], bits: &[u8]) -> u64 {
    if graph.degree(u) > MOST_NEIGHBOURS {
        return near.iter().rev().fold(0, |row, &w| row << 1 | u64::from(graph.has_edge(w, u)));
    }
    let bit = |w: Vertex| 1u64.unbounded_shl(u32::from(bits[w as usize]).wrapping_sub(1));
    graph.neighbours(u).iter().fold(0, |row, &w| row | bit(w))
}

/// Bron and Kerbosch's search within one neighbourhood.
struct Search<'a> {
    rows: &'a [u64; MOST_NEIGHBOURS],
    found: [u64; MOST_CLIQUES],
    count: usize,
    steps: usize,
}

impl Search<'_> {
    fn extend(&mut self, clique: u64, mut open: u64, mut closed: u64) {
        self.steps += 1;
        if self.count == MOST_CLIQUES || self.steps > MOST_STEPS {
            return;
        } else if open == 0 {
            self.found[self.count] = clique;
            self.count += usize::from(closed == 0);
            return;
        }
        let pivot = open.trailing_zeros() as usize;
        for v in ones(&[open & !self.rows[pivot]]) {
            let (bit, row) = (1 << v, self.rows[v as usize]);
            self.extend(clique | bit, open & row, closed & row);
            (open, closed) = (open & !bit, closed | bit);
        }
    }
}
