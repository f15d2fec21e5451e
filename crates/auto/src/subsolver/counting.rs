//! Goes on where a transversal has been refuted: counts the cliques that every cover must miss.

use hypercover_exact::CoreGuided;
use hypercover_graph::{Cost, Work};
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, TRICKLE, Technique};
use crate::model::{Form, Part, Role};
use crate::slice::Slice;

/// It has hope if the best cover misses this many cliques, and one for every so many.
const SLACK: usize = 2;
const CLIQUES_PER_MISS: usize = 50;
/// Its weight at first, and the work without a core after which that is down to a quarter.
const FIRST_WEIGHT: f64 = 1.0;
const FADING_WORK: f64 = 500e6;
/// The work of writing the formula and setting the search up, for each edge.
const FORMULA_WORK: usize = 100;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Counting {
    misses: Option<CoreGuided>,
    /// Its work when it found the latest core.
    counted_at: Work,
}

impl Technique for Counting {
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid> {
        let transversal = slice.part.transversal.as_ref()?;
        let Form::Sparse(sparse) = &slice.part.form else { return None };
        if has_better_formula(slice) {
            return None;
        }
        let missed = (slice.gap.ceiling - transversal.bound).size();
        let has_hope = slice.gap.bound > transversal.bound
            && missed <= SLACK + transversal.cliques.len() / CLIQUES_PER_MISS;
        let doubt = 1.0 + (history.own - self.counted_at) as f64 / FADING_WORK;
        let weight = if has_hope { TRICKLE.max(FIRST_WEIGHT / (doubt * doubt)) } else { 0.0 };
        let edges = if self.misses.is_none() { sparse.graph.edge_count() } else { 0 };
        Some(Bid { weight, least_work: (FORMULA_WORK * edges) as Work })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        part.transversal.as_ref().map_or(0, |search| search.bytes(&part.form))
    }

    fn advance(&mut self, history: History, slice: &mut Slice) {
        let (Some(transversal), Form::Sparse(sparse)) = (&slice.part.transversal, &slice.part.form)
        else {
            return;
        };
        let formula = transversal.lenient_formula(&sparse.graph);
        let misses = self.misses.get_or_insert_with(|| CoreGuided::new(formula, slice.rng));
        let before = misses.count();
        let (spent, cover) = misses.run(formula, slice.left());
        slice.spend(spent);
        if misses.count() > before {
            self.counted_at = history.own + slice.step.work;
            slice.prove(&[], transversal.bound + Cost::new(misses.count()));
        }
        if let Some(cover) = cover {
            slice.offer(&slice.part.individual(cover), "clause learning");
        }
    }
}

/// Whether the part's original graph is searched for a transversal. Its bound is then the better
/// one, and cores of the kernel would only catch up with it.
fn has_better_formula(slice: &Slice) -> bool {
    let whole = &slice.context.whole;
    let original = whole.original_of(slice.id).filter(|_| slice.part.role == Role::Piece);
    original.is_some_and(|original| whole.parts[original].transversal.is_some())
}
