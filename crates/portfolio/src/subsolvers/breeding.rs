//! Begins lineages: decodes a BDD-IG chromosome, which is random or a cross of two champions.
//!
//! Each bit is drawn when the decoder asks for it, so no chromosome is stored.

use std::sync::Arc;

use hypercover_decoder::{Decoder, Scratch, obig};
use hypercover_engine::migration::tournament;
use hypercover_graph::{Cover, Rng, Vertex, Work, price};
use hypercover_search::packing_order;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::model::{Form, Part};
use crate::scheduler::Bid;
use crate::solve::{Slice, Subsolver, View};

/// Local searches wait for it, so it goes before them all.
const AT_ONCE: Bid = Bid::at(1e6);
/// The work on lineages for each unit on the record of a sparse part, once that stalls. Without
/// weights, the replicas of multispin annealing bring much of the variety.
const LINEAGE_RATIO: f64 = 0.4;
const WEIGHTED_LINEAGE_RATIO: f64 = 1.5;
/// The chance of a crossover, and that a child then answers a decision against its parent.
const CROSSOVER: f64 = 0.5;
const MUTATION: f64 = 0.002;
/// The share of 1 bits in the first chromosome, and the most in a later one.
const FIRST_ONES: f64 = 0.01;
const MOST_ONES: f64 = 0.5;
/// OBIG takes as long as this many decodes.
const OBIG_DECODES: Work = 3;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Breeding {
    #[serde(skip)]
    scratch: Scratch,
}

impl Subsolver for Breeding {
    fn suits(view: &View) -> bool {
        view.is_searching() && !matches!(view.part.form, Form::Periphery(_))
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let is_unit = view.part.weights.is_unit();
        let ratio = if is_unit { LINEAGE_RATIO } else { WEIGHTED_LINEAGE_RATIO };
        // Each search of a dense part is a lineage of its own.
        let is_due = matches!(view.part.form, Form::Dense(_)) || view.is_restart_due(ratio);
        let is_needed = must_seed(view) || (is_due && view.waiting_lineages() == 0);
        Some(if is_needed && view.affords_whole_passes() { AT_ONCE } else { Bid::IDLE })
    }

    fn run(&mut self, slice: &mut Slice) {
        // A lineage is still waiting only if there is no local search to take it.
        if let Some(unsearched) = slice.take_lineage() {
            slice.end_lineage(unsearched, slice.part.form.size() as Work);
            slice.outbox.has_ended_search = !slice.has_local_search();
        } else if must_seed(slice) {
            self.seed(slice);
        } else {
            self.restart(slice);
        }
    }
}

/// The decoder is blind to weights, so with those the greedy cover is the better start.
fn must_seed(view: &View) -> bool {
    let is_fresh = view.own_work == 0 && view.record().cost == view.part.start_cost;
    is_fresh && view.part.weights.is_unit() && view.part.form.has_edges()
}

impl Breeding {
    fn seed(&mut self, slice: &mut Slice) {
        let (part, first) = (slice.part, self.decode(slice, |_, rng| rng.random_bool(FIRST_ONES)));
        slice.offer(&part.individual(first));
        // OBIG grows its cover from one place, so on a lattice it has none of the seams that
        // annealing is slow to heal.
        if let Some(sparse) = part.sparse().filter(|sparse| sparse.is_local) {
            let grown = part.individual(obig(&sparse.graph, slice.rng).0);
            slice.spend(OBIG_DECODES * decoder(part).work());
            slice.offer(&grown);
        }
    }

    fn restart(&mut self, slice: &mut Slice) {
        let costs = Vec::from_iter(slice.parents().iter().map(|parent| parent.cost));
        if costs.len() < 2 || !slice.rng.random_bool(CROSSOVER) {
            let ones = MOST_ONES * slice.rng.random::<f64>();
            let cover = self.decode(slice, |_, rng| rng.random_bool(ones));
            return slice.begin_lineage(slice.part.individual(cover));
        }
        let chosen = [(); 2].map(|()| tournament(costs.len(), |at| costs[at], slice.rng));
        let parents = chosen.map(|at| slice.parents()[at].clone());
        // After the first bit in which chromosomes differ, a position means another vertex in each,
        // so every answer comes from a parent's for that vertex.
        let cover = self.decode(slice, |v, rng| {
            let parent = &parents[usize::from(rng.random::<bool>())];
            parent.cover.contains(v) != rng.random_bool(MUTATION)
        });
        let better = std::cmp::min_by_key(&parents[0], &parents[1], |parent| parent.cost);
        slice.begin_lineage(slice.part.individual(cover).child_of(better, "crossover"));
    }

    /// The cover of the chromosome whose bit for each vertex that comes up is what `covers` says.
    fn decode(&mut self, slice: &mut Slice, covers: impl Fn(Vertex, &mut Rng) -> bool) -> Cover {
        let part = slice.part;
        slice.effort.count_moves(1);
        let Form::Groups(groups) = &part.form else {
            let decoder = decoder(part);
            decoder.walk(&mut self.scratch, |v| covers(v, slice.rng));
            slice.spend(decoder.work());
            return self.scratch.cover().clone();
        };
        // Degrees would take as long to update as the edges to write out, so their first order holds.
        let order = part.cache.get("packing order", || Vec::from_iter(packing_order(groups)));
        slice.effort.spend(price::ALLOCATION * order.len());
        let left_out = order.iter().filter(|&&v| !covers(v, slice.rng));
        groups.first_fit(left_out.chain(&*order).copied())
    }
}

fn decoder(part: &Part) -> Arc<Decoder> {
    part.cache.get("decoder", || match &part.form {
        Form::Sparse(sparse) => Decoder::new(sparse.graph.clone()),
        _ => Decoder::of_matrix(part.matrix()),
    })
}
