//! An island: it melts its immigrants, searches, and sends emigrants.

use hypercover_engine::State;
use hypercover_engine::island::{Activity, Individual, ProofStatus, Route, Status, Step, Turn};
use hypercover_engine::knowledge::Hint;
use hypercover_graph::{Cost, Effort, Rng, Work};
use hypercover_portfolio::{Context, IslandId, Note, Solve};
use hypercover_search::MELTING;
use serde::{Deserialize, Serialize};

use crate::emigration::Emigration;
use crate::messages::Message;

/// How many seeds are melted into the first record.
const MOST_SEEDS: usize = 3;
/// How many parents count as elites.
const ELITE_PARENTS: usize = 2;
/// The scope of the hint whose version tells the cost of the record. No part has it.
const RECORD_SCOPE: u64 = u64::MAX;

#[derive(Serialize, Deserialize)]
pub(crate) struct AutoIsland {
    solve: Solve,
    emigration: Emigration,
    #[serde(skip)]
    proof_share: Option<f64>,
}

impl AutoIsland {
    pub fn new(context: &Context, island: IslandId, rng: Rng, seeds: &[Individual]) -> Self {
        let solve = Solve::new(context, island, rng, &seeds[..seeds.len().min(MOST_SEEDS)]);
        Self { solve, emigration: Emigration::new(), proof_share: None }
    }

    fn receive(&mut self, context: &Context, immigrants: &[(Route, Individual)], step: &mut Step) {
        // What comes down last holds all that came before, so the cost of melting stays bounded.
        let latest = immigrants.iter().rposition(|(route, _)| *route == Route::Down);
        for (index, (route, immigrant)) in immigrants.iter().enumerate() {
            if let Some(Message::Note { part, subsolver, content }) = Message::of(immigrant) {
                let own = context.presolved.share(immigrant, part);
                let individual = Individual { message: content, ..own };
                step.accepted.push(self.solve.deliver(part, Note { subsolver, individual }));
                continue;
            }
            let is_outdated = *route == Route::Down && Some(index) != latest;
            let effort = &mut Effort::new(Work::MAX);
            step.accepted.push(!is_outdated && self.solve.melt(context, immigrant, effort));
            step.count(MELTING, effort);
            self.emigration.note_melting(effort.spent());
        }
    }
}

impl State<Context> for AutoIsland {
    fn step(&mut self, context: &Context, mut turn: Turn) -> Step {
        let mut step = Step::default();
        // A cover takes some steps to migrate, but its cost prunes every island's proofs at once.
        if let Some(hint) = turn.knowledge.hint(RECORD_SCOPE) {
            turn.cutoff = turn.cutoff.min(Cost::weighing(!hint.version));
        }
        self.receive(context, &turn.immigrants, &mut step);
        // In a parallel step the other islands have waited while immigrants were melted.
        step.work *= turn.helpers.unwrap_or(1) as Work;
        for outbox in self.solve.step(context, &mut turn, &mut step) {
            self.emigration.note_slice(context, &self.solve, outbox, &mut step);
        }
        self.emigration.conclude(context, &mut self.solve, &mut step);
        let record = self.solve.record();
        turn.knowledge
            .advise(RECORD_SCOPE, Hint { version: !record.cost().weight(), bytes: [].into() });
        step.facts.extend(turn.knowledge.take_news());
        self.proof_share = record.proof_share(&context.presolved, &turn.knowledge);
        if step.activity == Activity::Finished && context.options.is_climbing {
            // The run has ended by its limits, whether or not anything is left to climb.
            step.activity = Activity::Idle;
        }
        step
    }

    fn status(&self, context: &Context) -> Status {
        let (record, (part, task)) = (self.solve.record(), self.solve.latest());
        let members = self.solve.parents().iter().chain(record.best.get(part));
        let proof = record.proof_status(&context.presolved);
        Status {
            best: Some(record.cost()),
            proof: Some(ProofStatus { share: self.proof_share, ..proof }),
            ..Status::of(members, task)
        }
    }

    fn elites(&self, context: &Context) -> Vec<Individual> {
        let (presolved, record) = (&*context.presolved, self.solve.record());
        let whole = |parent| record.whole_with(presolved, self.solve.latest().0, parent);
        let parents = self.solve.parents().iter().take(ELITE_PARENTS).map(whole);
        [record.whole(presolved)].into_iter().chain(parents).collect()
    }
}
