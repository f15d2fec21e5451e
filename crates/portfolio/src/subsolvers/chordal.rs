//! Solves a chordal part outright, such as intervals on one resource.

use hypercover_exact::{solve_acyclic, solve_chordal};
use hypercover_graph::{Work, price};
use serde::{Deserialize, Serialize};

use crate::model::{Form, with_adjacency};
use crate::scheduler::{Bid, TOP_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, View};

/// Its priority on a part without edges, once it has saved up for its pass.
const GROUPS_PRIORITY: f64 = 4.0;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Chordal {
    has_tried: bool,
}

impl Subsolver for Chordal {
    fn suits(view: &View) -> bool {
        // Reductions solve a chordal graph whose cliques are small.
        view.is_searching() && view.is_owner(Job::Recognition) && view.part.has_groups()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        // With edges it gives up at the first hole, but with groups it goes through all of them.
        let form = &view.part.form;
        let bid = match form.has_edges() {
            true => Bid::at(TOP_PRIORITY),
            false => Bid::at(GROUPS_PRIORITY).after((price::MISS * form.size()) as Work),
        };
        (!self.has_tried).then_some(bid)
    }

    fn run(&mut self, slice: &mut Slice) {
        self.has_tried = true;
        let solved = match &slice.part.form {
            Form::Groups(groups) => solve_acyclic(groups, &mut slice.effort),
            _ => with_adjacency!(slice.part, |graph| solve_chordal(graph, &mut slice.effort)),
        };
        solved.into_iter().for_each(|cover| slice.conclude(cover));
    }
}
