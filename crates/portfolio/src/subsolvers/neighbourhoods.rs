//! Goes through the neighbourhoods of a periphery, the deepest first. The islands share the batches.
//!
//! Most neighbourhoods are pruned or solved at once. The rest come up again, round after round,
//! for longer searches.

use std::sync::Arc;

use hypercover_exact::BranchAndBound;
use hypercover_graph::{Adjacency, BitMatrix, Cost, Cover, Effort, Vertex, Weight, Work, price};
use hypercover_reduce::{Partition, bound};
use hypercover_search::dense::Tabu;
use hypercover_search::weighted::WeightedTabu;
use serde::{Deserialize, Serialize};

use super::dense::{DenseSearch, Preset};
use crate::model::{Form, Marks, Periphery};
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, View};

/// What each search of a neighbourhood gets for each vertex in the first round. That doubles with
/// each round, up to a limit that keeps a step short.
const VERTEX_WORK: Work = 2000;
const MOST_WORK: Work = 100_000_000;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Neighbourhoods {
    round: u32,
    /// The batches that this island has had in this round.
    batches: usize,
    /// The neighbourhoods done in the batch at hand, and the heaviest clique that they may hold.
    done: u32,
    most: Weight,
    #[serde(skip)]
    marks: Marks,
}

impl Subsolver for Neighbourhoods {
    fn suits(view: &View) -> bool {
        view.is_searching() && matches!(view.part.form, Form::Periphery(_))
    }

    fn bid(&self, _: &View) -> Option<Bid> {
        Some(Bid::at(1.0))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Form::Periphery(periphery) = &slice.part.form else { return };
        while !slice.effort.is_spent() && slice.gap.bound < slice.gap.ceiling {
            slice.effort.spend(price::ALLOCATION);
            // Each round an island has another's batches, so that none waits for a slow one.
            let first = (slice.island.index + self.round as usize) % slice.island.count;
            match first + self.batches * slice.island.count {
                batch if batch < periphery.batches.len() => {
                    self.go_on_with(periphery, batch, slice)
                }
                _ => self.end_round(periphery, slice),
            }
        }
    }
}

impl Neighbourhoods {
    fn go_on_with(&mut self, periphery: &Periphery, batch: usize, slice: &mut Slice) {
        let ranks = &periphery.batches[batch].ranks;
        if batch_bound(periphery, batch, slice) < slice.gap.to_refute() {
            self.most = self.most.max(self.examine(periphery, ranks.start + self.done, slice));
            self.done += 1;
            if ranks.start + self.done < ranks.end {
                return;
            }
            let bound = Cost::weighing(slice.part.total - self.most);
            let scope = vec![slice.scope(), batch as u64];
            slice.for_proof().0.prove(scope, bound);
        }
        (self.batches, self.done, self.most) = (self.batches + 1, 0, 0);
    }

    fn end_round(&mut self, periphery: &Periphery, slice: &mut Slice) {
        let bounds = (0..periphery.batches.len()).map(|batch| batch_bound(periphery, batch, slice));
        slice.prove(bounds.fold(slice.gap.ceiling, Cost::min));
        slice.effort.spend(price::ALLOCATION * periphery.batches.len());
        (self.round, self.batches) = (self.round.saturating_add(1), 0);
    }

    /// Looks for a better clique that ends in `rank`, and gives a weight that none of those passes.
    fn examine(&mut self, periphery: &Periphery, rank: u32, slice: &mut Slice) -> Weight {
        let (to_beat, own) = (slice.wanted() - 1, periphery.weights.of(rank));
        let candidates = periphery.candidates(rank, to_beat, &mut self.marks, &mut slice.effort);
        if own + periphery.weights.sum(&candidates) <= to_beat {
            return to_beat;
        }
        let matrix = periphery.complement_among(&candidates, &mut self.marks, &mut slice.effort);
        let (set, most) = self.search(&matrix.into(), to_beat.saturating_sub(own), slice);
        // A heavy vertex may be the best clique on its own.
        if let Some(set) = set.or((own > to_beat).then(Vec::new)) {
            let clique = set.iter().map(|&v| candidates[v as usize]).chain([rank]);
            slice.announce_set(clique.map(|rank| periphery.name(rank)));
        }
        most + own
    }

    /// The best independent set found, and a weight that none passes.
    fn search(
        &self,
        matrix: &Arc<BitMatrix>,
        to_beat: Weight,
        slice: &mut Slice,
    ) -> (Option<Vec<Vertex>>, Weight) {
        let (count, weights) = (matrix.vertex_count(), matrix.weights());
        let work = (VERTEX_WORK * count as Work).saturating_mul(2u64.saturating_pow(self.round));
        let [exact, local, bounding] = &mut [(); 3].map(|()| Effort::new(work.min(MOST_WORK)));
        exact.spend(BranchAndBound::setup_work(count, matrix.edge_count()));
        let searched =
            BranchAndBound::by_degree(matrix.clone()).search(to_beat, slice.workspace, exact);
        slice.effort.add(exact);
        if searched.is_complete {
            return (searched.best, searched.weight);
        }
        let (found, bound) = match weights.is_unit() {
            true => (
                search_locally::<Tabu>(matrix, slice, local),
                Partition::grow_dense(matrix, &mut Effort::new(0)).bound(),
            ),
            false => (
                search_locally::<WeightedTabu>(matrix, slice, local),
                bound::by_shared_cliques(&**matrix, bounding),
            ),
        };
        slice.effort.add(local);
        // Under a target, a set below the weight to beat may still be the best so far.
        let exact = searched.best.filter(|_| searched.weight >= weights.sum(&found));
        (exact.or(Some(found)), weights.total(count) - bound.weight())
    }
}

fn search_locally<S: DenseSearch>(
    matrix: &BitMatrix,
    slice: &mut Slice,
    effort: &mut Effort,
) -> Vec<Vertex> {
    let count = matrix.vertex_count();
    let mut search = S::begin(matrix, &Cover::full(count), Preset::Restless, slice.rng);
    search
        .search(matrix, matrix.weights().total(count), slice.rng, effort)
        .complement()
        .iter()
        .collect()
}

fn batch_bound(periphery: &Periphery, batch: usize, view: &View) -> Cost {
    let coloured = Cost::weighing(view.part.total - periphery.batches[batch].most);
    view.knowledge().bound(&[view.scope(), batch as u64]).max(coloured).max(view.gap.bound)
}
