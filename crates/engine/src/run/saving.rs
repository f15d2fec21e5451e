//! Turns a running crew into a checkpoint, and back.

use std::sync::atomic::Ordering;

use hypercover_graph::{BitSet, Cover};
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
use crate::lemmas::{Bookmark, Lemma, Lemmas};
use crate::stateful::encode;

/// How many elites are kept beside the best cover.
const ELITES: usize = 8;

/// The start of a checkpoint's internal section. It holds for any islands, seed and settings.
#[derive(Serialize, Deserialize)]
struct SavedProof {
    key: u64,
    lemmas: Vec<Lemma>,
}

/// The rest of that section.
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
    proven: Vec<Lemma>,
}

fn proof_key(algorithm: &dyn Algorithm) -> u64 {
    algorithm.fingerprint() ^ u64::from(STATE_VERSION)
}

fn state_key(algorithm: &dyn Algorithm, plan: &Plan) -> u64 {
    proof_key(algorithm) ^ plan.settings_key.rotate_left(17)
}

/// The lemmas of the resumed checkpoint, if they speak of the same searched graph.
pub(super) fn saved_lemmas(algorithm: &dyn Algorithm, plan: &Plan) -> Vec<Lemma> {
    let state = plan.resumed.map_or(&[][..], |checkpoint| &checkpoint.state);
    let fits = postcard::from_bytes::<u64>(state).is_ok_and(|key| key == proof_key(algorithm));
    let proof = fits.then(|| postcard::from_bytes::<SavedProof>(state).ok()).flatten();
    proof.map_or(Vec::new(), |proof| proof.lemmas)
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
    if let Some(cover) = plan.initial {
        best.offer(Record::given(cover, plan.weights, "initial", Precedence::Initial, now));
    }
    if let Some((cover, seconds)) = plan.first {
        best.offer(Record::given(cover, plan.weights, "greedy", Precedence::Stopgap, seconds));
    }
    if let Some(found) = algorithm.first() {
        best.offer(Record::found(found, Precedence::Stopgap, None, now));
    }
    let Some(checkpoint) = plan.resumed else { return (None, seeds) };

    let fits = checkpoint.state_key == state_key(algorithm, plan);
    let decode = || postcard::from_bytes::<(SavedProof, SavedRun)>(&checkpoint.state).ok();
    let saved = fits.then(decode).flatten().map(|(_, run)| run);
    let precedence = saved
        .as_ref()
        .map(|saved| saved.precedence)
        .filter(|held| !matches!(held, Precedence::Climber(..)));
    best.offer(Record::given(
        &checkpoint.best,
        plan.weights,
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
        seeds.sort_by_cached_key(|cover| plan.weights.cost(cover));
    }
    if plan.transport.rank() == 0 {
        watcher.event(Event::Resumed { exactly }, algorithm);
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
            (node.outbox, node.proven) = (saved.outbox, saved.proven);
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
            proven: node.proven.clone(),
        }
    }
}

/// What the islands and pots held at one moment.
pub(super) struct Snapshot {
    /// Those of all ranks, on rank 0 and only if checkpoints are written.
    nodes: Vec<SavedNode>,
    lemmas: Vec<Lemma>,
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
        let mut lemmas = Lemmas::default();
        let known = crew.lemmas.lock().since(&mut Bookmark::default());
        lemmas.extend(collect(plan.transport, known));
        let lemmas = lemmas.since(&mut Bookmark::default());
        let mut elites = share(plan.transport, elites).concat();
        keep_best(&mut elites);
        let lifted = |elite: Individual| (crew.algorithm.lift(&elite.cover), elite.chromosome);
        Self { nodes, lemmas, elites: elites.into_iter().map(lifted).collect() }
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
            let proof = SavedProof { key: proof_key(algorithm), lemmas: self.lemmas.clone() };
            let run = SavedRun {
                islands: plan.islands,
                precedence: record.precedence,
                nodes: self.nodes.clone(),
            };
            checkpoint.state = encode(&(proof, run));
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
