//! Gets rid of a clique by moving its vertices into others, and those they displace in turn (after
//! Blöchliger and Zufferey's PartialCol).

use hypercover_graph::{Adjacency, Effort, Price, Rng, Vertex};
use rand::RngExt;

use super::cliques::{NONE, Partition};

/// The moves after which an attempt is undone, and the failed attempts in a row that end the
/// search.
const MOVES: usize = 150;
const PATIENCE: usize = 12;
/// The work of a move, by the degree.
const MOVE: Price = Price(100, 5);

struct PartialCol<'a, G> {
    graph: &'a G,
    clique_of: Vec<u32>,
    cliques: Vec<Vec<Vertex>>,
    /// Each move of this attempt: the vertex, and the clique it left.
    trail: Vec<(Vertex, u32)>,
    /// For each clique, the neighbours of the vertex at hand in it. Zero between moves.
    adjacent: Vec<u32>,
    /// The cliques in which it has any.
    homes: Vec<u32>,
}

/// Tries the cliques in turn.
pub(super) fn dissolve_cliques(
    graph: &impl Adjacency,
    cliques: Vec<Vec<Vertex>>,
    rng: &mut Rng,
    effort: &mut Effort,
) -> Partition {
    let mut partial_col = PartialCol {
        graph,
        clique_of: vec![NONE; graph.vertex_count()],
        adjacent: vec![0; cliques.len()],
        homes: Vec::new(),
        cliques,
        trail: Vec::new(),
    };
    partial_col.number();
    let mut failures = 0;
    for clique in 0..partial_col.cliques.len() {
        if failures == PATIENCE || effort.is_spent() {
            break;
        }
        failures = if partial_col.dissolve(clique, rng, effort) { 0 } else { failures + 1 };
    }
    partial_col.cliques.retain(|clique| !clique.is_empty());
    partial_col.number();
    Partition { clique_of: partial_col.clique_of, cliques: partial_col.cliques.len() }
}

impl<G: Adjacency> PartialCol<'_, G> {
    fn number(&mut self) {
        for (clique, index) in self.cliques.iter().zip(0..) {
            clique.iter().for_each(|&v| self.clique_of[v as usize] = index);
        }
    }

    fn dissolve(&mut self, clique: usize, rng: &mut Rng, effort: &mut Effort) -> bool {
        self.trail.clear();
        // Each with the clique that it may not return to.
        let mut unassigned: Vec<_> = self.cliques[clique].iter().map(|&v| (v, NONE)).collect();
        unassigned.iter().for_each(|&(v, _)| self.shift(v, NONE));
        for _ in 0..MOVES {
            if unassigned.is_empty() {
                return true;
            }
            let (v, barred) = unassigned.swap_remove(rng.random_range(0..unassigned.len()));
            effort.spend(MOVE.of(self.graph.degree(v)));
            let Some(home) = self.best_home(v, barred, rng) else { break };
            let outsiders: Vec<_> = self.cliques[home as usize]
                .iter()
                .copied()
                .filter(|&u| !self.graph.has_edge(v, u))
                .collect();
            outsiders.iter().for_each(|&u| self.shift(u, NONE));
            unassigned.extend(outsiders.into_iter().map(|u| (u, home)));
            self.shift(v, home);
        }
        for (v, left) in std::mem::take(&mut self.trail).into_iter().rev() {
            self.shift(v, left);
        }
        false
    }

    /// A clique with the fewest vertices that `v` is not adjacent to.
    fn best_home(&mut self, v: Vertex, barred: u32, rng: &mut Rng) -> Option<u32> {
        self.graph.for_each_neighbour(v, |u| {
            let home = self.clique_of[u as usize];
            if home != NONE && home != barred {
                self.homes.extend((self.adjacent[home as usize] == 0).then_some(home));
                self.adjacent[home as usize] += 1;
            }
        });
        let rank = |home: u32| {
            let adjacent = std::mem::take(&mut self.adjacent[home as usize]) as usize;
            (self.cliques[home as usize].len() - adjacent, rng.random::<u16>(), home)
        };
        self.homes.drain(..).map(rank).min().map(|(.., home)| home)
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
