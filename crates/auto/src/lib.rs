//! The default algorithm: memetic islands and exact melting on the parts of a reduced graph.
//!
//! A *survey* takes the input apart into a *whole* of parts, each with its own kind, cover and
//! bound. An island keeps a *standing* on all of them, and its *agenda* gives *shifts* of work to
//! those that are open. In a shift, a part's *campaign* either evolves covers or follows a
//! *pursuit*, such as a better bound. A *siege* is a campaign on a dense region of a part. In a
//! *muster*, all islands carry out one search together.

mod agenda;
mod campaign;
mod context;
mod emigration;
mod evolution;
mod memetic;
mod model;
mod muster;
mod pot;
mod pursuit;
mod settings;
mod shift;
mod siege;
mod site;
mod standing;
mod survey;
mod sweeping;

use std::sync::Arc;

use hypercover_engine::State;
use hypercover_engine::island::{
    Algorithm, Climb, Found, Individual, Island, Layout, Remains, Seat,
};
use hypercover_engine::migration::MigrationSettings;
use hypercover_graph::{Cost, Cover, Digest, Rng};

use self::context::Context;
use self::memetic::Memetic;
use self::pot::Pot;
pub use self::settings::{AutoSettings, ProofEffort};
use self::shift::{Manner, Post};
use self::standing::Standing;
pub use self::survey::{Allowance, Subject};

/// The default algorithm on one graph.
pub struct Auto {
    context: Arc<Context>,
    /// The same, as the final hill climb; `None` in that one.
    climb: Option<Box<Auto>>,
}

impl Auto {
    /// Takes `subject` apart, and reduces, bounds and measures the parts.
    pub fn new(
        subject: Subject,
        settings: AutoSettings,
        migration: MigrationSettings,
        allowance: Allowance,
    ) -> Self {
        let whole = subject.survey(settings.reductions, allowance);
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
        let manner = if self.climb.is_some() { Manner::Evolving } else { Manner::Climbing };
        Memetic::new(context, Post { index, count, manner }, rng, seeds).boxed(context)
    }

    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        match seat {
            Seat::Island { .. } => Memetic::restored(&self.context, state),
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
        Some(Found::new(&Standing::new(whole).champion(whole), "reductions"))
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
