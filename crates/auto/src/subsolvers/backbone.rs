//! Fixes the vertices on which the incumbent and the latest covers agree, their backbone, and
//! reduces and searches the rest.

use hypercover_graph::{Adjacency, BitSet, Cover, Effort, Graph, Rng, Work, price};
use hypercover_reduce::{Kernel, Rule, Subproblem};
use hypercover_search::Swaps;
use hypercover_search::weighted::WeightedIls;
use serde::{Deserialize, Serialize};

use crate::model::Form;
use crate::population::RECENT;
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::{FAIR_PRIORITY, Subsolver};

/// The most that reducing, and then searching, may take, and what each vertex gets of that. Dense
/// subproblems hardly reduce, so they get little.
const MOST_WORK: Work = 30_000_000;
const VERTEX_WORK: Work = 10_000;
const DENSE_VERTEX_WORK: Work = 1000;
/// The search cools through these temperatures, without and with weights.
const TEMPERATURES: [f64; 4] = [0.02, 0.01, 0.003, 0.0];
const WEIGHTED_TEMPERATURES: [f64; 4] = [0.8, 0.4, 0.15, 0.0];

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Backbone;

impl Subsolver for Backbone {
    fn suits(slice: &Slice) -> bool {
        let is_weighted_matrix =
            matches!(slice.part.form, Form::Dense(_)) && !slice.part.weights.is_unit();
        slice.is_searching() && (slice.part.sparse().is_some() || is_weighted_matrix)
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        let has_parents = slice.population.recent.len() == RECENT;
        Some(if has_parents { Bid::at(FAIR_PRIORITY) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        match &slice.part.form {
            Form::Dense(matrix) => search(&**matrix, DENSE_VERTEX_WORK, slice),
            _ => search(slice.part.graph(), VERTEX_WORK, slice),
        }
    }
}

fn search(graph: &impl Adjacency, vertex_work: Work, slice: &mut Slice) {
    let incumbent = &slice.incumbent.cover;
    let mut disputed = BitSet::new(incumbent.len());
    for parent in slice.population.recent.drain(..) {
        disputed = disputed.combine(&parent.combine(incumbent, |a, b| a ^ b), |a, b| a | b);
    }
    slice.effort.spend(incumbent.len());
    if !(1..=slice.context.settings.window).contains(&disputed.count()) {
        return;
    }
    let work_for = |graph: &Graph| MOST_WORK.min(vertex_work * graph.vertex_count() as Work);
    let subproblem = Subproblem::around(graph, incumbent, &disputed);
    let effort = &mut Effort::new(work_for(subproblem.graph()));
    let Kernel { graph: kernel, lifting } = Kernel::new(subproblem.graph(), &Rule::ALL, effort);
    slice.effort.add(effort);
    slice.effort.spend(price::ALLOCATION * disputed.count());
    let start = lifting.project(&subproblem.project(incumbent));
    let found = anneal(&kernel, &start, work_for(&kernel), slice.rng, &mut slice.effort);
    let child = slice.part.individual(subproblem.lift(graph, &lifting.lift(&found), incumbent));
    slice.melt(&child.child_of(slice.incumbent, slice.name));
}

fn anneal(graph: &Graph, start: &Cover, work: Work, rng: &mut Rng, effort: &mut Effort) -> Cover {
    let step_work = work / TEMPERATURES.len() as Work;
    let mut step = |search: &mut dyn FnMut(&mut Effort)| {
        let own = &mut Effort::new(step_work);
        search(own);
        effort.add(own);
    };
    if graph.weights().is_unit() {
        let mut swaps = Swaps::new(graph, start);
        for temperature in TEMPERATURES {
            step(&mut |effort| swaps.run(graph, temperature, usize::MAX, rng, effort));
        }
        return swaps.cover();
    }
    let mut search = WeightedIls::new(graph, start);
    for temperature in WEIGHTED_TEMPERATURES {
        step(&mut |effort| search.run(graph, temperature, rng, effort));
    }
    search.cover()
}
