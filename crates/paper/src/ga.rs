//! An island that runs a genetic algorithm.

use hypercover_decoder::Scratch;
use hypercover_engine::State;
use hypercover_engine::descent::SEEDING;
use hypercover_engine::island::{Activity, Individual, Milestone, Route, Status, Step, Turn};
use hypercover_graph::Rng;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::champion::Champion;
use crate::context::Context;
use crate::encoding::Member;
use crate::method::Method;
use crate::population::{Population, Variation};

const BDDGA_GENERATIONS: u64 = 20;

#[derive(Serialize, Deserialize)]
pub(crate) struct Ga {
    rng: Rng,
    variation: Variation,
    population: Population,
    generation: u64,
    /// The share of 1 bits in the first chromosomes of this population.
    ones: f64,
    seed: Option<Individual>,
    champion: Champion,
    #[serde(skip)]
    scratch: Scratch,
}

impl Ga {
    pub fn new(context: &Context, rng: Rng, seed: Option<Individual>) -> Self {
        let settings = &context.settings.ga;
        let variation = Variation {
            encoding: context.method.encoding(),
            crossover: if context.method == Method::MutationEa { 0.0 } else { settings.crossover },
            mutation: if context.method.only_recombines() { 0.0 } else { settings.mutation },
        };
        Self {
            rng,
            variation,
            population: Population::default(),
            generation: 0,
            ones: 1.0 - settings.initial_zero,
            seed,
            champion: Champion::default(),
            scratch: Scratch::default(),
        }
    }

    fn welcome(&mut self, context: &Context, immigrant: Member) -> bool {
        let fitnesses: Vec<_> =
            self.population.members.iter().map(|member| member.fitness).collect();
        let displaced =
            context.settings.migration.displaced(&immigrant.fitness, &fitnesses, &mut self.rng);
        displaced.map(|index| self.population.members[index] = immigrant).is_some()
    }

    fn make_one(&mut self, context: &Context, step: &mut Step) {
        let (encoding, scratch, rng) = (self.variation.encoding, &mut self.scratch, &mut self.rng);
        step.work += encoding.work(context);
        step.evaluations += 1;
        if self.population.members.len() < context.settings.ga.population {
            let member = match self.seed.take() {
                Some(seed) => {
                    let mut member = encoding.adopt(context, &seed.cover, scratch, rng);
                    member.individual.descent = seed.descent;
                    member
                }
                None => encoding.random(context, self.ones, scratch, rng),
            };
            self.champion.challenge(&member.individual, SEEDING, step);
            step.bill(SEEDING);
            self.population.members.push(member);
            return;
        }
        let (child, operator) =
            self.population.breed(context, (self.variation, "crossover"), scratch, rng);
        step.bill(operator);
        self.champion.challenge(&child.individual, operator, step);
        if self.population.turn_over() {
            self.end_generation(context, step);
        }
    }

    fn end_generation(&mut self, context: &Context, step: &mut Step) {
        let (settings, members) = (&context.settings, &self.population.members);
        self.generation += 1;
        if settings.migrates {
            let fitnesses: Vec<_> = members.iter().map(|member| member.fitness).collect();
            let emigrants =
                settings.migration.emigrants(self.generation, &fitnesses, &mut self.rng);
            step.emigrants.extend(
                emigrants
                    .into_iter()
                    .map(|index| (Route::Neighbours, members[index].individual.clone())),
            );
        }
        if context.method.only_recombines() && self.population.has_converged(settings.hpga.patience)
        {
            let champion = std::mem::take(&mut self.population)
                .fittest()
                .map(|member| member.individual.clone());
            if let Some(champion) = champion {
                let milestones = [Milestone::Convergence, Milestone::Restart];
                step.milestones.extend(milestones.map(|milestone| (milestone, champion.cost)));
                step.emigrants.push((Route::Up, champion));
            }
            // New islands are the only source of diversity, so they differ in how greedy they
            // start.
            let (fewest, draw) = (1.0 - settings.ga.initial_zero, self.rng.random::<f64>());
            self.ones = fewest + (settings.hpga.most_ones - fewest) * draw * draw;
        }
        let last = settings
            .ga
            .generations
            .or((context.method == Method::Bddga).then_some(BDDGA_GENERATIONS));
        if last.is_some_and(|last| self.generation >= last) {
            step.activity = Activity::Finished;
        }
    }
}

impl State<Context> for Ga {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let accepted = turn
            .immigrants
            .into_iter()
            .map(|(_, immigrant)| self.welcome(context, immigrant.into()))
            .collect();
        let mut step = Step { accepted, ..Step::default() };
        while step.work < turn.budget
            && step.activity == Activity::Busy
            && self.champion.cost() > turn.goal
        {
            self.make_one(context, &mut step);
        }
        step
    }

    fn status(&self, _: &Context) -> Status {
        self.population.status("evolving")
    }

    fn elites(&self, _: &Context) -> Vec<Individual> {
        self.champion.elites()
    }
}
