//! Goes on where a transversal has been refuted: counts the cliques that every cover must miss.

use hypercover_exact::CoreGuided;
use hypercover_graph::{Cost, Work};
use serde::{Deserialize, Serialize};

use super::technique::{History, Prospect, TRICKLE, Technique};
use crate::model::{Part, Role, Terrain};
use crate::shift::Shift;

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
    fn prospect(&self, history: History, shift: &Shift) -> Option<Prospect> {
        let transversal = shift.part.transversal.as_ref()?;
        let Terrain::Sparse(sparse) = &shift.part.terrain else { return None };
        if has_better_formula(shift) {
            return None;
        }
        let missed = (shift.stakes.ceiling - transversal.bound).size();
        let has_hope = shift.stakes.bound > transversal.bound
            && missed <= SLACK + transversal.cliques.len() / CLIQUES_PER_MISS;
        let doubt = 1.0 + (history.own - self.counted_at) as f64 / FADING_WORK;
        let weight = if has_hope { TRICKLE.max(FIRST_WEIGHT / (doubt * doubt)) } else { 0.0 };
        let edges = if self.misses.is_none() { sparse.graph.edge_count() } else { 0 };
        Some(Prospect { weight, least_work: (FORMULA_WORK * edges) as Work })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        part.transversal.as_ref().map_or(0, |search| search.bytes(&part.terrain))
    }

    fn advance(&mut self, history: History, shift: &mut Shift) {
        let (Some(transversal), Terrain::Sparse(sparse)) =
            (&shift.part.transversal, &shift.part.terrain)
        else {
            return;
        };
        let formula = transversal.lenient_formula(&sparse.graph);
        let misses = self.misses.get_or_insert_with(|| CoreGuided::new(formula, shift.rng));
        let before = misses.count();
        let (spent, cover) = misses.run(formula, shift.left());
        shift.spend(spent);
        if misses.count() > before {
            self.counted_at = history.own + shift.step.work;
            shift.prove(&[], transversal.bound + Cost::new(misses.count()));
        }
        if let Some(cover) = cover {
            shift.offer(&shift.part.individual(cover), "clause learning");
        }
    }
}

/// Whether the part's original graph is searched for a transversal. Its bound is then the better
/// one, and cores of the kernel would only catch up with it.
fn has_better_formula(shift: &Shift) -> bool {
    let whole = &shift.context.whole;
    let original = whole.original_of(shift.id).filter(|_| shift.part.role == Role::Piece);
    original.is_some_and(|original| whole.parts[original].transversal.is_some())
}
