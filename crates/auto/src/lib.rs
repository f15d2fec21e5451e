//! The default algorithm: memetic islands and exact melting on the parts of a reduced graph.
//!
//! A *presolve* takes the input apart into a *whole* of parts, each with its own kind, cover and
//! bound. An island keeps a *incumbents* on all of them, and its *scheduler* gives *slices* of work to
//! those that are open. In a slice, a part's *portfolio* either evolves covers or follows a
//! *subsolver*, such as a better bound. A *core search* is a portfolio on a dense region of a part. In a
//! *parallel step*, all islands carry out one search together.

mod context;
mod core_search;
mod emigration;
mod evolution;
mod incumbents;
mod memetic;
mod model;
mod parallel_step;
mod portfolio;
mod pot;
mod presolve;
mod scheduler;
mod settings;
mod site;
mod slice;
mod subsolver;
mod sweeping;

use std::sync::Arc;

use hypercover_engine::State;
use hypercover_engine::island::{
    Algorithm, Climb, Found, Individual, Island, Layout, Remains, Seat,
};
use hypercover_engine::migration::MigrationSettings;
use hypercover_graph::{Cost, Cover, Digest, Rng};

use self::context::Context;
use self::incumbents::Incumbents;
use self::memetic::AutoIsland;
use self::pot::Pot;
pub use self::presolve::{Input, PresolveLimits};
pub use self::settings::{AutoSettings, ProofEffort};
use self::slice::{Phase, Post};

/// The default algorithm on one graph.
pub struct Auto {
    context: Arc<Context>,
    /// The same, as the final hill climb; `None` in that one.
    climb: Option<Box<Auto>>,
}

impl Auto {
    /// Takes `subject` apart, and reduces, bounds and measures the parts.
    pub fn new(
        subject: Input,
        settings: AutoSettings,
        migration: MigrationSettings,
        limits: PresolveLimits,
    ) -> Self {
        let whole = subject.presolve(settings.reductions, limits);
        let context = Arc::new(Context { settings, migration, whole });
        Self { climb: Some(Box::new(Self { context: context.clone(), climb: None })), context }
    }
}

impl Algorithm for Auto {
    fn layout(&self) -> Layout {
        self.context.settings.layout()
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Individual]) -> Box<dyn Island + '_> {
        let context = &*self.context;
        let Seat::Island { index, count } = seat else {
            return Pot::new(context, rng).boxed(context);
        };
        let phase = if self.climb.is_some() { Phase::Evolving } else { Phase::Climbing };
        AutoIsland::new(context, Post { index, count, phase }, rng, seeds).boxed(context)
    }

    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        match seat {
            Seat::Island { .. } => AutoIsland::restored(&self.context, state),
            Seat::Pot { .. } => Pot::restored(&self.context, state),
        }
    }

    fn fingerprint(&self) -> Digest {
        self.context.whole.fingerprint()
    }

    fn island_bytes(&self, islands: usize) -> usize {
        self.context.island_bytes(islands)
    }

    fn bound(&self) -> Cost {
        self.context.whole.bounds.total()
    }

    fn first(&self) -> Option<Found> {
        let whole = &self.context.whole;
        Some(Found::new(&Incumbents::new(whole).champion(whole), "reductions"))
    }

    fn remains(&self) -> Option<Remains> {
        Some(self.context.whole.remains())
    }

    fn lift(&self, cover: &Cover) -> Cover {
        self.context.whole.lift(cover)
    }

    fn climb(&self) -> Option<Climb<'_>> {
        let AutoSettings { climb_share: share, local_search, .. } = self.context.settings;
        let algorithm = self.climb.as_deref().filter(|_| share > 0.0 && local_search)?;
        Some(Climb { algorithm, share })
    }
}
