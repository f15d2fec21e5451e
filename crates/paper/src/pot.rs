//! The HPGA's melting pot: it fills with champions, converges by recombination, and promotes its
//! own.

use hypercover_decoder::Scratch;
use hypercover_engine::State;
use hypercover_engine::island::{Activity, Individual, Milestone, Route, Status, Step, Turn};
use hypercover_graph::Rng;
use hypercover_search::MELTING;
use serde::{Deserialize, Serialize};

use crate::champion::Champion;
use crate::context::Context;
use crate::method::{Encoding, Method};
use crate::population::{Population, Variation};

const RECOMBINATION: Variation =
    Variation { encoding: Encoding::BddIg, crossover: 1.0, mutation: 0.0 };

#[derive(Serialize, Deserialize)]
pub(crate) struct Pot {
    rng: Rng,
    is_top: bool,
    /// The champions of the next round.
    waiting: Vec<Individual>,
    melting: Population,
    champion: Champion,
    #[serde(skip)]
    scratch: Scratch,
}

impl Pot {
    pub fn new(is_top: bool, rng: Rng) -> Self {
        Self {
            rng,
            is_top,
            waiting: Vec::new(),
            melting: Population::default(),
            champion: Champion::default(),
            scratch: Scratch::default(),
        }
    }

    fn welcome(&mut self, immigrant: Individual, size: usize) -> bool {
        let place = self.waiting.partition_point(|waiting| waiting.cost <= immigrant.cost);
        if place >= size || self.waiting.contains(&immigrant) {
            return false;
        }
        self.waiting.insert(place, immigrant);
        self.waiting.truncate(size);
        true
    }

    fn promote(&mut self, context: &Context, step: &mut Step) {
        let Some(champion) =
            std::mem::take(&mut self.melting).fittest().map(|member| member.individual.clone())
        else {
            return;
        };
        let milestones = [Milestone::Convergence, Milestone::Promotion];
        step.milestones.extend(milestones.map(|milestone| (milestone, champion.cost)));
        if !self.is_top {
            step.emigrants.push((Route::Up, champion));
            return;
        }
        // The HPGA's islands must stay apart; those of an island GA expect something back.
        if context.method == Method::IslandGa {
            step.emigrants.push((Route::Down, champion.clone()));
        }
        self.welcome(champion, context.settings.hpga.pot_size);
    }
}

impl State<Context> for Pot {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let (settings, mut step) = (&context.settings.hpga, Step::default());
        for (route, immigrant) in turn.immigrants {
            if route == Route::Down {
                step.emigrants.push((route, immigrant));
                step.accepted.push(true);
            } else {
                step.accepted.push(self.welcome(immigrant, settings.pot_size));
            }
        }
        while step.work < turn.budget {
            if self.melting.members.is_empty() && self.waiting.len() < settings.pot_size {
                step.activity = Activity::Idle;
                break;
            } else if self.melting.members.is_empty() {
                self.melting.members.extend(self.waiting.drain(..).map(Into::into));
            }
            let (child, _) = self.melting.breed(
                context,
                (RECOMBINATION, MELTING),
                &mut self.scratch,
                &mut self.rng,
            );
            self.champion.challenge(&child.individual, MELTING, &mut step);
            step.work += context.decoder.work();
            step.evaluations += 1;
            if self.melting.turn_over() && self.melting.has_converged(2 * settings.patience) {
                self.promote(context, &mut step);
            }
        }
        step.bill(MELTING);
        step
    }

    fn status(&self, _: &Context) -> Status {
        if self.melting.members.is_empty() {
            Status::of(self.waiting.iter(), "filling")
        } else {
            self.melting.status("melting")
        }
    }

    fn elites(&self, _: &Context) -> Vec<Individual> {
        self.champion.elites()
    }
}
