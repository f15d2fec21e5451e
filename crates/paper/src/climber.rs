//! The mutation-only hill climb: mutate, and keep the child unless it is worse.
//!
//! The plain mutation flips a few bits. A flip changes the meaning of all later bits, so it cannot
//! trade one early vertex for another. Some children therefore also exchange vertices on their
//! cover and are encoded again. That part is ours, not the paper's.

use hypercover_decoder::Scratch;
use hypercover_engine::State;
use hypercover_engine::island::{Individual, Status, Step, Turn};
use hypercover_graph::{Effort, Rng, Work};
use hypercover_search::Swaps;
use hypercover_search::weighted::WeightedIls;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::champion::Champion;
use crate::context::Context;

/// The effort of the exchanges on one child.
const EXCHANGE_WORK: Work = 4_000_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Climber {
    rng: Rng,
    present: Individual,
    champion: Champion,
    work: Work,
    exchange_work: Work,
    #[serde(skip)]
    scratch: Scratch,
}

impl Climber {
    pub fn new(context: &Context, rng: Rng, seed: Option<Individual>) -> Self {
        let mut scratch = Scratch::default();
        let present = match seed {
            Some(seed) => context.encode(&seed.cover, &mut scratch).child_of(&seed, "encoding"),
            None => context.decode(&mut scratch, |_| false),
        };
        Self { rng, present, champion: Champion::default(), work: 0, exchange_work: 0, scratch }
    }

    fn flip_bits(&mut self, context: &Context) {
        let mut genes = self.present.genotype.clone();
        for _ in 0..self.rng.random_range(1..=context.settings.climb.flips).min(genes.len()) {
            // Early decisions shape the cover most, so positions are drawn towards the front.
            let draw = self.rng.random::<f64>();
            let bit = (genes.len() as f64 * draw * draw * draw) as u32;
            genes.set(bit, !genes.contains(bit));
        }
        context.decoder.decode(&genes, &mut self.scratch);
    }

    fn exchange_vertices(&mut self, context: &Context) -> Work {
        let (graph, rng) = (context.graph(), &mut self.rng);
        let effort = &mut Effort::new(EXCHANGE_WORK);
        let cover = if graph.weights().is_unit() {
            let mut swaps = Swaps::new(graph, self.scratch.cover());
            let record = graph.vertex_count() - self.present.cost.size();
            swaps.run(graph, 0.0, record, rng, effort);
            swaps.cover()
        } else {
            let mut search = WeightedIls::new(graph, self.scratch.cover());
            search.run(graph, 0.0, rng, effort);
            search.cover()
        };
        context.decoder.encode(&cover, &mut self.scratch);
        effort.spent() + context.decoder.work()
    }

    fn mutate(&mut self, context: &Context, step: &mut Step) {
        self.flip_bits(context);
        let is_behind =
            (self.exchange_work as f64) < context.settings.climb.exchange_share * self.work as f64;
        let exchange_work = if is_behind && context.graph().edge_count() > 0 {
            self.exchange_vertices(context)
        } else {
            0
        };
        let operator = if exchange_work > 0 { "exchange" } else { "bit flip" };
        if context.graph().cost(self.scratch.cover()) <= self.present.cost {
            self.present = context.decoded(&self.scratch).child_of(&self.present, operator);
            self.champion.challenge(&self.present, operator, step);
        }
        self.exchange_work += exchange_work;
        self.work += exchange_work + context.decoder.work();
        step.work += exchange_work + context.decoder.work();
        step.evaluations += 1;
        step.bill(operator);
    }
}

impl State<Context> for Climber {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let mut step = Step::default();
        self.champion.challenge(&self.present, "seeding", &mut step);
        while step.work < turn.budget && self.champion.cost() > turn.goal {
            self.mutate(context, &mut step);
        }
        step
    }

    fn status(&self, _: &Context) -> Status {
        Status::of(std::iter::once(&self.present), "climbing")
    }

    fn elites(&self, _: &Context) -> Vec<Individual> {
        self.champion.elites()
    }
}
