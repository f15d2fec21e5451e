//! Expansion moves, which shift whole domain walls by one melting.

use hypercover_graph::{Cover, Effort, Graph, Rng};
use serde::{Deserialize, Serialize};

use super::sparse::{Preset, Schedule, SparseSearch};
use crate::model::{Part, Sparse};
use crate::solve::View;

/// Each move is a flow through all that is in view, and most gain nothing.
const MENDING: Preset = Preset { priority: 0.06, length: 8.0, ..Preset::COLD };
/// A wall that has settled on the wrong route stays there.
const FRESH: Preset = Preset { is_fresh: true, ..MENDING };
/// Walls are long, so its windows are this many times as large.
const REACH: usize = 8;
/// A part is nearly bipartite if its record holds no more than the first share of it, and may
/// have bipartite regions up to the second. On the former, little else gains.
const BIPARTITE_SHARES: [f64; 2] = [0.52, 0.6];
const BIPARTITE_PROMISE: f64 = 20.0;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Expansion;

impl SparseSearch for Expansion {
    type State = Cover;

    fn presets(_: &Part, sparse: &Sparse) -> &'static [Preset] {
        if sparse.is_local { &[MENDING, FRESH] } else { &[] }
    }

    fn promise(view: &View) -> Option<f64> {
        let share = view.record().cost.weight() as f64 / view.part.total as f64;
        let [nearly, partly] = BIPARTITE_SHARES.map(|most| share <= most);
        partly.then_some(if nearly { BIPARTITE_PROMISE } else { 1.0 })
    }

    fn begin(&self, _: &Graph, start: &Cover, _: &Preset, _: Schedule, _: &mut Rng) -> Cover {
        start.clone()
    }

    fn search(
        cover: &mut Cover,
        graph: &Graph,
        schedule: Schedule,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        *cover = hypercover_search::expand(graph, cover, rng, effort);
        cover.len() - cover.count() >= schedule.goal as usize
    }

    fn result(cover: Cover, _: &Graph, _: &mut Effort) -> Cover {
        cover
    }

    fn window(usual: usize) -> usize {
        REACH * usual
    }
}
