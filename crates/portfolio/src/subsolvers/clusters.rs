//! Raises the bound of a part by solving ever larger clusters of it.

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

use crate::model::{Part, with_adjacency};
use crate::scheduler::{Bid, FAIR_PRIORITY};
use crate::solve::{Aim, Job, ProofEffort, Registry, Restricted, Slice, Subsolver, View};

/// The work of finding the first clusters, for each vertex.
const VERTEX_WORK: Work = 2000;
/// It shows promise once its bound is this near the record, for each vertex left out. That has
/// halved after this much work for each vertex.
const NEAR_SHARE: f64 = 0.1;
const FADING_WORK: f64 = 500_000.0;
const TRIAL_WORK: f64 = 2e6;
/// The first attempt may take this for each vertex. Other clusters may do better, so it starts over
/// with twice as much.
const ATTEMPT_WORK: Work = 100_000;
/// The memory of the clusters, for each vertex.
const VERTEX_BYTES: usize = 40;

#[derive(Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(crate) struct Clusters<R> {
    attempt: Option<hypercover_exact::Clusters>,
    at_hand: Option<Restricted<R>>,
    attempts: u32,
    attempt_work: Work,
    is_near: bool,
}

impl<R> Default for Clusters<R> {
    fn default() -> Self {
        Self { attempt: None, at_hand: None, attempts: 0, attempt_work: 0, is_near: false }
    }
}

impl<R: Registry> Subsolver for Clusters<R> {
    fn suits(view: &View) -> bool {
        let has_graph = view.part.form.has_edges();
        view.is_searching() && view.is_proving() && has_graph && view.is_owner(Job::Clusters)
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        let count = view.part.start.len() as Work;
        let hope = if self.is_near {
            FAIR_PRIORITY * view.fading(FADING_WORK * count as f64)
        } else {
            // On a small part a first try is cheap.
            FAIR_PRIORITY
                / (1.0 + (view.own_work + VERTEX_WORK * count) as f64 / TRIAL_WORK).powi(2)
        };
        let setup = if view.own_work == 0 { VERTEX_WORK * count } else { 0 };
        Some(Bid::at(hope.max(view.owners_priority())).after(setup))
    }

    fn run(&mut self, slice: &mut Slice) {
        let (part, count) = (slice.part, slice.part.start.len());
        let cover = slice.record().cover.clone();
        let clusters = self
            .attempt
            .get_or_insert_with(|| hypercover_exact::Clusters::new(count, part.total, slice.rng));
        while !slice.effort.is_spent() && clusters.bound() < slice.gap.ceiling {
            if self.at_hand.is_none() {
                let (rng, effort) = (&mut *slice.rng, &mut slice.effort);
                let members =
                    with_adjacency!(part, |graph| clusters.next(graph, &cover, rng, effort));
                self.at_hand = members.map(|members| Restricted::new(part, members, &cover));
            }
            let Some(search) = &mut self.at_hand else { break };
            search.step(part, Aim::OPTIMUM, &mut slice.caller(ProofEffort::Always));
            if let Some(search) = self.at_hand.take_if(|search| search.is_over()) {
                clusters.conclude(search.most(part));
            }
        }
        slice.prove(clusters.bound());
        let is_done = clusters.is_done();
        let is_narrow = slice.gap.width().weight() as f64 <= NEAR_SHARE * slice.wanted() as f64;
        self.is_near |= is_narrow && clusters.bound() == slice.gap.bound;
        self.attempt_work += slice.effort.spent();
        if is_done || self.attempt_work >> self.attempts > ATTEMPT_WORK * count as Work {
            let attempts = self.attempts + u32::from(!is_done);
            *self = Self { attempts, is_near: self.is_near, ..Self::default() };
        }
    }

    fn least_bytes(part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }
}
