//! Expansion moves, which shift whole domain walls by one melting.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{Plan, Preset, SparseSearch};
use crate::model::{Part, Sparse};

/// Each move is a flow through all that is in view, and most gain nothing.
const MENDING: Preset = Preset { priority: 0.15, length: 8.0, ..Preset::COLD };
/// A wall that has settled on the wrong route stays there.
const FRESH: Preset = Preset { is_fresh: true, ..MENDING };
/// Walls are long, so its windows are this many times as large.
const REACH: usize = 8;
/// A part may be nearly bipartite if its greedy cover holds no more than this share of it.
const MOST_BIPARTITE_START: f64 = 0.62;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Expansion;

impl SparseSearch for Expansion {
    type State = Cover;

    fn presets(part: &Part, sparse: &Sparse) -> &'static [Preset] {
        let share = part.start_cost.weight() as f64 / part.total as f64;
        if sparse.is_local && share <= MOST_BIPARTITE_START { &[MENDING, FRESH] } else { &[] }
    }

    fn begin(&self, _: &Graph, start: &Cover, _: &Preset, _: Plan, _: &mut Rng) -> Cover {
        start.clone()
    }

    fn search(
        cover: &mut Cover,
        graph: &Graph,
        plan: Plan,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        *cover = hypercover_search::expand(graph, cover, rng, effort);
        cover.len() - cover.count() >= plan.goal as usize
    }

    fn result(cover: Cover, _: &Graph, _: &mut Effort) -> Cover {
        cover
    }

    fn window(usual: usize) -> usize {
        REACH * usual
    }
}
