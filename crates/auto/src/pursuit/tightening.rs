//! Goes on making a part's cliques fewer, on one island, where the survey stopped.

use hypercover_graph::{Adjacency, Effort};
use hypercover_reduce::{IteratedGreedy, Partition};
use serde::{Deserialize, Serialize};

use super::technique::{History, Prospect, Technique, owners_trickle};
use crate::model::Terrain;
use crate::shift::Shift;

/// The weight halves after this many rounds without a gain, and so on.
const HALVED_AFTER: f64 = 20.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tightening(Option<Box<IteratedGreedy>>);

impl Technique for Tightening {
    fn prospect(&self, _: History, shift: &Shift) -> Option<Prospect> {
        let least_work = match &shift.part.terrain {
            _ if !shift.part.weights.is_unit() => return None,
            Terrain::Dense(matrix) => IteratedGreedy::round_work(&**matrix),
            Terrain::Sparse(sparse) if !sparse.is_tree_like => {
                IteratedGreedy::round_work(&*sparse.graph)
            }
            Terrain::Sparse(_) | Terrain::Fringe(_) => return None,
        };
        let idle_rounds =
            self.0.as_ref().map_or(0, |iterated_greedy| iterated_greedy.idle_rounds());
        let weight = owners_trickle(shift) / (1.0 + idle_rounds as f64 / HALVED_AFTER);
        let is_own = shift.is_owner(1);
        is_own.then_some(Prospect { weight, least_work })
    }

    fn advance(&mut self, _: History, shift: &mut Shift) {
        match &shift.part.terrain {
            Terrain::Dense(matrix) => self.regroup(&**matrix, shift),
            Terrain::Sparse(sparse) => self.regroup(&*sparse.graph, shift),
            Terrain::Fringe(_) => {}
        }
    }
}

impl Tightening {
    fn regroup(&mut self, graph: &impl Adjacency, shift: &mut Shift) {
        let first = || {
            shift
                .part
                .partition
                .clone()
                .unwrap_or_else(|| Partition::singletons(graph.vertex_count()))
        };
        let iterated_greedy = self.0.get_or_insert_with(|| IteratedGreedy::new(first()).into());
        let mut effort = Effort::new(IteratedGreedy::round_work(graph) + shift.left());
        iterated_greedy.round(graph, shift.rng, &mut effort);
        shift.step.work += effort.spent();
        shift.prove(&[], iterated_greedy.best().bound());
    }
}
