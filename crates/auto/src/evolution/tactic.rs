//! The ways to improve an individual. Each draws its parameters anew for every job.

use std::ops::RangeInclusive;

use hypercover_graph::{BitMatrix, Cover, Graph, Rng, Work};
use hypercover_search::dense::{Penalties, Tabu, Temper};
use hypercover_search::weighted::{self, Kicks, Pushes};
use hypercover_search::{Annealing, Plateau, Swaps, Weighting};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::search::{Arena, Schedule, Search};
use crate::model::{Part, Terrain};

/// A value that is doubled a random number of times. Kinds of graph differ in what suits them.
#[derive(Clone, Copy)]
struct Spread {
    least: f64,
    doublings: u32,
}

impl Spread {
    fn draw(self, rng: &mut Rng) -> f64 {
        self.least * f64::from(1 << rng.random_range(0..=self.doublings))
    }
}

/// Random graphs want a tabu search that stays on its plateau, structured ones one that leaves it.
const CALM_REST: RangeInclusive<usize> = 7..=10;
const CALM_PATIENCE: usize = 1000;
const RESTLESS_REST: RangeInclusive<usize> = 8..=20;
const RESTLESS_PATIENCE: Spread = Spread { least: 10.0, doublings: 3 };
const PENALTY_DELAY: Spread = Spread { least: 24.0, doublings: 2 };
const COOL_ANNEALING: Spread = Spread { least: 0.002, doublings: 3 };
const HOT_ANNEALING: Spread = Spread { least: 0.04, doublings: 2 };
const COOL_SWAPS: Spread = Spread { least: 0.001, doublings: 3 };
const WARM_SWAPS: Spread = Spread { least: 0.005, doublings: 3 };
/// The same with weights.
const PUSH_REST: RangeInclusive<usize> = 4..=14;
const CALM_DEPTH: Spread = Spread { least: 4000.0, doublings: 4 };
const RESTLESS_DEPTH: Spread = Spread { least: 30.0, doublings: 5 };
const COOL_KICKS: Spread = Spread { least: 0.1, doublings: 2 };
const WARM_KICKS: Spread = Spread { least: 0.5, doublings: 2 };
/// A walk is not cooled, so several fit in the time of one job.
const WALKS_PER_JOB: Work = 4;
/// Edge weighting and hot annealing disturb the whole graph, and a larger one never recovers.
const MOST_SMALL_VERTICES: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Tactic {
    CalmTabu,
    RestlessTabu,
    Penalties,
    CoolAnnealing,
    HotAnnealing,
    CoolSwaps,
    WarmSwaps,
    Weighting,
    Plateau,
    CalmPushes,
    RestlessPushes,
    CoolKicks,
    WarmKicks,
    /// The final hill climb.
    Climb,
}

impl Tactic {
    /// The tactics that suit a part, the likeliest first.
    pub fn suited_to(part: &Part) -> Vec<Self> {
        match &part.terrain {
            Terrain::Sparse(_) if !part.weights.is_unit() => vec![Self::WarmKicks, Self::CoolKicks],
            _ if !part.weights.is_unit() => vec![Self::CalmPushes, Self::RestlessPushes],
            Terrain::Sparse(sparse) if sparse.graph.vertex_count() <= MOST_SMALL_VERTICES => {
                vec![
                    Self::CoolSwaps,
                    Self::HotAnnealing,
                    Self::WarmSwaps,
                    Self::Weighting,
                    Self::CoolAnnealing,
                ]
            }
            // Where short cycles abound, flaws meet close by and annealing brings them together.
            Terrain::Sparse(sparse) if sparse.is_local => {
                vec![Self::CoolAnnealing, Self::WarmSwaps, Self::CoolSwaps]
            }
            Terrain::Sparse(_) => {
                vec![Self::CoolAnnealing, Self::WarmSwaps, Self::CoolSwaps, Self::Plateau]
            }
            _ => vec![Self::CalmTabu, Self::RestlessTabu, Self::Penalties],
        }
    }

    /// Its share of the effort while it earns nothing, relative to that of the best earner.
    pub fn least_share(self) -> f64 {
        match self {
            // What penalties are for, a hidden optimum, gives no sign before it is found.
            Self::Penalties => 0.35,
            // It suits few graphs, and pays at once on those.
            Self::Plateau => 0.04,
            _ => 0.15,
        }
    }

    /// Its part of the `work` that a job gets.
    pub fn job_work(self, work: Work) -> Work {
        if self == Self::Plateau { work / WALKS_PER_JOB } else { work }
    }

    /// A search of `arena` from `cover`.
    pub fn begin(self, arena: Arena, cover: &Cover, rng: &mut Rng) -> Search {
        match arena {
            Arena::Matrix(matrix) if !arena.weights().is_unit() => {
                self.begin_pushes(matrix, cover, rng)
            }
            Arena::Lists(graph) if !arena.weights().is_unit() => {
                self.begin_kicks(graph, cover, rng)
            }
            Arena::Matrix(matrix) => self.begin_dense(matrix, cover, rng),
            Arena::Lists(graph) => self.begin_sparse(graph, cover, rng),
        }
    }

    fn begin_pushes(self, matrix: &BitMatrix, cover: &Cover, rng: &mut Rng) -> Search {
        let (patience, depth) = match self {
            Self::RestlessPushes => (RESTLESS_PATIENCE.draw(rng) as usize, RESTLESS_DEPTH),
            _ => (CALM_PATIENCE, CALM_DEPTH),
        };
        let (rest, depth) = (rng.random_range(PUSH_REST), depth.draw(rng) as u64);
        Search::Pushes(Pushes::new(matrix, cover, weighted::Temper { rest, patience, depth }))
    }

    fn begin_kicks(self, graph: &Graph, cover: &Cover, rng: &mut Rng) -> Search {
        let heat = match self {
            Self::CoolKicks => COOL_KICKS.draw(rng),
            Self::WarmKicks => WARM_KICKS.draw(rng),
            _ => 0.0,
        };
        Search::Kicks { kicks: Kicks::new(graph, cover), heat }
    }

    fn begin_dense(self, matrix: &BitMatrix, cover: &Cover, rng: &mut Rng) -> Search {
        let temper = match self {
            Self::Penalties => {
                return Search::Penalties(Penalties::new(
                    matrix,
                    cover,
                    PENALTY_DELAY.draw(rng) as usize,
                ));
            }
            Self::RestlessTabu => Temper {
                patience: RESTLESS_PATIENCE.draw(rng) as usize,
                rest: rng.random_range(RESTLESS_REST),
            },
            _ => Temper { patience: CALM_PATIENCE, rest: rng.random_range(CALM_REST) },
        };
        Search::Tabu(Tabu::new(matrix, cover, temper))
    }

    fn begin_sparse(self, graph: &Graph, cover: &Cover, rng: &mut Rng) -> Search {
        let anneal = |heat| Search::Annealing { annealing: Annealing::new(graph, cover), heat };
        let swaps = |heat, schedule| Search::Swaps {
            swaps: Swaps::new(graph, cover),
            heat,
            schedule,
            record: cover.clone(),
        };
        match self {
            Self::CoolAnnealing => anneal(COOL_ANNEALING.draw(rng)),
            Self::HotAnnealing => anneal(HOT_ANNEALING.draw(rng)),
            Self::CoolSwaps => swaps(COOL_SWAPS.draw(rng), Schedule::Steady),
            Self::WarmSwaps => swaps(WARM_SWAPS.draw(rng), Schedule::Cooling),
            Self::Weighting => Search::Weighting(Weighting::new(graph, cover)),
            Self::Plateau => Search::Plateau(Plateau::new(graph, cover)),
            _ => swaps(0.0, Schedule::Steady),
        }
    }
}
