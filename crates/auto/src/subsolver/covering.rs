//! Raises the bound of a sparse part by a fractional clique cover, on one island.

use hypercover_graph::{Cost, Effort, Graph, Vertex, Work};
use hypercover_reduce::{CliqueLp, IteratedGreedy, Partition};
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, Technique, owners_trickle};
use crate::model::{Form, Part, Region};
use crate::slice::Slice;

/// The share of the whole run that it gets while it closes the gap quickly, and its most weight.
const EAGER_SHARE: f64 = 0.1;
const MOST_WEIGHT: f64 = 2.0;
/// Quickly means that its latest bound left no more than this share of the gap before.
const QUICK_SHRINKING: f64 = 0.7;
/// Any gain will do once the gap is down to this, for each vertex left out.
const NEAR_SHARE: f64 = 0.005;
/// The trickle halves once it has had this much work for each edge.
const FADING_WORK: f64 = 5000.0;
/// It begins once it has saved up this much for each edge.
const POOL_WORK: usize = 30;
/// What partitioning a region may take for each of its vertices.
const REGION_WORK: usize = 8000;
/// The memory of its cliques, for each edge.
const EDGE_BYTES: usize = 12;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Covering {
    fractional: Option<CliqueLp>,
    has_slowed: bool,
}

impl Technique for Covering {
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid> {
        let Form::Sparse(sparse) = &slice.part.form else { return None };
        let edges = sparse.graph.edge_count();
        // Without triangles it is only a slow way to a matching.
        let weight = if self.has_slowed || sparse.is_tree_like {
            owners_trickle(slice) / (1.0 + history.own as f64 / (FADING_WORK * edges as f64))
        } else {
            MOST_WEIGHT.min(EAGER_SHARE * slice.post.count as f64).max(owners_trickle(slice))
        };
        let least_work = if self.fractional.is_none() { POOL_WORK * edges } else { 0 };
        (slice.is_owner(1) && sparse.side.is_none())
            .then_some(Bid { weight, least_work: least_work as Work })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        EDGE_BYTES * part.form.edge_count()
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        let Form::Sparse(sparse) = &slice.part.form else { return };
        let fractional = self.fractional.get_or_insert_with(|| begin(&sparse.graph, slice));
        let (before, checks) = (fractional.bound(), fractional.checks());
        slice.with_effort(|_, effort| fractional.advance(&sparse.graph, effort));
        if fractional.checks() > checks {
            let gap = |bound: Cost| (slice.gap.ceiling - bound).weight() as f64;
            let (left, is_ahead) = (gap(fractional.bound()), fractional.bound() > slice.gap.bound);
            let is_near = is_ahead && left <= NEAR_SHARE * slice.wanted() as f64;
            self.has_slowed = left > QUICK_SHRINKING * gap(before) && !is_near;
            slice.prove(&[], fractional.bound());
        }
    }
}

fn begin(graph: &Graph, slice: &mut Slice) -> CliqueLp {
    let mut cliques = Vec::new();
    for region in &slice.part.regions {
        let mut effort = Effort::new((REGION_WORK * region.members.len()) as Work);
        cliques.extend(cliques_of(region, &mut effort));
        slice.step.work += effort.spent();
    }
    CliqueLp::new(graph, cliques.iter().map(Vec::as_slice))
}

/// A partition of `region`, whose neighbourhoods are too large to list their cliques.
fn cliques_of(region: &Region, effort: &mut Effort) -> Vec<Vec<Vertex>> {
    let grown = Partition::grow_dense(&region.matrix, effort);
    let mut cliques = IteratedGreedy::settle(&region.matrix, grown, effort).cliques();
    cliques.iter_mut().flatten().for_each(|v| *v = region.members[*v as usize]);
    cliques
}
