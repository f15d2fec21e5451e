//! Solves a part outright in which each vertex lies in at most two groups, as a matching.

use hypercover_graph::{Adjacency, Effort};
use hypercover_reduce::line_graph_groups;
use serde::{Deserialize, Serialize};

use crate::model::{Form, Part, with_adjacency};
use crate::scheduler::{Bid, TOP_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, View};

/// It mostly ends within this much work for each vertex, and its priority has halved by then.
const FADING_WORK: f64 = 2000.0;
/// The memory of the algorithm, for each vertex.
const VERTEX_BYTES: usize = 200;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Matching {
    has_looked: bool,
    search: Option<hypercover_exact::Matching>,
}

impl Subsolver for Matching {
    fn suits(view: &View) -> bool {
        let may_be_one = match &view.part.form {
            Form::Groups(groups) => groups.memberships() <= 2 * groups.vertex_count(),
            Form::Sparse(sparse) => !sparse.is_tree_like,
            form => form.has_edges(),
        };
        may_be_one && view.is_proving() && view.is_owner(Job::Recognition)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let priority = TOP_PRIORITY * view.fading(FADING_WORK * view.part.start.len() as f64);
        (!self.has_looked || self.search.is_some()).then_some(Bid::at(priority))
    }

    fn run(&mut self, slice: &mut Slice) {
        if !std::mem::replace(&mut self.has_looked, true) {
            self.search = recognise(slice.part, &mut slice.effort);
        }
        if let Some(cover) = self.search.as_mut().and_then(|it| it.advance(&mut slice.effort)) {
            slice.conclude(cover);
            self.search = None;
        }
    }

    fn least_bytes(part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }
}

fn recognise(part: &Part, effort: &mut Effort) -> Option<hypercover_exact::Matching> {
    match &part.form {
        Form::Groups(groups) => hypercover_exact::Matching::new(groups),
        _ => hypercover_exact::Matching::new(&with_adjacency!(part, |it| line_graph_groups(
            it, effort
        ))?),
    }
}
