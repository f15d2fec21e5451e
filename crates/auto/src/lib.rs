//! The default algorithm: memetic islands and exact melting on a reduced graph.

pub mod cliques;
mod context;
mod job;
mod kind;
mod lineage;
mod memetic;
mod payoff;
mod population;
mod pot;
mod prover;
mod reduced;
mod tactic;
mod territory;

use std::sync::Arc;

use hypercover_engine::island::{Algorithm, Climb, Island, Layout, Seat};
use hypercover_engine::migration::MigrationSettings;
use hypercover_engine::{State, settings};
use hypercover_graph::{Cost, Cover, Graph, Rng, Work};
use hypercover_topology::Shape;

use self::context::Context;
use self::memetic::Memetic;
use self::pot::Pot;

settings! {
    /// The default algorithm. The switches are there to study it; all on is best.
    pub struct AutoSettings {
        /// Whether exact reductions shrink the graph first.
        reductions: bool = true;
        /// Whether individuals are improved by local search, and clique partitions searched for a
        /// proof.
        local_search: bool = true;
        /// Whether melting pots stand above the islands.
        pots: bool = true;
        /// The individuals on an island.
        population: usize = 8, 2, 1000;
        /// The vertices in the part of a large sparse graph that one local search works on.
        window: usize = 20_000, 100, 1e9;
        /// The share of the time limit that is kept for the final hill climb, or of the epochs
        /// added for it.
        climb_share: f64 = 0.01, 0, 0.99;
    }
}

/// How long reductions and bounds may take.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    /// The counted budget.
    pub work: Work,
    /// Ends them early.
    pub is_called_off: &'a (dyn Fn() -> bool + Sync),
}

/// The default algorithm on one graph.
pub struct Auto {
    context: Arc<Context>,
    /// The same, as the final hill climb; `None` in that one.
    climb: Option<Box<Auto>>,
}

impl Auto {
    /// Reduces `graph`, bounds it and measures what is left.
    pub fn new(
        graph: &Graph,
        settings: AutoSettings,
        migration: MigrationSettings,
        allowance: Allowance,
    ) -> Self {
        let context = Arc::new(Context::new(graph, settings, migration, allowance));
        Self { climb: Some(Box::new(Self { context: context.clone(), climb: None })), context }
    }

    /// The memory that reducing a graph of this size takes at most.
    pub fn preparation_bytes(graph: &Graph) -> u64 {
        (120 * graph.vertex_count() + 40 * graph.edge_count()) as u64
    }
}

impl Algorithm for Auto {
    fn layout(&self) -> Layout {
        Layout { shape: Some(Shape::Ring), pot_levels: self.context.settings.pots.into() }
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Cover]) -> Box<dyn Island + '_> {
        match seat {
            Seat::Island { index, count } => {
                Memetic::new(&self.context, index, count, self.climb.is_none(), rng, seeds)
                    .boxed(&self.context)
            }
            Seat::Pot { .. } => Pot::new(rng).boxed(&self.context),
        }
    }

    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        match seat {
            Seat::Island { .. } => Memetic::restored(&self.context, state),
            Seat::Pot { .. } => Pot::restored(&self.context, state),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.context.graph().fingerprint() ^ self.context.bound.size() as u64
    }

    fn island_bytes(&self) -> usize {
        self.context.island_bytes()
    }

    fn bound(&self) -> Cost {
        self.context.bound
    }

    fn lift(&self, cover: &Cover) -> Cover {
        self.context.kernel.lift(cover)
    }

    fn climb(&self) -> Option<Climb<'_>> {
        let share = self.context.settings.climb_share;
        self.climb
            .as_deref()
            .filter(|_| share > 0.0 && self.context.settings.local_search)
            .map(|algorithm| Climb { algorithm, share })
    }
}
