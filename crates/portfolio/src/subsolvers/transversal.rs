//! What the searches for a transversal share: a cover that leaves out a vertex of every clique of
//! the part's partition, and so meets its bound.

use std::sync::Arc;

use hypercover_graph::{Work, price};
use hypercover_reduce::Partition;
use hypercover_search::transversal::{Formula, ProbSat};

use crate::model::Part;
use crate::scheduler::Bid;
use crate::solve::{Slice, View};

/// There is hope if the record misses this many cliques, and one for every so many.
const SLACK: usize = 2;
pub(super) const DENSE_CLIQUES_PER_MISS: usize = 15;
const SPARSE_CLIQUES_PER_MISS: usize = 50;
/// The work after which a search's priority has halved.
pub(super) const FADING_WORK: f64 = 4e9;
/// A search leads if it has had no more misses than the record, give or take so many. Local
/// search then has little to add, so the one that leads gets a higher priority.
const LEAD_SLACK: usize = 3;
/// This much of the work of writing a formula needs no saving up.
const PETTY_WORK: Work = 30_000_000;
/// The memory of a search on a formula, for each vertex and each edge.
const ENTRY_BYTES: usize = 60;

pub(super) fn partition(part: &Part) -> &Partition {
    part.partition.as_ref().expect("a part that may have a transversal has a partition")
}

/// Whether the part is searched as a formula.
pub(super) fn has_formula(view: &View) -> bool {
    view.part.may_have_transversal && view.part.sparse().is_some() && !view.is_climbing()
}

pub(super) fn formula(part: &Part) -> Arc<Formula> {
    part.cache.get("formula", || Formula::new(part.graph(), partition(part).cliques()))
}

pub(super) fn formula_bytes(part: &Part) -> usize {
    ENTRY_BYTES * (part.start.len() + part.form.edge_count())
}

/// How many cliques the record misses.
pub(super) fn misses(view: &View) -> usize {
    (view.gap.ceiling - partition(view.part).bound()).size()
}

pub(super) fn is_near(view: &View, cliques_per_miss: usize) -> bool {
    misses(view) <= SLACK + partition(view.part).clique_count() / cliques_per_miss
}

pub(super) fn is_refuted(view: &View) -> bool {
    view.gap.bound > partition(view.part).bound()
}

/// Whether a search leads, if its fewest misses so far are `record`.
pub(super) fn leads(record: Option<usize>, view: &View) -> bool {
    record.is_some_and(|record| record <= misses(view) + LEAD_SLACK)
}

/// The bid of a search on a formula that starts at this `priority`.
pub(super) fn formula_bid(view: &View, priority: f64) -> Bid {
    if !is_near(view, SPARSE_CLIQUES_PER_MISS) {
        return Bid::IDLE;
    }
    let edges = if view.own_work == 0 { view.part.form.edge_count() as Work } else { 0 };
    Bid::at(priority * view.fading(FADING_WORK))
        .after((price::ALLOCATION as Work * edges).saturating_sub(PETTY_WORK))
}

/// Announces the cover that `walk` stands at, if that is a gain.
pub(super) fn announce_near_miss(walk: &ProbSat, formula: &Formula, slice: &mut Slice) {
    let graph = slice.part.graph();
    slice.effort.spend(price::LOOKUP * graph.edge_count());
    let cover = walk.cover(formula, graph);
    if graph.cost(&cover) < slice.gap.ceiling {
        slice.announce(cover);
    }
}
