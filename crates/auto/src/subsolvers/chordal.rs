//! Solves a chordal part outright, such as intervals on one resource.

use hypercover_exact::{solve_acyclic, solve_chordal};
use hypercover_graph::{Work, price};
use serde::{Deserialize, Serialize};

use crate::model::{Form, with_adjacency};
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::{FAIR_PRIORITY, Subsolver, TOP_PRIORITY};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Chordal {
    has_tried: bool,
}

impl Subsolver for Chordal {
    fn suits(slice: &Slice) -> bool {
        // Reductions solve a chordal graph whose cliques are small.
        slice.is_searching() && slice.is_owner(0) && slice.part.has_groups()
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        // With edges it gives up at the first hole, but with groups it goes through all of them.
        let form = &slice.part.form;
        let bid = match form.has_edges() {
            true => Bid::at(TOP_PRIORITY),
            false => Bid::at(FAIR_PRIORITY).after((price::SCAN * form.size()) as Work),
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
