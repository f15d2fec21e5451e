//! Raises the bound of a part by solving ever larger clusters of it.

use hypercover_exact::TreeDecomposition;
use hypercover_graph::Work;
use hypercover_graph::memory::Lease;
use serde::{Deserialize, Serialize};

use crate::model::{Form, Part};
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::{FAIR_PRIORITY, Subsolver};

/// The work of finding the first clusters, for each vertex.
const VERTEX_WORK: Work = 2000;
/// It shows promise once its bound is this near the incumbent, for each vertex left out. That has
/// halved after this much work for each vertex.
const NEAR_SHARE: f64 = 0.1;
const FADING_WORK: f64 = 500_000.0;
/// The first attempt may take this for each vertex. Other clusters may do better, so it starts over
/// with twice as much.
const ATTEMPT_WORK: Work = 100_000;
/// The memory of the clusters, for each vertex.
const VERTEX_BYTES: usize = 40;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Clusters {
    attempt: Option<hypercover_exact::Clusters>,
    attempts: u32,
    attempt_work: Work,
    is_near: bool,
    #[serde(skip)]
    tables: Lease,
}

impl Subsolver for Clusters {
    fn suits(slice: &Slice) -> bool {
        let has_graph = slice.part.form.has_edges();
        slice.is_searching() && slice.is_proving() && has_graph && slice.is_owner(2)
    }

    fn bid(&self, slice: &Slice) -> Option<Bid> {
        let count = slice.part.start.len() as Work;
        let hope = if self.is_near {
            FAIR_PRIORITY * slice.fading(FADING_WORK * count as f64)
        } else {
            0.0
        };
        let setup = if slice.own_work == 0 { VERTEX_WORK * count } else { 0 };
        Some(Bid::at(hope.max(slice.owners_priority())).after(setup))
    }

    fn run(&mut self, slice: &mut Slice) {
        let Slice { part, incumbent, workspace, rng, effort, .. } = slice;
        let (count, cover) = (part.start.len(), &incumbent.cover);
        let clusters = self
            .attempt
            .get_or_insert_with(|| hypercover_exact::Clusters::new(count, part.total, rng));
        let bytes = self.tables.stretch(&slice.turn.memory, TreeDecomposition::MOST_TABLE_BYTES);
        let is_done = match &part.form {
            Form::Dense(matrix) => {
                clusters.advance(&**matrix, cover, bytes, workspace, rng, effort)
            }
            _ => clusters.advance(part.graph(), cover, bytes, workspace, rng, effort),
        };
        self.tables.settle(clusters.table_bytes());
        slice.prove(clusters.bound());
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
