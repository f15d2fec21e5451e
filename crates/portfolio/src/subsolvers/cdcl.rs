//! Finds or refutes a transversal of a sparse part by clause learning. Now and then it completes
//! its assignment through any conflicts, which gives good covers.

use hypercover_exact::Verdict;
use hypercover_graph::{Cost, Effort, Work};
use hypercover_search::transversal::{Formula, ProbSat};
use serde::{Deserialize, Serialize};

use super::clause_sharing::trade;
use super::transversal::{
    announce_near_miss, formula, formula_bid, formula_bytes, has_formula, is_refuted, leads,
    misses, partition,
};
use crate::model::Part;
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, Topic, View};

const PRIORITY: f64 = 3.0;
const LEADING_PRIORITY: f64 = 18.0;
/// The share of its work that goes to completions, and what repairing one gets for each clause.
const COMPLETION_SHARE: f64 = 0.2;
const REPAIR_WORK: usize = 30;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Cdcl {
    /// With the walk that repairs its completions.
    state: Option<(hypercover_exact::Cdcl, ProbSat)>,
    /// The fewest false clauses that a completion has had.
    record: Option<usize>,
    completion_work: Work,
}

impl Subsolver for Cdcl {
    fn suits(view: &View) -> bool {
        has_formula(view)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let priority = if leads(self.record, view) { LEADING_PRIORITY } else { PRIORITY };
        (!is_refuted(view)).then(|| formula_bid(view, priority))
    }

    fn run(&mut self, slice: &mut Slice) {
        let formula = &*formula(slice.part);
        let (solver, _) = self.state.get_or_insert_with(|| {
            let solver = hypercover_exact::Cdcl::new(formula, slice.rng);
            (solver, ProbSat::new(formula, slice.rng))
        });
        trade(solver.exchange(), Topic::TransversalClauses, slice);
        match solver.run(formula, &mut slice.effort) {
            Some(Verdict::Found(cover)) => slice.announce(cover),
            Some(Verdict::Refuted) => slice.prove(partition(slice.part).bound() + Cost::new(1)),
            None if self.completion_work as f64 <= COMPLETION_SHARE * slice.own_work as f64 => {
                let before = slice.effort.spent();
                self.complete(formula, slice);
                self.completion_work += slice.effort.spent() - before;
            }
            None => {}
        }
    }

    fn least_bytes(part: &Part) -> usize {
        formula_bytes(part)
    }
}

impl Cdcl {
    fn complete(&mut self, formula: &Formula, slice: &mut Slice) {
        let Some((solver, walk)) = &mut self.state else { return };
        let Some(completion) = solver.completion(&mut slice.effort) else { return };
        walk.jump_to(&completion, &mut slice.effort);
        let effort = &mut Effort::new((REPAIR_WORK * formula.clauses().len()) as Work);
        walk.descend(formula, slice.rng, effort);
        slice.effort.add(effort);
        self.record = Some(walk.misses().min(self.record.unwrap_or(usize::MAX)));
        if walk.misses() < misses(slice) {
            announce_near_miss(walk, formula, slice);
        }
    }
}
