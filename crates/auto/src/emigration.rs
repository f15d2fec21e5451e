//! When an island's individuals leave, and which.

use hypercover_engine::island::{Individual, Route, Step};
use hypercover_graph::{Cost, Rng, Work};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::incumbents::Incumbents;
use crate::model::PartId;
use crate::slice::Milestone;

/// On tiny parts a step ends many lineages, more than a pot could use.
const MOST_MATURED: usize = 2;
/// An island works this many times as long as melting an immigrant took, before it sends one.
const WORK_PER_WELCOME: Work = 4;

#[derive(Serialize, Deserialize)]
pub(crate) struct Emigration {
    /// Those since the last emigration.
    generations: u64,
    /// The champion's cost when it last left.
    shared: Cost,
    /// The work that must still be done before anyone leaves.
    embargo: Work,
}

impl Emigration {
    pub fn new() -> Self {
        Self { generations: 0, shared: Cost::MAX, embargo: 0 }
    }

    /// Takes note of what melting an immigrant took. The others' costs will be alike.
    pub fn note_welcome(&mut self, work: Work) {
        self.embargo = self.embargo.max(WORK_PER_WELCOME * work);
    }

    pub fn note_slice(&mut self, context: &Context, work: Work, milestone: Milestone) {
        self.embargo = self.embargo.saturating_sub(work);
        match milestone {
            Milestone::None => {}
            Milestone::Generation => self.generations += 1,
            Milestone::Breakthrough => self.generations += context.migration.interval,
        }
    }

    /// Sends a `matured` cover of `part` up to the pot, among the champions of the other parts.
    pub fn promote(
        &self,
        context: &Context,
        incumbents: &Incumbents,
        part: PartId,
        matured: &Individual,
        step: &mut Step,
    ) {
        if step.emigrants.len() < MOST_MATURED {
            step.emigrants
                .push((Route::Up, incumbents.champion_with(&context.whole, part, matured)));
        }
    }

    /// Ends the interval if it is time. The candidates are the champion, and the `members` of the
    /// population of `part`.
    pub fn conclude(
        &mut self,
        context: &Context,
        incumbents: &Incumbents,
        (part, members): (PartId, &[Individual]),
        rng: &mut Rng,
        step: &mut Step,
    ) {
        let (whole, policy) = (&context.whole, &context.migration);
        if self.generations < policy.interval || self.embargo > 0 {
            return;
        }
        self.generations = 0;
        // A champion that has left before would only be melted again.
        let champion = (incumbents.cost() < self.shared).then(|| incumbents.champion(whole));
        self.shared = incumbents.cost();
        let candidates = std::iter::once(incumbents.best(part)).chain(members);
        let costs: Vec<_> = candidates.map(|candidate| candidate.cost).collect();
        for index in policy.emigrants(policy.interval, &costs, rng) {
            let leaving = match index.checked_sub(1) {
                Some(member) => Some(incumbents.champion_with(whole, part, &members[member])),
                None => champion.clone(),
            };
            step.emigrants.extend(leaving.map(|individual| (Route::Neighbours, individual)));
        }
        step.emigrants.extend(champion.map(|individual| (Route::Up, individual)));
    }
}
