//! Goes on making a part's cliques fewer, on one island, where the presolve stopped.

use hypercover_graph::{Adjacency, Effort};
use hypercover_reduce::{IteratedGreedy, Partition};
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, Technique, owners_trickle};
use crate::model::Form;
use crate::slice::Slice;

/// The weight halves after this many rounds without a gain, and so on.
const HALVED_AFTER: f64 = 20.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tightening(Option<Box<IteratedGreedy>>);

impl Technique for Tightening {
    fn bid(&self, _: History, slice: &Slice) -> Option<Bid> {
        let least_work = match &slice.part.form {
            _ if !slice.part.weights.is_unit() => return None,
            Form::Dense(matrix) => IteratedGreedy::round_work(&**matrix),
            Form::Sparse(sparse) if !sparse.is_tree_like => {
                IteratedGreedy::round_work(&*sparse.graph)
            }
            Form::Sparse(_) | Form::Periphery(_) => return None,
        };
        let idle_rounds =
            self.0.as_ref().map_or(0, |iterated_greedy| iterated_greedy.idle_rounds());
        let weight = owners_trickle(slice) / (1.0 + idle_rounds as f64 / HALVED_AFTER);
        let is_own = slice.is_owner(1);
        is_own.then_some(Bid { weight, least_work })
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        match &slice.part.form {
            Form::Dense(matrix) => self.regroup(&**matrix, slice),
            Form::Sparse(sparse) => self.regroup(&*sparse.graph, slice),
            Form::Periphery(_) => {}
        }
    }
}

impl Tightening {
    fn regroup(&mut self, graph: &impl Adjacency, slice: &mut Slice) {
        let first = || {
            slice
                .part
                .partition
                .clone()
                .unwrap_or_else(|| Partition::singletons(graph.vertex_count()))
        };
        let iterated_greedy = self.0.get_or_insert_with(|| IteratedGreedy::new(first()).into());
        let mut effort = Effort::new(IteratedGreedy::round_work(graph) + slice.left());
        iterated_greedy.round(graph, slice.rng, &mut effort);
        slice.step.work += effort.spent();
        slice.prove(&[], iterated_greedy.best().bound());
    }
}
