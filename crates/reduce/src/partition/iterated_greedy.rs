//! Makes the cliques of a partition fewer, a round at a time.

use hypercover_graph::{Adjacency, Effort, Rng, Vertex, Work, price};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::cliques::{NONE, Partition};
use super::partial_col::dissolve_cliques;

/// The rounds without a gain after which a partition counts as settled.
const PATIENCE: usize = 6;

/// A partition that drifts, and the best that it has been.
#[derive(Serialize, Deserialize)]
pub struct IteratedGreedy {
    best: Partition,
    latest: Partition,
    idle_rounds: usize,
}

impl IteratedGreedy {
    /// Starts from `partition`.
    pub fn new(partition: Partition) -> Self {
        Self { best: partition.clone(), latest: partition, idle_rounds: 0 }
    }

    /// The least that a round takes. It cannot pause.
    pub fn round_work(graph: &impl Adjacency) -> Work {
        (price::ALLOCATION * graph.vertex_count() + price::LOOKUP * graph.edge_count()) as Work
    }

    /// The earliest of the best partitions. It has the structure that the graph was built with.
    pub fn best(&self) -> &Partition {
        &self.best
    }

    /// The rounds since the last gain.
    pub fn idle_rounds(&self) -> usize {
        self.idle_rounds
    }

    /// Three kinds of round take turns, from the likeliest to gain.
    pub fn round(&mut self, graph: &impl Adjacency, rng: &mut Rng, effort: &mut Effort) {
        effort.spend(Self::round_work(graph) as usize);
        let mut cliques = self.latest.cliques();
        cliques.shuffle(rng);
        if self.idle_rounds % 3 < 2 {
            cliques.sort_by_key(Vec::len);
        }
        self.latest = match self.idle_rounds % 3 {
            1 => dissolve_cliques(graph, cliques, rng, effort),
            _ => first_fit(graph, cliques.into_iter().flatten()),
        };
        self.idle_rounds += 1;
        if self.latest.cliques < self.best.cliques {
            (self.best, self.idle_rounds) = (self.latest.clone(), 0);
        }
    }

    /// Regroups while that pays and the effort lasts.
    pub fn settle(graph: &impl Adjacency, first: Partition, effort: &mut Effort) -> Partition {
        let (mut iterated_greedy, mut rng) = (Self::new(first), Rng::seed_from_u64(0));
        while iterated_greedy.idle_rounds < PATIENCE
            && !effort.is_spent()
            && effort.left() > Self::round_work(graph)
        {
            iterated_greedy.round(graph, &mut rng, effort);
        }
        iterated_greedy.best
    }
}

/// A clique that first fit is filling.
struct Filling {
    size: u32,
    /// The last vertex that had a neighbour in it, and how many.
    visitor: Vertex,
    adjacent: u32,
}

/// Puts each vertex in the first clique that takes it. If the vertices come clique by clique, that
/// never needs more cliques (Culberson).
fn first_fit(graph: &impl Adjacency, order: impl Iterator<Item = Vertex>) -> Partition {
    let (mut clique_of, mut cliques) = (vec![NONE; graph.vertex_count()], Vec::<Filling>::new());
    for v in order {
        let mut fitting = cliques.len() as u32;
        graph.for_each_neighbour(v, |u| {
            let Some(clique) = cliques.get_mut(clique_of[u as usize] as usize) else { return };
            clique.adjacent = if clique.visitor == v { clique.adjacent + 1 } else { 1 };
            clique.visitor = v;
            if clique.adjacent == clique.size {
                fitting = fitting.min(clique_of[u as usize]);
            }
        });
        match cliques.get_mut(fitting as usize) {
            Some(clique) => clique.size += 1,
            None => cliques.push(Filling { size: 1, visitor: v, adjacent: 0 }),
        }
        clique_of[v as usize] = fitting;
    }
    Partition { clique_of, cliques: cliques.len() }
}
