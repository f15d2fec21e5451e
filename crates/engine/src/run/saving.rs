//! Turns a running crew into a checkpoint, and back.

use std::sync::atomic::Ordering;

use hypercover_graph::{BitSet, Cost, Cover};
use serde::{Deserialize, Serialize};

use super::best::{Best, Precedence, Record};
use super::crew::Crew;
use super::network::Migrant;
use super::node::Node;
use super::parcel::{collect, share};
use super::plan::Plan;
use super::watch::{Event, Watcher};
use crate::checkpoint::{Checkpoint, Counters, STATE_VERSION};
use crate::island::{Activity, Algorithm, Individual};
use crate::stateful::encode;

/// How many elites are kept beside the best cover.
const ELITES: usize = 8;

/// The internal section of a checkpoint.
#[derive(Serialize, Deserialize)]
pub(super) struct SavedRun {
    islands: usize,
    precedence: Precedence,
    nodes: Vec<SavedNode>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedNode {
    id: usize,
    island: Option<Vec<u8>>,
    steps: u64,
    activity: Activity,
    inbox: Vec<Migrant>,
    outbox: Vec<Migrant>,
}

fn state_key(algorithm: &dyn Algorithm, plan: &Plan) -> u64 {
    algorithm.fingerprint() ^ plan.settings_key.rotate_left(17) ^ u64::from(STATE_VERSION)
}

/// Puts what the run starts with on record. Gives the saved islands if they fit this run, and the
/// covers that new islands start from.
pub(super) fn resume(
    algorithm: &dyn Algorithm,
    plan: &Plan,
    best: &Best,
    watcher: &mut dyn Watcher,
) -> (Option<SavedRun>, Vec<Cover>) {
    let mut seeds = Vec::from_iter(plan.initial.cloned());
    let now = plan.limits.seconds();
    plan.initial.map(|cover| best.offer(Record::given(cover, "initial", Precedence::Initial, now)));
    plan.first.map(|(cover, seconds)| {
        best.offer(Record::given(cover, "greedy", Precedence::Stopgap, seconds))
    });
    let Some(checkpoint) = plan.resumed else { return (None, seeds) };

    let fits = checkpoint.state_key == state_key(algorithm, plan);
    let saved = fits.then(|| postcard::from_bytes::<SavedRun>(&checkpoint.state).ok()).flatten();
    let precedence = saved
        .as_ref()
        .map(|saved| saved.precedence)
        .filter(|held| !matches!(held, Precedence::Climber(..)));
    best.offer(Record::given(
        &checkpoint.best,
        "checkpoint",
        precedence.unwrap_or(Precedence::Stopgap),
        now,
    ));
    best.raise_bound(checkpoint.bound);
    let exactly = checkpoint.elites.is_empty()
        || saved.as_ref().is_some_and(|saved| saved.islands == plan.islands);
    if !exactly {
        seeds.push(checkpoint.best.clone());
        seeds.extend(checkpoint.elites.iter().map(|(cover, _)| cover.clone()));
        seeds.sort_by_cached_key(Cost::of);
    }
    if plan.transport.rank() == 0 {
        watcher.event(Event::Resumed { exactly });
    }
    (saved.filter(|_| exactly), seeds)
}

impl Crew<'_> {
    /// Puts this rank's nodes where they were after `epochs`.
    pub(super) fn restore(&self, saved: Option<SavedRun>, epochs: u64, plan: &Plan) {
        let mut saved = saved
            .into_iter()
            .flat_map(|saved| saved.nodes)
            .filter(|node| self.network.rank_of(node.id) == plan.transport.rank());
        for node in &self.nodes {
            let mut node = node.lock();
            node.steps = epochs;
            let Some(saved) = saved.next() else { continue };
            node.island = saved
                .island
                .and_then(|state| self.algorithm.restore(self.network.seat(node.id), &state));
            // A timed run counts steps that are no epochs.
            node.steps = if saved.steps == epochs + 1 { saved.steps } else { epochs };
            node.outbox = saved.outbox;
            saved.inbox.into_iter().for_each(|migrant| self.send(migrant));
            if node.island.is_some() {
                node.activity = saved.activity;
                self.unfinished_islands.fetch_sub(
                    usize::from(saved.activity == Activity::Finished),
                    Ordering::Relaxed,
                );
            }
        }
    }

    fn save(&self, node: &Node) -> SavedNode {
        let inbox = self.mailboxes[node.id].as_ref().map_or(Vec::new(), |mailbox| mailbox.take());
        inbox.iter().for_each(|migrant| self.send(migrant.clone()));
        let island = node.island.as_ref().map(|island| island.save());
        SavedNode {
            id: node.id,
            island,
            steps: node.steps,
            activity: node.activity,
            inbox,
            outbox: node.outbox.clone(),
        }
    }
}

/// What the islands and pots held at one moment.
pub(super) struct Snapshot {
    /// Those of all ranks, on rank 0 and only if checkpoints are written.
    nodes: Vec<SavedNode>,
    /// Covers of the input with their chromosomes, on every rank.
    pub elites: Vec<(Cover, BitSet)>,
}

impl Snapshot {
    pub fn take(crew: &Crew, plan: &Plan) -> Self {
        let (mut nodes, mut elites) = (Vec::new(), Vec::new());
        for node in &crew.nodes {
            let node = node.lock();
            nodes.extend(plan.saving.as_ref().map(|_| crew.save(&node)));
            elites.extend(node.island.iter().flat_map(|island| island.elites()));
            keep_best(&mut elites);
        }
        let mut nodes = collect(plan.transport, nodes);
        nodes.sort_by_key(|node| node.id);
        let mut elites = share(plan.transport, elites).concat();
        keep_best(&mut elites);
        let lifted = |elite: Individual| (crew.algorithm.lift(&elite.cover), elite.chromosome);
        Self { nodes, elites: elites.into_iter().map(lifted).collect() }
    }

    /// The checkpoint of this moment, unless there is no cover yet.
    pub fn checkpoint(
        &self,
        algorithm: &dyn Algorithm,
        plan: &Plan,
        best: &Best,
        counters: Counters,
    ) -> Option<Checkpoint> {
        let (saving, record) = (plan.saving.as_ref()?, best.record()?);
        let mut checkpoint = Checkpoint {
            identity: saving.identity.clone(),
            counters,
            bound: best.bound(),
            best: record.input_cover(algorithm),
            ..Checkpoint::default()
        };
        if !self.elites.is_empty() {
            checkpoint.elites = self.elites.clone();
            checkpoint.state_key = state_key(algorithm, plan);
            checkpoint.state = encode(&SavedRun {
                islands: plan.islands,
                precedence: record.precedence,
                nodes: self.nodes.clone(),
            });
        } else if let Some(earlier) = plan.resumed {
            // Stopped before any island ran: the earlier islands are still the latest.
            (checkpoint.elites, checkpoint.state_key, checkpoint.state) =
                (earlier.elites.clone(), earlier.state_key, earlier.state.clone());
        }
        Some(checkpoint)
    }
}

/// Keeps the best few, in an order that does not depend on where they came from.
fn keep_best(elites: &mut Vec<Individual>) {
    elites.sort_by(|a, b| {
        (a.cost, a.cover.words(), a.chromosome.words()).cmp(&(
            b.cost,
            b.cover.words(),
            b.chromosome.words(),
        ))
    });
    elites.dedup_by(|a, b| a.cover == b.cover);
    elites.truncate(ELITES);
}
