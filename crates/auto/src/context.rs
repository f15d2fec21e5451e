//! What all islands and pots share.

use hypercover_engine::migration::MigrationSettings;

use crate::model::{Part, Terrain, Whole};
use crate::settings::AutoSettings;

/// The memory of an island, and of its campaign on a part, however small the graph.
const ISLAND_BYTES: usize = 100_000;
const CAMPAIGN_BYTES: usize = 2000;
/// The covers that an island holds besides its population, with migrants on their way.
const SPARE_COVERS: usize = 20;
/// The memory of the searches for each vertex of a small part and of a large one, and for each edge
/// that they hold.
const SMALL_VERTEX_BYTES: usize = 100;
const VERTEX_BYTES: usize = 20;
const EDGE_BYTES: usize = 24;
/// The edges of a window for each of its vertices, at a guess.
const WINDOW_DEGREE: usize = 10;
/// A small part fills no more windows than this.
const SMALL_WINDOWS: usize = 4;

pub(crate) struct Context {
    pub settings: AutoSettings,
    pub migration: MigrationSettings,
    pub whole: Whole,
}

impl Context {
    /// That of an island, with its share of what the first of `islands` holds for musters.
    pub fn island_bytes(&self, islands: usize) -> usize {
        let parts = self.whole.parts.iter();
        let bytes = |part| self.campaign_bytes(part) + muster_bytes(part) / islands;
        ISLAND_BYTES + parts.map(bytes).sum::<usize>()
    }

    fn campaign_bytes(&self, part: &Part) -> usize {
        let vertices = part.start.len();
        let searches = match &part.terrain {
            Terrain::Sparse(sparse) if vertices <= SMALL_WINDOWS * self.settings.window => {
                SMALL_VERTEX_BYTES * vertices + EDGE_BYTES * sparse.graph.edge_count()
            }
            Terrain::Sparse(_) => {
                VERTEX_BYTES * vertices + EDGE_BYTES * WINDOW_DEGREE * self.settings.window
            }
            Terrain::Dense(_) | Terrain::Fringe(_) => SMALL_VERTEX_BYTES * vertices,
        };
        let covers = (self.settings.population + SPARE_COVERS) * vertices / 4;
        let transversal = part.transversal.as_ref().map_or(0, |search| search.bytes());
        CAMPAIGN_BYTES + searches + covers + transversal
    }
}

fn muster_bytes(part: &Part) -> usize {
    usize::from(part.is_mustered()) * EDGE_BYTES * (part.start.len() + part.terrain.edge_count())
}
