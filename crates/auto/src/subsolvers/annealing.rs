//! Annealing by sweeps.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{MOST_SMALL_VERTICES, Plan, Preset, SparseSearch};
use crate::model::{Part, Sparse};

const SLOW: Preset =
    Preset { priority: 0.25, temperatures: [0.0015, 0.012], cools: true, ..Preset::COLD };

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Annealing;

impl SparseSearch for Annealing {
    type State = hypercover_search::Annealing;

    fn presets(part: &Part, sparse: &Sparse) -> &'static [Preset] {
        if !sparse.is_local && part.start.len() > MOST_SMALL_VERTICES { &[SLOW] } else { &[] }
    }

    fn begin(&self, graph: &Graph, start: &Cover, _: &Preset, _: Plan, _: &mut Rng) -> Self::State {
        Self::State::new(graph, start)
    }

    fn search(
        state: &mut Self::State,
        graph: &Graph,
        plan: Plan,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        state.sweep(graph, plan.temperature, rng, effort);
        false
    }

    fn result(state: Self::State, _: &Graph, _: &mut Effort) -> Cover {
        state.cover()
    }
}
