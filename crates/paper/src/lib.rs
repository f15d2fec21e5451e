//! The paper's algorithms and those it compares itself with, on the graph as given.

mod climber;
mod construction;
mod encoding;
mod ga;
mod population;
mod pot;
mod settings;

use hypercover_decoder::classical::shuffled;
use hypercover_decoder::{Decoder, Scratch};
use hypercover_engine::State;
use hypercover_engine::island::{Algorithm, Climb, Individual, Island, Layout, Seat};
use hypercover_graph::{Cost, Cover, Graph, Rng, Vertex};
use hypercover_topology::Shape;
use rand::SeedableRng;

use self::climber::Climber;
use self::construction::Construction;
use self::ga::Ga;
use self::pot::Pot;

pub use settings::{BaselineSettings, ClimbSettings, GaSettings, HpgaSettings, PaperSettings};

pub use self::construction::Heuristic;
pub use self::encoding::Encoding;

/// Which algorithm to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The HPGA, then the hill climb.
    HpgaHc,
    /// Islands that converge by recombination alone and feed melting pots.
    Hpga,
    /// BDDGA on islands that exchange migrants.
    IslandGa,
    /// The paper's serial GA.
    Bddga,
    /// BDDGA without crossover.
    MutationEa,
    /// BDDGA without mutation, restarted when it converges.
    RecombinationGa,
    /// The mutation-only hill climb.
    HillClimb,
    /// A GA on another encoding.
    Baseline(Encoding),
    /// A heuristic that builds covers.
    Construct(Heuristic),
}

/// One of the paper's methods on one graph.
pub struct Paper {
    context: Context,
}

/// What all islands share.
pub(crate) struct Context {
    method: Method,
    /// Decodes the graph renumbered by `tie_order`.
    decoder: Decoder,
    tie_order: Vec<Vertex>,
    settings: PaperSettings,
}

impl Paper {
    /// Draws the tie order from `seed`.
    pub fn new(method: Method, graph: &Graph, settings: PaperSettings, seed: u64) -> Self {
        let tie_order = shuffled(graph, &mut Rng::seed_from_u64(seed));
        Self {
            context: Context {
                method,
                decoder: Decoder::new(graph.induced(&tie_order)),
                tie_order,
                settings,
            },
        }
    }
}

impl Context {
    fn graph(&self) -> &Graph {
        self.decoder.graph()
    }

    /// The seed for this seat, as a cover of the renumbered graph.
    fn seed_for(&self, seat: Seat, seeds: &[Cover]) -> Option<Cover> {
        let Seat::Island { index, .. } = seat else { return None };
        let seed = seeds.get(index % seeds.len().max(1))?;
        Some(self.tie_order.iter().map(|&v| seed.contains(v)).collect())
    }

    /// The individual whose decisions `answer` gives, by their position.
    fn decode(&self, scratch: &mut Scratch, mut answer: impl FnMut(u32) -> bool) -> Individual {
        let mut position = 0;
        self.decoder.walk(scratch, |_| {
            position += 1;
            answer(position - 1)
        });
        decoded(scratch)
    }

    fn encode(&self, cover: &Cover, scratch: &mut Scratch) -> Individual {
        self.decoder.encode(cover, scratch);
        decoded(scratch)
    }
}

fn decoded(scratch: &Scratch) -> Individual {
    Individual {
        cost: Cost::of(scratch.cover()),
        cover: scratch.cover().clone(),
        chromosome: scratch.chromosome().clone(),
    }
}

impl Algorithm for Paper {
    fn layout(&self) -> Layout {
        match self.context.method {
            Method::HpgaHc | Method::Hpga => Layout {
                shape: Some(Shape::Hypergamous),
                pot_levels: self.context.settings.hpga.levels,
            },
            Method::IslandGa => Layout { shape: Some(Shape::Ring), pot_levels: 0 },
            _ => Layout::ISOLATED,
        }
    }

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Cover]) -> Box<dyn Island + '_> {
        let context = &self.context;
        match (seat, context.method) {
            (Seat::Pot { top, .. }, _) => Pot::new(top, rng).boxed(context),
            (_, Method::HillClimb) => context.start(seat, rng, seeds),
            (_, Method::Construct(heuristic)) => Construction::new(heuristic, rng).boxed(context),
            _ => Ga::new(context, rng, context.seed_for(seat, seeds)).boxed(context),
        }
    }

    fn restore(&self, seat: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        match (seat, self.context.method) {
            (Seat::Pot { .. }, _) => Pot::restored(&self.context, state),
            (_, Method::HillClimb) => self.context.restore(seat, state),
            (_, Method::Construct(_)) => Construction::restored(&self.context, state),
            _ => Ga::restored(&self.context, state),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.context.fingerprint()
    }

    fn island_bytes(&self) -> usize {
        let (vertices, settings) = (self.context.graph().vertex_count(), &self.context.settings);
        let member_bits =
            if self.context.method == Method::Baseline(Encoding::RandomKeys) { 17 } else { 2 };
        let members = 2 * settings.ga.population.max(settings.hpga.pot_size) + 16;
        self.context.island_bytes() + members * (100 + vertices * member_bits / 8)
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

    fn start(&self, seat: Seat, rng: Rng, seeds: &[Cover]) -> Box<dyn Island + '_> {
        Climber::new(self, rng, self.seed_for(seat, seeds)).boxed(self)
    }

    fn restore(&self, _: Seat, state: &[u8]) -> Option<Box<dyn Island + '_>> {
        Climber::restored(self, state)
    }

    fn fingerprint(&self) -> u64 {
        self.graph().fingerprint()
    }

    fn island_bytes(&self) -> usize {
        self.decoder.scratch_bytes() + 16 * self.graph().vertex_count()
    }

    fn lift(&self, cover: &Cover) -> Cover {
        Cover::with_members(cover.len(), cover.iter().map(|v| self.tie_order[v as usize]))
    }
}
