//! Recovers groups from edges: grows a maximal clique from each edge that none holds yet.

use std::collections::BTreeMap;

use hypercover_graph::{Adjacency, BitSet, Effort, Hypergraph, Sets, Vertex, Work, price};
use serde::{Deserialize, Serialize};

use super::clique_around;

/// So many edges of a vertex are compared before a clique grows from one of them.
const SAMPLES: usize = 8;
/// A hub would pay for all its neighbours again with each of its cliques.
const MOST_COMPARED_DEGREE: usize = 5000;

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
        let (mut partners, mut marks) = (BitSet::new(count), BitSet::new(count));
        effort.spend(count / price::BITS_PER_WORK);
        while (self.next as usize) < count {
            let v = self.next;
            for &clique in self.cliques_of.get(&v).into_iter().flatten() {
                let later = &cliques[clique][cliques[clique].partition_point(|&u| u <= v)..];
                later.iter().for_each(|&u| partners.insert(u));
                effort.spend(price::MISS + price::SCAN * later.len());
            }
            let mut open = graph.neighbours_where(v, |u| u > v && !partners.contains(u));
            while let Some(u) = loneliest_edge(graph, v, &open, &mut marks, effort) {
                let clique = clique_around(graph, [v, u], &mut marks, effort);
                for &member in clique.iter().filter(|&&member| member >= v) {
                    partners.insert(member);
                    self.cliques_of.entry(member).or_default().push(cliques.count() as u32);
                }
                effort.spend(price::ALLOCATION * clique.len());
                cliques.push(clique);
                open.retain(|&u| !partners.contains(u));
                if effort.is_spent() {
                    return false;
                }
            }
            // Earlier vertices are never asked about again.
            if graph.degree(v) > count / u64::BITS as usize {
                partners.clear();
            } else {
                graph.for_each_neighbour(v, |u| partners.remove(u));
            }
            self.cliques_of.remove(&v);
            self.next += 1;
            effort.spend(price::ALLOCATION + price::SCAN * graph.degree(v));
            if effort.is_spent() {
                break;
            }
        }
        self.next as usize == count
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
