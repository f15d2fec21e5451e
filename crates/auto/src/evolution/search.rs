//! The local searches behind one face.

use hypercover_graph::{Adjacency, BitMatrix, Cover, Effort, Graph, Rng, Weight, Weights, Work};
use hypercover_search::dense::{Penalties, Tabu};
use hypercover_search::weighted::{WeightedIls, WeightedTabu};
use hypercover_search::{Annealing, Expansion, MultiSpin, Plateau, Spent, Swaps, melt};
use serde::{Deserialize, Serialize};

/// The graph that a search runs on.
#[derive(Clone, Copy)]
pub(crate) enum Arena<'a> {
    Matrix(&'a BitMatrix),
    Lists(&'a Graph),
}

impl<'a> Arena<'a> {
    pub fn weights(self) -> &'a Weights {
        match self {
            Self::Matrix(matrix) => matrix.weights(),
            Self::Lists(graph) => graph.weights(),
        }
    }
}

/// How the heat of swaps changes over a job.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Schedule {
    Steady,
    ParallelAnnealing,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Search {
    Tabu(Tabu),
    Penalties(Penalties),
    Annealing { annealing: Annealing, heat: f64 },
    Swaps { swaps: Swaps, heat: f64, schedule: Schedule, record: Cover },
    Plateau(Plateau),
    MultiSpin(MultiSpin),
    Expansion(Expansion),
    WeightedTabu(WeightedTabu),
    WeightedIls { kicks: WeightedIls, heat: f64 },
}

/// What one call of a search is given.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    pub budget: Work,
    /// From 1 at the start of the job down to 0.
    pub temperature: f64,
    /// The size of a cover that ends the job, and the weight that such a cover leaves out.
    pub goal: usize,
    pub left_out: Weight,
}

impl Search {
    pub fn operator(&self) -> &'static str {
        match self {
            Self::Tabu(_) | Self::WeightedTabu(_) => "tabu",
            Self::Penalties(_) => "penalties",
            Self::Annealing { .. } => "annealing",
            Self::WeightedIls { .. } => "kicks",
            Self::Swaps { .. } => "swaps",
            Self::Plateau(_) => "plateau walk",
            Self::MultiSpin(_) => "ensemble",
            Self::Expansion(_) => "expansion",
        }
    }

    pub fn run(&mut self, arena: Arena, leg: Leg, rng: &mut Rng) -> Spent {
        let (Leg { budget, temperature, .. }, left_out) = (leg, leg.left_out as usize);
        match (self, arena) {
            (Self::WeightedTabu(pushes), Arena::Matrix(matrix)) => {
                pushes.run(matrix, leg.left_out, budget, rng)
            }
            (Self::WeightedIls { kicks, heat }, Arena::Lists(graph)) => {
                kicks.run(graph, *heat * temperature, budget, rng)
            }
            (Self::Tabu(tabu), Arena::Matrix(matrix)) => tabu.run(matrix, left_out, budget, rng),
            (Self::Penalties(penalties), Arena::Matrix(matrix)) => {
                penalties.run(matrix, left_out, budget, rng)
            }
            (Self::Annealing { annealing, heat }, Arena::Lists(graph)) => {
                annealing.sweep(graph, *heat * temperature * temperature, budget, rng)
            }
            (Self::Swaps { swaps, heat, schedule, record }, Arena::Lists(graph)) => {
                let heat = match schedule {
                    Schedule::Steady => *heat,
                    Schedule::ParallelAnnealing => *heat * temperature,
                };
                let to_beat = record.len() - record.count();
                let spent = swaps.run(graph, heat, to_beat, budget, rng);
                if swaps.left_out() > to_beat {
                    *record = swaps.cover();
                }
                spent
            }
            (Self::Plateau(walk), Arena::Lists(graph)) => walk.run(graph, left_out, budget, rng),
            (Self::MultiSpin(ensemble), Arena::Lists(graph)) => ensemble.run(graph, budget, rng),
            (Self::Expansion(expansion), Arena::Lists(graph)) => expansion.step(graph, rng),
            _ => unreachable!("a search is begun on the arena that it suits"),
        }
    }

    /// Whether going on would be of no use.
    pub fn is_done(&self, leg: Leg) -> bool {
        match self {
            Self::Tabu(tabu) => tabu.best().count() <= leg.goal,
            Self::Penalties(penalties) => penalties.best().count() <= leg.goal,
            Self::WeightedTabu(pushes) => pushes.left_out() >= leg.left_out,
            Self::Annealing { .. } | Self::WeightedIls { .. } => false,
            Self::Swaps { swaps, .. } => swaps.left_out() >= leg.left_out as usize,
            Self::Plateau(walk) => walk.is_done(leg.left_out as usize),
            Self::MultiSpin(ensemble) => ensemble.cover().is_some(),
            Self::Expansion(expansion) => expansion.cover().count() <= leg.goal,
        }
    }

    /// What it has come to. Sparse searches wander, so their end is melted with their `start`.
    pub fn result(&self, arena: Arena, start: &Cover, effort: &mut Effort) -> Cover {
        match (self, arena) {
            (Self::Tabu(tabu), _) => tabu.best().clone(),
            (Self::Penalties(penalties), _) => penalties.best().clone(),
            (Self::WeightedTabu(pushes), _) => pushes.best().clone(),
            (Self::WeightedIls { kicks, .. }, Arena::Lists(graph)) => {
                melt(graph, &kicks.cover(), start, effort)
            }
            (Self::Plateau(walk), _) => walk.cover(),
            (Self::Expansion(expansion), _) => expansion.cover().clone(),
            (Self::MultiSpin(ensemble), Arena::Lists(graph)) => {
                melt(graph, ensemble.cover().unwrap_or(start), start, effort)
            }
            (Self::Annealing { annealing, .. }, Arena::Lists(graph)) => {
                melt(graph, &annealing.cover(), start, effort)
            }
            (Self::Swaps { swaps, record, .. }, Arena::Lists(graph)) => {
                let best = melt(graph, &swaps.cover(), record, effort);
                melt(graph, &best, start, effort)
            }
            _ => unreachable!("a search is begun on the arena that it suits"),
        }
    }
}
