//! Multispin annealing. It learns its temperature: as high as it can be and still recover.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{MOST_SMALL_VERTICES, Preset, Schedule, SparseSearch};
use crate::model::{CACHED_VERTICES, Part, Sparse};

/// These temperatures are multiples of the learnt one. Growing a crystal from nothing takes longer
/// than mending one, and goes best a little warmer.
const MENDING: Preset =
    Preset { priority: 0.4, temperatures: [0.85, 1.35], length: 4.0, ..Preset::COLD };
const FRESH: Preset = Preset { temperatures: [1.0, 1.55], length: 12.0, is_fresh: true, ..MENDING };
/// These are not.
const HOT: Preset = Preset { temperatures: [0.25, 0.75], ..MENDING };
/// The learnt temperature at first, its limits, and the factor of one lesson.
const FIRST_TEMPERATURE: f64 = 0.16;
const TEMPERATURES: [f64; 2] = [0.06, 0.6];
const LESSON: f64 = 1.1;
/// Its replicas must fit in the cache.
const MOST_WINDOW: usize = 8000;

#[derive(Serialize, Deserialize)]
pub(crate) struct MultiSpin {
    temperature: f64,
}

impl Default for MultiSpin {
    fn default() -> Self {
        Self { temperature: FIRST_TEMPERATURE }
    }
}

impl SparseSearch for MultiSpin {
    type State = hypercover_search::MultiSpin;
    const ENDS_ITSELF: bool = true;

    fn presets(part: &Part, sparse: &Sparse) -> &'static [Preset] {
        match part.start.len() {
            ..=MOST_SMALL_VERTICES => &[MENDING, FRESH],
            _ if sparse.is_local => &[MENDING, HOT],
            count if count < CACHED_VERTICES => &[MENDING],
            _ => &[],
        }
    }

    fn begin(
        &self,
        graph: &Graph,
        start: &Cover,
        preset: &Preset,
        schedule: Schedule,
        rng: &mut Rng,
    ) -> Self::State {
        let unit = if *preset == HOT { 1.0 } else { self.temperature };
        Self::State::new(graph, start, unit * schedule.temperature, schedule.length, rng)
    }

    fn search(
        state: &mut Self::State,
        graph: &Graph,
        _: Schedule,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        state.run(graph, rng, effort);
        state.cover().is_some()
    }

    fn result(state: Self::State, graph: &Graph, _: &mut Effort) -> Cover {
        // A window without edges is not searched at all.
        state.cover().cloned().unwrap_or(Cover::new(graph.vertex_count()))
    }

    fn window(usual: usize) -> usize {
        usual.min(MOST_WINDOW)
    }

    fn learn(&mut self, preset: &Preset, has_recovered: bool) {
        if *preset == MENDING {
            let factor = if has_recovered { LESSON } else { 1.0 / LESSON };
            self.temperature = (factor * self.temperature).clamp(TEMPERATURES[0], TEMPERATURES[1]);
        }
    }
}
