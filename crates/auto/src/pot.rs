//! A melting pot: it melts each arrival into its champion, and passes gains on, up and down.

use hypercover_engine::State;
use hypercover_engine::descent::MELTING;
use hypercover_engine::island::{Activity, Individual, Route, Status, Step, Turn};
use hypercover_graph::{Cost, Effort, Work};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::incumbents::Incumbents;

#[derive(Serialize, Deserialize)]
pub(crate) struct Pot(pub Incumbents);

impl State<Context> for Pot {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let (presolved, Self(incumbents)) = (&*context.presolved, self);
        let (mut step, effort) = (Step::default(), &mut Effort::new(Work::MAX));
        incumbents.learn(presolved, &turn.knowledge);
        let (before, mut from_above) = (incumbents.cost(), Cost::MAX);
        for (route, immigrant) in turn.immigrants {
            let mut is_kept = false;
            for id in 0..presolved.parts.len() {
                if let Some(rival) = incumbents.rival(presolved, id, &immigrant) {
                    is_kept |= incumbents.melt(presolved, id, &rival, MELTING, effort);
                }
            }
            step.accepted.push(is_kept);
            if route == Route::Down {
                from_above = from_above.min(immigrant.cost);
            }
        }
        if incumbents.cost() < before {
            let champion = incumbents.champion(presolved);
            step.emigrants.push((Route::Down, champion.clone()));
            step.emigrants.extend((champion.cost < from_above).then_some((Route::Up, champion)));
        }
        incumbents.report(presolved, &mut step);
        step.count(MELTING, effort);
        Step { activity: Activity::Idle, ..step }
    }

    fn status(&self, _: &Context) -> Status {
        Status { best: Some(self.0.cost()), members: 1, task: MELTING, ..Status::default() }
    }

    fn elites(&self, context: &Context) -> Vec<Individual> {
        vec![self.0.champion(&context.presolved)]
    }
}
