//! What a migrant says of itself. One that says nothing is a record, or a copy of a parent.

use hypercover_engine::island::Individual;
use hypercover_graph::Work;
use hypercover_portfolio::PartId;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(crate) enum Message {
    /// Its cover of `part` is a champion, which has taken so much work.
    Champion { part: PartId, work: Work },
    /// Its cover of `part` and the `content` are for a subsolver.
    Note { part: PartId, subsolver: String, content: Vec<u8> },
}

impl Message {
    pub fn of(migrant: &Individual) -> Option<Self> {
        postcard::from_bytes(&migrant.message).ok()
    }

    pub fn attached_to(&self, migrant: Individual) -> Individual {
        Individual { message: postcard::to_stdvec(self).unwrap_or_default(), ..migrant }
    }
}
