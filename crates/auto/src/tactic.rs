//! The ways to improve an individual. Each draws its parameters anew for every job.

use hypercover_graph::{Cover, Graph, Rng};
use hypercover_search::dense::{Penalties, Tabu, Temper};
use hypercover_search::{Annealing, Swaps, Weighting};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::job::Search;
use crate::kind::Kind;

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
    /// Swaps that never lose: the final hill climb.
    Climb,
}

impl Tactic {
    /// The tactics that suit the kernel, the likeliest first.
    pub fn suited_to(context: &Context) -> Vec<Self> {
        match context.kind {
            Kind::Dense(_) => vec![Self::CalmTabu, Self::RestlessTabu, Self::Penalties],
            // Edge weighting makes one move at a time for the whole graph.
            Kind::Sparse { .. } if context.graph().vertex_count() <= 10_000 => vec![
                Self::CoolSwaps,
                Self::HotAnnealing,
                Self::WarmSwaps,
                Self::Weighting,
                Self::CoolAnnealing,
            ],
            Kind::Sparse { .. } => vec![Self::CoolAnnealing, Self::WarmSwaps, Self::CoolSwaps],
        }
    }

    /// Its share of the effort while it earns nothing, relative to that of the best earner.
    pub fn least_share(self) -> f64 {
        // What penalties are for, a hidden optimum, gives no sign before it is found.
        if self == Self::Penalties { 0.35 } else { 0.15 }
    }

    /// A search of `graph`, which is the kernel or a window on it, from `cover`.
    pub fn begin(self, context: &Context, graph: &Graph, cover: &Cover, rng: &mut Rng) -> Search {
        let mut doubled = |low: f64, times: u32| low * f64::from(1 << rng.random_range(0..=times));
        let anneal = |heat| Search::Annealing { annealing: Annealing::new(graph, cover), heat };
        let swaps = |heat, cools| Search::Swaps {
            swaps: Swaps::new(graph, cover),
            heat,
            cools,
            record: cover.clone(),
        };
        match (self, &context.kind) {
            (Self::CalmTabu, Kind::Dense(matrix)) => Search::Tabu(Tabu::new(
                matrix,
                cover,
                Temper { rest: rng.random_range(7..=10), patience: 1000 },
            )),
            (Self::RestlessTabu, Kind::Dense(matrix)) => Search::Tabu(Tabu::new(
                matrix,
                cover,
                Temper { patience: doubled(10.0, 3) as usize, rest: rng.random_range(8..=20) },
            )),
            (Self::Penalties, Kind::Dense(matrix)) => {
                Search::Penalties(Penalties::new(matrix, cover, doubled(24.0, 2) as usize))
            }
            (Self::CoolAnnealing, _) => anneal(doubled(0.002, 3)),
            (Self::HotAnnealing, _) => anneal(doubled(0.04, 2)),
            (Self::CoolSwaps, _) => swaps(doubled(0.001, 3), false),
            (Self::WarmSwaps, _) => swaps(doubled(0.005, 3), true),
            (Self::Weighting, _) => Search::Weighting(Weighting::new(graph, cover)),
            _ => swaps(0.0, false),
        }
    }
}
