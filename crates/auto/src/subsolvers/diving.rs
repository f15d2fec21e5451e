//! Rounds the core problem that `clique-lp` has told of, polishes the result on the vertices of
//! that problem, and melts it with the incumbent.

use hypercover_graph::{Cover, Effort, Graph, Work, price};
use hypercover_reduce::{Dive, Subproblem};
use hypercover_search::first_fit;
use hypercover_search::weighted::WeightedIls;
use serde::{Deserialize, Serialize};

use super::sparse::COOLING_STEPS;
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::{LOW_PRIORITY, Subsolver};

/// Its priority, which is down to a quarter once it has gone without a gain for this much work and
/// as much again as it had before.
const PRIORITY: f64 = 1.0;
const PATIENCE: Work = 200_000_000;
/// The polish takes this much work for each vertex, and cools from this temperature.
const POLISH_WORK: Work = 2000;
const TEMPERATURE: f64 = 0.2;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Diving {
    stage: Option<Stage>,
    /// Its work by the time of its latest gain.
    gained_at: Work,
}

#[derive(Serialize, Deserialize)]
enum Stage {
    Dive(Dive),
    Polish(Polish),
}

#[derive(Serialize, Deserialize)]
struct Polish {
    subproblem: Subproblem,
    search: WeightedIls,
    spent: Work,
}

impl Subsolver for Diving {
    fn suits(slice: &Slice) -> bool {
        slice.is_searching() && slice.part.has_groups()
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        let hope = (PATIENCE + self.gained_at) as f64 / (PATIENCE + slice.own_work) as f64;
        Some(match slice.turn.knowledge.hint(slice.id as u64) {
            Some(_) => Bid::at(LOW_PRIORITY.max(PRIORITY * hope * hope)),
            None => Bid::IDLE,
        })
    }

    fn run(&mut self, slice: &mut Slice) {
        let Some(stage) = self.stage.take().or_else(|| begin(slice)) else {
            return slice.spend(slice.effort.left());
        };
        let graph = &*slice.part.lists();
        self.stage = match stage {
            Stage::Dive(mut dive) => Some(match dive.advance(&mut slice.effort) {
                true => Stage::Polish(Polish::new(graph, &dive, slice)),
                false => Stage::Dive(dive),
            }),
            Stage::Polish(mut polish) => match polish.advance(slice) {
                true => {
                    self.finish(graph, &polish, slice);
                    None
                }
                false => Some(Stage::Polish(polish)),
            },
        };
    }
}

fn begin(slice: &mut Slice) -> Option<Stage> {
    let core = postcard::from_bytes(&slice.turn.knowledge.hint(slice.id as u64)?.bytes).ok()?;
    Some(Stage::Dive(Dive::new(&core, &slice.part.weights, slice.rng, &mut slice.effort)))
}

impl Diving {
    fn finish(&mut self, graph: &Graph, polish: &Polish, slice: &mut Slice) {
        let all = Cover::full(graph.vertex_count());
        let found = slice.founder(polish.subproblem.lift(graph, &polish.search.cover(), &all));
        let before = slice.incumbent.cost;
        slice.melt(&found);
        if slice.incumbent.cost < before {
            self.gained_at = slice.own_work;
        }
        slice.news.has_ended_search = true;
    }
}

impl Polish {
    /// It may also take the vertices that the incumbent leaves out.
    fn new(graph: &Graph, dive: &Dive, slice: &mut Slice) -> Self {
        let ranking = dive.ranking();
        let rounded = first_fit(graph, ranking.iter().copied().chain(graph.vertices()));
        let mut members = rounded.combine(&slice.incumbent.cover, |a, b| !(a & b));
        ranking.iter().for_each(|&v| members.insert(v));
        let subproblem = Subproblem::new(graph, &members);
        let work = |v| price::ALLOCATION + price::SCAN * graph.degree(v);
        slice.effort.spend(members.iter().map(work).sum());
        let start = subproblem.project(&rounded);
        Self { search: WeightedIls::new(subproblem.graph(), &start), subproblem, spent: 0 }
    }

    /// Goes on while the effort lasts, and tells whether it has ended.
    fn advance(&mut self, slice: &mut Slice) -> bool {
        let graph = self.subproblem.graph();
        let length =
            if graph.edge_count() == 0 { 0 } else { POLISH_WORK * graph.vertex_count() as Work };
        while self.spent < length && !slice.effort.is_spent() {
            let temperature = TEMPERATURE * (1.0 - self.spent as f64 / length as f64);
            let effort = &mut Effort::new(slice.effort.left().min(1 + length / COOLING_STEPS));
            self.search.run(graph, temperature, slice.rng, effort);
            self.spent += effort.spent();
            slice.effort.add(effort);
        }
        self.spent >= length
    }
}
