//! The cliques of a graph that lie in none of its dense cores, in batches of neighbourhoods.

use std::ops::Range;

use hypercover_exact::{Marks, Ranking};
use hypercover_graph::order::Degeneracy;
use hypercover_graph::{Adjacency, BitMatrix, Effort, Hasher, Rng, Weight, Work, positions};
use hypercover_reduce::Core;
use rand::SeedableRng;
use rand::seq::SliceRandom;

const NONE: u32 = u32::MAX;
/// A batch is full when its neighbourhoods have this many pairs: a millisecond's worth or so.
const BATCH_PAIRS: usize = 300_000;

#[derive(Default)]
pub(crate) struct Periphery {
    pub ranking: Ranking,
    /// For each rank: its core number and its dense core.
    depths: Vec<u32>,
    homes: Vec<u32>,
    heaviest: Weight,
    pub batches: Vec<Batch>,
}

/// Consecutive ranks, which one island examines together.
pub(crate) struct Batch {
    pub ranks: Range<u32>,
    /// No clique of the periphery that ends in one of them is heavier.
    pub most: Weight,
}

impl Periphery {
    /// The vertices that may lie in a clique heavier than `to_beat`, unless the effort runs out.
    pub fn new(
        graph: &impl Adjacency,
        degeneracy: &Degeneracy,
        cores: &[Core],
        to_beat: Weight,
        effort: &mut Effort,
    ) -> Option<Self> {
        let depth = |&v: &u32| degeneracy.core[v as usize];
        let least_depth = least_depth(graph, to_beat);
        let deep = degeneracy.order.iter().rev().take_while(|v| depth(v) as usize >= least_depth);
        let names: Vec<_> = deep.copied().collect();
        if cores.iter().any(|core| core.members.len() == names.len()) {
            return Some(Self::default());
        }
        let (ranks, mut homes) =
            (positions(graph.vertex_count(), [&names[..]]), vec![NONE; names.len()]);
        for (core, home) in cores.iter().zip(0..) {
            core.members.iter().for_each(|&v| homes[ranks[v as usize] as usize] = home);
        }
        let depths = names.iter().map(depth).collect();
        let ranking = Ranking::new(graph, names, effort)?;
        let heaviest = ranking.weights().heaviest();
        let periphery = Self { ranking, depths, homes, heaviest, batches: Vec::new() };
        Some(Self { batches: periphery.form_batches(), ..periphery })
    }

    /// All cliques of the complement of `matrix`, as if that had no cores. The batches come in a
    /// random order, so that the first tell how long all will take.
    pub fn of_complement(matrix: &BitMatrix) -> Self {
        let graph = matrix.clone().into_complement();
        let all = Self::new(&graph, &Degeneracy::of(&graph), &[], 0, &mut Effort::new(Work::MAX));
        let mut all = all.expect("its effort lasts");
        all.batches.shuffle(&mut Rng::seed_from_u64(0));
        all
    }

    /// A greedy colouring bounds each batch: a clique's predecessors all differ in colour.
    fn form_batches(&self) -> Vec<Batch> {
        let (mut colours, mut seen_by) = (Vec::<u32>::new(), vec![NONE; self.depths.len() + 1]);
        let (mut heaviest_of, weights) = (vec![0; seen_by.len()], self.ranking.weights());
        let (mut batches, mut pairs) = (Vec::<Batch>::new(), BATCH_PAIRS);
        for (predecessors, rank) in self.ranking.predecessors().iter().zip(0..) {
            let mut most = weights.of(rank);
            for &predecessor in predecessors {
                let (colour, weight) =
                    (colours[predecessor as usize] as usize, weights.of(predecessor));
                let is_seen = std::mem::replace(&mut seen_by[colour], rank) == rank;
                let counted = if is_seen { heaviest_of[colour] } else { 0 };
                heaviest_of[colour] = counted.max(weight);
                most += weight.saturating_sub(counted);
            }
            colours.push(seen_by.iter().take_while(|&&seen| seen == rank).count() as u32);
            if self.is_sheltered(rank) {
                continue;
            }
            if pairs >= BATCH_PAIRS {
                batches.push(Batch { ranks: rank..rank, most: 0 });
                pairs = 0;
            }
            pairs += predecessors.len().pow(2) + 1;
            if let Some(batch) = batches.last_mut() {
                (batch.ranks.end, batch.most) = (rank + 1, batch.most.max(most));
            }
        }
        batches
    }

    /// Whether every clique that ends in `rank` lies in its dense core.
    fn is_sheltered(&self, rank: u32) -> bool {
        let (home, predecessors) = (self.homes[rank as usize], &self.ranking.predecessors()[rank]);
        home != NONE && predecessors.iter().all(|&other| self.homes[other as usize] == home)
    }

    /// The ascending predecessors with which `rank` may form a clique of the periphery that is
    /// heavier than `to_beat`. The heavier the best clique, the more ranks peel off here.
    pub fn candidates(
        &self,
        rank: u32,
        to_beat: Weight,
        marks: &mut Marks,
        effort: &mut Effort,
    ) -> Vec<u32> {
        let (predecessors, home) = (&self.ranking.predecessors()[rank], self.homes[rank as usize]);
        let is_shallow = Weight::from(self.depths[rank as usize]) < to_beat / self.heaviest;
        if is_shallow || self.is_sheltered(rank) {
            return Vec::new();
        } else if home == NONE {
            return predecessors.to_vec();
        }
        // The clique holds an outsider, so the core's own vertices must be adjacent to one.
        let is_outsider = |at: u32| self.homes[predecessors[at as usize] as usize] != home;
        let mut is_kept = Vec::from_iter((0..predecessors.len() as u32).map(is_outsider));
        self.ranking.for_each_edge(predecessors, marks, effort, |a, b| {
            if is_outsider(a) || is_outsider(b) {
                (is_kept[a as usize], is_kept[b as usize]) = (true, true);
            }
        });
        let kept = predecessors.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept);
        kept.map(|(&predecessor, _)| predecessor).collect()
    }

    pub fn hash_into(&self, hasher: &mut Hasher) {
        self.ranking.hash_into(hasher);
        hasher.list(&self.depths);
        hasher.list(&self.homes);
    }
}

/// The neighbours that each vertex has in any clique of `graph` that is heavier than `to_beat`.
pub(crate) fn least_depth(graph: &impl Adjacency, to_beat: Weight) -> usize {
    (to_beat / graph.weights().heaviest()) as usize
}
