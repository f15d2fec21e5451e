//! The ways to improve an individual. Each draws its parameters anew for every job.

use std::ops::RangeInclusive;

use hypercover_graph::{BitMatrix, Cover, Graph, Rng, Work};
use hypercover_search::dense::{Parameters, Penalties, Tabu};
use hypercover_search::weighted::{self, WeightedIls, WeightedTabu};
use hypercover_search::{Annealing, Expansion, MultiSpin, Plateau, Swaps};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::search::{Arena, Schedule, Search};
use crate::model::{Form, Part};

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
const ANNEALING: Spread = Spread { least: 0.002, doublings: 3 };
const COOL_SWAPS: Spread = Spread { least: 0.001, doublings: 3 };
const WARM_SWAPS: Spread = Spread { least: 0.005, doublings: 3 };
const HOT_ENSEMBLE: RangeInclusive<f64> = 0.2..=0.7;
/// The same with weights.
const PUSH_REST: RangeInclusive<usize> = 4..=14;
const CALM_DEPTH: Spread = Spread { least: 4000.0, doublings: 4 };
const RESTLESS_DEPTH: Spread = Spread { least: 30.0, doublings: 5 };
const COOL_KICKS: Spread = Spread { least: 0.1, doublings: 2 };
const WARM_KICKS: Spread = Spread { least: 0.5, doublings: 2 };
/// A walk is not cooled, so several fit in the time of one job.
const WALKS_PER_JOB: Work = 4;
/// An ensemble needs the time of several, and more to grow a crystal from nothing. That goes best a
/// little warmer than mending one.
const JOBS_PER_ENSEMBLE: Work = 4;
const JOBS_PER_FRESH_ENSEMBLE: Work = 12;
const FRESH_TEMPERATURE: f64 = 1.15;
const MOST_ENSEMBLE_WINDOW: usize = 8000;
/// Walls are long, so expansion looks through a window this many times as large.
const EXPANSION_REACH: usize = 8;
/// Each of its moves is a flow through all of that, and most gain nothing.
const JOBS_PER_EXPANSION: Work = 8;
/// A part may be nearly bipartite if its greedy cover holds no more than this share of it.
const MOST_BIPARTITE_START: f64 = 0.62;
/// Up to this size, an ensemble can afford to start a part afresh.
const MOST_SMALL_VERTICES: usize = 10_000;

/// What a search is told as it begins.
#[derive(Clone, Copy, Default)]
pub(crate) struct Brief {
    /// About how much it will get.
    pub work: Work,
    /// What has suited ensembles on the part.
    pub temperature: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Preset {
    CalmTabu,
    RestlessTabu,
    Penalties,
    Annealing,
    CoolSwaps,
    WarmSwaps,
    Plateau,
    MultiSpin,
    HotEnsemble,
    /// From the greedy cover, since a crystal with a flaw throughout does not mend.
    FreshEnsemble,
    Expansion,
    /// From the greedy cover, since a wall that has settled on the wrong route stays there.
    FreshExpansion,
    CalmPushes,
    RestlessPushes,
    CoolKicks,
    WarmKicks,
    /// The final hill climb.
    Climb,
}

impl Preset {
    /// The presets that suit a part, the likeliest first.
    pub fn suited_to(part: &Part) -> Vec<Self> {
        let is_weighted = !part.weights.is_unit();
        let Form::Sparse(sparse) = &part.form else {
            return match is_weighted {
                true => vec![Self::CalmPushes, Self::RestlessPushes],
                false => vec![Self::CalmTabu, Self::RestlessTabu, Self::Penalties],
            };
        };
        let mut presets = if is_weighted {
            vec![Self::WarmKicks, Self::CoolKicks]
        } else if sparse.graph.vertex_count() <= MOST_SMALL_VERTICES {
            vec![Self::CoolSwaps, Self::MultiSpin, Self::WarmSwaps, Self::FreshEnsemble]
        } else if sparse.is_local {
            vec![Self::MultiSpin, Self::HotEnsemble]
        } else if part.slowdown() == 1 {
            vec![Self::Annealing, Self::WarmSwaps, Self::MultiSpin, Self::CoolSwaps, Self::Plateau]
        } else {
            vec![Self::Annealing, Self::WarmSwaps, Self::CoolSwaps, Self::Plateau]
        };
        let may_be_bipartite = !is_weighted
            && part.start_cost.weight() as f64 <= MOST_BIPARTITE_START * part.total as f64;
        if sparse.is_local && may_be_bipartite {
            presets.extend([Self::Expansion, Self::FreshExpansion]);
        }
        presets
    }

    /// Its share of the effort while it earns nothing, relative to that of the best earner.
    pub fn least_share(self) -> f64 {
        match self {
            // What penalties are for, a hidden optimum, gives no sign before it is found.
            Self::Penalties => 0.35,
            // It suits few graphs, and pays at once on those.
            Self::Plateau => 0.04,
            // A crystal gives no sign either, and forms only at the right temperature.
            Self::MultiSpin | Self::FreshEnsemble => 0.6,
            _ => 0.15,
        }
    }

    /// Its part of the `work` that a job gets.
    pub fn job_work(self, work: Work) -> Work {
        match self {
            Self::Plateau => work / WALKS_PER_JOB,
            Self::Expansion | Self::FreshExpansion => work * JOBS_PER_EXPANSION,
            Self::FreshEnsemble => work * JOBS_PER_FRESH_ENSEMBLE,
            Self::MultiSpin | Self::HotEnsemble => work * JOBS_PER_ENSEMBLE,
            _ => work,
        }
    }

    /// Whether it starts from the greedy cover when it has the whole part in view.
    pub fn is_fresh(self) -> bool {
        matches!(self, Self::FreshEnsemble | Self::FreshExpansion)
    }

    /// The size of its windows.
    pub fn window(self, usual: usize) -> usize {
        match self {
            Self::Expansion | Self::FreshExpansion => usual * EXPANSION_REACH,
            // Its replicas must fit in the cache.
            Self::MultiSpin | Self::HotEnsemble => usual.min(MOST_ENSEMBLE_WINDOW),
            _ => usual,
        }
    }

    /// A search of `arena` from `cover`.
    pub fn begin(self, arena: Arena, cover: &Cover, brief: Brief, rng: &mut Rng) -> Search {
        match arena {
            _ if matches!(self, Self::Expansion | Self::FreshExpansion) => {
                Search::Expansion(Expansion::new(cover))
            }
            Arena::Matrix(matrix) if !arena.weights().is_unit() => {
                self.begin_pushes(matrix, cover, rng)
            }
            Arena::Lists(graph) if !arena.weights().is_unit() => {
                self.begin_kicks(graph, cover, rng)
            }
            Arena::Matrix(matrix) => self.begin_dense(matrix, cover, rng),
            Arena::Lists(graph) => self.begin_sparse(graph, cover, brief, rng),
        }
    }

    fn begin_pushes(self, matrix: &BitMatrix, cover: &Cover, rng: &mut Rng) -> Search {
        let (patience, depth) = match self {
            Self::RestlessPushes => (RESTLESS_PATIENCE.draw(rng) as usize, RESTLESS_DEPTH),
            _ => (CALM_PATIENCE, CALM_DEPTH),
        };
        let (rest, depth) = (rng.random_range(PUSH_REST), depth.draw(rng) as u64);
        Search::WeightedTabu(WeightedTabu::new(
            matrix,
            cover,
            weighted::Parameters { tenure: rest, patience, depth },
        ))
    }

    fn begin_kicks(self, graph: &Graph, cover: &Cover, rng: &mut Rng) -> Search {
        let heat = match self {
            Self::CoolKicks => COOL_KICKS.draw(rng),
            Self::WarmKicks => WARM_KICKS.draw(rng),
            _ => 0.0,
        };
        Search::WeightedIls { kicks: WeightedIls::new(graph, cover), heat }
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
            Self::RestlessTabu => Parameters {
                patience: RESTLESS_PATIENCE.draw(rng) as usize,
                tenure: rng.random_range(RESTLESS_REST),
            },
            _ => Parameters { patience: CALM_PATIENCE, tenure: rng.random_range(CALM_REST) },
        };
        Search::Tabu(Tabu::new(matrix, cover, temper))
    }

    fn begin_sparse(self, graph: &Graph, cover: &Cover, brief: Brief, rng: &mut Rng) -> Search {
        let ensemble = |temperature, rng| {
            Search::MultiSpin(MultiSpin::new(graph, cover, temperature, brief.work, rng))
        };
        let swaps = |heat, schedule| Search::Swaps {
            swaps: Swaps::new(graph, cover),
            heat,
            schedule,
            record: cover.clone(),
        };
        match self {
            Self::Annealing => Search::Annealing {
                annealing: Annealing::new(graph, cover),
                heat: ANNEALING.draw(rng),
            },
            Self::CoolSwaps => swaps(COOL_SWAPS.draw(rng), Schedule::Steady),
            Self::WarmSwaps => swaps(WARM_SWAPS.draw(rng), Schedule::ParallelAnnealing),
            Self::MultiSpin => ensemble(brief.temperature, rng),
            Self::FreshEnsemble => ensemble(FRESH_TEMPERATURE * brief.temperature, rng),
            Self::HotEnsemble => ensemble(rng.random_range(HOT_ENSEMBLE), rng),
            Self::Plateau => Search::Plateau(Plateau::new(graph, cover)),
            _ => swaps(0.0, Schedule::Steady),
        }
    }
}
