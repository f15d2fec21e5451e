//! Raises the bound of a part by the linear programme over its cliques. It tells all islands the
//! groups that it has recovered, its prices and its core problem, for them to search with.

use hypercover_exact::Slack;
use hypercover_graph::{BitMatrix, Cost, Effort, Sets, Vertex, Work, price};
use hypercover_reduce::{
    Certificate, CliqueLp as Programme, EdgeCover, IteratedGreedy, Partition, list_cliques,
};
use serde::{Deserialize, Serialize};

use super::cdcl_on_groups::{is_in_reach, may_be_constraints};
use crate::model::{Form, Part, with_adjacency};
use crate::scheduler::{Bid, TOP_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, Topic, View};

/// The share of the whole run that it gets while it closes the gap quickly, and its most priority.
const EAGER_SHARE: f64 = 0.1;
const MOST_PRIORITY: f64 = 2.0;
/// Quickly means that its latest bound left no more than this share of the gap before.
const QUICK_SHRINKING: f64 = 0.7;
/// Any gain will do once the gap is down to this, for each vertex left out.
const NEAR_SHARE: f64 = 0.005;
/// With groups it is the best bound and the best guide, and gets this priority, or more on a
/// model and with many islands. That lasts until two bounds in a row leave more than this share of the gap before. One
/// may do so only because cuts have upset the values.
const GROUPS_PRIORITY: f64 = 1.5;
const MODEL_PRIORITY: f64 = 3.0;
const ISLAND_PRIORITY: f64 = 1.5;
const GROUPS_SHRINKING: f64 = 0.975;
/// On a part that is no model, local search gets a head start, of so much for each edge and at most.
/// The programme then guides it only up to this gap, for each vertex left out.
const EDGE_HEAD_START: Work = 300;
const MOST_HEAD_START: Work = 200_000_000;
const MOST_GUIDING_GAP: f64 = 0.2;
/// Otherwise its priority halves once it has had this much work for each edge.
const FADING_WORK: f64 = 5000.0;
/// Without groups, only a part with no more edges gets cuts and hears of the prices.
const MOST_CUT_EDGES: usize = 200_000;
const LEAST_PARALLEL_EDGES: usize = 400_000;
/// Parallel steps go on for this long for each island, since calling them makes all wait.
const PARALLEL_WORK: Work = 30_000_000;
/// By how many vertices its bound must have fallen before clause learning hears of it again.
const LEAST_TOLD_GAIN: f64 = 0.05;
/// The work of partitioning a core, for each vertex.
const CORE_WORK: usize = 8000;
/// The memory of its rows, for each edge or membership.
const EDGE_BYTES: usize = 12;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CliqueLp {
    stage: Stage,
    has_slowed: bool,
    was_slow: bool,
    /// The bound of the latest slack that it has told.
    told_bound: Option<f64>,
}

#[derive(Default, Serialize, Deserialize)]
enum Stage {
    #[default]
    Unstarted,
    /// The cliques of the vertices before this one.
    Listing(Sets, Vertex),
    Recovering(Sets, EdgeCover),
    Solving(Box<Programme>),
}

impl Subsolver for CliqueLp {
    fn suits(view: &View) -> bool {
        let is_owner = match is_recovered_together(view.part) {
            true => view.island.index == 0,
            false => view.is_owner(Job::Prices),
        };
        if !view.is_searching() || !is_owner {
            return false;
        }
        let is_unsolved = view.part.sparse().is_some_and(|sparse| sparse.side.is_none());
        (view.is_proving() && is_unsolved) || view.part.has_groups()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let (part, size) = (view.part, view.part.form.size());
        let fading = view.fading(FADING_WORK * size as f64);
        let head_start = MOST_HEAD_START.min(EDGE_HEAD_START * size as Work);
        let is_waiting = part.has_groups() && !part.is_model() && view.elapsed < head_start;
        // Without triangles it is only a slow way to a matching.
        let is_tree_like = part.sparse().is_some_and(|sparse| sparse.is_tree_like);
        let priority = if self.has_slowed || is_waiting || is_tree_like {
            view.owners_priority() * fading
        } else if part.has_groups() {
            // All islands wait for it.
            let model_priority = MODEL_PRIORITY.max(ISLAND_PRIORITY * view.island.count as f64);
            fading * if part.is_model() { model_priority } else { GROUPS_PRIORITY }
        } else {
            MOST_PRIORITY.min(EAGER_SHARE * view.island.count as f64).max(view.owners_priority())
        };
        let setup = if matches!(self.stage, Stage::Unstarted) && !part.is_model() {
            price::STEP * size
        } else {
            0
        };
        if self.is_parallel(part) {
            return Some(Bid::at(TOP_PRIORITY).after(PARALLEL_WORK));
        }
        Some(Bid::at(priority).after(setup as Work))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Stage::Solving(programme) = &mut self.stage else {
            if let Some(cliques) = self.gather_cliques(slice) {
                let (part, effort) = (slice.part, &mut slice.effort);
                let cuts = is_guide(part);
                let programme =
                    with_adjacency!(part, |graph| Programme::new(graph, cliques, cuts, effort));
                self.stage = Stage::Solving(programme.into());
            }
            return;
        };
        let before = programme.bound();
        let checked = with_adjacency!(slice.part, |graph| {
            std::iter::from_fn(|| programme.advance(graph, &mut slice.effort)).last()
        });
        let Some(certificate) = checked else { return };
        let (bound, ceiling, wanted) = (programme.bound(), slice.gap.ceiling, slice.wanted());
        let gap = |bound: Cost| (ceiling - bound).weight() as f64 / wanted as f64;
        let is_near = bound > slice.gap.bound && gap(bound) <= NEAR_SHARE;
        let has_groups = slice.part.has_groups();
        let guides =
            slice.part.is_model() || (is_guide(slice.part) && gap(bound) <= MOST_GUIDING_GAP);
        let shrinking = if guides && has_groups { GROUPS_SHRINKING } else { QUICK_SHRINKING };
        let is_slow = gap(bound) > shrinking * gap(before) && !is_near;
        self.has_slowed = is_slow && (self.was_slow || !has_groups);
        self.was_slow = is_slow;
        if guides {
            self.has_slowed &= advise(programme, &certificate, slice) || !has_groups;
        }
        if may_be_constraints(slice.part) && is_in_reach(bound, slice) {
            tell_slack(programme, &mut self.told_bound, slice);
        }
        slice.prove(bound);
    }

    fn least_bytes(part: &Part) -> usize {
        EDGE_BYTES * part.form.size()
    }

    fn is_parallel(&self, part: &Part) -> bool {
        matches!(self.stage, Stage::Recovering(..)) && is_recovered_together(part)
    }
}

impl CliqueLp {
    /// Goes on towards the first rows, and gives them once they are all there.
    fn gather_cliques(&mut self, slice: &mut Slice) -> Option<Sets> {
        let (part, helpers, effort) = (slice.part, slice.helpers(), &mut slice.effort);
        match (&mut self.stage, &part.form) {
            (_, Form::Groups(groups)) => return Some(groups.members().clone()),
            (Stage::Recovering(cliques, cover), _) => {
                let is_covered = with_adjacency!(part, |graph| match helpers {
                    1 => cover.advance(graph, cliques, effort),
                    _ => cover.advance_in_parallel(graph, cliques, helpers, effort),
                });
                if is_covered {
                    slice.tell(Topic::Groups, 0, cliques);
                    return Some(std::mem::take(cliques));
                }
            }
            (Stage::Listing(cliques, next), _) => {
                let bits = &mut vec![0; part.start.len()];
                while (*next as usize) < bits.len() && !effort.is_spent() {
                    list_cliques(part.graph(), *next, bits, cliques, effort);
                    *next += 1;
                }
                return (*next as usize == bits.len()).then(|| std::mem::take(cliques));
            }
            _ if part.has_groups() => {
                self.stage = Stage::Recovering(Sets::default(), EdgeCover::default())
            }
            _ => self.stage = Stage::Listing(cliques_of_cores(part, effort), 0),
        }
        None
    }
}

/// On a large model the searches wait for the groups, so all islands recover those.
fn is_recovered_together(part: &Part) -> bool {
    part.is_sparse_model() && part.form.edge_count() >= LEAST_PARALLEL_EDGES
}

/// Whether the programme may guide other subsolvers on `part`.
pub(super) fn is_guide(part: &Part) -> bool {
    part.has_groups() || (part.sparse().is_some() && part.form.size() <= MOST_CUT_EDGES)
}

/// Tells all islands the prices and the core problem, if there is one yet.
fn advise(programme: &Programme, certificate: &Certificate, slice: &mut Slice) -> bool {
    let Some(core) = programme.core_problem(&mut slice.effort) else { return false };
    slice.tell(Topic::Prices, programme.checks().into(), certificate);
    if slice.part.has_groups() {
        slice.tell(Topic::CoreProblem, programme.checks().into(), &core);
    }
    true
}

/// Each telling makes the searches that learn clauses start afresh, so it takes a real gain.
fn tell_slack(programme: &Programme, told_bound: &mut Option<f64>, slice: &mut Slice) {
    let slack = with_adjacency!(slice.part, |graph| Slack::of_dual(&programme.dual(graph)));
    if told_bound.is_none_or(|told| slack.bound() <= told - LEAST_TOLD_GAIN) {
        *told_bound = Some(slack.bound());
        slice.tell(Topic::Slack, programme.checks().into(), &slack);
    }
}

/// A partition of each dense core, whose neighbourhoods are too large to list their cliques.
fn cliques_of_cores(part: &Part, spent: &mut Effort) -> Sets {
    let mut cliques = Sets::default();
    for core in &part.cores {
        let matrix = BitMatrix::among(part.graph(), core);
        let effort = &mut Effort::new((CORE_WORK * core.len()) as Work);
        let partition =
            IteratedGreedy::settle(&matrix, Partition::grow_dense(&matrix, effort), effort);
        for clique in partition.cliques() {
            cliques.push(clique.into_iter().map(|v| core[v as usize]));
        }
        spent.add(effort);
    }
    cliques
}
