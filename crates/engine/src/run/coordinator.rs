//! The rounds of the calling thread: trade with other ranks, tell the watcher, decide when to stop.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use hypercover_graph::Cost;

use super::best::{Best, Precedence};
use super::crew::{Crew, Notice};
use super::ending::{Halt, StopReason};
use super::freight::Customs;
use super::network::Migrant;
use super::node::REPORT_EVERY;
use super::parcel::{Parcel, Vote, share, trade};
use super::plan::{Limits, Plan};
use super::saving::Saver;
use super::watch::{Event, NodeReport, Progress, Tally, Watcher};
use crate::checkpoint::Counters;
use crate::island::{Algorithm, Individual, Route};
use crate::ledger::Ledger;

/// The longest wait between two rounds of a timed run.
const ROUND: Duration = Duration::from_millis(10);

pub(super) struct Coordinator<'a> {
    algorithm: &'a dyn Algorithm,
    plan: &'a Plan<'a>,
    best: &'a Best,
    watcher: &'a mut dyn Watcher,
    epochs: u64,
    is_parallel_step_called: bool,
    tally: Tally,
    ledger: Ledger,
    /// The seconds at which the islands started.
    started_at: f64,
    saver: Option<Saver<'a>>,
    reports: Vec<NodeReport>,
    /// The best record that rank 0 has had from this rank.
    sent: (Cost, Precedence),
    customs: Customs<(usize, Route)>,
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
            is_parallel_step_called: false,
            tally: Tally::default(),
            ledger: Ledger::default(),
            started_at: plan.limits.seconds(),
            saver: Saver::new(algorithm, plan),
            reports: Vec::new(),
            sent: (Cost::MAX, Precedence::Stopgap),
            customs: Customs::new(),
            told: Told { at: now, cost: Cost::MAX, bound: Cost::ZERO },
        }
    }

    /// Runs one phase to its end.
    pub fn drive(&mut self, crew: &Crew) -> Halt {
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
        let halt = loop {
            if let Some(halt) = self.drive_stretch(crew) {
                break halt;
            }
        };
        // The workers' last steps are still to be collected.
        self.round(crew, None).filter(|last| matches!(last, Halt::Panic(_))).unwrap_or(halt)
    }

    /// Holds rounds until the run halts, or a parallel step begins or ends.
    fn drive_stretch(&mut self, crew: &Crew) -> Option<Halt> {
        let is_in_parallel_step = || crew.is_in_parallel_step.load(Ordering::Relaxed);
        let was_parallel = is_in_parallel_step();
        self.plan.pool.in_place_scope(|scope| {
            // Also if the watcher panics, or the scope would wait for the workers for ever.
            let dismiss = Dismiss(crew);
            if was_parallel {
                scope.spawn(|_| crew.parallel_step_freely());
            } else {
                scope.spawn_broadcast(|_, worker| {
                    crew.work_freely(worker.index(), worker.num_threads())
                });
            }
            while is_in_parallel_step() == was_parallel {
                if let Some(halt) = self.round(crew, None) {
                    return Some(halt);
                }
                let _ = crew.bell.recv_timeout(ROUND);
            }
            std::mem::forget(dismiss);
            None
        })
    }

    fn drive_in_lockstep(&mut self, crew: &Crew, epochs: u64) -> Halt {
        let mut done = if crew.phase.is_climb { 0 } else { self.epochs };
        let mut halt = self.round(crew, None);
        while halt.is_none() && done < epochs {
            done += 1;
            let (next, islands) = (AtomicUsize::new(0), self.plan.islands);
            if self.is_parallel_step_called {
                self.plan.pool.install(|| crew.parallel_step_in_lockstep(done, islands));
            } else {
                self.plan.pool.broadcast(|_| crew.work_in_lockstep(done, &next));
            }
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
        self.is_parallel_step_called = votes.iter().any(|vote| vote.calls_parallel_step);
        self.tell_progress();
        let halt = conclude(&votes, &self.plan.limits);
        if halt.is_none() && votes.iter().any(|vote| vote.wants_checkpoint) {
            // The hill climb leaves the islands as they were before it.
            self.save(crew, &if crew.phase.is_climb { Vec::new() } else { crew.elites(self.plan) });
        }
        halt
    }

    /// Writes a checkpoint, if the run has one. Without `elites` the islands in it stay.
    pub fn save(&mut self, crew: &Crew, elites: &[Individual]) {
        let counters = self.counters();
        let written = self.saver.as_mut().and_then(|it| it.save(crew, elites, self.best, counters));
        if let Some(written) = written {
            self.watcher.event(Event::Checkpoint(written), self.algorithm);
        }
    }

    /// Why the latest checkpoint could not be written.
    pub fn checkpoint_failure(&self) -> Option<String> {
        self.saver.as_ref()?.failure.clone()
    }

    /// As [`Limits::expired`], but in time for the last checkpoint.
    pub fn expired(&self, limits: &Limits) -> Option<StopReason> {
        let is_late = self.saver.as_ref().is_some_and(|it| it.needs_time_until(limits.deadline));
        limits.expired().or(is_late.then_some(StopReason::TimeLimit))
    }

    /// Whether the best cover, `found_at` these seconds, has stood too long. Only rank 0 knows of all.
    fn stall(&self, found_at: f64) -> Option<StopReason> {
        let limits = &self.plan.limits;
        let patience = limits.stall.filter(|_| self.plan.transport.rank() == 0)?;
        let barren = limits.seconds() - found_at.max(self.started_at);
        (barren >= patience.as_secs_f64()).then_some(StopReason::Stall)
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
        let limits = &crew.phase.limits;
        let stop = self.expired(limits).or_else(|| self.stall(record.as_ref()?.seconds));
        let vote = Vote {
            cost: record.as_ref().map(|record| record.cost),
            bound: self.best.bound(),
            halt: crew.panic.lock().clone().map(Halt::Panic).or(stop.map(Halt::Stop)),
            has_finished,
            is_behind: epoch
                .is_some_and(|epoch| crew.nodes.iter().any(|node| node.lock().steps < epoch)),
            calls_parallel_step: crew.phase.limits.epochs.is_some()
                && crew.calls_parallel_step(epoch.unwrap_or(self.epochs)),
            wants_checkpoint: record.is_some()
                && self.saver.as_ref().is_some_and(|it| it.is_due(limits.deadline)),
        };
        let facts = std::mem::take(&mut *crew.unsent.lock());
        let mut parcels: Vec<_> = (0..self.plan.transport.ranks())
            .map(|_| Parcel { vote: vote.clone(), facts: facts.clone(), ..Parcel::default() })
            .collect();
        for notice in crew.notices.try_iter().take(crew.notices.len()) {
            match notice {
                Notice::Event(event) => parcels[0].events.push(event),
                Notice::Report(report) => parcels[0].reports.push(report),
                Notice::Abroad(migrant) => {
                    let rank = crew.network.rank_of(migrant.to);
                    parcels[rank].migrants.push(self.export(rank, migrant));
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
        parcels[0].ledger = std::mem::take(&mut crew.ledger.lock());
        parcels
    }

    fn unpack(&mut self, crew: &Crew, parcel: Parcel) -> Vote {
        parcel.migrants.into_iter().for_each(|migrant| self.import(crew, migrant));
        crew.knowledge.lock().extend(parcel.facts);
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
        self.ledger.merge(&parcel.ledger);
        parcel.vote
    }

    /// Posts an epoch's facts, and its emigrants in the order of their senders, however ranks
    /// share the nodes.
    fn deliver_outboxes(&mut self, crew: &Crew) {
        let facts = crew.nodes.iter().flat_map(|node| std::mem::take(&mut node.lock().facts));
        let facts = share(self.plan.transport, facts.collect::<Vec<_>>());
        crew.knowledge.lock().extend(facts.into_iter().flatten());
        let mut by_rank = vec![Vec::new(); self.plan.transport.ranks()];
        for migrant in crew.nodes.iter().flat_map(|node| std::mem::take(&mut node.lock().outbox)) {
            let rank = crew.network.rank_of(migrant.to);
            by_rank[rank].push(self.export(rank, migrant));
        }
        let mut migrants = trade(self.plan.transport, by_rank).concat();
        migrants.sort_by_key(|migrant| migrant.from);
        migrants.into_iter().for_each(|migrant| self.import(crew, migrant));
    }

    fn export(&mut self, rank: usize, mut migrant: Migrant) -> Migrant {
        self.customs.export(rank, (migrant.from, migrant.route), &mut migrant.freight);
        migrant
    }

    fn import(&mut self, crew: &Crew, mut migrant: Migrant) {
        self.customs.import((migrant.from, migrant.route), &mut migrant.freight);
        crew.send(migrant);
    }

    fn tell_progress(&mut self) {
        if self.plan.transport.rank() > 0 {
            return;
        }
        let bound = self.best.bound();
        for record in self.best.news() {
            let is_news = record.cost < self.told.cost || bound > self.told.bound;
            if !is_news && self.told.at.elapsed() < REPORT_EVERY {
                continue;
            }
            self.told = Told { at: Instant::now(), cost: record.cost, bound };
            self.watcher.progress(&Progress {
                cost: record.cost,
                cover: &|| record.input_cover(self.algorithm),
                found_at: record.seconds,
                finder: record.finder,
                epoch: if record.finder.is_some() { record.epoch } else { self.epochs },
                operator: &record.operator,
                line: &record.line,
                improvements: self.best.improvements(),
                bound,
                epochs: self.epochs,
                tally: self.tally,
                nodes: &self.reports,
            });
        }
    }

    pub fn finish(mut self) -> (u64, Tally, Ledger) {
        self.tell_progress();
        (self.epochs, self.tally, self.ledger)
    }
}

/// Why all ranks stop after these votes, if they do.
fn conclude(votes: &[Vote], limits: &Limits) -> Option<Halt> {
    let cost = votes.iter().filter_map(|vote| vote.cost).min();
    let bound = votes.iter().map(|vote| vote.bound).max().unwrap_or_default();
    let urgency = |halt: &&Halt| {
        (matches!(halt, Halt::Panic(_)), matches!(halt, Halt::Stop(StopReason::Interrupted)))
    };
    let called = votes.iter().filter_map(|vote| vote.halt.as_ref()).max_by_key(urgency).cloned();
    let completed = votes.iter().all(|vote| vote.has_finished).then_some(StopReason::Completed);
    let reached = cost.and_then(|cost| limits.verdict(cost, bound)).or(completed).map(Halt::Stop);
    if matches!(called, Some(Halt::Panic(_))) { called } else { reached.or(called) }
}

struct Dismiss<'a, 'b>(&'a Crew<'b>);

impl Drop for Dismiss<'_, '_> {
    fn drop(&mut self) {
        self.0.dismiss();
    }
}
