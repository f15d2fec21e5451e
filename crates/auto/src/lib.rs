//! The default algorithm: a portfolio of subsolvers on each island, and exact melting between them.
//!
//! ```text
//! presolve -> parts -> scheduler -> subsolver -> covers and bounds, shared -> postsolve
//! ```
//!
//! Presolve takes the input apart into *parts*. On each island, the scheduler gives *slices* of work
//! to the subsolvers that suit the open parts. [`SUBSOLVERS`] lists them all.

mod context;
mod emigration;
mod first_try;
mod hints;
mod incumbents;
mod island;
mod messages;
mod model;
mod population;
mod portfolio;
mod pot;
mod presolve;
mod registry;
mod scheduler;
mod settings;
mod shared;
mod slice;
mod subsolver;
mod subsolvers;
mod task;
#[cfg(test)]
mod tests;

use hypercover_engine::State;
use hypercover_engine::island::{
    Algorithm, Climb, Found, Individual, Island, Layout, Remains, Seat,
};
use hypercover_engine::migration::MigrationSettings;
use hypercover_graph::{Cost, Cover, Digest, Rng};

use self::context::{Context, IslandId};
pub use self::first_try::FirstTry;
use self::incumbents::Incumbents;
use self::island::AutoIsland;
use self::pot::Pot;
pub use self::presolve::{Input, PresolveLimits};
pub use self::registry::{Family, Row, SUBSOLVERS};
pub use self::settings::{AutoSettings, ProofEffort, SubsolverName};

/// The default algorithm on one graph.
pub struct Auto {
    context: Context,
    /// The same, as the final hill climb; `None` in that one.
    climb: Option<Box<Auto>>,
}

impl Auto {
    /// Takes `input` apart, and reduces, bounds and measures the parts.
    pub fn new(
        input: Input,
        settings: AutoSettings,
        migration: MigrationSettings,
        limits: PresolveLimits,
    ) -> Self {
        let presolved = input.presolve(settings.reductions, limits).into();
        let context = Context { settings, migration, presolved, is_climbing: false };
        let climb = Self { context: Context { is_climbing: true, ..context.clone() }, climb: None };
        Self { context, climb: Some(climb.into()) }
    }
}

impl Algorithm for Auto {
    fn layout(&self) -> Layout {
        self.context.settings.layout()
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Individual]) -> Box<dyn Island + '_> {
        let context = &self.context;
        match seat {
            Seat::Island { index, count } => {
                AutoIsland::new(context, IslandId { index, count }, rng, seeds).boxed(context)
            }
            Seat::Pot { .. } => Pot(Incumbents::new(&context.presolved)).boxed(context),
        }
    }

    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        match seat {
            Seat::Island { .. } => AutoIsland::restored(&self.context, state),
            Seat::Pot { .. } => Pot::restored(&self.context, state),
        }
    }

    fn fingerprint(&self) -> Digest {
        self.context.presolved.fingerprint()
    }

    fn island_bytes(&self) -> usize {
        self.context.island_bytes()
    }

    fn bound(&self) -> Cost {
        self.context.presolved.bounds.total()
    }

    fn first(&self) -> Option<Found> {
        let presolved = &self.context.presolved;
        Some(Found::new(&Incumbents::new(presolved).champion(presolved), "reductions"))
    }

    fn remains(&self) -> Option<Remains> {
        Some(self.context.presolved.remains())
    }

    fn lift(&self, cover: &Cover) -> Cover {
        self.context.presolved.postsolve(cover)
    }

    fn climb(&self) -> Option<Climb<'_>> {
        let AutoSettings { climb_share: share, local_search, .. } = self.context.settings;
        let algorithm = self.climb.as_deref().filter(|_| share > 0.0 && local_search)?;
        Some(Climb { algorithm, share })
    }
}
