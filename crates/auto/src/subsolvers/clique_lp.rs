//! Raises the bound of a part by the linear programme over its cliques. On a part with groups it
//! also tells all islands its core problem, for them to dive in.

use hypercover_engine::knowledge::Hint;
use hypercover_graph::{BitMatrix, Cost, Effort, Vertex, Work, price};
use hypercover_reduce::{CliqueLp as Programme, IteratedGreedy, Partition};
use serde::{Deserialize, Serialize};

use crate::model::Part;
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::Subsolver;

/// The share of the whole run that it gets while it closes the gap quickly, and its most priority.
const EAGER_SHARE: f64 = 0.1;
const MOST_PRIORITY: f64 = 2.0;
/// Quickly means that its latest bound left no more than this share of the gap before.
const QUICK_SHRINKING: f64 = 0.7;
/// Any gain will do once the gap is down to this, for each vertex left out.
const NEAR_SHARE: f64 = 0.005;
/// With groups it is the best bound and the best guide. After a head start for local search it gets
/// this priority, until two bounds in a row leave more than this share of the gap before. One
/// may do so only because new cliques have upset the values.
const HEAD_START: Work = 200_000_000;
const GROUPS_PRIORITY: f64 = 1.5;
const GROUPS_SHRINKING: f64 = 0.98;
/// That holds up to this gap, for each vertex left out. Beyond, it says little of good solutions.
const MOST_GUIDING_GAP: f64 = 0.2;
/// Otherwise its priority halves once it has had this much work for each edge.
const FADING_WORK: f64 = 5000.0;
/// The work of partitioning a core, for each vertex.
const CORE_WORK: usize = 8000;
/// The memory of its cliques for each edge, and of the lists that it makes of a dense part.
const EDGE_BYTES: usize = 12;
const LIST_BYTES: usize = 8;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CliqueLp {
    programme: Option<Programme>,
    has_slowed: bool,
    was_slow: bool,
}

impl Subsolver for CliqueLp {
    fn suits(slice: &Slice) -> bool {
        if !slice.is_searching() || !slice.is_owner(1) {
            return false;
        }
        let is_unsolved = slice.part.sparse().is_some_and(|sparse| sparse.side.is_none());
        (slice.is_proving() && is_unsolved) || slice.part.has_groups()
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        let (part, edges) = (slice.part, slice.part.form.edge_count());
        let fading = slice.fading(FADING_WORK * edges as f64);
        let has_groups = part.has_groups();
        let is_waiting = has_groups && slice.island_work < HEAD_START;
        // Without triangles it is only a slow way to a matching.
        let is_tree_like = part.sparse().is_some_and(|sparse| sparse.is_tree_like);
        let priority = if self.has_slowed || is_waiting || is_tree_like {
            slice.owners_priority() * fading
        } else if has_groups {
            GROUPS_PRIORITY * fading
        } else {
            MOST_PRIORITY.min(EAGER_SHARE * slice.island.count as f64).max(slice.owners_priority())
        };
        let setup = if self.programme.is_none() { price::STEP * edges } else { 0 };
        Some(Bid::at(priority).after(setup as Work))
    }

    fn run(&mut self, slice: &mut Slice) {
        let (graph, has_groups) = (slice.part.lists(), slice.part.has_groups());
        let programme = self.programme.get_or_insert_with(|| match has_groups {
            true => Programme::by_groups(),
            false => Programme::by_listing(cliques_of_cores(slice.part, &mut slice.effort)),
        });
        let (before, checks) = (programme.bound(), programme.checks());
        programme.advance(&graph, &mut slice.effort);
        if programme.checks() == checks {
            return;
        }
        let (bound, ceiling, wanted) = (programme.bound(), slice.gap.ceiling, slice.wanted());
        let gap = |bound: Cost| (ceiling - bound).weight() as f64 / wanted as f64;
        let is_near = bound > slice.gap.bound && gap(bound) <= NEAR_SHARE;
        let guides = has_groups && gap(bound) <= MOST_GUIDING_GAP;
        let shrinking = if guides { GROUPS_SHRINKING } else { QUICK_SHRINKING };
        let is_slow = gap(bound) > shrinking * gap(before) && !is_near;
        self.has_slowed = is_slow && (self.was_slow || !has_groups);
        self.was_slow = is_slow;
        if guides {
            let has_advised = advise(programme, slice);
            self.has_slowed &= has_advised;
        }
        slice.prove(bound);
    }

    fn least_bytes(part: &Part) -> usize {
        let lists = if part.sparse().is_some() { 0 } else { LIST_BYTES };
        (EDGE_BYTES + lists) * part.form.edge_count()
    }
}

/// Tells all islands the core problem, if there is one yet.
fn advise(programme: &Programme, slice: &mut Slice) -> bool {
    let core = programme.core_problem(&mut slice.effort);
    let Some(Ok(bytes)) = core.as_ref().map(postcard::to_stdvec) else { return false };
    let hint = Hint { version: programme.checks().into(), bytes: bytes.into() };
    slice.turn.knowledge.advise(slice.id as u64, hint);
    true
}

/// A partition of each dense core, whose neighbourhoods are too large to list their cliques.
fn cliques_of_cores(part: &Part, spent: &mut Effort) -> Vec<Vec<Vertex>> {
    let mut cliques = Vec::new();
    for core in &part.cores {
        let matrix = BitMatrix::among(part.graph(), core);
        let effort = &mut Effort::new((CORE_WORK * core.len()) as Work);
        let partition =
            IteratedGreedy::settle(&matrix, Partition::grow_dense(&matrix, effort), effort);
        let named = |clique: Vec<Vertex>| clique.into_iter().map(|v| core[v as usize]).collect();
        cliques.extend(partition.cliques().into_iter().map(named));
        spent.add(effort);
    }
    cliques
}
