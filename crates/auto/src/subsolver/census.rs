//! Goes through the neighbourhoods of a periphery, the deepest first. The islands share the batches.
//!
//! Most neighbourhoods are pruned or solved at once. The rest come up again, round after round,
//! for longer searches.

use std::sync::Arc;

use hypercover_exact::BranchAndBound;
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort, Vertex, Weight, Work};
use hypercover_reduce::{Partition, bound};
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, Technique};
use crate::evolution::{Arena, Brief, Leg, Preset};
use crate::model::{Form, Marks, Periphery};
use crate::slice::Slice;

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
    fn bid(&self, _: History, _: &Slice) -> Option<Bid> {
        Some(Bid::of(f64::INFINITY))
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        let Form::Periphery(periphery) = &slice.part.form else { return };
        while slice.step.work < slice.budget && slice.gap.bound < slice.gap.ceiling {
            slice.step.work += VISIT_WORK;
            // Each round an island has another's batches, so that none waits for a slow one.
            let first = (slice.post.index + self.round as usize) % slice.post.count;
            match first + self.batches * slice.post.count {
                batch if batch < periphery.batches.len() => {
                    self.go_on_with(periphery, batch, slice)
                }
                _ => self.end_round(periphery, slice),
            }
        }
    }
}

impl Census {
    fn go_on_with(&mut self, periphery: &Periphery, batch: usize, slice: &mut Slice) {
        let ranks = &periphery.batches[batch].ranks;
        if batch_bound(periphery, batch, slice) < slice.gap.to_refute() {
            self.most = self.most.max(self.examine(periphery, ranks.start + self.done, slice));
            self.done += 1;
            if ranks.start + self.done < ranks.end {
                return;
            }
            slice.prove(&[batch as u64], cost_of(self.most, slice));
        }
        (self.batches, self.done, self.most) = (self.batches + 1, 0, 0);
    }

    fn end_round(&mut self, periphery: &Periphery, slice: &mut Slice) {
        let least =
            (0..periphery.batches.len()).map(|batch| batch_bound(periphery, batch, slice)).min();
        slice.step.work += VISIT_WORK * periphery.batches.len() as Work;
        slice.prove(&[], least.unwrap_or(Cost::MAX).min(slice.gap.ceiling));
        (self.round, self.batches) = (self.round.saturating_add(1), 0);
    }

    /// Looks for a better clique that ends in `rank`, and gives a weight that none of those passes.
    fn examine(&mut self, periphery: &Periphery, rank: u32, slice: &mut Slice) -> Weight {
        let (to_beat, own) = (slice.wanted() - 1, periphery.weights.of(rank));
        let mut effort = Effort::new(Work::MAX);
        let candidates = periphery.candidates(rank, to_beat, &mut self.marks, &mut effort);
        let matrix = (own + periphery.weights.sum(&candidates) > to_beat)
            .then(|| periphery.complement_among(&candidates, &mut self.marks, &mut effort));
        slice.step.work += effort.spent();
        let Some(matrix) = matrix else { return to_beat };
        let finding = self.search(&matrix.into(), to_beat.saturating_sub(own), slice);
        // A heavy vertex may be the best clique on its own.
        if let Some(set) = finding.set.or((own > to_beat).then(Vec::new)) {
            let clique = set.iter().map(|&v| candidates[v as usize]).chain([rank]);
            let clique = slice.leaving_out(clique.map(|rank| periphery.name(rank)));
            if clique.cost < slice.best().cost {
                slice.announce(&clique, "neighbourhoods");
            }
        }
        finding.most + own
    }

    fn search(&self, matrix: &Arc<BitMatrix>, to_beat: Weight, slice: &mut Slice) -> Finding {
        let (count, weights) = (matrix.vertex_count(), matrix.weights());
        let budget = (VERTEX_WORK * count as Work)
            .saturating_mul(2u64.saturating_pow(self.round))
            .min(MOST_WORK);
        let mut effort = Effort::new(budget);
        effort.spend(BranchAndBound::setup_work(count, matrix.edge_count()));
        let searched =
            BranchAndBound::by_degree(matrix.clone()).search(to_beat, slice.workspace, &mut effort);
        slice.step.work += effort.spent();
        if searched.is_complete {
            return Finding { most: searched.weight, set: searched.best };
        }
        let found = Vec::from_iter(search_locally(matrix, budget, slice).complement().iter());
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

fn search_locally(matrix: &BitMatrix, budget: Work, slice: &mut Slice) -> Cover {
    let (arena, all) = (Arena::Matrix(matrix), Cover::full(matrix.vertex_count()));
    let preset =
        if matrix.weights().is_unit() { Preset::RestlessTabu } else { Preset::RestlessPushes };
    let mut search = preset.begin(arena, &all, Brief::default(), slice.rng);
    let leg =
        Leg { budget, temperature: 0.0, goal: 0, left_out: matrix.weights().total(all.len()) };
    let spent = search.run(arena, leg, slice.rng);
    slice.spend(spent);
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
fn cost_of(clique: Weight, slice: &Slice) -> Cost {
    Cost::weighing(slice.part.total - clique)
}

fn batch_bound(periphery: &Periphery, batch: usize, slice: &Slice) -> Cost {
    slice.proven(&[batch as u64]).max(cost_of(periphery.batches[batch].most, slice))
}
