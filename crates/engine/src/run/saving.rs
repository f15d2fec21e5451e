//! Turns a running crew into a checkpoint, and back.

use std::sync::atomic::Ordering;
use std::time::Instant;

use hypercover_formats::atomic;
use hypercover_graph::{BitSet, Cost, Cover};
use serde::{Deserialize, Serialize};

use super::best::{Best, Precedence, Record};
use super::coordinator::Coordinator;
use super::crew::Crew;
use super::network::Migrant;
use super::node::Node;
use super::parcel::{collect, share};
use super::{Event, Plan, Watcher};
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
pub(super) struct SavedNode {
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

impl Coordinator<'_> {
    /// The nodes of all ranks, on rank 0 and only if checkpoints are written; and the elites as
    /// covers of the input, on every rank.
    pub(super) fn gather(&self, crew: &Crew) -> (Vec<SavedNode>, Vec<(Cover, BitSet)>) {
        let (mut nodes, mut elites) = (Vec::new(), Vec::new());
        for node in &crew.nodes {
            let node = node.lock();
            nodes.extend(self.plan.saving.as_ref().map(|_| crew.save(&node)));
            elites.extend(node.island.iter().flat_map(|island| island.elites()));
            keep_best(&mut elites);
        }
        let mut nodes = collect(self.plan.transport, nodes);
        nodes.sort_by_key(|node| node.id);
        let mut elites = share(self.plan.transport, elites).concat();
        keep_best(&mut elites);
        (
            nodes,
            elites
                .into_iter()
                .map(|elite| (self.algorithm.lift(&elite.cover), elite.chromosome))
                .collect(),
        )
    }

    /// Writes a checkpoint, if this rank does. Gives the cause of a failure.
    pub(super) fn save(
        &mut self,
        nodes: &[SavedNode],
        elites: &[(Cover, BitSet)],
    ) -> Option<String> {
        let saving = self.plan.saving.as_ref().filter(|_| self.plan.transport.rank() == 0)?;
        let record = self.best.record()?;
        let before = self.plan.resumed.map(|checkpoint| checkpoint.counters).unwrap_or_default();
        let counters = Counters {
            epochs: self.epochs,
            evaluations: before.evaluations.saturating_add(self.tally.evaluations),
            milliseconds: before
                .milliseconds
                .saturating_add(self.plan.limits.started.elapsed().as_millis() as u64),
        };
        let mut checkpoint = Checkpoint {
            identity: saving.identity.clone(),
            counters,
            bound: self.best.bound(),
            best: record.input_cover(self.algorithm),
            ..Checkpoint::default()
        };
        if !elites.is_empty() {
            checkpoint.elites = elites.to_vec();
            checkpoint.state_key = state_key(self.algorithm, self.plan);
            checkpoint.state = encode(&SavedRun {
                islands: self.plan.islands,
                precedence: record.precedence,
                nodes: nodes.to_vec(),
            });
        } else if let Some(earlier) = self.plan.resumed {
            // Stopped before any island ran: the earlier islands are still the latest.
            (checkpoint.elites, checkpoint.state_key, checkpoint.state) =
                (earlier.elites.clone(), earlier.state_key, earlier.state.clone());
        }
        let bytes = checkpoint.encode();
        let written = atomic::write(saving.path, &bytes).map(|()| bytes.len()).map_err(|error| {
            format!("cannot write the checkpoint {}: {error}", saving.path.display())
        });
        self.last_checkpoint = Instant::now();
        self.watcher.event(Event::Checkpoint(written.clone()));
        written.err()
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
