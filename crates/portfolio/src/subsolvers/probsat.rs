//! Looks for a transversal of a sparse part by a focused random walk. Its near misses are good
//! covers.

use hypercover_search::transversal as search;
use serde::{Deserialize, Serialize};

use super::transversal::{
    announce_near_miss, formula, formula_bid, formula_bytes, has_formula, is_refuted, leads, misses,
};
use crate::model::Part;
use crate::scheduler::{Bid, FAIR_PRIORITY};
use crate::solve::{Slice, Subsolver, View};

const LEADING_PRIORITY: f64 = 6.0;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct ProbSat {
    walk: Option<search::ProbSat>,
    /// The fewest false clauses that it has stopped at.
    record: Option<usize>,
}

impl Subsolver for ProbSat {
    fn suits(view: &View) -> bool {
        has_formula(view)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let priority = if leads(self.record, view) { LEADING_PRIORITY } else { FAIR_PRIORITY };
        (!is_refuted(view)).then(|| formula_bid(view, priority))
    }

    fn run(&mut self, slice: &mut Slice) {
        let formula = &*formula(slice.part);
        let walk = self.walk.get_or_insert_with(|| search::ProbSat::new(formula, slice.rng));
        while !slice.effort.is_spent() && misses(slice) > 0 {
            let most = self.record.unwrap_or(usize::MAX).min(misses(slice)).saturating_sub(1);
            walk.run(formula, most, slice.rng, &mut slice.effort);
            if walk.misses() <= most {
                self.record = Some(walk.misses());
                announce_near_miss(walk, formula, slice);
            }
        }
    }

    fn least_bytes(part: &Part) -> usize {
        formula_bytes(part)
    }
}
