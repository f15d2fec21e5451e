//! What a slice has come to, besides the record and the bound.

use hypercover_engine::island::Individual;
use hypercover_graph::Work;

use super::lineages::Lineage;
use crate::model::PartId;

/// What a slice leaves for the island. Its covers are those of the part.
#[derive(Default)]
pub struct Outbox {
    /// The part.
    pub part: PartId,
    /// What the slice has taken of each island that had a share in it.
    pub work: Work,
    /// Whether a local search has ended. That is a generation, and earns its gain as a reward.
    pub has_ended_search: bool,
    /// Whether the record should emigrate without waiting for the interval.
    pub is_urgent: bool,
    /// Whether a lineage or a search from the record has stalled.
    pub has_stalled: bool,
    /// A good cover for the pot, which as a rule is what has stalled.
    pub champion: Option<Lineage>,
    /// For the same subsolver on the neighbouring islands.
    pub note: Option<Note>,
}

/// An individual that need not be good yet, with what its sender says of it.
pub struct Note {
    /// The subsolver that it comes from and goes to.
    pub subsolver: String,
    /// Its `message` is for that subsolver.
    pub individual: Individual,
}
