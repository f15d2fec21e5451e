//! Iterated swaps of one vertex for two.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{MOST_SMALL_VERTICES, Preset, Schedule, SparseSearch};
use crate::model::{Part, Sparse};

const COOL: Preset = Preset { priority: 0.15, temperatures: [0.001, 0.008], ..Preset::COLD };
const WARM: Preset = Preset { temperatures: [0.005, 0.04], cools: true, ..COOL };
/// Where the plateaus drift away from the optimum, many short tries beat a long one.
const RESTART: Preset =
    Preset { priority: 0.4, length: 6.0, grows: false, is_fresh: true, ..Preset::COLD };

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Swaps;

impl SparseSearch for Swaps {
    /// With the best cover that it has passed.
    type State = (hypercover_search::Swaps, Cover);
    const CLIMBS: bool = true;

    fn presets(part: &Part, sparse: &Sparse) -> &'static [Preset] {
        match (part.start.len() <= MOST_SMALL_VERTICES, sparse.is_local) {
            (true, false) => &[COOL, RESTART, WARM],
            (false, true) => &[],
            _ => &[COOL, WARM],
        }
    }

    fn begin(
        &self,
        graph: &Graph,
        start: &Cover,
        _: &Preset,
        _: Schedule,
        _: &mut Rng,
    ) -> Self::State {
        (hypercover_search::Swaps::new(graph, start), start.clone())
    }

    fn search(
        (swaps, best): &mut Self::State,
        graph: &Graph,
        schedule: Schedule,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        let record = best.len() - best.count();
        swaps.run(graph, schedule.temperature, record, rng, effort);
        if swaps.left_out() > record {
            *best = swaps.cover();
        }
        swaps.left_out() >= schedule.goal as usize
    }

    fn result((swaps, best): Self::State, graph: &Graph, effort: &mut Effort) -> Cover {
        hypercover_search::melt(graph, &swaps.cover(), &best, effort)
    }
}
