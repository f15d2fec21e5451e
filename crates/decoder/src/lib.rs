//! The BDD-IG decoder and its inverse, OBIG and the classical heuristics.

mod buckets;
pub mod classical;
mod decoder;
pub mod hopfield;
pub mod local_ratio;
mod obig;
mod planes;
pub mod reference;
mod residual;

pub use decoder::{Decoder, Path, Scratch};
pub use obig::obig;

/// Answers to the decoder's decisions, in order: 1 puts the vertex in the cover, 0 its neighbours.
/// Bits past the end read as 0.
pub type Chromosome = hypercover_graph::BitSet;
