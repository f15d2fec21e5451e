//! When an island's individuals leave, and which.

use hypercover_engine::island::{Milestone, Route, Step};
use hypercover_graph::{Cost, Work};
use hypercover_portfolio::{Context, Lineage, Note, Outbox, Solve};
use serde::{Deserialize, Serialize};

use crate::messages::Message;

/// On tiny parts many lineages stall in a step, more than a pot could use.
const MOST_CHAMPIONS: usize = 2;
/// An island works this many times as long as melting an immigrant took, before it sends one.
const WORK_PER_MELTING: Work = 4;

#[derive(Serialize, Deserialize)]
pub(crate) struct Emigration {
    /// Those since the last emigration.
    generations: u64,
    /// The record's cost when it last left.
    sent: Cost,
    /// The work that must still be done before it leaves again.
    delay: Work,
}

impl Emigration {
    pub fn new() -> Self {
        Self { generations: 0, sent: Cost::MAX, delay: 0 }
    }

    /// Takes note of what melting an immigrant took. The other islands' costs will be alike.
    pub fn note_melting(&mut self, work: Work) {
        self.delay = self.delay.max(WORK_PER_MELTING * work);
    }

    /// Counts a slice, and sends its champion up and its note to the neighbours.
    pub fn note_slice(
        &mut self,
        context: &Context,
        solve: &Solve,
        outbox: Outbox,
        step: &mut Step,
    ) {
        let Outbox { part, work, has_ended_search, is_urgent, has_stalled, champion, note } =
            outbox;
        self.delay = self.delay.saturating_sub(work);
        self.generations += u64::from(has_ended_search);
        if is_urgent {
            self.generations += context.options.migration.interval;
        }
        let whole = |member| solve.record().whole_with(&context.presolved, part, member);
        if let Some(Note { subsolver, individual }) = &note {
            let (subsolver, content) = (subsolver.clone(), individual.message.clone());
            let message = Message::Note { part, subsolver, content };
            step.emigrants.push((Route::Neighbours, message.attached_to(whole(individual))));
        }
        if let Some(Lineage { best, work }) = &champion
            && step.emigrants.iter().filter(|(route, _)| *route == Route::Up).count()
                < MOST_CHAMPIONS
        {
            let champion = Message::Champion { part, work: *work }.attached_to(whole(best));
            step.milestones.extend(has_stalled.then_some((Milestone::Restart, champion.cost)));
            step.emigrants.push((Route::Up, champion));
        }
    }

    /// Ends the interval if it is time. The candidates are the record and the parents.
    pub fn conclude(&mut self, context: &Context, solve: &mut Solve, step: &mut Step) {
        let (presolved, policy) = (&*context.presolved, &context.options.migration);
        if self.generations < policy.interval || self.delay > 0 {
            return;
        }
        let (part, _) = solve.latest();
        let candidates = std::iter::once(&solve.record().best[part]).chain(solve.parents());
        let costs = Vec::from_iter(candidates.map(|candidate| candidate.cost));
        let chosen = policy.emigrants(policy.interval, &costs, solve.rng());
        // A record that has left before would only be melted again.
        let record = solve.record();
        let news = (record.cost() < self.sent).then(|| record.whole(presolved));
        (self.generations, self.sent) = (0, record.cost());
        for index in chosen {
            let leaving = match index.checked_sub(1) {
                Some(parent) => Some(record.whole_with(presolved, part, &solve.parents()[parent])),
                None => news.clone(),
            };
            step.emigrants.extend(leaving.map(|individual| (Route::Neighbours, individual)));
        }
        step.emigrants.extend(news.map(|individual| (Route::Up, individual)));
    }
}
