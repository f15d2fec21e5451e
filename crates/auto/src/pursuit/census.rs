//! Goes through the neighbourhoods of a fringe, the deepest first. The islands share the batches.
//!
//! Most neighbourhoods are pruned or solved at once. The rest come up again, round after round,
//! for longer searches.

use std::sync::Arc;

use hypercover_exact::BranchAndBound;
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort, Vertex, Weight, Work};
use hypercover_reduce::{Partition, bound};
use serde::{Deserialize, Serialize};

use super::technique::{History, Prospect, Technique};
use crate::evolution::{Arena, Brief, Leg, Tactic};
use crate::model::{Fringe, Marks, Terrain};
use crate::shift::Shift;

/// What each search of a neighbourhood gets for each vertex in the first round. That doubles with
/// each round, up to a limit that keeps a step short.
const VERTEX_WORK: Work = 2000;
const MOST_WORK: Work = 100_000_000;
/// The bookkeeping for a neighbourhood or a batch.
const VISIT_WORK: Work = 100;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Census {
    round: u32,
    /// The batches that this island has had in this round.
    batches: usize,
    /// The neighbourhoods done in the batch at hand, and the heaviest clique that they may hold.
    done: u32,
    most: Weight,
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
        if batch_bound(fringe, batch, shift) < shift.stakes.to_refute() {
            self.most = self.most.max(self.examine(fringe, ranks.start + self.done, shift));
            self.done += 1;
            if ranks.start + self.done < ranks.end {
                return;
            }
            shift.prove(&[batch as u64], cost_of(self.most, shift));
        }
        (self.batches, self.done, self.most) = (self.batches + 1, 0, 0);
    }

    fn end_round(&mut self, fringe: &Fringe, shift: &mut Shift) {
        let least = (0..fringe.batches.len()).map(|batch| batch_bound(fringe, batch, shift)).min();
        shift.step.work += VISIT_WORK * fringe.batches.len() as Work;
        shift.prove(&[], least.unwrap_or(Cost::MAX).min(shift.stakes.ceiling));
        (self.round, self.batches) = (self.round.saturating_add(1), 0);
    }

    /// Looks for a better clique that ends in `rank`, and gives a weight that none of those passes.
    fn examine(&mut self, fringe: &Fringe, rank: u32, shift: &mut Shift) -> Weight {
        let (to_beat, own) = (shift.wanted() - 1, fringe.weights.of(rank));
        let mut effort = Effort::new(Work::MAX);
        let candidates = fringe.candidates(rank, to_beat, &mut self.marks, &mut effort);
        let matrix = (own + fringe.weights.sum(&candidates) > to_beat)
            .then(|| fringe.complement_among(&candidates, &mut self.marks, &mut effort));
        shift.step.work += effort.spent();
        let Some(matrix) = matrix else { return to_beat };
        let finding = self.search(&matrix.into(), to_beat.saturating_sub(own), shift);
        // A heavy vertex may be the best clique on its own.
        if let Some(set) = finding.set.or((own > to_beat).then(Vec::new)) {
            let clique = set.iter().map(|&v| candidates[v as usize]).chain([rank]);
            let clique = shift.leaving_out(clique.map(|rank| fringe.name(rank)));
            if clique.cost < shift.best().cost {
                shift.announce(&clique, "neighbourhoods");
            }
        }
        finding.most + own
    }

    fn search(&self, matrix: &Arc<BitMatrix>, to_beat: Weight, shift: &mut Shift) -> Finding {
        let (count, weights) = (matrix.vertex_count(), matrix.weights());
        let budget = (VERTEX_WORK * count as Work)
            .saturating_mul(2u64.saturating_pow(self.round))
            .min(MOST_WORK);
        let mut effort = Effort::new(budget);
        effort.spend(BranchAndBound::setup_work(count, matrix.edge_count()));
        let searched =
            BranchAndBound::by_degree(matrix.clone()).search(to_beat, shift.workspace, &mut effort);
        shift.step.work += effort.spent();
        if searched.is_complete {
            return Finding { most: searched.weight, set: searched.best };
        }
        let found = Vec::from_iter(search_locally(matrix, budget, shift).complement().iter());
        // Under a target, a set below the weight to beat may still be the best so far.
        let is_better = searched.best.is_none() || weights.sum(&found) > searched.weight;
        let set = if is_better { Some(found) } else { searched.best };
        let bound = match weights.is_unit() {
            true => Partition::grow_dense(matrix, &mut Effort::new(0)).bound(),
            false => bound::by_shared_cliques(&**matrix, &mut Effort::new(budget)),
        };
        Finding { most: weights.total(count) - bound.weight(), set }
    }
}

fn search_locally(matrix: &BitMatrix, budget: Work, shift: &mut Shift) -> Cover {
    let (arena, all) = (Arena::Matrix(matrix), Cover::full(matrix.vertex_count()));
    let tactic =
        if matrix.weights().is_unit() { Tactic::RestlessTabu } else { Tactic::RestlessPushes };
    let mut search = tactic.begin(arena, &all, Brief::default(), shift.rng);
    let leg = Leg { budget, warmth: 0.0, goal: 0, left_out: matrix.weights().total(all.len()) };
    let spent = search.run(arena, leg, shift.rng);
    shift.spend(spent);
    search.result(arena, &all, &mut Effort::new(0))
}

/// What the search of a neighbourhood has come to.
struct Finding {
    /// The best set found.
    set: Option<Vec<Vertex>>,
    /// No set is heavier.
    most: Weight,
}

/// The cost of leaving out a clique of this weight.
fn cost_of(clique: Weight, shift: &Shift) -> Cost {
    Cost::weighing(shift.part.total - clique)
}

fn batch_bound(fringe: &Fringe, batch: usize, shift: &Shift) -> Cost {
    shift.proven(&[batch as u64]).max(cost_of(fringe.batches[batch].most, shift))
}
