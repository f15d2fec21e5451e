//! Goes through the neighbourhoods of a fringe, the deepest first. The islands share the batches.
//!
//! Most neighbourhoods are pruned or solved at once. The rest come up again, round after round,
//! for longer searches.

use std::sync::Arc;

use hypercover_engine::island::Individual;
use hypercover_exact::BitTree;
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort, Vertex, Work};
use hypercover_reduce::Partition;
use hypercover_search::dense::{Tabu, Temper};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::technique::{History, Prospect, Technique};
use crate::model::{Fringe, Marks, Terrain};
use crate::shift::Shift;

/// What each search of a neighbourhood gets for each vertex in the first round. That doubles with
/// each round, up to a limit that keeps a step short.
const VERTEX_WORK: Work = 2000;
const MOST_WORK: Work = 100_000_000;
/// The bookkeeping for a neighbourhood or a batch.
const VISIT_WORK: Work = 100;
/// The tabu search draws its rest and the doublings of its patience from these.
const RESTS: std::ops::RangeInclusive<usize> = 4..=12;
const LEAST_PATIENCE: usize = 10;
const PATIENCE_DOUBLINGS: u32 = 5;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Census {
    round: u32,
    /// The batches that this island has had in this round.
    batches: usize,
    /// The neighbourhoods done in the batch at hand, and the largest clique that they may hold.
    done: u32,
    most: usize,
    #[serde(skip)]
    marks: Marks,
}

impl Technique for Census {
    fn prospect(&self, _: History, _: &Shift) -> Option<Prospect> {
        Some(Prospect::of(f64::INFINITY))
    }

    fn advance(&mut self, _: History, shift: &mut Shift) {
        let Terrain::Fringe(fringe) = &shift.part.terrain else { return };
        while shift.step.work < shift.budget && shift.stakes.bound < shift.stakes.ceiling {
            shift.step.work += VISIT_WORK;
            // Each round an island has another's batches, so that none waits for a slow one.
            let first = (shift.post.index + self.round as usize) % shift.post.count;
            match first + self.batches * shift.post.count {
                batch if batch < fringe.batches.len() => self.go_on_with(fringe, batch, shift),
                _ => self.end_round(fringe, shift),
            }
        }
    }
}

impl Census {
    fn go_on_with(&mut self, fringe: &Fringe, batch: usize, shift: &mut Shift) {
        let ranks = &fringe.batches[batch].ranks;
        if batch_bound(fringe, batch, shift) < shift.stakes.ceiling {
            self.most = self.most.max(self.examine(fringe, ranks.start + self.done, shift));
            self.done += 1;
            if ranks.start + self.done < ranks.end {
                return;
            }
            shift.prove(&[batch as u32], cost_of(self.most, shift));
        }
        (self.batches, self.done, self.most) = (self.batches + 1, 0, 0);
    }

    fn end_round(&mut self, fringe: &Fringe, shift: &mut Shift) {
        let least = (0..fringe.batches.len()).map(|batch| batch_bound(fringe, batch, shift)).min();
        shift.step.work += VISIT_WORK * fringe.batches.len() as Work;
        shift.prove(&[], least.unwrap_or(Cost::MAX).min(shift.stakes.ceiling));
        (self.round, self.batches) = (self.round.saturating_add(1), 0);
    }

    /// Looks for a better clique that ends in `rank`, and gives a size that none of those passes.
    fn examine(&mut self, fringe: &Fringe, rank: u32, shift: &mut Shift) -> usize {
        let to_beat = shift.part.start.len() - shift.stakes.ceiling.size();
        let mut effort = Effort::new(Work::MAX);
        let candidates = fringe.candidates(rank, to_beat, &mut self.marks, &mut effort);
        let matrix = (candidates.len() >= to_beat)
            .then(|| fringe.complement_among(&candidates, &mut self.marks, &mut effort));
        shift.step.work += effort.spent();
        let Some(matrix) = matrix else { return to_beat };
        let finding = self.search(&matrix.into(), to_beat.saturating_sub(1), shift);
        if let Some(set) = finding.set {
            let clique = set.iter().map(|&v| candidates[v as usize]).chain([rank]);
            let clique =
                Cover::with_members(shift.part.start.len(), clique.map(|rank| fringe.name(rank)));
            shift.announce(&Individual::of(clique.complement()), "neighbourhoods");
        }
        finding.most + 1
    }

    fn search(&self, matrix: &Arc<BitMatrix>, to_beat: usize, shift: &mut Shift) -> Finding {
        let count = matrix.vertex_count();
        let budget = (VERTEX_WORK * count as Work)
            .saturating_mul(2u64.saturating_pow(self.round))
            .min(MOST_WORK);
        let mut effort = Effort::new(budget);
        effort.spend(BitTree::setup_work(count, matrix.edge_count()));
        let searched =
            BitTree::by_degree(matrix.clone()).search(to_beat, shift.workspace, &mut effort);
        shift.step.work += effort.spent();
        if searched.is_complete {
            return Finding {
                most: searched.best.as_ref().map_or(to_beat, Vec::len),
                set: searched.best,
            };
        }
        let temper = Temper {
            rest: shift.rng.random_range(RESTS),
            patience: LEAST_PATIENCE << shift.rng.random_range(0..=PATIENCE_DOUBLINGS),
        };
        let mut tabu = Tabu::new(matrix, &Cover::full(count), temper);
        let spent = tabu.run(matrix, count, budget, shift.rng);
        shift.spend(spent);
        let set = Vec::from_iter(tabu.best().complement().iter());
        let set = std::cmp::max_by_key(set, searched.best.unwrap_or_default(), Vec::len);
        let most = Partition::grow_dense(matrix, &mut Effort::new(0)).clique_count();
        Finding { most, set: (set.len() > to_beat).then_some(set) }
    }
}

/// What the search of a neighbourhood has come to.
struct Finding {
    /// A set that is larger than the size to beat.
    set: Option<Vec<Vertex>>,
    /// No set is larger.
    most: usize,
}

/// The cost of leaving out a clique of this size.
fn cost_of(clique: usize, shift: &Shift) -> Cost {
    Cost::new(shift.part.start.len() - clique)
}

fn batch_bound(fringe: &Fringe, batch: usize, shift: &Shift) -> Cost {
    shift.proven(&[batch as u32]).max(cost_of(fringe.batches[batch].most, shift))
}
