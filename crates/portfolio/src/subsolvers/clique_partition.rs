//! Goes on making the cliques of a part's partition fewer, where presolve stopped.

use hypercover_graph::{Adjacency, Effort};
use hypercover_reduce::{IteratedGreedy, Partition};
use serde::{Deserialize, Serialize};

use crate::model::Form;
use crate::scheduler::Bid;
use crate::solve::{Job, Slice, Subsolver, View};

/// Its priority halves after this many rounds without a gain.
const FADING_ROUNDS: f64 = 20.0;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CliquePartition(Option<IteratedGreedy>);

impl Subsolver for CliquePartition {
    fn suits(view: &View) -> bool {
        view.is_searching()
            && view.is_proving()
            && view.part.weights.is_unit()
            && view.is_owner(Job::Partition)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let setup = match &view.part.form {
            Form::Dense(matrix) => IteratedGreedy::round_work(&**matrix),
            Form::Sparse(sparse) if !sparse.is_tree_like => {
                IteratedGreedy::round_work(&*sparse.graph)
            }
            _ => return None,
        };
        let idle_rounds = self.0.as_ref().map_or(0, IteratedGreedy::idle_rounds);
        Some(
            Bid::at(view.owners_priority() / (1.0 + idle_rounds as f64 / FADING_ROUNDS))
                .after(setup),
        )
    }

    fn run(&mut self, slice: &mut Slice) {
        match &slice.part.form {
            Form::Dense(matrix) => self.round(&**matrix, slice),
            _ => self.round(slice.part.graph(), slice),
        }
    }
}

impl CliquePartition {
    fn round(&mut self, graph: &impl Adjacency, slice: &mut Slice) {
        let search = self.0.get_or_insert_with(|| {
            let singletons = || Partition::singletons(graph.vertex_count());
            IteratedGreedy::new(slice.part.partition.clone().unwrap_or_else(singletons))
        });
        let effort = &mut Effort::new(IteratedGreedy::round_work(graph) + slice.effort.left());
        search.round(graph, slice.rng, effort);
        slice.effort.add(effort);
        slice.prove(search.best().bound());
    }
}
