//! A walk among equally good covers.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{MOST_SMALL_VERTICES, Preset, Schedule, SparseSearch};
use crate::model::{Part, Sparse};

/// It suits few graphs, and pays at once on those.
const WALK: Preset = Preset { priority: 0.1, length: 0.25, ..Preset::COLD };

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Plateau;

impl SparseSearch for Plateau {
    type State = hypercover_search::Plateau;

    fn presets(part: &Part, sparse: &Sparse) -> &'static [Preset] {
        if !sparse.is_local && part.start.len() > MOST_SMALL_VERTICES { &[WALK] } else { &[] }
    }

    fn begin(
        &self,
        graph: &Graph,
        start: &Cover,
        _: &Preset,
        _: Schedule,
        _: &mut Rng,
    ) -> Self::State {
        Self::State::new(graph, start)
    }

    fn search(
        state: &mut Self::State,
        graph: &Graph,
        schedule: Schedule,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        state.run(graph, schedule.goal as usize, rng, effort);
        state.is_done(schedule.goal as usize)
    }

    fn result(state: Self::State, _: &Graph, _: &mut Effort) -> Cover {
        state.cover()
    }
}
