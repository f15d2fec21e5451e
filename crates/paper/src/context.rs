//! What all islands share: the decoder, its tie order and the settings.

use std::sync::Arc;

use hypercover_decoder::{Decoder, Scratch};
use hypercover_engine::island::{Individual, Seat};
use hypercover_graph::{Cover, Graph, Vertex};

use crate::method::Method;
use crate::settings::PaperSettings;

pub(crate) struct Context {
    pub method: Method,
    /// The input, renumbered by `tie_order`.
    pub graph: Arc<Graph>,
    pub decoder: Decoder,
    pub tie_order: Vec<Vertex>,
    pub settings: PaperSettings,
}

impl Context {
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The seed for this seat, with a cover of the renumbered graph.
    pub fn seed_for(&self, seat: Seat, seeds: &[Individual]) -> Option<Individual> {
        let Seat::Island { index, .. } = seat else { return None };
        let seed = seeds.get(index % seeds.len().max(1))?;
        let cover = self.tie_order.iter().map(|&v| seed.cover.contains(v)).collect();
        Some(Individual { cover, ..seed.clone() })
    }

    /// The individual whose decisions `answer` gives, by their position.
    pub fn decode(&self, scratch: &mut Scratch, mut answer: impl FnMut(u32) -> bool) -> Individual {
        let mut position = 0;
        self.decoder.walk(scratch, |_| {
            position += 1;
            answer(position - 1)
        });
        self.decoded(scratch)
    }

    pub fn encode(&self, cover: &Cover, scratch: &mut Scratch) -> Individual {
        self.decoder.encode(cover, scratch);
        self.decoded(scratch)
    }

    /// The individual of the last decode.
    pub fn decoded(&self, scratch: &Scratch) -> Individual {
        let individual = Individual::of(scratch.cover().clone(), self.graph.weights());
        Individual { genotype: scratch.chromosome().clone(), ..individual }
    }
}
