//! What all islands and pots share.

use hypercover_engine::migration::MigrationSettings;

use crate::model::{Part, Terrain, Whole};
use crate::settings::AutoSettings;

/// The memory of an island, and of its campaign on a part, however small the graph.
const ISLAND_BYTES: usize = 100_000;
const CAMPAIGN_BYTES: usize = 2000;
/// The covers that an island holds besides its population, with migrants on their way.
const SPARE_COVERS: usize = 20;
/// The memory of a local search for each vertex that it holds; an ensemble takes most. A search of
/// a large part holds a window, or takes little for each vertex.
const SEARCHED_VERTEX_BYTES: usize = 100;
const VERTEX_BYTES: usize = 12;
/// That of a window for each of its edges, and of a muster.
const WINDOW_EDGE_BYTES: usize = 8;
const MUSTER_EDGE_BYTES: usize = 24;

pub(crate) struct Context {
    pub settings: AutoSettings,
    pub migration: MigrationSettings,
    pub whole: Whole,
}

impl Context {
    /// The least memory of an island, with its share of what the first of `islands` holds for musters.
    pub fn island_bytes(&self, islands: usize) -> usize {
        let parts = self.whole.parts.iter();
        let bytes = |part| self.campaign_bytes(part) + muster_bytes(part) / islands;
        ISLAND_BYTES + parts.map(bytes).sum::<usize>()
    }

    fn campaign_bytes(&self, part: &Part) -> usize {
        let vertices = part.start.len();
        let searched = vertices.min(self.settings.window);
        let window_edges = match &part.terrain {
            Terrain::Sparse(sparse) if sparse.is_local && vertices > 2 * searched => {
                sparse.graph.edge_count() / vertices * searched
            }
            _ => 0,
        };
        let searches = SEARCHED_VERTEX_BYTES * searched + WINDOW_EDGE_BYTES * window_edges;
        let covers = (self.settings.population + SPARE_COVERS) * vertices / 8;
        CAMPAIGN_BYTES + VERTEX_BYTES * vertices + searches + covers
    }
}

fn muster_bytes(part: &Part) -> usize {
    usize::from(part.is_mustered())
        * MUSTER_EDGE_BYTES
        * (part.start.len() + part.terrain.edge_count())
}
