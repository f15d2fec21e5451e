//! Tries to solve a small flat part by dynamic programming along a sweep. It goes on while the work
//! so far suggests that it will end.

use hypercover_exact::{Sweep, TreeDecomposition};
use hypercover_graph::{Effort, Work};
use hypercover_memory::Lease;
use serde::{Deserialize, Serialize};

use super::tree_decomposition::advance;
use crate::scheduler::{Bid, FAIR_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, View};

/// A larger part with a narrow sweep is a strip, which `tree-decomposition` solves.
const MOST_VERTICES: usize = 6000;
const MOST_MEAN_DEGREE: usize = 40;
/// A part is flat if it has so many vertices for each one on the widest boundary.
const LEAST_LENGTH: usize = 5;
/// It has this priority while it expects to end within so much work, and then less with the square.
const PRIORITY: f64 = 2.0;
const HOPEFUL_WORK: f64 = 1e9;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Sweeping {
    attempt: Option<TreeDecomposition>,
    has_swept: bool,
    #[serde(skip)]
    tables: Lease,
}

impl Subsolver for Sweeping {
    fn suits(view: &View) -> bool {
        let (form, vertices) = (&view.part.form, view.part.start.len());
        let fits =
            vertices <= MOST_VERTICES && 2 * form.edge_count() <= MOST_MEAN_DEGREE * vertices;
        view.is_searching()
            && view.is_proving()
            && form.has_edges()
            && fits
            && view.is_owner(Job::Sweep)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let Some(attempt) = &self.attempt else {
            let setup = Sweep::work(view.part.start.len(), view.part.form.edge_count());
            return (!self.has_swept).then_some(Bid::at(FAIR_PRIORITY / 2.0).after(setup));
        };
        let expected = view.own_work as f64 / attempt.progress().max(1.0 / LEAST_LENGTH as f64);
        let hope = (HOPEFUL_WORK / expected).min(1.0);
        Some(Bid::at(view.owners_priority().max(PRIORITY * hope * hope)))
    }

    fn run(&mut self, slice: &mut Slice) {
        let graph = &slice.part.lists();
        let Some(attempt) = &mut self.attempt else {
            let effort = &mut Effort::new(Work::MAX);
            let sweep = Sweep::find(graph, slice.rng, effort);
            let sweep = sweep.filter(|it| LEAST_LENGTH * it.width() <= graph.vertex_count());
            (self.attempt, self.has_swept) = (sweep.map(TreeDecomposition::along), true);
            return slice.effort.add(effort);
        };
        if advance(attempt, graph, &mut self.tables, slice) {
            self.attempt = None;
        }
    }
}
