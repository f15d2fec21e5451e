//! Goes on where a transversal has been refuted: counts the cliques that every cover must miss.

use hypercover_graph::{Cost, Work};
use hypercover_search::transversal::Formula;
use serde::{Deserialize, Serialize};

use super::clause_sharing::trade;
use super::transversal::{formula_bid, formula_bytes, has_formula, is_refuted, partition};
use crate::model::{Part, Role};
use crate::scheduler::{Bid, LOW_PRIORITY};
use crate::solve::{Slice, Subsolver, Topic, View};

/// Its priority, and the work without a core after which that is down to a quarter.
const PRIORITY: f64 = 2.5;
const FADING_WORK: f64 = 500e6;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CoreGuided {
    search: Option<hypercover_exact::CoreGuided>,
    /// Its work when it found the latest core.
    found_at: Work,
}

impl Subsolver for CoreGuided {
    fn suits(view: &View) -> bool {
        // If the original graph has a formula, the kernel's cores would only catch up with it.
        let original = view.rival().filter(|_| view.part.role == Role::Kernel);
        let has_better = original.is_some_and(|part| part.may_have_transversal);
        view.is_proving() && has_formula(view) && !has_better
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let doubt = 1.0 + (view.own_work - self.found_at) as f64 / FADING_WORK;
        let priority = LOW_PRIORITY.max(PRIORITY / (doubt * doubt));
        Some(if is_refuted(view) { formula_bid(view, priority) } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        let (part, partition) = (slice.part, partition(slice.part));
        let formula = &*part
            .cache
            .get("lenient formula", || Formula::lenient(part.graph(), partition.cliques()));
        let search = self.search.get_or_insert_with(|| {
            hypercover_exact::CoreGuided::new(formula, slice.island.index, slice.rng)
        });
        trade(search.exchange(), Topic::CoreClauses, slice);
        let before = search.count();
        if let Some(cover) = search.run(formula, &mut slice.effort) {
            slice.announce(cover);
        }
        if search.count() > before {
            self.found_at = slice.own_work + slice.effort.spent();
            slice.prove(partition.bound() + Cost::new(search.count()));
        }
    }

    fn least_bytes(part: &Part) -> usize {
        formula_bytes(part)
    }
}
