//! An island or a pot, with what the run keeps beside it.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use hypercover_graph::{Rng, Work};

use super::delta::DeltaEncoder;
use super::network::Migrant;
use super::watch::{Link, NodeReport};
use crate::island::{Activity, Island, Route};
use crate::knowledge::Fact;

pub(super) const REPORT_EVERY: Duration = Duration::from_millis(250);

pub(super) struct Node<'a> {
    pub id: usize,
    /// Made at its first step, on the thread that will use its memory.
    pub island: Option<Box<dyn Island + 'a>>,
    pub rng: Rng,
    pub steps: u64,
    /// In lockstep, the work that its steps have done beyond their epochs.
    pub debt: Work,
    pub activity: Activity,
    /// In lockstep, the emigrants that wait for the end of the epoch.
    pub outbox: Vec<Migrant>,
    /// The facts of its latest step, which the others may not have yet.
    pub facts: Vec<Fact>,
    pub encoders: HashMap<Route, DeltaEncoder>,
    /// By sender.
    pub links: BTreeMap<usize, Link>,
    pub restarts: u64,
    pub promotions: u64,
    pub reported: Option<Instant>,
}

impl Node<'_> {
    pub fn new(id: usize, rng: Rng, activity: Activity) -> Self {
        Self {
            id,
            island: None,
            rng,
            steps: 0,
            debt: 0,
            activity,
            outbox: Vec::new(),
            facts: Vec::new(),
            encoders: HashMap::new(),
            links: BTreeMap::new(),
            restarts: 0,
            promotions: 0,
            reported: None,
        }
    }

    pub fn report(&self, epoch: u64) -> NodeReport {
        let status = self.island.as_ref().map(|island| island.status()).unwrap_or_default();
        NodeReport {
            node: self.id,
            epoch,
            best: status.best,
            members: status.members,
            diversity: status.diversity,
            task: status.task.into(),
            arrived: self.links.values().map(|link| link.arrived).sum(),
            kept: self.links.values().map(|link| link.kept).sum(),
            restarts: self.restarts,
            promotions: self.promotions,
            proof: status.proof,
        }
    }
}
