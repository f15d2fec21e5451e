//! What a run tells while it goes on.

use hypercover_graph::{Cost, Cover};
use serde::{Deserialize, Serialize};

use crate::descent::Ancestor;
use crate::island::{Algorithm, Milestone, ProofStatus};

/// Hears of a run on the thread that started it, on rank 0 only. Taking long holds up lockstep
/// epochs and the exchange between ranks, but no island of a timed run.
pub trait Watcher {
    /// Something happened in a run of `algorithm`.
    fn event(&mut self, event: Event, algorithm: &dyn Algorithm);

    /// Called when the best cover or the bound has improved, and a few times a second otherwise.
    fn progress(&mut self, progress: &Snapshot);
}

/// Something that happened. Islands are numbered from 0, and pots after them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Event {
    /// A migrant arrived.
    Migration {
        /// The link that it came over, itself included.
        link: Link,
        /// The migrant's cost.
        cost: Cost,
        /// With weights, where its cost does not tell its size: its cover of the searched graph.
        cover: Option<Cover>,
        /// Whether it was kept.
        accepted: bool,
        /// That of the receiver.
        epoch: u64,
    },
    /// The report's `best` is the cost of the individual concerned.
    Milestone(Milestone, NodeReport),
    /// A checkpoint of this many bytes was written, or not.
    Checkpoint(Result<usize, String>),
    /// A checkpoint was taken up, with its islands or only with its solutions.
    Resumed {
        /// Whether the islands go on where they were.
        exactly: bool,
    },
}

/// What has come from one island or pot to another.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Link {
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The migrants that arrived.
    pub arrived: u64,
    /// Those that were kept.
    pub kept: u64,
}

/// How an island or a pot is doing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct NodeReport {
    /// Its number.
    pub node: usize,
    /// Its epoch.
    pub epoch: u64,
    /// Its cheapest present member.
    pub best: Option<Cost>,
    /// How many individuals it holds.
    pub members: usize,
    /// How much they differ, from 0 to 1.
    pub diversity: f64,
    /// What it is doing.
    pub task: String,
    /// The migrants that have arrived.
    pub arrived: u64,
    /// Those that it kept.
    pub kept: u64,
    /// How often it has restarted.
    pub restarts: u64,
    /// How many children it has promoted.
    pub promotions: u64,
    /// How far it knows the proof to be.
    pub proof: Option<ProofStatus>,
}

/// What has been counted in this process and its fellow ranks.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    /// Evaluations and moves.
    pub evaluations: u64,
    /// Migrants that arrived.
    pub migrations: u64,
    /// Migrants that were kept.
    pub accepted: u64,
    /// Migrants that a full channel dropped.
    pub dropped: u64,
    /// Events that were left out to bound the log.
    pub omitted: u64,
    /// The effort of the islands.
    pub island_work: u64,
    /// The effort of the pots.
    pub pot_work: u64,
    /// The bytes of the migrants that arrived.
    pub migrant_bytes: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.evaluations += other.evaluations;
        self.migrations += other.migrations;
        self.accepted += other.accepted;
        self.dropped += other.dropped;
        self.omitted += other.omitted;
        self.island_work += other.island_work;
        self.pot_work += other.pot_work;
        self.migrant_bytes += other.migrant_bytes;
    }
}

/// A run at one moment.
pub struct Snapshot<'a> {
    /// The cost of the best cover.
    pub cost: Cost,
    /// Makes the best cover of the input, which takes a moment on a large graph.
    pub cover: &'a dyn Fn() -> Cover,
    /// The seconds at which it was found.
    pub found_at: f64,
    /// The island or pot that found it, unless the run started with it.
    pub finder: Option<usize>,
    /// The epoch in which it did.
    pub epoch: u64,
    /// The operator that found it.
    pub operator: &'a str,
    /// Its line of descent.
    pub line: &'a [Ancestor],
    /// How often the best cover has improved.
    pub improvements: u64,
    /// The proven lower bound.
    pub bound: Cost,
    /// The finished epochs.
    pub epochs: u64,
    /// What has been counted.
    pub tally: Tally,
    /// The islands, then the pots.
    pub nodes: &'a [NodeReport],
}

impl Snapshot<'_> {
    /// How far the proof is, by the island that knows most.
    pub fn proof(&self) -> Option<ProofStatus> {
        let rank = |proof: &ProofStatus| (proof.solved, proof.share.map(f64::to_bits));
        let best = self.nodes.iter().filter_map(|node| node.proof).max_by_key(rank)?;
        // Islands report only now and then, and not after their last step.
        let done = ProofStatus { solved: best.parts, share: Some(1.0), ..best };
        Some(if self.cost <= self.bound { done } else { best })
    }
}
