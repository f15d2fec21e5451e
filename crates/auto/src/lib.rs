//! The default algorithm: a portfolio of subsolvers on each island, and pots above them.
//!
//! - The *record* is the best cover. Its gains migrate, and are melted wherever they arrive.
//! - A *lineage* is a cover of an island's own. When it stalls it goes up as a *champion*, and the
//!   island restarts from a decoded chromosome.
//! - A *pot* collects champions that differ, solves what they disagree on, and promotes the child.

mod emigration;
mod island;
mod messages;
mod pot;
mod recombination;
mod settings;
#[cfg(test)]
mod tests;

use hypercover_engine::State;
use hypercover_engine::island::{Algorithm, Climb, Found, Individual, Island, Layout, Seat};
use hypercover_engine::migration::MigrationSettings;
use hypercover_graph::{Cost, Cover, Digest, Rng};
use hypercover_portfolio::{Context, Input, IslandId, PresolveLimits, Record, Remains};

use self::island::AutoIsland;
use self::pot::Pot;
pub use self::settings::{AutoSettings, SubsolverName};

/// The default algorithm on one graph.
pub struct Auto {
    context: Context,
    layout: Layout,
    /// The same as the final hill climb, with its share of the run.
    climb: Option<(Box<Auto>, f64)>,
}

impl Auto {
    /// Takes `input` apart, and reduces, bounds and measures the parts.
    pub fn new(
        input: Input,
        settings: &AutoSettings,
        migration: &MigrationSettings,
        limits: PresolveLimits,
    ) -> Self {
        let context = Context::new(input, settings.options(migration), limits);
        let mut climb = Self { context: context.clone(), layout: settings.layout(), climb: None };
        climb.context.options.is_climbing = true;
        let climbs = settings.climb_share > 0.0 && settings.local_search;
        let climb = climbs.then(|| (climb.into(), settings.climb_share));
        Self { context, layout: settings.layout(), climb }
    }

    /// What reductions have left.
    pub fn remains(&self) -> Remains {
        self.context.presolved.remains()
    }
}

impl Algorithm for Auto {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Individual]) -> Box<dyn Island + '_> {
        let context = &self.context;
        match seat {
            Seat::Island { index, count } => {
                AutoIsland::new(context, IslandId { index, count }, rng, seeds).boxed(context)
            }
            Seat::Pot { top, .. } => Pot::new(context, top, rng).boxed(context),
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
        self.context.presolved.bound()
    }

    fn first(&self) -> Option<Found> {
        let presolved = &self.context.presolved;
        Some(Found::new(&Record::new(presolved).whole(presolved), "reductions"))
    }

    fn lift(&self, cover: &Cover) -> Cover {
        self.context.presolved.postsolve(cover)
    }

    fn climb(&self) -> Option<Climb<'_>> {
        self.climb
            .as_ref()
            .map(|(algorithm, share)| Climb { algorithm: &**algorithm, share: *share })
    }
}
