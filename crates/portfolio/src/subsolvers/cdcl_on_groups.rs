//! Solves a constraint problem by clause learning: looks for a set that meets the bound, and if there
//! is none, for one that is a vertex smaller.
//!
//! The part's partition, and later the prices of `clique-lp`, say which cliques such a set must meet.

use hypercover_exact::{PackingSearch, Slack, Verdict};
use hypercover_graph::{Cost, Work};
use serde::{Deserialize, Serialize};

use super::clause_sharing::trade;
use super::transversal::DENSE_CLIQUES_PER_MISS;
use crate::model::{Part, with_adjacency};
use crate::scheduler::{Bid, LOW_PRIORITY};
use crate::solve::{Slice, Subsolver, Topic, View};

const PRIORITY: f64 = 8.0;
/// The work after which that has halved.
const FADING_WORK: f64 = 4e9;
/// Up to this mean glue the graph counts as structured. Above, the priority falls steeply.
const STRUCTURED_GLUE: f64 = 12.0;
/// Nor may the glue exceed this share of the size that is wanted. Clauses that span more of the
/// problem rule out too little to keep up with local search.
const STRUCTURED_SHARE: f64 = 0.1;
/// A bound is of use while it is within so many vertices of the size that is wanted.
const MOST_SLACK: f64 = 3.0;
/// The memory of its implications for each edge, and of its learnt clauses.
const EDGE_BYTES: usize = 8;
const CLAUSE_BYTES: usize = 4 << 20;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CdclOnGroups {
    /// With the version of the prices that it knows.
    search: Option<(PackingSearch, Option<u64>)>,
}

/// Whether `part` may stand for a constraint problem with large domains.
pub(super) fn may_be_constraints(part: &Part) -> bool {
    let has_domains =
        || part.has_groups() || (part.may_have_transversal && part.sparse().is_none());
    part.weights.is_unit() && part.form.has_edges() && has_domains()
}

/// Whether the record comes so near the `bound` that a set may well meet that.
pub(super) fn is_in_reach(bound: Cost, view: &View) -> bool {
    (view.gap.ceiling - bound).weight() <= 1 + view.wanted() / DENSE_CLIQUES_PER_MISS as u64
}

impl Subsolver for CdclOnGroups {
    fn suits(view: &View) -> bool {
        view.is_searching() && may_be_constraints(view.part)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        if !is_in_reach(view.gap.bound, view) || !has_bound(view) {
            return Some(Bid::IDLE);
        }
        let glue = self.search.as_ref().map_or(0.0, |(search, _)| search.usual_glue());
        let structured = STRUCTURED_GLUE.min(STRUCTURED_SHARE * wanted(view) as f64);
        let doubt = (glue / structured).max(1.0).powi(4);
        let setup = if self.search.is_none() { 10 * view.part.form.size() as Work } else { 0 };
        Some(Bid::at(LOW_PRIORITY.max(PRIORITY / doubt * view.fading(FADING_WORK))).after(setup))
    }

    fn run(&mut self, slice: &mut Slice) {
        if !has_bound(slice) {
            return slice.spend(slice.effort.left());
        }
        let (wanted, version) = (wanted(slice), slice.told(Topic::Slack));
        self.search.take_if(|(search, known)| (search.wanted(), *known) != (wanted, version));
        let (search, _) = self.search.get_or_insert_with(|| (begin(slice), version));
        trade(search.exchange(), Topic::PackingClauses, slice);
        let verdict = search.run(&mut slice.effort);
        match verdict {
            Some(Verdict::Found(cover)) => slice.announce(cover),
            Some(Verdict::Refuted) => slice.prove(slice.gap.bound + Cost::new(1)),
            None => {}
        }
    }

    fn least_bytes(part: &Part) -> usize {
        CLAUSE_BYTES + EDGE_BYTES * part.form.size()
    }
}

fn wanted(view: &View) -> usize {
    view.part.left_out(view.gap.bound) as usize
}

fn is_of_use(bound: f64, view: &View) -> bool {
    bound <= wanted(view) as f64 + MOST_SLACK
}

fn has_bound(view: &View) -> bool {
    let cliques = view.part.partition.as_ref().map(|partition| partition.clique_count());
    view.told(Topic::Slack).is_some() || cliques.is_some_and(|it| is_of_use(it as f64, view))
}

fn begin(slice: &mut Slice) -> PackingSearch {
    let partition = slice.part.partition.as_ref().map(Slack::of_partition);
    let partition = partition.filter(|partition| is_of_use(partition.bound(), slice));
    let bounds = Vec::from_iter(partition.into_iter().chain(slice.read(Topic::Slack)));
    let (problem, style) = ((&bounds[..], wanted(slice)), slice.island.index);
    with_adjacency!(slice.part, |graph| PackingSearch::new(
        graph,
        problem,
        style,
        slice.rng,
        &mut slice.effort
    ))
}
