//! Partitions the vertices into few cliques. A cover misses at most one vertex of each.

mod dissolve;
mod grow;

use hypercover_graph::{Cost, Effort, Graph, Rng, Vertex};
use rand::SeedableRng;
use rand::seq::SliceRandom;

const NONE: u32 = u32::MAX;
/// The rounds without a gain after which regrouping ends.
const PATIENCE: usize = 6;

/// Disjoint cliques that hold every vertex.
#[derive(Clone, Debug)]
pub struct Partition {
    clique_of: Vec<u32>,
    cliques: usize,
}

impl Partition {
    /// Grows cliques greedily, then makes them fewer while that pays and the effort lasts.
    pub fn find(graph: &Graph, effort: &mut Effort) -> Self {
        let mut best = grow::grow(graph, effort);
        let (mut latest, mut rng, mut idle_rounds) = (best.clone(), Rng::seed_from_u64(0), 0);
        let round = 150 * graph.vertex_count() + 4 * graph.edge_count();
        while idle_rounds < PATIENCE && effort.left() > round as u64 && !effort.is_spent() {
            effort.spend(round);
            latest = match idle_rounds % 3 {
                1 => dissolve::dissolve_cliques(graph, latest, &mut rng, effort),
                phase => latest.regroup(graph, phase == 0, &mut rng),
            };
            idle_rounds += 1;
            // Among equals the earliest is kept: it has the structure that the graph was built
            // with.
            if latest.cliques < best.cliques {
                (best, idle_rounds) = (latest.clone(), 0);
            }
        }
        best
    }

    /// The lower bound on a cover.
    pub fn bound(&self) -> Cost {
        Cost::new(self.clique_of.len() - self.cliques)
    }

    /// The cliques.
    pub fn cliques(&self) -> Vec<Vec<Vertex>> {
        let mut cliques = vec![Vec::new(); self.cliques];
        self.clique_of.iter().zip(0..).for_each(|(&clique, v)| cliques[clique as usize].push(v));
        cliques
    }

    /// First fit with the cliques in a new order, which never needs more of them (Culberson).
    fn regroup(&self, graph: &Graph, small_first: bool, rng: &mut Rng) -> Self {
        let mut old = self.cliques();
        old.shuffle(rng);
        if small_first {
            old.sort_by_key(Vec::len);
        }
        let mut clique_of = vec![NONE; graph.vertex_count()];
        // For each new clique: its size, and how many members the vertex at hand is adjacent to.
        let mut tallies: Vec<(u32, Vertex, u32)> = Vec::new();
        for v in old.into_iter().flatten() {
            let mut fitting = tallies.len() as u32;
            for &u in graph.neighbours(v) {
                if let Some((size, counted_for, adjacent)) =
                    tallies.get_mut(clique_of[u as usize] as usize)
                {
                    *adjacent =
                        if std::mem::replace(counted_for, v) == v { *adjacent + 1 } else { 1 };
                    if adjacent == size {
                        fitting = fitting.min(clique_of[u as usize]);
                    }
                }
            }
            match tallies.get_mut(fitting as usize) {
                Some((size, ..)) => *size += 1,
                None => tallies.push((1, v, 0)),
            }
            clique_of[v as usize] = fitting;
        }
        Self { clique_of, cliques: tallies.len() }
    }
}
