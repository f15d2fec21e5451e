//! Iterated local search with weights.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{Preset, Schedule, SparseSearch};
use crate::model::{Part, Sparse};
use crate::solve::View;

const WARM: Preset =
    Preset { priority: 0.5, temperatures: [0.5, 2.2], cools: true, ..Preset::COLD };
const COOL: Preset = Preset { temperatures: [0.1, 0.45], ..WARM };
/// Ejection chains do better once there are groups.
const SHARE_WITH_GROUPS: f64 = 0.05;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct WeightedIls;

impl SparseSearch for WeightedIls {
    type State = hypercover_search::weighted::WeightedIls;
    const IS_WEIGHTED: bool = true;
    const CLIMBS: bool = true;

    fn presets(_: &Part, _: &Sparse) -> &'static [Preset] {
        &[WARM, COOL]
    }

    fn promise(view: &View) -> Option<f64> {
        Some(if view.knows_groups() { SHARE_WITH_GROUPS } else { 1.0 })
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
        state.run(graph, schedule.temperature, rng, effort);
        false
    }

    fn result(state: Self::State, _: &Graph, _: &mut Effort) -> Cover {
        state.cover()
    }
}
