//! Puts what a run starts with on record, and the islands of a checkpoint back in their places.
//!
//! Rank 0 reads the state, and hands each node to the rank that runs it.

use std::sync::atomic::Ordering;

use hypercover_graph::Cover;

use super::archipelago::Archipelago;
use super::best::{Best, Precedence, Record};
use super::exchange::{deal, share};
use super::node::Node;
use super::plan::{KnownCover, Plan};
use super::state::{self, Reader, SavedNode, SavedRun, proof_key, state_key};
use super::watch::{Event, Watcher};
use crate::checkpoint::Attachment;
use crate::island::{Activity, Algorithm, Individual};
use crate::knowledge::Fact;

/// What fits this run of the state of the resumed checkpoint.
#[derive(Default)]
pub(super) struct Resumed {
    facts: Vec<Fact>,
    /// If the graph, the settings and the release are the same.
    run: Option<SavedRun>,
    /// It stands at the first node.
    reader: Option<Reader>,
}

impl Resumed {
    pub fn read(algorithm: &dyn Algorithm, plan: &Plan) -> Self {
        let (Some(checkpoint), Some(saving)) = (plan.resumed, &plan.saving) else {
            return Self::default();
        };
        let read = || {
            let state = state::open(saving.path, &checkpoint.state).ok()?;
            let (mut reader, facts) = Reader::new(state, proof_key(algorithm))?;
            let fits = checkpoint.state_key == state_key(algorithm, plan);
            Some(Self { facts, run: fits.then(|| reader.run()).flatten(), reader: Some(reader) })
        };
        let own = (plan.transport.rank() == 0).then(read).flatten().unwrap_or_default();
        let (facts, run) = share(plan.transport, (own.facts, own.run)).swap_remove(0);
        Self { facts, run, reader: own.reader }
    }

    fn has_islands_for(&self, plan: &Plan) -> bool {
        self.run.is_some_and(|run| run.islands == plan.islands)
    }

    /// Puts what the run starts with on record, and gives the covers that new islands start from.
    pub fn begin(
        &self,
        algorithm: &dyn Algorithm,
        plan: &Plan,
        best: &Best,
        watcher: &mut dyn Watcher,
    ) -> Vec<Individual> {
        // The cheapest goes first, so that all count as one improvement.
        let mut given = self.given_records(plan);
        given.sort_by_key(|record| record.cost);
        let found = |found| Record::found(found, Precedence::Outside, None, plan.limits.seconds());
        for record in given.into_iter().chain(algorithm.first().map(found)) {
            best.offer(record);
        }
        let seed = |cover: &Cover, origin| {
            let individual = Individual::of(cover.clone(), plan.weights);
            Individual { descent: individual.descent.after(origin), ..individual }
        };
        let mut seeds = Vec::from_iter(plan.initial.map(|cover| seed(cover, "initial")));
        let Some(checkpoint) = plan.resumed else { return seeds };

        best.raise_bound(checkpoint.bound);
        let exactly = checkpoint.elites.is_empty() || self.has_islands_for(plan);
        if !exactly {
            let covers = [&checkpoint.best].into_iter().chain(&checkpoint.elites);
            seeds.extend(covers.map(|cover| seed(cover, "checkpoint")));
            seeds.sort_by_key(|seed| seed.cost);
        }
        if plan.transport.rank() == 0 {
            watcher.event(Event::Resumed { exactly }, algorithm);
        }
        seeds
    }

    /// The covers of the input that the run starts with.
    fn given_records(&self, plan: &Plan) -> Vec<Record> {
        let (weights, now, mut records) = (plan.weights, plan.limits.seconds(), Vec::new());
        if let Some(cover) = plan.initial {
            records.push(Record::given(cover, weights, "initial", Precedence::Initial, now));
        }
        if let Some(checkpoint) = plan.resumed {
            // A cheaper one is from the hill climb, which came after the islands were saved.
            let run = self.run.filter(|run| run.cost <= weights.cost(&checkpoint.best));
            let precedence = run.map_or(Precedence::Outside, |run| run.precedence);
            records.push(Record::given(&checkpoint.best, weights, "checkpoint", precedence, now));
            // With rounded weights the best need not be the cheapest, which islands do not report again.
            if let Some(elite) = checkpoint.elites.first() {
                records.push(Record::given(elite, weights, "checkpoint", Precedence::Outside, now));
            }
        }
        for KnownCover { cover, operator, seconds } in plan.known_covers {
            records.push(Record::given(cover, weights, operator, Precedence::Outside, *seconds));
        }
        records
    }

    /// Puts this rank's nodes and the facts where the checkpoint has them.
    pub fn restore(mut self, archipelago: &Archipelago, plan: &Plan) {
        let epochs = plan.resumed.map_or(0, |checkpoint| checkpoint.counters.epochs);
        archipelago.nodes.iter().for_each(|node| node.lock().steps = epochs);
        let mut nodes = archipelago.nodes.iter();
        let has_islands = self.has_islands_for(plan);
        for id in archipelago.network.tree.nodes().filter(|_| has_islands) {
            let (saved, rank) =
                (self.reader.as_mut().and_then(Reader::node), archipelago.network.rank_of(id));
            let saved = deal(plan.transport, saved, rank);
            let node = (rank == plan.transport.rank()).then(|| nodes.next()).flatten();
            if let Some((node, saved)) = node.zip(saved) {
                // The allocator keeps what a thread frees for that thread, so a worker allocates it.
                plan.pool.install(|| archipelago.restore(&mut node.lock(), saved));
            }
        }
        archipelago.knowledge.merge(self.facts);
    }
}

impl<'a> Archipelago<'a> {
    fn restore(&self, node: &mut Node<'a>, saved: SavedNode) {
        let restore = || self.algorithm.restore(self.network.seat(node.id), &saved.island);
        if !saved.island.is_empty() {
            node.island = Attachment::given_to(saved.attachments, restore);
        }
        // A timed run counts steps that are no epochs.
        node.steps += u64::from(saved.steps == node.steps + 1);
        (node.outbox, node.facts) = (saved.outbox, saved.facts);
        saved.inbox.into_iter().for_each(|migrant| self.send(migrant));
        if node.island.is_some() {
            (node.activity, node.debt) = (saved.activity, saved.debt);
            let finished = usize::from(saved.activity == Activity::Finished);
            self.unfinished_islands.fetch_sub(finished, Ordering::Relaxed);
        }
    }
}
