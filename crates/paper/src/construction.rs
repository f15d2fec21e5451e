//! An island that builds covers from nothing: once, or again and again.

use hypercover_decoder::{classical, hopfield, local_ratio, obig};
use hypercover_engine::State;
use hypercover_engine::island::{Activity, Individual, Status, Step, Turn};
use hypercover_graph::{Effort, Graph, Rng, Work};
use hypercover_search::Swaps;
use serde::{Deserialize, Serialize};

use crate::champion::Champion;
use crate::context::Context;
use crate::method::Heuristic;

/// The work of building a cover: in any case, for each vertex and for each edge.
const FIXED_WORK: usize = 500;
const VERTEX_WORK: usize = 30;
const EDGE_WORK: usize = 12;

pub(crate) fn building_work(graph: &Graph) -> Work {
    (FIXED_WORK + VERTEX_WORK * graph.vertex_count() + EDGE_WORK * graph.edge_count()) as Work
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Construction {
    heuristic: Heuristic,
    rng: Rng,
    champion: Champion,
}

impl Construction {
    pub fn new(heuristic: Heuristic, rng: Rng) -> Self {
        Self { heuristic, rng, champion: Champion::default() }
    }

    fn build(&mut self, context: &Context, step: &mut Step) {
        let (graph, rng) = (context.graph(), &mut self.rng);
        let cover = match self.heuristic {
            Heuristic::Obig => {
                let (cover, bound) = obig(graph, rng);
                step.bound = Some(bound);
                cover
            }
            Heuristic::Greedy => classical::greedy(graph, rng),
            Heuristic::Matching => classical::matching(graph, rng),
            Heuristic::Triangles => local_ratio::triangles(graph, rng),
            Heuristic::Cycles => local_ratio::cycles(graph, rng),
            Heuristic::Hopfield => hopfield::cover(graph, rng),
            Heuristic::Grasp => {
                let mut swaps = Swaps::new(
                    graph,
                    &classical::randomised_inverse_greedy(
                        graph,
                        context.settings.baseline.grasp_slack,
                        rng,
                    ),
                );
                let effort = &mut Effort::new(Work::MAX);
                swaps.descend(graph, effort);
                step.work += effort.spent();
                swaps.cover()
            }
        };
        self.champion.challenge(&Individual::of(cover, graph.weights()), "construction", step);
        step.work += building_work(graph);
        step.evaluations += 1;
        step.bill("construction");
    }
}

impl State<Context> for Construction {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let activity = if self.heuristic.repeats() { Activity::Busy } else { Activity::Finished };
        let mut step = Step { activity, ..Step::default() };
        self.build(context, &mut step);
        while activity == Activity::Busy
            && step.work < turn.budget
            && self.champion.cost() > turn.goal
        {
            self.build(context, &mut step);
        }
        step
    }

    fn status(&self, _: &Context) -> Status {
        Status::of(self.champion.get().into_iter(), "building")
    }

    fn elites(&self, _: &Context) -> Vec<Individual> {
        self.champion.elites()
    }
}
