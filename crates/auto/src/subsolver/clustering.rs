//! Raises the bound of a part by solving ever larger clusters of it, on one island.

use hypercover_exact::{Clusters, TreeDecomposition};
use hypercover_graph::Work;
use hypercover_graph::memory::Lease;
use serde::{Deserialize, Serialize};

use super::technique::{Bid, History, Technique, owners_trickle};
use crate::model::{Form, Part};
use crate::slice::Slice;

/// It begins once it has saved up this much for each vertex.
const VERTEX_WORK: Work = 2000;
/// Its weight while its bound is this near the ceiling, for each vertex left out, and the work for
/// each vertex after which that has halved.
const NEAR_WEIGHT: f64 = 0.2;
const NEAR_SHARE: f64 = 0.1;
const FADING_WORK: f64 = 500_000.0;
/// The first attempt may take this for each vertex. Other clusters may do better, so it starts over
/// with twice as much.
const ATTEMPT_WORK: Work = 100_000;
/// The memory of the clusters, for each vertex.
const VERTEX_BYTES: usize = 40;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Clustering {
    clusters: Option<Clusters>,
    attempts: u32,
    work: Work,
    is_near: bool,
    /// For the tables.
    #[serde(skip)]
    lease: Lease,
}

impl Technique for Clustering {
    fn bid(&self, history: History, slice: &Slice) -> Option<Bid> {
        let count = slice.part.start.len();
        let hope = if self.is_near {
            NEAR_WEIGHT / (1.0 + history.own as f64 / (FADING_WORK * count as f64))
        } else {
            0.0
        };
        let least_work = if history.own == 0 { VERTEX_WORK * count as Work } else { 0 };
        slice.is_owner(2).then(|| Bid { weight: hope.max(owners_trickle(slice)), least_work })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }

    fn advance(&mut self, _: History, slice: &mut Slice) {
        let (count, cover) = (slice.part.start.len(), slice.best().cover.clone());
        let clusters =
            self.clusters.get_or_insert_with(|| Clusters::new(count, slice.part.total, slice.rng));
        let bytes = self.lease.stretch(slice.memory, TreeDecomposition::MOST_TABLE_BYTES);
        let is_done = slice.with_effort(|slice, effort| match &slice.part.form {
            Form::Dense(matrix) => {
                clusters.advance(&**matrix, &cover, bytes, slice.workspace, slice.rng, effort)
            }
            Form::Sparse(sparse) => {
                clusters.advance(&*sparse.graph, &cover, bytes, slice.workspace, slice.rng, effort)
            }
            Form::Periphery(_) => true,
        });
        self.lease.settle(clusters.table_bytes());
        slice.prove(&[], clusters.bound());
        let gap = (slice.gap.ceiling - clusters.bound()).weight();
        self.is_near |=
            gap as f64 <= NEAR_SHARE * slice.wanted() as f64 && clusters.bound() >= slice.gap.bound;
        self.work += slice.step.work;
        if is_done || self.work >> self.attempts > ATTEMPT_WORK * count as Work {
            *self = Self {
                attempts: self.attempts + u32::from(!is_done),
                is_near: self.is_near,
                ..Self::default()
            };
        }
    }
}
