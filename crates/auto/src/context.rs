//! What all islands and pots share.

use hypercover_engine::migration::MigrationSettings;

use crate::model::{Part, Terrain, Whole};
use crate::settings::AutoSettings;

/// The memory of an island, and of its campaign on a part, however small the graph.
const ISLAND_BYTES: usize = 100_000;
const CAMPAIGN_BYTES: usize = 2000;
/// The covers that an island holds besides its population, with migrants on their way.
const SPARE_COVERS: usize = 20;
/// The memory of the searches for each vertex, and for each edge that they hold.
const VERTEX_BYTES: usize = 40;
const EDGE_BYTES: usize = 24;
/// The edges of a window for each of its vertices, at a guess.
const WINDOW_DEGREE: usize = 10;

pub(crate) struct Context {
    pub settings: AutoSettings,
    pub migration: MigrationSettings,
    pub whole: Whole,
}

impl Context {
    pub fn island_bytes(&self) -> usize {
        ISLAND_BYTES + self.whole.parts.iter().map(|part| self.campaign_bytes(part)).sum::<usize>()
    }

    fn campaign_bytes(&self, part: &Part) -> usize {
        let vertices = part.start.len();
        let held_edges = match &part.terrain {
            Terrain::Sparse(sparse) if sparse.is_tree_like => sparse.graph.edge_count() / 3,
            Terrain::Sparse(sparse) => {
                sparse.graph.edge_count().min(WINDOW_DEGREE * self.settings.window)
            }
            Terrain::Dense(_) | Terrain::Fringe(_) => 0,
        };
        let covers = (self.settings.population + SPARE_COVERS) * vertices / 4;
        let transversal = part.transversal.as_ref().map_or(0, |search| search.bytes());
        CAMPAIGN_BYTES + VERTEX_BYTES * vertices + EDGE_BYTES * held_edges + covers + transversal
    }
}
