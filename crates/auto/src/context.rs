//! What all islands and pots share.

use hypercover_engine::migration::MigrationSettings;

use crate::model::{Form, Part, Presolved};
use crate::settings::AutoSettings;

/// The memory of an island, and of its portfolio on a part, however small the graph.
const ISLAND_BYTES: usize = 100_000;
const PORTFOLIO_BYTES: usize = 2000;
/// The covers that an island holds besides its population, with migrants on their way.
const SPARE_COVERS: usize = 20;
/// The memory of a local search for each vertex that it holds; an ensemble takes most. A search of
/// a large part holds a window, or takes little for each vertex.
const SEARCHED_VERTEX_BYTES: usize = 100;
const VERTEX_BYTES: usize = 12;
/// That of a window for each of its edges, and of a parallel step.
const WINDOW_EDGE_BYTES: usize = 8;
const PARALLEL_STEP_EDGE_BYTES: usize = 24;

pub(crate) struct Context {
    pub settings: AutoSettings,
    pub migration: MigrationSettings,
    pub whole: Presolved,
}

impl Context {
    /// The least memory of an island, with its share of what the first of `islands` holds for parallel steps.
    pub fn island_bytes(&self, islands: usize) -> usize {
        let parts = self.whole.parts.iter();
        let bytes = |part| self.portfolio_bytes(part) + parallel_step_bytes(part) / islands;
        ISLAND_BYTES + parts.map(bytes).sum::<usize>()
    }

    fn portfolio_bytes(&self, part: &Part) -> usize {
        let vertices = part.start.len();
        let searched = vertices.min(self.settings.window);
        let window_edges = match &part.form {
            Form::Sparse(sparse) if sparse.is_local && vertices > 2 * searched => {
                sparse.graph.edge_count() / vertices * searched
            }
            _ => 0,
        };
        let searches = SEARCHED_VERTEX_BYTES * searched + WINDOW_EDGE_BYTES * window_edges;
        let covers = (self.settings.population + SPARE_COVERS) * vertices / 8;
        PORTFOLIO_BYTES + VERTEX_BYTES * vertices + searches + covers
    }
}

fn parallel_step_bytes(part: &Part) -> usize {
    usize::from(part.is_parallel())
        * PARALLEL_STEP_EDGE_BYTES
        * (part.start.len() + part.form.edge_count())
}
