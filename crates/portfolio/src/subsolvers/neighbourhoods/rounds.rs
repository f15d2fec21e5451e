//! An island's way through the batches. Most neighbourhoods are pruned or solved at once. The rest come
//! up again, round after round, for longer searches. Each batch's bound is a lemma.

use hypercover_exact::Marks;
use hypercover_graph::{Cost, Weight, Work, price};
use serde::{Deserialize, Serialize};

use super::search::Search;
use crate::model::Periphery;
use crate::solve::{Registry, Slice, View};

/// What a neighbourhood gets for each vertex in the first round, and the factor to the next round.
const VERTEX_WORK: Work = 16_000;
const GROWTH: Work = 8;
const MOST_GROWTHS: u32 = 8;
/// So many batches tell how long a round takes.
const SAMPLED_BATCHES: usize = 12;

#[derive(Default, Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(super) struct Rounds<R> {
    round: u32,
    /// This round lets cliques of up to this weight be, even if they would beat the record.
    tolerated: Option<Weight>,
    /// The batches that this island has had in this round.
    batches: usize,
    /// The neighbourhoods done in the batch at hand, and the heaviest clique that they may hold.
    done: u32,
    most: Weight,
    search: Search<R>,
    /// What this round's batches have taken, and what the next round will take for those left open.
    work: Work,
    open_work: Work,
    /// What all that is left will take, as far as those tell.
    pub left: Option<Work>,
}

impl<R: Registry> Rounds<R> {
    /// Takes one step. A round leaves this share of the gap.
    pub fn advance(
        &mut self,
        periphery: &Periphery,
        gap_share: f64,
        marks: &mut Marks,
        slice: &mut Slice,
    ) {
        slice.effort.spend(price::ALLOCATION);
        let (best, most) = (slice.wanted() - 1, slice.part.left_out(slice.gap.bound));
        let margin = (gap_share * most.saturating_sub(best + 1) as f64) as Weight;
        let to_beat = best.max(*self.tolerated.get_or_insert(best + margin));
        // Each round an island has another's batches, so that none waits for a slow one.
        let first = (slice.island.index + self.round as usize) % slice.island.count;
        let batch = first + self.batches * slice.island.count;
        if batch >= periphery.batches.len() {
            prove_least_bound(periphery, slice);
            let (round, left) = (self.round.saturating_add(1), self.left);
            *self = Self { round, left, ..Self::default() };
        } else if heaviest_in(periphery, batch, slice) <= to_beat
            || self.go_on_with(periphery, batch, to_beat, marks, slice)
        {
            self.end_batch(periphery.batches.len().div_ceil(slice.island.count));
        }
    }

    /// Works on the next neighbourhood of `batch`, and tells whether that was the end of the last.
    fn go_on_with(
        &mut self,
        periphery: &Periphery,
        batch: usize,
        to_beat: Weight,
        marks: &mut Marks,
        slice: &mut Slice,
    ) -> bool {
        let ranks = &periphery.batches[batch].ranks;
        let vertex_work = VERTEX_WORK * GROWTH.pow(self.round.min(MOST_GROWTHS));
        let task = (ranks.start + self.done, to_beat, vertex_work);
        let Some((most, work)) = self.search.advance(periphery, task, marks, slice) else {
            return false;
        };
        self.work += work;
        if most > to_beat.max(slice.wanted() - 1) {
            self.open_work = self.open_work.saturating_add(GROWTH * work);
        }
        (self.most, self.done) = (self.most.max(most), self.done + 1);
        let is_last = ranks.start + self.done == ranks.end;
        if is_last {
            let bound = Cost::weighing(slice.part.total - self.most);
            let scope = vec![slice.scope(), batch as u64];
            slice.for_proof().0.prove(scope, bound);
        }
        is_last
    }

    /// The island has so many batches of its `own` in a round.
    fn end_batch(&mut self, own: usize) {
        (self.batches, self.done, self.most) = (self.batches + 1, 0, 0);
        self.search = Search::default();
        if self.batches >= SAMPLED_BATCHES.min(own) {
            let each = self.work.saturating_add(self.open_work) / self.batches as Work;
            self.left = Some(each.saturating_mul(own as Work).saturating_sub(self.work));
        }
    }
}

pub(super) fn prove_least_bound(periphery: &Periphery, slice: &mut Slice) {
    let heaviest = (0..periphery.batches.len()).map(|batch| heaviest_in(periphery, batch, slice));
    let bound = Cost::weighing(slice.part.total - heaviest.max().unwrap_or(0));
    slice.prove(bound.min(slice.gap.ceiling));
    slice.effort.spend(price::ALLOCATION * periphery.batches.len());
}

/// No clique that ends in `batch` is heavier.
fn heaviest_in(periphery: &Periphery, batch: usize, view: &View) -> Weight {
    let proven = view.knowledge().bound(&[view.scope(), batch as u64]).max(view.gap.bound);
    periphery.batches[batch].most.min(view.part.left_out(proven))
}
