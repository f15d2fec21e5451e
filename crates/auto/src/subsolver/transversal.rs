//! Looks for a cover that meets the bound of a clique partition, or refutes it.

use hypercover_graph::Work;
use hypercover_search::transversal::{Domains, Ulsa};
use serde::{Deserialize, Serialize};

use super::satisfying::{LEARNING, Satisfying};
use super::technique::{Bid, History, Technique};
use crate::model::{Form, Part};
use crate::slice::Slice;

/// When a search has hope, and how much.
struct Hope {
    /// The best cover may miss the bound by [`SLACK`], and one for every so many cliques.
    cliques_per_miss: usize,
    /// Its share of the effort at first, and the work after which that has halved.
    first_share: f64,
    halved_after: f64,
}

const SLACK: usize = 2;
/// The dense search also finds near misses, so it is worth more, and for longer.
const DENSE: Hope = Hope { cliques_per_miss: 15, first_share: 0.9, halved_after: 60e9 };
const SPARSE: Hope = Hope { cliques_per_miss: 50, first_share: 0.5, halved_after: 5e9 };
/// While its near misses are about the best covers there are, evolution has little to add.
const LEADING: Hope = Hope { first_share: 0.8, halved_after: 20e9, ..SPARSE };
/// The work of writing the formula and setting its searches up, for each edge.
const FORMULA_WORK: usize = 100;
/// That much of it needs no saving up.
const PETTY_WORK: usize = 30_000_000;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Traversing {
    conflicts: Option<Ulsa>,
    clauses: Option<Box<Satisfying>>,
}

impl Technique for Traversing {
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid> {
        let transversal =
            slice.part.transversal.as_ref().filter(|search| search.bound == slice.gap.bound)?;
        let (hope, least_work) = match (&slice.part.form, &self.clauses) {
            (Form::Sparse(sparse), None) => (SPARSE, FORMULA_WORK * sparse.graph.edge_count()),
            (_, Some(clauses)) if clauses.is_leading(slice) => (LEADING, 0),
            (_, Some(_)) => (SPARSE, 0),
            (_, None) => (DENSE, 0),
        };
        let gap = (slice.gap.ceiling - transversal.bound).size();
        let is_near = gap <= SLACK + transversal.cliques.len() / hope.cliques_per_miss;
        let share = if is_near {
            hope.first_share / (1.0 + history.own as f64 / hope.halved_after)
        } else {
            0.0
        };
        Some(Bid {
            weight: share / (1.0 - share),
            least_work: least_work.saturating_sub(PETTY_WORK) as Work,
        })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        part.transversal.as_ref().map_or(0, |search| search.bytes(&part.form))
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        let Some(transversal) = &slice.part.transversal else { return };
        match (&transversal.choices, &slice.part.form) {
            (Some(choices), _) => self.resolve_conflicts(choices, slice),
            (None, Form::Sparse(sparse)) => {
                let formula = transversal.formula(&sparse.graph);
                let begin = || Satisfying::new(formula, slice.rng).into();
                self.clauses.get_or_insert_with(begin).advance(transversal, &sparse.graph, slice);
            }
            (None, _) => {}
        }
    }
}

impl Traversing {
    pub fn task(&self) -> &'static str {
        if self.conflicts.is_some() { "conflicts" } else { LEARNING }
    }

    fn resolve_conflicts(&mut self, choices: &Domains, slice: &mut Slice) {
        let gap = (slice.gap.ceiling - slice.gap.bound).size();
        let conflicts = self.conflicts.get_or_insert_with(|| Ulsa::new(choices, slice.rng));
        let (spent, cover) = conflicts.run(choices, gap, slice.left(), slice.rng);
        slice.spend(spent);
        if let Some(cover) = cover {
            slice.announce(&slice.part.individual(cover), "conflicts");
        }
    }
}
