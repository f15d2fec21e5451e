//! Pramanick and Kuhl's parallel dynamic interaction, as we read it.
//!
//! Each island is a worker that covers its own subset of the graph, and sends the result up as a
//! *bid*. The pots settle bids as they arrive: of two neighbours that are both left out, the
//! earlier stays out. A bid's genotype holds the vertices that it speaks for.

use std::ops::Range;

use hypercover_decoder::classical::{first_fit, shuffled};
use hypercover_decoder::obig;
use hypercover_engine::State;
use hypercover_engine::island::{Activity, Individual, Route, Status, Step, Turn};
use hypercover_graph::order::for_each_component;
use hypercover_graph::{BitSet, Cover, Graph, Rng, Vertex};
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use crate::champion::Champion;
use crate::construction::building_work;
use crate::context::Context;

const BIDDING: &str = "bidding";
const SETTLING: &str = "settling";

/// A breadth-first order, so that each worker's stretch of it hangs together.
pub(crate) fn order(graph: &Graph) -> Vec<Vertex> {
    let mut order = Vec::new();
    for_each_component(graph, |component| order.extend(component));
    order
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Worker {
    rng: Rng,
    subset: Range<Vertex>,
    champion: Champion,
}

impl Worker {
    pub fn new(graph: &Graph, index: usize, count: usize, rng: Rng) -> Self {
        let edge = |index| (graph.vertex_count() * index / count) as Vertex;
        Self { rng, subset: edge(index)..edge(index + 1), champion: Champion::default() }
    }
}

impl State<Context> for Worker {
    /// One bid, since more would only finish together.
    fn step(&mut self, context: &Context, _: Turn) -> Step {
        let graph = context.graph();
        let own = BitSet::with_members(graph.vertex_count(), self.subset.clone());
        // It covers every edge that touches its subset, but bids only for its own vertices.
        let mut in_view = own.clone();
        own.iter().flat_map(|v| graph.neighbours(v)).for_each(|&u| in_view.insert(u));
        let in_view = Vec::from_iter(in_view.iter());
        let view = graph.induced(&in_view);
        let mut cover = Cover::full(graph.vertex_count());
        for local in obig(&view, &mut self.rng).0.complement().iter() {
            let v = in_view[local as usize];
            cover.set(v, !own.contains(v));
        }
        let bid = Individual { genotype: own, ..Individual::of(cover, graph.weights()) };
        let mut step = Step { work: building_work(&view), evaluations: 1, ..Step::default() };
        self.champion.challenge(&bid, BIDDING, &mut step);
        step.emigrants.push((Route::Up, bid));
        step.bill(BIDDING);
        step
    }

    fn status(&self, _: &Context) -> Status {
        Status::of(self.champion.get().into_iter(), BIDDING)
    }

    fn elites(&self, _: &Context) -> Vec<Individual> {
        self.champion.elites()
    }
}

/// What the bids of one round have settled.
#[derive(Serialize, Deserialize)]
struct Round {
    cover: Cover,
    settled: BitSet,
}

impl Round {
    fn new(graph: &Graph) -> Self {
        let count = graph.vertex_count();
        Self { cover: Cover::full(count), settled: BitSet::new(count) }
    }

    /// Whether `bid` has come in time to settle anything.
    fn settle(&mut self, graph: &Graph, bid: &Individual) -> bool {
        let open = bid.genotype.combine(&self.settled, |asked, settled| asked & !settled);
        for v in open.iter() {
            let is_beaten = graph.neighbours(v).iter().any(|&u| !self.cover.contains(u));
            self.cover.set(v, bid.cover.contains(v) || is_beaten);
            self.settled.insert(v);
        }
        open.first().is_some()
    }

    /// The cover, less what the conflicts have left without need, the lowest degrees first.
    fn close(self, graph: &Graph, rng: &mut Rng) -> Cover {
        let mut order = shuffled(graph, rng);
        order.sort_by_key(|&v| (self.cover.contains(v), graph.degree(v)));
        first_fit(graph, order)
    }
}

/// A pot. The top one closes a round when all vertices are settled, and a lower one passes what it
/// has on as one bid.
#[derive(Serialize, Deserialize)]
pub(crate) struct Market {
    rng: Rng,
    is_top: bool,
    round: Round,
    champion: Champion,
}

impl Market {
    pub fn new(graph: &Graph, is_top: bool, rng: Rng) -> Self {
        Self { rng, is_top, round: Round::new(graph), champion: Champion::default() }
    }

    fn take_round(&mut self, graph: &Graph) -> Round {
        std::mem::replace(&mut self.round, Round::new(graph))
    }
}

impl State<Context> for Market {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let (graph, bids) = (context.graph(), turn.immigrants);
        let accepted = vec![false; bids.len()];
        let mut step = Step { accepted, activity: Activity::Idle, ..Step::default() };
        // The seed orders bids that arrive together, as those of an epoch do.
        let mut arrivals = Vec::from_iter(0..bids.len());
        arrivals.shuffle(&mut self.rng);
        for index in arrivals {
            step.accepted[index] = self.round.settle(graph, &bids[index].1);
            if self.is_top && self.round.settled.count() == graph.vertex_count() {
                let cover = self.take_round(graph).close(graph, &mut self.rng);
                self.champion.challenge(
                    &Individual::of(cover, graph.weights()),
                    SETTLING,
                    &mut step,
                );
                step.work += building_work(graph);
                step.evaluations += 1;
            }
        }
        if !self.is_top && !bids.is_empty() {
            let Round { cover, settled } = self.take_round(graph);
            let bid = Individual { genotype: settled, ..Individual::of(cover, graph.weights()) };
            step.emigrants.push((Route::Up, bid));
        }
        step.bill(SETTLING);
        step
    }

    fn status(&self, _: &Context) -> Status {
        Status::of(self.champion.get().into_iter(), SETTLING)
    }

    fn elites(&self, _: &Context) -> Vec<Individual> {
        self.champion.elites()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earlier_of_two_bids_wins_their_conflict() {
        let edge = Graph::from_lists([[1], [0]]);
        let bid_for = |v| {
            let chromosome = BitSet::with_members(2, [v]);
            Individual {
                genotype: chromosome.clone(),
                ..Individual::of(chromosome.complement(), edge.weights())
            }
        };
        for (early, late) in [(0, 1), (1, 0)] {
            let mut round = Round::new(&edge);
            assert!(round.settle(&edge, &bid_for(early)) && round.settle(&edge, &bid_for(late)));
            assert!(!round.settle(&edge, &bid_for(late)));
            assert_eq!(Vec::from_iter(round.cover.iter()), [late]);
        }
    }
}
