//! Goes through every neighbourhood once, the densest cores first.

use hypercover_exact::small::{self as exact, Bits, MOST_VERTICES};
use hypercover_graph::order::Degeneracy;
use hypercover_graph::{Effort, Graph, Vertex, Work};
use rayon::prelude::*;

use crate::Allowance;

/// What one neighbourhood may cost before it counts as hard.
const NEIGHBOURHOOD_WORK: Work = 20_000_000;

pub(crate) struct Census {
    /// For each vertex, its neighbours that come later in degeneracy order, ascending.
    later: Vec<Vertex>,
    starts: Vec<usize>,
    core: Vec<u32>,
    /// The largest clique found.
    pub best: Vec<Vertex>,
    /// The vertices whose later neighbours may hold a larger one.
    pub hard: Vec<Vertex>,
    /// No clique is larger.
    pub most: usize,
}

impl Census {
    pub fn take(graph: &Graph, allowance: Allowance) -> Self {
        let Degeneracy { mut order, core } = Degeneracy::of(graph);
        let mut position = vec![0u32; order.len()];
        order.iter().zip(0..).for_each(|(&v, index)| position[v as usize] = index);
        let (mut later, mut starts) = (Vec::with_capacity(graph.edge_count()), vec![0]);
        for v in graph.vertices() {
            later.extend(
                graph
                    .neighbours(v)
                    .iter()
                    .filter(|&&u| position[u as usize] > position[v as usize]),
            );
            starts.push(later.len());
        }
        order.reverse();
        let mut census = Self { later, starts, core, best: Vec::new(), hard: Vec::new(), most: 0 };
        for &v in &order {
            if census.best.iter().all(|&u| graph.has_edge(u, v)) {
                census.best.push(v);
            }
        }
        census.solve_the_easy(&order, allowance);
        let to_beat = census.best.len();
        census.hard = census
            .hard
            .iter()
            .copied()
            .filter(|&v| census.candidates(v, to_beat).len() >= to_beat)
            .collect();
        census.most = census
            .hard
            .iter()
            .map(|&v| 1 + census.candidates(v, to_beat).len())
            .fold(to_beat, usize::max);
        census
    }

    /// Batches share one size to beat, so the outcome does not depend on the threads.
    fn solve_the_easy(&mut self, order: &[Vertex], allowance: Allowance) {
        let mut effort = Effort::until(allowance.work, allowance.is_called_off);
        for batch in order.chunks(256) {
            if (self.core[batch[0] as usize] as usize) < self.best.len() {
                return;
            } else if effort.is_spent() {
                self.hard.extend(batch);
                continue;
            }
            let share = NEIGHBOURHOOD_WORK.min(effort.left() / 256 + 1);
            let solve = |&v: &Vertex| {
                let mut effort = Effort::until(share, allowance.is_called_off);
                (self.solve(v, &mut effort), effort.spent())
            };
            let outcomes: Vec<_> = batch.par_iter().with_min_len(4).map(solve).collect();
            for (&v, ((clique, is_complete), work)) in batch.iter().zip(outcomes) {
                effort.spend(work as usize);
                self.hard.extend((!is_complete).then_some(v));
                if clique.len() > self.best.len() {
                    self.best = clique;
                }
            }
        }
    }

    /// A clique that starts at `v` and beats the best, or none; and whether there is no larger one.
    fn solve(&self, v: Vertex, effort: &mut Effort) -> (Vec<Vertex>, bool) {
        let candidates = self.candidates(v, self.best.len());
        let count = candidates.len();
        if count < self.best.len() || count > MOST_VERTICES {
            return (Vec::new(), count < self.best.len());
        }
        let mut rows = vec![Bits::default(); count];
        for (a, b) in self.edges_among(&candidates) {
            exact::flip(&mut rows[a as usize], b);
            exact::flip(&mut rows[b as usize], a);
        }
        for (row, own) in rows.iter_mut().zip(0..) {
            (0..count as Vertex)
                .filter(|&other| other != own)
                .for_each(|other| exact::flip(row, other));
        }
        effort.spend(50 * count + 10 * count * count);
        let searched =
            exact::largest_independent_set(&rows, self.best.len().saturating_sub(1), effort);
        let clique = searched
            .best
            .map(|set| set.iter().map(|&index| candidates[index as usize]).chain([v]).collect());
        (clique.unwrap_or_default(), searched.is_complete)
    }

    pub fn vertex_count(&self) -> usize {
        self.core.len()
    }

    fn later(&self, v: Vertex) -> &[Vertex] {
        &self.later[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    /// The later neighbours of `v` that could lie in a clique of more than `to_beat`, ascending.
    pub fn candidates(&self, v: Vertex, to_beat: usize) -> Vec<Vertex> {
        self.later(v)
            .iter()
            .copied()
            .filter(|&u| self.core[u as usize] as usize >= to_beat)
            .collect()
    }

    /// The edges between `candidates`, by their positions.
    pub fn edges_among<'a>(
        &'a self,
        candidates: &'a [Vertex],
    ) -> impl Iterator<Item = (Vertex, Vertex)> + 'a {
        let position = |u: &Vertex| candidates.binary_search(u).ok();
        candidates.iter().zip(0..).flat_map(move |(&u, a)| {
            self.later(u).iter().filter_map(position).map(move |b| (a, b as Vertex))
        })
    }
}
