//! Gets rid of a clique by moving its vertices into others, and those they displace in turn (after
//! Blöchliger and Zufferey's PartialCol).

use hypercover_graph::{Effort, Graph, Rng, Vertex};
use rand::RngExt;

use super::{NONE, Partition};

/// The moves after which an attempt is undone, and the failed attempts in a row that end the
/// search.
const MOVES: usize = 150;
const PATIENCE: usize = 12;

struct Rooms<'a> {
    graph: &'a Graph,
    clique_of: Vec<u32>,
    cliques: Vec<Vec<Vertex>>,
    /// Each move of this attempt: the vertex, and the clique it left.
    trail: Vec<(Vertex, u32)>,
    /// For each clique, the neighbours of the vertex at hand in it. Zero between moves.
    adjacent: Vec<u32>,
}

/// Tries the smallest cliques first.
pub(super) fn dissolve_cliques(
    graph: &Graph,
    partition: Partition,
    rng: &mut Rng,
    effort: &mut Effort,
) -> Partition {
    let cliques = partition.cliques();
    let mut order: Vec<_> = (0..cliques.len()).collect();
    order.sort_by_key(|&clique| cliques[clique].len());
    let mut rooms = Rooms {
        graph,
        clique_of: partition.clique_of,
        adjacent: vec![0; cliques.len()],
        cliques,
        trail: Vec::new(),
    };
    let mut failures = 0;
    for clique in order {
        if failures == PATIENCE || effort.is_spent() {
            break;
        }
        failures = if rooms.dissolve(clique, rng, effort) { 0 } else { failures + 1 };
    }
    rooms.cliques.retain(|clique| !clique.is_empty());
    for (clique, index) in rooms.cliques.iter().zip(0..) {
        clique.iter().for_each(|&v| rooms.clique_of[v as usize] = index);
    }
    Partition { clique_of: rooms.clique_of, cliques: rooms.cliques.len() }
}

impl Rooms<'_> {
    fn dissolve(&mut self, clique: usize, rng: &mut Rng, effort: &mut Effort) -> bool {
        self.trail.clear();
        // Each with the clique that it may not return to.
        let mut homeless: Vec<_> = self.cliques[clique].iter().map(|&v| (v, NONE)).collect();
        homeless.iter().for_each(|&(v, _)| self.shift(v, NONE));
        for _ in 0..MOVES {
            if homeless.is_empty() {
                return true;
            }
            let (v, barred) = homeless.swap_remove(rng.random_range(0..homeless.len()));
            effort.spend(100 + 5 * self.graph.degree(v));
            let Some(home) = self.best_home(v, barred, rng) else { break };
            let strangers: Vec<_> = self.cliques[home as usize]
                .iter()
                .copied()
                .filter(|&u| !self.graph.has_edge(v, u))
                .collect();
            strangers.iter().for_each(|&u| self.shift(u, NONE));
            homeless.extend(strangers.into_iter().map(|u| (u, home)));
            self.shift(v, home);
        }
        for (v, left) in std::mem::take(&mut self.trail).into_iter().rev() {
            self.shift(v, left);
        }
        false
    }

    /// A clique with the fewest vertices that `v` is not adjacent to.
    fn best_home(&mut self, v: Vertex, barred: u32, rng: &mut Rng) -> Option<u32> {
        let homes = || {
            self.graph
                .neighbours(v)
                .iter()
                .map(|&u| self.clique_of[u as usize])
                .filter(|&home| home != NONE && home != barred)
        };
        homes().for_each(|home| self.adjacent[home as usize] += 1);
        let mut rank = |home: u32| {
            let adjacent = std::mem::take(&mut self.adjacent[home as usize]) as usize;
            (adjacent > 0)
                .then(|| (self.cliques[home as usize].len() - adjacent, rng.random::<u16>(), home))
        };
        homes().filter_map(&mut rank).min().map(|(.., home)| home)
    }

    fn shift(&mut self, v: Vertex, to: u32) {
        let from = std::mem::replace(&mut self.clique_of[v as usize], to);
        self.trail.push((v, from));
        self.cliques
            .get_mut(from as usize)
            .into_iter()
            .for_each(|clique| clique.retain(|&u| u != v));
        self.cliques.get_mut(to as usize).into_iter().for_each(|clique| clique.push(v));
    }
}
