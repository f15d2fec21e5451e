//! Raises the bound of a part by solving ever larger clusters of it, on one island.

use hypercover_exact::{Clusters, TreeDecomposition};
use hypercover_graph::Work;
use hypercover_graph::memory::Lease;
use serde::{Deserialize, Serialize};

use super::technique::{History, Prospect, Technique, owners_trickle};
use crate::model::{Part, Terrain};
use crate::shift::Shift;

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
    fn prospect(&self, history: History, shift: &Shift) -> Option<Prospect> {
        let count = shift.part.start.len();
        let hope = if self.is_near {
            NEAR_WEIGHT / (1.0 + history.own as f64 / (FADING_WORK * count as f64))
        } else {
            0.0
        };
        let least_work = if history.own == 0 { VERTEX_WORK * count as Work } else { 0 };
        shift.is_owner(2).then(|| Prospect { weight: hope.max(owners_trickle(shift)), least_work })
    }

    fn least_bytes(&self, part: &Part) -> usize {
        VERTEX_BYTES * part.start.len()
    }

    fn advance(&mut self, _: History, shift: &mut Shift) {
        let (count, cover) = (shift.part.start.len(), shift.best().cover.clone());
        let clusters =
            self.clusters.get_or_insert_with(|| Clusters::new(count, shift.part.total, shift.rng));
        let bytes = self.lease.stretch(shift.memory, TreeDecomposition::MOST_TABLE_BYTES);
        let is_done = shift.with_effort(|shift, effort| match &shift.part.terrain {
            Terrain::Dense(matrix) => {
                clusters.advance(&**matrix, &cover, bytes, shift.workspace, shift.rng, effort)
            }
            Terrain::Sparse(sparse) => {
                clusters.advance(&*sparse.graph, &cover, bytes, shift.workspace, shift.rng, effort)
            }
            Terrain::Fringe(_) => true,
        });
        self.lease.settle(clusters.table_bytes());
        shift.prove(&[], clusters.bound());
        let gap = (shift.stakes.ceiling - clusters.bound()).weight();
        self.is_near |= gap as f64 <= NEAR_SHARE * shift.wanted() as f64
            && clusters.bound() >= shift.stakes.bound;
        self.work += shift.step.work;
        if is_done || self.work >> self.attempts > ATTEMPT_WORK * count as Work {
            *self = Self {
                attempts: self.attempts + u32::from(!is_done),
                is_near: self.is_near,
                ..Self::default()
            };
        }
    }
}
