//! Fixes the vertices on which the incumbent and the latest covers agree, their backbone, and
//! reduces and searches the rest.

use hypercover_graph::{BitSet, Cover, Effort, Graph, Work, price};
use hypercover_reduce::{Kernel, Rule, Subproblem};
use hypercover_search::weighted::WeightedIls;
use serde::{Deserialize, Serialize};

use crate::model::Form;
use crate::population::RECENT;
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::{FAIR_PRIORITY, Subsolver};

/// What reducing, and then searching, may take for each vertex.
const VERTEX_WORK: Work = 1000;
/// The search cools through these temperatures.
const TEMPERATURES: [f64; 4] = [0.8, 0.4, 0.15, 0.0];

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Backbone;

impl Subsolver for Backbone {
    fn suits(slice: &Slice) -> bool {
        let is_dense = matches!(slice.part.form, Form::Dense(_));
        slice.is_searching() && is_dense && !slice.part.weights.is_unit()
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        let has_parents = slice.population.recent.len() == RECENT;
        Some(if has_parents { Bid::at(FAIR_PRIORITY) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        let (matrix, incumbent) = (&*slice.part.matrix(), &slice.incumbent.cover.clone());
        let mut disputed = BitSet::new(incumbent.len());
        for parent in slice.population.recent.drain(..) {
            disputed = disputed.combine(&parent.combine(incumbent, |a, b| a ^ b), |a, b| a | b);
        }
        slice.effort.spend(incumbent.len() + price::ALLOCATION * disputed.count());
        if disputed.count() == 0 {
            return;
        }
        let subproblem = Subproblem::around(matrix, incumbent, &disputed);
        let effort = &mut Effort::new(VERTEX_WORK * subproblem.graph().vertex_count() as Work);
        let Kernel { graph: kernel, lifting } = Kernel::new(subproblem.graph(), &Rule::ALL, effort);
        slice.effort.add(effort);
        let found = anneal(&kernel, &lifting.project(&subproblem.project(incumbent)), slice);
        let child =
            slice.part.individual(subproblem.lift(matrix, &lifting.lift(&found), incumbent));
        slice.melt(&child.child_of(slice.incumbent, slice.name));
    }
}

fn anneal(graph: &Graph, start: &Cover, slice: &mut Slice) -> Cover {
    let mut search = WeightedIls::new(graph, start);
    for temperature in TEMPERATURES {
        let effort = &mut Effort::new(VERTEX_WORK * (start.len() / TEMPERATURES.len()) as Work);
        search.run(graph, temperature, slice.rng, effort);
        slice.effort.add(effort);
    }
    search.cover()
}
