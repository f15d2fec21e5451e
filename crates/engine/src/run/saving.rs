//! Writes the checkpoints of a run. Rank 0 does, and the other ranks send it their nodes.

use std::io::{self, Write};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use hypercover_graph::Shown;
use hypercover_io::atomic::Replacement;

use super::archipelago::Archipelago;
use super::best::Best;
use super::exchange::{collect, share};
use super::network::Migrant;
use super::node::Node;
use super::plan::{Plan, Saving};
use super::state::{self, SavedNode, SavedRun, proof_key, state_key};
use crate::checkpoint::{Attachment, Checkpoint, Counters, PROOF_VERSION};
use crate::descent::{Line, SEEDING};
use crate::island::{Algorithm, Individual};

/// How many elites are kept beside the best cover.
const ELITES: usize = 8;
/// The longest wait after a checkpoint has failed.
const RETRY: Duration = Duration::from_secs(5);
/// How long after the time limit the last checkpoint may be done.
const GRACE: Duration = Duration::from_millis(250);

pub(super) struct Saver<'a> {
    algorithm: &'a dyn Algorithm,
    plan: &'a Plan<'a>,
    saving: &'a Saving<'a>,
    /// What the file holds.
    stored: Checkpoint,
    saved_at: Instant,
    /// How long the latest save took.
    duration: Duration,
    pub failure: Option<String>,
}

impl<'a> Saver<'a> {
    pub fn new(algorithm: &'a dyn Algorithm, plan: &'a Plan<'a>) -> Option<Self> {
        Some(Self {
            algorithm,
            plan,
            saving: plan.saving.as_ref()?,
            stored: plan.resumed.cloned().unwrap_or_default(),
            saved_at: Instant::now(),
            duration: Duration::ZERO,
            failure: None,
        })
    }

    /// Whether the time until `deadline` is needed for the last checkpoint.
    pub fn needs_time_until(&self, deadline: Option<Instant>) -> bool {
        deadline.is_some_and(|deadline| Instant::now() + self.duration > deadline + GRACE)
    }

    /// Any rank may have been asked for one, but only rank 0 knows when the last was written. None
    /// begins that would keep the last one waiting.
    pub fn is_due(&self, deadline: Option<Instant>) -> bool {
        let every = self.saving.every;
        let pause = if self.failure.is_some() { every.min(RETRY) } else { every };
        let is_late = self.needs_time_until(deadline.and_then(|it| it.checked_sub(self.duration)));
        self.saving.is_requested.swap(false, Ordering::Relaxed)
            || (self.plan.transport.rank() == 0 && self.saved_at.elapsed() >= pause && !is_late)
    }

    /// Writes a checkpoint, and on rank 0 gives its size. Without the `elites` of islands that have
    /// run, the islands in the file are still the latest, and stay.
    pub fn save(
        &mut self,
        archipelago: &Archipelago,
        elites: &[Individual],
        best: &Best,
        counters: Counters,
    ) -> Option<Result<usize, String>> {
        let (began, transport) = (Instant::now(), self.plan.transport);
        let mut knowledge = archipelago.knowledge.read();
        if transport.ranks() > 1 {
            knowledge.extend(collect(transport, knowledge.facts()));
        }
        let mut nodes =
            archipelago.saved_nodes(self.plan).take(if elites.is_empty() { 0 } else { !0 });
        let written = best.record().filter(|_| transport.rank() == 0).map(|record| {
            let mut checkpoint = Checkpoint {
                identity: self.saving.identity.clone(),
                counters,
                proof_version: PROOF_VERSION,
                bound: best.bound(),
                best: (self.saving.truly_best)(record.input_cover(self.algorithm)),
                ..self.stored.clone()
            };
            if elites.is_empty() {
                return self.write_with_stored_state(checkpoint);
            }
            checkpoint.elites = elites.iter().map(|elite| elite.cover.clone()).collect();
            checkpoint.state_key = state_key(self.algorithm, self.plan);
            let (islands, cost, precedence) = (self.plan.islands, record.cost, record.precedence);
            let proof = (proof_key(self.algorithm), &knowledge.facts()[..]);
            let run = SavedRun { islands, cost, precedence };
            self.write(checkpoint, |out| state::write(out, proof, run, &mut nodes))
        });
        // Every rank takes part in each exchange, even after a failure.
        if transport.ranks() > 1 {
            nodes.for_each(drop);
        }
        let path = self.saving.path.shown();
        let written =
            written?.map_err(|error| format!("cannot write the checkpoint {path}: {error}"));
        (self.saved_at, self.duration) = (Instant::now(), began.elapsed());
        self.failure = written.clone().err();
        Some(written)
    }

    fn write_with_stored_state(&mut self, mut checkpoint: Checkpoint) -> io::Result<usize> {
        let Ok(mut state) = state::open(self.saving.path, &checkpoint.state) else {
            checkpoint.state_key = Default::default();
            return self.write(checkpoint, |_| Ok(()));
        };
        self.write(checkpoint, |out| io::copy(&mut state, out).map(drop))
    }

    fn write(
        &mut self,
        mut checkpoint: Checkpoint,
        write_state: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<usize> {
        let replacement = Replacement::of(self.saving.path)?;
        checkpoint.write(replacement.file(), write_state)?;
        let bytes = replacement.file().metadata()?.len();
        replacement.commit()?;
        self.stored = checkpoint;
        Ok(bytes as usize)
    }
}

impl Archipelago<'_> {
    /// The nodes of all ranks, on rank 0. Each is saved only once it is asked for.
    fn saved_nodes(&self, plan: &Plan) -> impl Iterator<Item = SavedNode> {
        let mut own = self.nodes.iter();
        self.network.tree.nodes().filter_map(move |id| {
            let is_own = self.network.rank_of(id) == plan.transport.rank();
            let saved = is_own.then(|| own.next()).flatten().map(|node| self.save(&node.lock()));
            collect(plan.transport, Vec::from_iter(saved)).pop()
        })
    }

    fn save(&self, node: &Node) -> SavedNode {
        let inbox = self.mailboxes[node.id].as_ref().map_or(Vec::new(), |mailbox| mailbox.take());
        inbox.iter().for_each(|migrant| self.send(migrant.clone()));
        let (island, attachments) =
            Attachment::met_by(|| node.island.as_ref().map_or(Vec::new(), |island| island.save()));
        SavedNode {
            island,
            attachments,
            steps: node.steps,
            debt: node.debt,
            activity: node.activity,
            inbox: inbox.iter().map(Migrant::timeless).collect(),
            outbox: node.outbox.iter().map(Migrant::timeless).collect(),
            facts: node.facts.clone(),
        }
    }

    /// The best individuals of all ranks, with covers of the input, on every rank.
    pub(super) fn elites(&self, plan: &Plan) -> Vec<Individual> {
        let mut elites = Vec::new();
        for node in &self.nodes {
            let node = node.lock();
            for elite in node.island.iter().flat_map(|island| island.elites()) {
                let line =
                    elite.descent.ending(node.id, plan.limits.seconds(), elite.cost, SEEDING);
                elites.push((elite, line));
            }
            keep_best(&mut elites);
        }
        let mut elites = share(plan.transport, elites).concat();
        keep_best(&mut elites);
        let lifted = |(elite, line): (Individual, Line)| Individual {
            cover: self.algorithm.lift(&elite.cover),
            descent: line.into(),
            ..elite
        };
        elites.into_iter().map(lifted).collect()
    }
}

/// Keeps the best few, in an order that does not depend on where they came from.
fn keep_best(elites: &mut Vec<(Individual, Line)>) {
    elites.sort_by(|(a, _), (b, _)| (a.cost, a.cover.words()).cmp(&(b.cost, b.cover.words())));
    elites.dedup_by(|(a, _), (b, _)| a.cover == b.cover);
    elites.truncate(ELITES);
}
