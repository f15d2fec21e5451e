//! What all islands and pots share.

use std::sync::Arc;

use hypercover_engine::migration::MigrationSettings;
use serde::{Deserialize, Serialize};

use crate::model::{Part, PartId, Presolved};
use crate::settings::AutoSettings;

/// An island keeps subsolvers for no more parts at a time, which bounds its memory.
pub(crate) const MOST_ACTIVE_PARTS: usize = 64;
/// The memory of an island, and of its subsolvers on a part, however small the graph.
const ISLAND_BYTES: usize = 100_000;
const PART_BYTES: usize = 2000;
/// The covers that an island holds besides its population, with migrants on their way.
const SPARE_COVERS: usize = 20;
/// The memory of a local search for each vertex that it holds, and for each other one of its part.
const SEARCHED_VERTEX_BYTES: usize = 100;
const VERTEX_BYTES: usize = 12;
/// That of a window for each of its edges.
const EDGE_BYTES: usize = 8;

#[derive(Clone)]
pub(crate) struct Context {
    pub settings: AutoSettings,
    pub migration: MigrationSettings,
    pub presolved: Arc<Presolved>,
    /// Whether this is the final hill climb.
    pub is_climbing: bool,
}

/// Which of how many islands one is.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct IslandId {
    pub index: usize,
    pub count: usize,
}

impl Context {
    /// Whether all islands work on all open parts at once.
    pub fn are_parts_shared(&self) -> bool {
        self.presolved.parts.len() <= MOST_ACTIVE_PARTS
    }

    /// What a `priority` on `part` counts among all parts. The factor grows with the root of the
    /// size, so that neither one huge part nor many small ones starve the rest. What exceeds 1 is
    /// meant to end the run, which closing a small part does not, so there it applies twice.
    pub fn weigh(&self, priority: f64, part: PartId) -> f64 {
        let size = self.presolved.parts[part].form.size();
        let factor = ((1 + size) as f64 / (1 + self.presolved.largest_size) as f64).sqrt();
        factor * (priority.min(1.0) + factor * (priority - 1.0).max(0.0))
    }

    /// The least memory of an island.
    pub fn island_bytes(&self) -> usize {
        let parts = &self.presolved.parts;
        let mut searches = Vec::from_iter(parts.iter().map(|part| self.search_bytes(part)));
        searches.sort_unstable();
        let covers: usize = parts.iter().map(|part| SPARE_COVERS * part.start.len() / 8).sum();
        ISLAND_BYTES + covers + searches.iter().rev().take(MOST_ACTIVE_PARTS).sum::<usize>()
    }

    fn search_bytes(&self, part: &Part) -> usize {
        let vertices = part.start.len();
        let searched = vertices.min(self.settings.window);
        let window_edges = match part.has_windows(self.settings.window) {
            true => part.form.edge_count() / vertices * searched,
            false => 0,
        };
        let population = self.settings.population * vertices / 8;
        let search = SEARCHED_VERTEX_BYTES * searched + EDGE_BYTES * window_edges;
        PART_BYTES + VERTEX_BYTES * vertices + search + population
    }
}
