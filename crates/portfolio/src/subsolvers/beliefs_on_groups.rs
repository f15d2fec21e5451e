//! Belief propagation on groups, in runs of which each is longer than the one before. Islands differ
//! in how sharply they tell weights apart.

use std::sync::Arc;

use hypercover_graph::{Hypergraph, Work};
use hypercover_search::beliefs::GroupBeliefs;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::model::{Part, are_groups_tree_like};
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, View};

/// The first run has this much work, within these numbers of sweeps. Each later one has this factor more.
const FIRST_WORK: Work = 600_000_000;
const FIRST_SWEEPS: [Work; 2] = [8, 100];
const GROWTH: Work = 3;
/// With a time limit, a run stretches by up to that factor if it then takes this share of what is left.
const HORIZON_SHARE: f64 = 0.85;
/// It ends with time for so many sweeps to spare.
const SPARE_SWEEPS: Work = 3;
/// Its priority at most. A model with edges has other searches that are quick.
const PRIORITY: f64 = 20.0;
const PRIORITY_WITH_EDGES: f64 = 1.0;
/// That falls by this factor with each run in a row that has so many sweeps, and yet does not beat the
/// record.
const SETBACK: f64 = 20.0;
const LEAST_TELLING_SWEEPS: Work = 40;
const MOST_SETBACKS: u32 = 3;
/// The range of the factor on a run's biases.
const SHARPNESS: [f64; 2] = [0.8, 1.2];
/// The memory of a run, for each membership.
const ENTRY_BYTES: usize = 12;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct BeliefsOnGroups {
    current: Option<GroupBeliefs>,
    /// Those of the latest run; none before the first.
    sweeps: Work,
    setbacks: Option<u32>,
}

impl Subsolver for BeliefsOnGroups {
    fn suits(view: &View) -> bool {
        view.is_searching() && view.part.is_sparse_model()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let most = if view.part.form.has_edges() { PRIORITY_WITH_EDGES } else { PRIORITY };
        let priority = (0..self.setbacks.unwrap_or(0)).fold(most, |it, _| it / SETBACK);
        let has_time =
            |groups: Arc<_>| self.current.is_some() || affordable(&groups, view) >= self.sweeps;
        Some(if view.groups().is_some_and(has_time) { Bid::at(priority) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(groups) = slice.groups() else { return slice.spend(slice.effort.left()) };
        let Some(setbacks) = self.setbacks else {
            // Short cycles mislead it.
            self.setbacks = Some(if are_groups_tree_like(&groups) { 0 } else { MOST_SETBACKS });
            return slice.spend(slice.effort.left());
        };
        let sweep_work = GroupBeliefs::sweep_work(&groups);
        let affordable = affordable(&groups, slice);
        let search = self.current.get_or_insert_with(|| {
            let first = (FIRST_WORK / sweep_work).clamp(FIRST_SWEEPS[0], FIRST_SWEEPS[1]);
            let is_last = self.sweeps > 0 && affordable < GROWTH * GROWTH * self.sweeps;
            self.sweeps = if is_last { affordable } else { first.max(GROWTH * self.sweeps) };
            slice.spend(sweep_work);
            let sharpness = slice.rng.random_range(SHARPNESS[0]..SHARPNESS[1]);
            GroupBeliefs::new(&groups, self.sweeps, sharpness)
        });
        search.end_within((slice.horizon / sweep_work).saturating_sub(SPARE_SWEEPS));
        if search.advance(&groups, &mut slice.effort) {
            slice.spend(sweep_work);
            let found = slice.founder(search.cover(&groups));
            let has_won = found.cost < slice.record().cost;
            let setbacks = setbacks + u32::from(self.sweeps >= LEAST_TELLING_SWEEPS);
            self.setbacks = Some(if has_won { 0 } else { MOST_SETBACKS.min(setbacks) });
            slice.melt(&found);
            (self.current, slice.outbox.is_urgent) = (None, has_won);
        }
    }

    fn least_bytes(part: &Part) -> usize {
        ENTRY_BYTES * part.form.size()
    }
}

/// The sweeps that there is time for.
fn affordable(groups: &Hypergraph, view: &View) -> Work {
    (HORIZON_SHARE * view.horizon as f64) as Work / GroupBeliefs::sweep_work(groups)
}
