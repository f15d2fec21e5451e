//! Recovers groups from edges: grows a maximal clique from each edge that none holds yet.

use std::collections::{BTreeMap, BTreeSet};

use hypercover_graph::{Adjacency, BitSet, Effort, Hypergraph, Sets, Vertex, Work, price};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::clique_around;

/// So many edges of a vertex are compared before a clique grows from one of them.
const SAMPLES: usize = 8;
/// A hub would pay for all its neighbours again with each of its cliques.
const MOST_COMPARED_DEGREE: usize = 5000;
/// In a parallel round, the most vertices and work of a thread, and what waiting for the others costs.
const VERTICES_PER_THREAD: usize = 8;
const ROUND_WORK: Work = 2_000_000;
const BARRIER_WORK: usize = 10_000;

/// The state of a cover of all edges by maximal cliques.
#[derive(Default, Serialize, Deserialize)]
pub struct EdgeCover {
    /// The edges of all earlier vertices are covered.
    next: Vertex,
    /// The cliques of that vertex and of the later ones.
    cliques_of: BTreeMap<Vertex, Vec<u32>>,
}

impl EdgeCover {
    /// The same graph, given by groups.
    pub fn groups_of(graph: &impl Adjacency) -> Hypergraph {
        Hypergraph::from_groups(graph.vertex_count(), &Self::cliques_of(graph, &mut Effort::new(0)))
    }

    /// Maximal cliques that hold every edge of `graph`. It only counts its work in `spent`.
    pub fn cliques_of(graph: &impl Adjacency, spent: &mut Effort) -> Sets {
        let (mut cliques, effort) = (Sets::default(), &mut Effort::new(Work::MAX));
        Self::default().advance(graph, &mut cliques, effort);
        spent.add(effort);
        cliques
    }

    /// Adds to `cliques` while the effort lasts, and tells whether every edge is covered.
    pub fn advance(
        &mut self,
        graph: &impl Adjacency,
        cliques: &mut Sets,
        effort: &mut Effort,
    ) -> bool {
        let count = graph.vertex_count();
        let scratch = &mut [(); 2].map(|()| BitSet::new(count));
        effort.spend(count / price::BITS_PER_WORK);
        while (self.next as usize) < count {
            let (grown, is_covered) = self.grow(graph, self.next, cliques, scratch, effort);
            grown.into_iter().for_each(|clique| self.add(clique, cliques));
            self.pass(is_covered.into());
            if effort.is_spent() {
                break;
            }
        }
        self.next as usize == count
    }

    /// The same for a few vertices on each of so many `threads`, which may grow a clique twice. All
    /// count as working for as long as the slowest does.
    pub fn advance_in_parallel(
        &mut self,
        graph: &impl Adjacency,
        cliques: &mut Sets,
        threads: usize,
        effort: &mut Effort,
    ) -> bool {
        let count = graph.vertex_count();
        let end = count.min(self.next as usize + threads * VERTICES_PER_THREAD) as Vertex;
        let grow_share = |thread: usize| {
            let (scratch, mut effort) =
                (&mut [(); 2].map(|()| BitSet::new(count)), Effort::new(ROUND_WORK));
            let (mut grown, mut first_open) = (Vec::new(), end);
            for v in (self.next + thread as Vertex..end).step_by(threads) {
                let (own, is_covered) = self.grow(graph, v, cliques, scratch, &mut effort);
                grown.extend(own);
                if !is_covered {
                    first_open = v;
                    break;
                }
            }
            (grown, first_open, effort.spent() as usize)
        };
        let shares: Vec<_> = (0..threads).into_par_iter().map(grow_share).collect();
        let slowest = shares.iter().map(|share| share.2).max().unwrap_or(0);
        let first_open = shares.iter().map(|share| share.1).min().unwrap_or(end);
        let grown = BTreeSet::from_iter(shares.into_iter().flat_map(|share| share.0));
        let serial = price::VISIT * grown.iter().map(Vec::len).sum::<usize>();
        effort.spend(threads * (slowest + serial + BARRIER_WORK + count / price::BITS_PER_WORK));
        grown.into_iter().for_each(|clique| self.add(clique, cliques));
        self.pass(first_open - self.next);
        self.next as usize == count
    }

    /// New cliques for the edges from `v` to later vertices, and whether the effort has lasted for all.
    fn grow(
        &self,
        graph: &impl Adjacency,
        v: Vertex,
        cliques: &Sets,
        [partners, marks]: &mut [BitSet; 2],
        effort: &mut Effort,
    ) -> (Vec<Vec<Vertex>>, bool) {
        for &clique in self.cliques_of.get(&v).into_iter().flatten() {
            let later = &cliques[clique][cliques[clique].partition_point(|&u| u <= v)..];
            later.iter().for_each(|&u| partners.insert(u));
            effort.spend(price::MISS + price::SCAN * later.len());
        }
        let mut open = graph.neighbours_where(v, |u| u > v && !partners.contains(u));
        let mut grown = Vec::new();
        while let Some(u) = loneliest_edge(graph, v, &open, marks, effort) {
            let clique = clique_around(graph, [v, u], marks, effort);
            clique.iter().filter(|&&member| member > v).for_each(|&member| partners.insert(member));
            effort.spend(price::ALLOCATION * clique.len());
            grown.push(clique);
            open.retain(|&u| !partners.contains(u));
            if effort.is_spent() {
                break;
            }
        }
        if graph.degree(v) > graph.vertex_count() / u64::BITS as usize {
            partners.clear();
        } else {
            graph.for_each_neighbour(v, |u| partners.remove(u));
        }
        effort.spend(price::ALLOCATION + price::SCAN * graph.degree(v));
        (grown, open.is_empty())
    }

    fn add(&mut self, clique: Vec<Vertex>, cliques: &mut Sets) {
        for &member in clique.iter().filter(|&&member| member >= self.next) {
            self.cliques_of.entry(member).or_default().push(cliques.count() as u32);
        }
        cliques.push(clique);
    }

    /// Goes on past so many `vertices`, which are never asked about again.
    fn pass(&mut self, vertices: Vertex) {
        for _ in 0..vertices {
            self.cliques_of.remove(&self.next);
            self.next += 1;
        }
    }
}

/// Of some `open` neighbours of `v`, the one that shares the fewest others with it. That edge is the
/// likeliest to lie in one group alone, so that the clique around it is that group.
fn loneliest_edge(
    graph: &impl Adjacency,
    v: Vertex,
    open: &[Vertex],
    marks: &mut BitSet,
    effort: &mut Effort,
) -> Option<Vertex> {
    if open.len() < 2 || graph.degree(v) > MOST_COMPARED_DEGREE {
        return open.first().copied();
    }
    graph.for_each_neighbour(v, |u| marks.insert(u));
    let samples = open.iter().copied().step_by(open.len().div_ceil(SAMPLES));
    effort.spend(
        price::LOOKUP * graph.degree(v)
            + samples.clone().map(|u| graph.scan_work(u)).sum::<usize>(),
    );
    let loneliest = samples.min_by_key(|&u| graph.links(u, marks));
    graph.for_each_neighbour(v, |u| marks.remove(u));
    loneliest
}
