//! Turns a running crew into a checkpoint, and back.

use std::sync::atomic::Ordering;

use hypercover_graph::{Cover, Digest, Work};
use serde::{Deserialize, Serialize};

use super::best::{Best, Precedence, Record};
use super::crew::Crew;
use super::network::Migrant;
use super::node::Node;
use super::parcel::{collect, share};
use super::plan::{Plan, Stopgap};
use super::watch::{Event, Watcher};
use crate::checkpoint::{Checkpoint, Counters, PROOF_VERSION, STATE_VERSION};
use crate::descent::{Line, SEEDING};
use crate::island::{Activity, Algorithm, Individual};
use crate::knowledge::Fact;
use crate::stateful::encode;

/// How many elites are kept beside the best cover.
const ELITES: usize = 8;

/// The start of a checkpoint's internal section. It holds for any islands, seed and settings.
#[derive(Serialize, Deserialize)]
struct SavedProof {
    key: Digest,
    facts: Vec<Fact>,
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
    debt: Work,
    activity: Activity,
    inbox: Vec<Migrant>,
    outbox: Vec<Migrant>,
    facts: Vec<Fact>,
}

fn proof_key(algorithm: &dyn Algorithm) -> Digest {
    Digest::of(|hasher| {
        hasher.list(&[PROOF_VERSION, STATE_VERSION.into()]);
        hasher.list(&algorithm.fingerprint().0);
    })
}

fn state_key(algorithm: &dyn Algorithm, plan: &Plan) -> Digest {
    Digest::of(|hasher| hasher.list(&[proof_key(algorithm).0, plan.settings_key.0]))
}

/// The facts of the resumed checkpoint, if they speak of the same searched graph.
fn saved_facts(algorithm: &dyn Algorithm, plan: &Plan) -> Vec<Fact> {
    let state = plan.resumed.map_or(&[][..], |checkpoint| &checkpoint.state);
    let fits = postcard::from_bytes::<Digest>(state).is_ok_and(|key| key == proof_key(algorithm));
    let proof = fits.then(|| postcard::from_bytes::<SavedProof>(state).ok()).flatten();
    proof.map_or(Vec::new(), |proof| proof.facts)
}

/// Puts what the run starts with on record. Gives the saved islands if they fit this run, and the
/// covers that new islands start from.
pub(super) fn resume(
    algorithm: &dyn Algorithm,
    plan: &Plan,
    best: &Best,
    watcher: &mut dyn Watcher,
) -> (Option<SavedRun>, Vec<Individual>) {
    let saved = saved_run(algorithm, plan);
    // The cheapest goes first, so that all count as one improvement.
    let mut given = given_records(plan, saved.as_ref());
    given.sort_by_key(|record| record.cost);
    let first = algorithm.first();
    let first =
        first.map(|found| Record::found(found, Precedence::Stopgap, None, plan.limits.seconds()));
    for record in given.into_iter().chain(first) {
        best.offer(record);
    }
    let seed = |cover: &Cover, origin| {
        let individual = Individual::of(cover.clone(), plan.weights);
        Individual { descent: individual.descent.after(origin), ..individual }
    };
    let mut seeds = Vec::from_iter(plan.initial.map(|cover| seed(cover, "initial")));
    let Some(checkpoint) = plan.resumed else { return (None, seeds) };

    best.raise_bound(checkpoint.bound);
    let exactly = checkpoint.elites.is_empty()
        || saved.as_ref().is_some_and(|saved| saved.islands == plan.islands);
    if !exactly {
        let elites = checkpoint.elites.iter().map(|(cover, _)| cover);
        seeds.extend(
            [&checkpoint.best].into_iter().chain(elites).map(|cover| seed(cover, "checkpoint")),
        );
        seeds.sort_by_key(|seed| seed.cost);
    }
    if plan.transport.rank() == 0 {
        watcher.event(Event::Resumed { exactly }, algorithm);
    }
    (saved.filter(|_| exactly), seeds)
}

/// The islands of the resumed checkpoint, if they have the same graph, settings and release.
fn saved_run(algorithm: &dyn Algorithm, plan: &Plan) -> Option<SavedRun> {
    let checkpoint = plan.resumed.filter(|saved| saved.state_key == state_key(algorithm, plan))?;
    postcard::from_bytes::<(SavedProof, SavedRun)>(&checkpoint.state).ok().map(|(_, run)| run)
}

/// The covers of the input that the run starts with.
fn given_records(plan: &Plan, saved: Option<&SavedRun>) -> Vec<Record> {
    let (weights, now, mut records) = (plan.weights, plan.limits.seconds(), Vec::new());
    if let Some(cover) = plan.initial {
        records.push(Record::given(cover, weights, "initial", Precedence::Initial, now));
    }
    if let Some(checkpoint) = plan.resumed {
        let precedence = match saved.map(|saved| saved.precedence) {
            Some(Precedence::Climber(..)) | None => Precedence::Stopgap,
            Some(held) => held,
        };
        records.push(Record::given(&checkpoint.best, weights, "checkpoint", precedence, now));
        // With rounded weights the best need not be the cheapest, which islands do not report again.
        if let Some((elite, _)) = checkpoint.elites.first() {
            records.push(Record::given(elite, weights, "checkpoint", Precedence::Stopgap, now));
        }
    }
    for Stopgap { cover, operator, seconds } in plan.stopgaps {
        records.push(Record::given(cover, weights, operator, Precedence::Stopgap, *seconds));
    }
    records
}

impl Crew<'_> {
    /// Puts this rank's nodes and the facts where the resumed checkpoint has them.
    pub(super) fn restore(&self, saved: Option<SavedRun>, plan: &Plan) {
        self.knowledge.lock().extend(saved_facts(self.algorithm, plan));
        let epochs = plan.resumed.map_or(0, |checkpoint| checkpoint.counters.epochs);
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
            (node.outbox, node.facts) = (saved.outbox, saved.facts);
            saved.inbox.into_iter().for_each(|migrant| self.send(migrant));
            if node.island.is_some() {
                (node.activity, node.debt) = (saved.activity, saved.debt);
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
            debt: node.debt,
            activity: node.activity,
            inbox: inbox.iter().map(Migrant::timeless).collect(),
            outbox: node.outbox.iter().map(Migrant::timeless).collect(),
            facts: node.facts.clone(),
        }
    }
}

/// What the islands and pots held at one moment.
pub(super) struct Snapshot {
    /// Those of all ranks, on rank 0 and only if checkpoints are written.
    nodes: Vec<SavedNode>,
    facts: Vec<Fact>,
    /// With covers of the input, on every rank.
    pub elites: Vec<Individual>,
}

impl Snapshot {
    pub fn take(crew: &Crew, plan: &Plan) -> Self {
        let (mut nodes, mut elites) = (Vec::new(), Vec::new());
        for node in &crew.nodes {
            let node = node.lock();
            nodes.extend(plan.saving.as_ref().map(|_| crew.save(&node)));
            for elite in node.island.iter().flat_map(|island| island.elites()) {
                let line =
                    elite.descent.ending(node.id, plan.limits.seconds(), elite.cost, SEEDING);
                elites.push((elite, line));
            }
            keep_best(&mut elites);
        }
        let mut nodes = collect(plan.transport, nodes);
        nodes.sort_by_key(|node| node.id);
        let mut knowledge = crew.knowledge.lock().clone();
        knowledge.extend(collect(plan.transport, knowledge.facts()));
        let mut elites = share(plan.transport, elites).concat();
        keep_best(&mut elites);
        let lifted = |(elite, line): (Individual, Line)| Individual {
            cover: crew.algorithm.lift(&elite.cover),
            descent: line.into(),
            ..elite
        };
        Self { nodes, facts: knowledge.facts(), elites: elites.into_iter().map(lifted).collect() }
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
            proof_version: PROOF_VERSION,
            bound: best.bound(),
            best: (saving.truly_best)(record.input_cover(algorithm)),
            ..Checkpoint::default()
        };
        if !self.elites.is_empty() {
            let stored = |elite: &Individual| (elite.cover.clone(), elite.chromosome.clone());
            checkpoint.elites = self.elites.iter().map(stored).collect();
            checkpoint.state_key = state_key(algorithm, plan);
            let proof = SavedProof { key: proof_key(algorithm), facts: self.facts.clone() };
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
fn keep_best(elites: &mut Vec<(Individual, Line)>) {
    elites.sort_by(|(a, _), (b, _)| {
        (a.cost, a.cover.words(), a.chromosome.words()).cmp(&(
            b.cost,
            b.cover.words(),
            b.chromosome.words(),
        ))
    });
    elites.dedup_by(|(a, _), (b, _)| a.cover == b.cover);
    elites.truncate(ELITES);
}
