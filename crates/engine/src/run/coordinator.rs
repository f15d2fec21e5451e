//! The rounds of the calling thread: trade with other ranks, tell the watcher, decide when to stop.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use hypercover_formats::atomic;
use hypercover_graph::{Cost, limits};

use super::best::{Best, Precedence};
use super::crew::{Crew, Notice};
use super::ending::{Halt, Refusal, StopReason};
use super::node::REPORT_EVERY;
use super::parcel::{Parcel, Vote, share, trade};
use super::plan::Plan;
use super::saving::{SavedRun, Snapshot, saved_lemmas};
use super::watch::{Event, NodeReport, Progress, Tally, Watcher};
use crate::checkpoint::Counters;
use crate::island::Algorithm;
use crate::lemmas::Bookmark;

/// The longest wait between two rounds of a timed run.
const ROUND: Duration = Duration::from_millis(10);

pub(super) struct Coordinator<'a> {
    algorithm: &'a dyn Algorithm,
    plan: &'a Plan<'a>,
    best: &'a Best,
    watcher: &'a mut dyn Watcher,
    epochs: u64,
    tally: Tally,
    last_checkpoint: Instant,
    reports: Vec<NodeReport>,
    /// The best record that rank 0 has had from this rank.
    sent: (Cost, Precedence),
    /// The lemmas that the other ranks have had.
    bookmark: Bookmark,
    told: Told,
}

/// What the watcher last heard of progress, and when.
struct Told {
    at: Instant,
    cost: Cost,
    bound: Cost,
}

impl<'a> Coordinator<'a> {
    pub fn new(
        algorithm: &'a dyn Algorithm,
        plan: &'a Plan<'a>,
        best: &'a Best,
        watcher: &'a mut dyn Watcher,
    ) -> Self {
        let (now, before) = (
            Instant::now(),
            plan.resumed.map(|checkpoint| checkpoint.counters).unwrap_or_default(),
        );
        Self {
            algorithm,
            plan,
            best,
            watcher,
            epochs: before.epochs,
            tally: Tally::default(),
            last_checkpoint: now,
            reports: Vec::new(),
            sent: (Cost::MAX, Precedence::Stopgap),
            bookmark: Bookmark::default(),
            told: Told { at: now, cost: Cost::MAX, bound: Cost::ZERO },
        }
    }

    /// Checks that the islands fit and that all ranks search the same graph, then restores the
    /// saved.
    pub fn prepare(&mut self, crew: &Crew, saved: Option<SavedRun>) -> Result<(), Refusal> {
        let bytes = (crew.nodes.len() as u64).saturating_mul(self.algorithm.island_bytes() as u64);
        let fits = limits::ensure_memory(bytes, &format!("{} islands and pots", crew.nodes.len()));
        let answers = share(
            self.plan.transport,
            (fits, self.algorithm.fingerprint(), self.plan.limits.expired()),
        );
        answers
            .iter()
            .try_for_each(|(fits, ..)| fits.clone())
            .map_err(|cause| Refusal(format!("{cause}; use fewer --islands")))?;
        if answers.iter().any(|(.., expired)| expired.is_some()) {
            // The kernels may have been cut short at different points, so no island may start.
            crew.is_dismissed.store(true, Ordering::Relaxed);
            return Ok(());
        }
        if let Some(rank) = answers.iter().position(|answer| answer.1 != answers[0].1) {
            return Err(Refusal(format!(
                "rank {rank} has another kernel or tie order than rank 0"
            )));
        }
        crew.lemmas.lock().extend(saved_lemmas(self.algorithm, self.plan));
        crew.restore(saved, self.epochs, self.plan);
        Ok(())
    }

    /// Runs one phase to its end.
    pub fn drive(&mut self, crew: &Crew) -> Halt {
        self.bookmark = Bookmark::default();
        self.reports = crew
            .network
            .tree
            .nodes()
            .map(|node| NodeReport { node, ..NodeReport::default() })
            .collect();
        match crew.phase.limits.epochs {
            Some(epochs) => self.drive_in_lockstep(crew, epochs),
            None => self.drive_freely(crew),
        }
    }

    fn drive_freely(&mut self, crew: &Crew) -> Halt {
        let halt = self.plan.pool.in_place_scope(|scope| {
            // Also if the watcher panics, or the scope would wait for the workers for ever.
            let _dismiss = Dismiss(crew);
            scope.spawn_broadcast(|_, worker| {
                crew.work_freely(worker.index(), worker.num_threads())
            });
            loop {
                match self.round(crew, None) {
                    Some(halt) => break halt,
                    None => drop(crew.bell.recv_timeout(ROUND)),
                }
            }
        });
        // The workers' last steps are still to be collected.
        self.round(crew, None).filter(|last| matches!(last, Halt::Panic(_))).unwrap_or(halt)
    }

    fn drive_in_lockstep(&mut self, crew: &Crew, epochs: u64) -> Halt {
        let mut done = if crew.phase.is_climb { 0 } else { self.epochs };
        let mut halt = self.round(crew, None);
        while halt.is_none() && done < epochs {
            let next = AtomicUsize::new(0);
            self.plan.pool.broadcast(|_| crew.work_in_lockstep(done + 1, &next));
            done += 1;
            halt = self.round(crew, Some(done));
        }
        halt.unwrap_or(Halt::Stop(StopReason::Epochs))
    }

    /// One exchange between all ranks, in lockstep after `epoch`.
    fn round(&mut self, crew: &Crew, epoch: Option<u64>) -> Option<Halt> {
        let parcels = self.pack(crew, epoch);
        let votes: Vec<_> = trade(self.plan.transport, parcels)
            .into_iter()
            .map(|parcel| self.unpack(crew, parcel))
            .collect();
        if let Some(epoch) = epoch.filter(|_| !votes.iter().any(|vote| vote.is_behind)) {
            self.deliver_outboxes(crew);
            self.epochs = if crew.phase.is_climb { self.epochs } else { epoch };
        }
        self.tell_progress();
        let halt = conclude(&votes, self.plan.limits.target);
        if halt.is_none() && votes[0].wants_checkpoint {
            self.save(&Snapshot::take(crew, self.plan));
        }
        halt
    }

    /// Writes a checkpoint, if this rank does. Gives the cause of a failure.
    pub fn save(&mut self, snapshot: &Snapshot) -> Option<String> {
        let path = self.plan.saving.as_ref().filter(|_| self.plan.transport.rank() == 0)?.path;
        let bytes =
            snapshot.checkpoint(self.algorithm, self.plan, self.best, self.counters())?.encode();
        let written = atomic::write(path, &bytes)
            .map(|()| bytes.len())
            .map_err(|error| format!("cannot write the checkpoint {}: {error}", path.display()));
        self.last_checkpoint = Instant::now();
        self.watcher.event(Event::Checkpoint(written.clone()), self.algorithm);
        written.err()
    }

    /// What this process and the earlier ones of the run have done.
    fn counters(&self) -> Counters {
        let before = self.plan.resumed.map(|checkpoint| checkpoint.counters).unwrap_or_default();
        let milliseconds = self.plan.limits.started.elapsed().as_millis() as u64;
        Counters {
            epochs: self.epochs,
            evaluations: before.evaluations.saturating_add(self.tally.evaluations),
            milliseconds: before.milliseconds.saturating_add(milliseconds),
        }
    }

    fn pack(&mut self, crew: &Crew, epoch: Option<u64>) -> Vec<Parcel> {
        // Read first: an island's last cover is on record before it counts as finished.
        let has_finished = crew.unfinished_islands.load(Ordering::Acquire) == 0;
        let record = self.best.record();
        let is_due = |every| self.last_checkpoint.elapsed() >= every && !crew.phase.is_climb;
        let vote = Vote {
            cost: record.as_ref().map(|record| record.cost),
            bound: self.best.bound(),
            halt: crew.panic.lock().clone().map(Halt::Panic).or(crew
                .phase
                .limits
                .expired()
                .map(Halt::Stop)),
            has_finished,
            is_behind: epoch
                .is_some_and(|epoch| crew.nodes.iter().any(|node| node.lock().steps < epoch)),
            wants_checkpoint: self.plan.saving.as_ref().is_some_and(|saving| is_due(saving.every)),
        };
        let lemmas = match self.plan.transport.ranks() {
            1 => Vec::new(),
            _ => crew.lemmas.lock().since(&mut self.bookmark),
        };
        let mut parcels: Vec<_> = (0..self.plan.transport.ranks())
            .map(|_| Parcel { vote: vote.clone(), lemmas: lemmas.clone(), ..Parcel::default() })
            .collect();
        for notice in crew.notices.try_iter().take(crew.notices.len()) {
            match notice {
                Notice::Event(event) => parcels[0].events.push(event),
                Notice::Report(report) => parcels[0].reports.push(report),
                Notice::Abroad(migrant) => {
                    parcels[crew.network.rank_of(migrant.to)].migrants.push(migrant)
                }
            }
        }
        if let Some(record) = record.filter(|record| {
            self.plan.transport.rank() > 0 && (record.cost, record.precedence) < self.sent
        }) {
            self.sent = (record.cost, record.precedence);
            parcels[0].record = Some((*record).clone());
        }
        parcels[0].tally = std::mem::take(&mut crew.tally.lock());
        parcels
    }

    fn unpack(&mut self, crew: &Crew, parcel: Parcel) -> Vote {
        parcel.migrants.into_iter().for_each(|migrant| crew.send(migrant));
        crew.lemmas.lock().extend(parcel.lemmas);
        parcel.events.into_iter().for_each(|event| self.watcher.event(event, self.algorithm));
        for report in parcel.reports {
            let node = report.node;
            self.reports[node] = report;
        }
        if let Some(record) = parcel.record {
            self.best.offer(record);
        }
        self.best.raise_bound(parcel.vote.bound);
        self.tally += parcel.tally;
        parcel.vote
    }

    /// Posts an epoch's lemmas, and its emigrants in the order of their senders, however ranks
    /// share the nodes.
    fn deliver_outboxes(&self, crew: &Crew) {
        let proven = crew.nodes.iter().flat_map(|node| std::mem::take(&mut node.lock().proven));
        let proven = share(self.plan.transport, proven.collect::<Vec<_>>());
        crew.lemmas.lock().extend(proven.into_iter().flatten());
        let mut by_rank = vec![Vec::new(); self.plan.transport.ranks()];
        for migrant in crew.nodes.iter().flat_map(|node| std::mem::take(&mut node.lock().outbox)) {
            by_rank[crew.network.rank_of(migrant.to)].push(migrant);
        }
        let mut migrants = trade(self.plan.transport, by_rank).concat();
        migrants.sort_by_key(|migrant| migrant.from);
        migrants.into_iter().for_each(|migrant| crew.send(migrant));
    }

    fn tell_progress(&mut self) {
        let (Told { at, cost: old_cost, bound: old_bound }, bound) =
            (&self.told, self.best.bound());
        let is_due = |cost| cost < *old_cost || bound > *old_bound || at.elapsed() >= REPORT_EVERY;
        let Some(record) = self
            .best
            .record()
            .filter(|record| self.plan.transport.rank() == 0 && is_due(record.cost))
        else {
            return;
        };
        self.told = Told { at: Instant::now(), cost: record.cost, bound };
        self.watcher.progress(&Progress {
            cost: record.cost,
            cover: &|| record.input_cover(self.algorithm),
            found_at: record.seconds,
            finder: record.finder,
            operator: &record.operator,
            improvements: self.best.improvements(),
            bound,
            epochs: self.epochs,
            tally: self.tally,
            nodes: &self.reports,
        });
    }

    pub fn finish(mut self) -> (u64, Tally) {
        self.tell_progress();
        (self.epochs, self.tally)
    }
}

/// Why all ranks stop after these votes, if they do.
fn conclude(votes: &[Vote], target: Option<Cost>) -> Option<Halt> {
    let cost = votes.iter().filter_map(|vote| vote.cost).min();
    let meets = |goal: Option<Cost>| cost.zip(goal).is_some_and(|(cost, goal)| cost <= goal);
    let urgency = |halt: &&Halt| {
        (matches!(halt, Halt::Panic(_)), matches!(halt, Halt::Stop(StopReason::Interrupted)))
    };
    let called = votes.iter().filter_map(|vote| vote.halt.as_ref()).max_by_key(urgency).cloned();
    let reached = [
        (meets(votes.iter().map(|vote| vote.bound).max()), StopReason::Optimal),
        (meets(target), StopReason::Target),
        (votes.iter().all(|vote| vote.has_finished), StopReason::Completed),
    ];
    let reached =
        reached.into_iter().find(|&(holds, _)| holds).map(|(_, reason)| Halt::Stop(reason));
    if matches!(called, Some(Halt::Panic(_))) { called } else { reached.or(called) }
}

struct Dismiss<'a, 'b>(&'a Crew<'b>);

impl Drop for Dismiss<'_, '_> {
    fn drop(&mut self) {
        self.0.is_dismissed.store(true, Ordering::Relaxed);
    }
}
