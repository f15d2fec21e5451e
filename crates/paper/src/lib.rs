//! The paper's algorithms and those it compares itself with, on the graph as given.

mod champion;
mod climber;
mod construction;
mod context;
mod encoding;
mod ga;
mod gmca;
mod method;
mod pdi;
mod population;
mod pot;
mod settings;

use std::sync::Arc;

use hypercover_decoder::Decoder;
use hypercover_decoder::classical::shuffled;
use hypercover_engine::State;
use hypercover_engine::island::{Algorithm, Climb, Individual, Island, Layout, Seat};
use hypercover_graph::{Cover, Digest, Graph, Rng, Vertex};
use rand::SeedableRng;

use self::climber::Climber;
use self::construction::Construction;
use self::context::Context;
use self::ga::Ga;
use self::pdi::{Market, Worker};
use self::pot::Pot;

/// The individuals that an island holds besides two generations, and the memory of an empty one.
const SPARE_MEMBERS: usize = 16;
const MEMBER_BYTES: usize = 100;
/// The memory of a climber's exchanges, for each vertex.
const CLIMBER_VERTEX_BYTES: usize = 16;

pub use settings::{BaselineSettings, ClimbSettings, GaSettings, HpgaSettings, PaperSettings};

pub use self::method::{Encoding, Heuristic, Method};

/// One of the paper's methods on one graph.
pub struct Paper {
    context: Context,
}

impl Paper {
    /// Draws the tie order from `seed`.
    pub fn new(method: Method, graph: &Graph, settings: PaperSettings, seed: u64) -> Self {
        let tie_order = tie_order(method, graph, &mut Rng::seed_from_u64(seed));
        let graph = Arc::new(graph.induced(&tie_order));
        Self {
            context: Context {
                method,
                decoder: Decoder::new(graph.clone()),
                graph,
                tie_order,
                settings,
            },
        }
    }
}

/// A random order, which two of the methods rearrange to bring related vertices together.
fn tie_order(method: Method, graph: &Graph, rng: &mut Rng) -> Vec<Vertex> {
    let random = shuffled(graph, rng);
    let rearrange = match method {
        Method::Pdi => pdi::order,
        Method::Baseline(Encoding::Density) => gmca::order,
        _ => return random,
    };
    rearrange(&graph.induced(&random)).iter().map(|&v| random[v as usize]).collect()
}

impl Algorithm for Paper {
    fn layout(&self) -> Layout {
        self.context.method.layout(&self.context.settings)
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Individual]) -> Box<dyn Island + '_> {
        let context = &self.context;
        match (seat, context.method) {
            (Seat::Island { index, count }, Method::Pdi) => {
                Worker::new(context.graph(), index, count, rng).boxed(context)
            }
            (Seat::Pot { top, .. }, Method::Pdi) => {
                Market::new(context.graph(), top, rng).boxed(context)
            }
            (Seat::Pot { top, .. }, _) => Pot::new(top, rng).boxed(context),
            (_, Method::HillClimb) => context.start(seat, rng, seeds),
            (_, Method::Construct(heuristic)) => Construction::new(heuristic, rng).boxed(context),
            _ => Ga::new(context, rng, context.seed_for(seat, seeds)).boxed(context),
        }
    }

    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        match (seat, self.context.method) {
            (Seat::Island { .. }, Method::Pdi) => Worker::restored(&self.context, state),
            (Seat::Pot { .. }, Method::Pdi) => Market::restored(&self.context, state),
            (Seat::Pot { .. }, _) => Pot::restored(&self.context, state),
            (_, Method::HillClimb) => self.context.restore(seat, state),
            (_, Method::Construct(_)) => Construction::restored(&self.context, state),
            _ => Ga::restored(&self.context, state),
        }
    }

    fn fingerprint(&self) -> Digest {
        self.context.fingerprint()
    }

    fn island_bytes(&self) -> usize {
        let (vertices, settings) = (self.context.graph().vertex_count(), &self.context.settings);
        let member_bits = 1 + self.context.method.encoding().gene_bits() as usize;
        let members = 2 * settings.ga.population.max(settings.hpga.pot_size) + SPARE_MEMBERS;
        self.context.island_bytes() + members * (MEMBER_BYTES + vertices * member_bits / 8)
    }

    fn lift(&self, cover: &Cover) -> Cover {
        self.context.lift(cover)
    }

    fn climb(&self) -> Option<Climb<'_>> {
        let share = self.context.settings.climb.share;
        (self.context.method == Method::HpgaHc).then_some(Climb { algorithm: &self.context, share })
    }
}

/// On its own, the context runs the hill climb.
impl Algorithm for Context {
    fn layout(&self) -> Layout {
        Layout::ISOLATED
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Individual]) -> Box<dyn Island + '_> {
        Climber::new(self, rng, self.seed_for(seat, seeds)).boxed(self)
    }

    fn restore(&self, _: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        Climber::restored(self, state)
    }

    fn fingerprint(&self) -> Digest {
        Digest::of(|hasher| {
            self.graph().hash_into(hasher);
            hasher.list(&self.tie_order);
        })
    }

    fn island_bytes(&self) -> usize {
        self.decoder.scratch_bytes() + CLIMBER_VERTEX_BYTES * self.graph().vertex_count()
    }

    fn lift(&self, cover: &Cover) -> Cover {
        Cover::with_members(cover.len(), cover.iter().map(|v| self.tie_order[v as usize]))
    }
}
