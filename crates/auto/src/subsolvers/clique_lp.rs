//! Raises the bound of a sparse part by a fractional clique cover.

use hypercover_graph::{BitMatrix, Cost, Effort, Vertex, Work, price};
use hypercover_reduce::{IteratedGreedy, Partition};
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
/// Otherwise its priority halves once it has had this much work for each edge.
const FADING_WORK: f64 = 5000.0;
/// The work of partitioning a core, for each vertex.
const CORE_WORK: usize = 8000;
/// The memory of its cliques, for each edge.
const EDGE_BYTES: usize = 12;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CliqueLp {
    programme: Option<hypercover_reduce::CliqueLp>,
    has_slowed: bool,
}

impl Subsolver for CliqueLp {
    fn suits(slice: &Slice) -> bool {
        let is_unsolved = slice.part.sparse().is_some_and(|sparse| sparse.side.is_none());
        slice.is_searching() && slice.is_proving() && is_unsolved && slice.is_owner(1)
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        let edges = slice.part.form.edge_count();
        // Without triangles it is only a slow way to a matching.
        let priority = if self.has_slowed || slice.part.sparse()?.is_tree_like {
            slice.owners_priority() * slice.fading(FADING_WORK * edges as f64)
        } else {
            MOST_PRIORITY.min(EAGER_SHARE * slice.island.count as f64).max(slice.owners_priority())
        };
        let setup = if self.programme.is_none() { price::STEP * edges } else { 0 };
        Some(Bid::at(priority).after(setup as Work))
    }

    fn run(&mut self, slice: &mut Slice) {
        let graph = slice.part.graph();
        let programme = self.programme.get_or_insert_with(|| {
            let cliques = cliques_of_cores(slice.part, &mut slice.effort);
            hypercover_reduce::CliqueLp::new(graph, cliques.iter().map(Vec::as_slice))
        });
        let (before, checks) = (programme.bound(), programme.checks());
        programme.advance(graph, &mut slice.effort);
        if programme.checks() > checks {
            let (bound, gap) =
                (programme.bound(), |bound: Cost| (slice.gap.ceiling - bound).weight() as f64);
            let is_near =
                bound > slice.gap.bound && gap(bound) <= NEAR_SHARE * slice.wanted() as f64;
            self.has_slowed = gap(bound) > QUICK_SHRINKING * gap(before) && !is_near;
            slice.prove(bound);
        }
    }

    fn least_bytes(part: &Part) -> usize {
        EDGE_BYTES * part.form.edge_count()
    }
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
