//! Closes a small gap: fixes vertices by their reduced costs, reduces what is left, and solves that
//! by branch and cut.
//!
//! While that is too much, it tries the vertices of the least reduced cost alone. That finds good
//! covers, and leaves only such covers as pay one of the higher reduced costs.

use hypercover_exact::{ByComponents, Termination};
use hypercover_graph::{Cost, Cover, Weight, Work, price};
use hypercover_reduce::{Certificate, Subproblem};
use serde::{Deserialize, Serialize};

use super::clique_lp::is_guide;
use crate::model::Part;
use crate::scheduler::{Bid, LOW_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, Topic, View};

/// Its priority without a gap, with groups and without. It halves at a gap of so many mean weights,
/// and after this much work.
const PRIORITY: f64 = 2.5;
const PLAIN_PRIORITY: f64 = 0.2;
const HALVING_GAP: f64 = 0.7;
const FADING_WORK: f64 = 2e9;
/// The first attempt has so many vertices for each that is left out, and this much work. One that
/// ends doubles the vertices, and one that does not doubles the work.
const FIRST_VERTICES: usize = 4;
const FIRST_WORK: Work = 50_000_000;
/// The memory of an attempt.
const BYTES: usize = 32 << 20;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct BranchAndCut {
    attempt: Option<Attempt>,
    size_doublings: u32,
    work_doublings: u32,
    /// The gap at which an attempt was too large. It waits until half of that is left.
    refused_gap: Option<Cost>,
}

#[derive(Serialize, Deserialize)]
struct Attempt {
    subproblem: Subproblem,
    search: ByComponents,
    /// Once the search is complete, only its own best set can be heavier than this.
    most: Weight,
    work_left: Work,
}

impl Subsolver for BranchAndCut {
    fn suits(view: &View) -> bool {
        let is_member = view.rank_in_team(Job::Cuts).is_some();
        view.is_searching() && view.is_proving() && is_member && is_guide(view.part)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let (gap, part) = (view.gap.width(), view.part);
        if view.told(Topic::Prices).is_none() || self.refused_gap.is_some_and(|it| gap + gap > it) {
            return Some(Bid::IDLE);
        }
        let doubt = gap.weight() as f64 / (HALVING_GAP * part.weights.mean() as f64);
        let most = if part.has_groups() { PRIORITY } else { PLAIN_PRIORITY };
        Some(Bid::at(LOW_PRIORITY.max(most / (1.0 + doubt * doubt) * view.fading(FADING_WORK))))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(mut attempt) = self.attempt.take().or_else(|| self.begin(slice)) else {
            return slice.spend(slice.effort.left());
        };
        let progress = attempt.search.advance(&mut slice.effort);
        attempt.work_left = attempt.work_left.saturating_sub(slice.effort.spent());
        let (set, subproblem) = (attempt.search.cover().complement(), &attempt.subproblem);
        let weight = subproblem.graph().cost(&set).weight();
        if weight > slice.part.left_out(slice.record().cost) {
            slice.announce_set(set.iter().map(|v| subproblem.member(v)));
        }
        match progress {
            Termination::Complete => {
                slice.prove(
                    Cost::weighing(slice.part.total) - Cost::weighing(attempt.most.max(weight)),
                );
                self.size_doublings += 1;
            }
            Termination::TooLarge => self.refused_gap = Some(slice.gap.width()),
            Termination::Paused if attempt.work_left == 0 => self.work_doublings += 1,
            Termination::Paused => self.attempt = Some(attempt),
        }
    }

    fn least_bytes(_: &Part) -> usize {
        BYTES
    }
}

impl BranchAndCut {
    fn begin(&mut self, slice: &mut Slice) -> Option<Attempt> {
        let (prices, part, wanted) =
            (slice.read::<Certificate>(Topic::Prices)?, slice.part, slice.wanted());
        let record = slice.record().cover.complement();
        // Each island of the team begins with another size.
        let doublings = self.size_doublings + slice.rank_in_team(Job::Cuts)? as u32;
        let size = (FIRST_VERTICES * (1 + record.count()))
            .saturating_mul(2usize.saturating_pow(doublings));
        let (cheap, outside) = prices.cheapest(size, wanted);
        let kept = cheap.combine(&record, |a, b| a | b);
        slice.effort.spend(price::STEP * kept.len());
        let Some(subproblem) = part.subproblem(&kept, Work::MAX, &mut slice.effort) else {
            self.refused_gap = Some(slice.gap.width());
            return None;
        };
        let start: Cover = subproblem.project(&slice.record().cover);
        let search = ByComponents::new(subproblem.graph(), &start, wanted, &mut slice.effort);
        let work_left = FIRST_WORK.saturating_mul(2u64.saturating_pow(self.work_doublings));
        Some(Attempt {
            subproblem,
            search,
            most: outside.min(part.total).max(wanted - 1),
            work_left,
        })
    }
}
