//! The rounds of the calling thread: trade with other ranks, tell the watcher, decide when to stop.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use hypercover_graph::Cost;

use super::archipelago::{Archipelago, Notice};
use super::best::{Best, Precedence};
use super::delta::BaseCache;
use super::ending::{Halt, StopReason};
use super::exchange::{Packet, Vote, share, trade};
use super::network::Migrant;
use super::node::REPORT_EVERY;
use super::plan::{Limits, Plan};
use super::saving::Saver;
use super::watch::{Event, NodeReport, Snapshot, Tally, Watcher};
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
    bases: BaseCache<(usize, Route)>,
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
            sent: (Cost::MAX, Precedence::Outside),
            bases: BaseCache::new(),
            told: Told { at: now, cost: Cost::MAX, bound: Cost::ZERO },
        }
    }

    /// Runs one phase to its end.
    pub fn drive(&mut self, archipelago: &Archipelago) -> Halt {
        self.reports = archipelago
            .network
            .tree
            .nodes()
            .map(|node| NodeReport { node, ..NodeReport::default() })
            .collect();
        match archipelago.phase.limits.epochs {
            Some(epochs) => self.drive_in_lockstep(archipelago, epochs),
            None => self.drive_freely(archipelago),
        }
    }

    fn drive_freely(&mut self, archipelago: &Archipelago) -> Halt {
        let halt = loop {
            if let Some(halt) = self.drive_stretch(archipelago) {
                break halt;
            }
        };
        // The workers' last steps are still to be collected.
        self.round(archipelago, None).filter(|last| matches!(last, Halt::Panic(_))).unwrap_or(halt)
    }

    /// Holds rounds until the run halts, or a parallel step begins or ends.
    fn drive_stretch(&mut self, archipelago: &Archipelago) -> Option<Halt> {
        let is_in_parallel_step = || archipelago.is_in_parallel_step.load(Ordering::Relaxed);
        let was_parallel = is_in_parallel_step();
        self.plan.pool.in_place_scope(|scope| {
            // Also if the watcher panics, or the scope would wait for the workers for ever.
            let dismiss = Dismiss(archipelago);
            if was_parallel {
                scope.spawn(|_| archipelago.parallel_step_freely());
            } else {
                scope.spawn_broadcast(|_, worker| {
                    archipelago.work_freely(worker.index(), worker.num_threads())
                });
            }
            while is_in_parallel_step() == was_parallel {
                if let Some(halt) = self.round(archipelago, None) {
                    return Some(halt);
                }
                let _ = archipelago.bell.recv_timeout(ROUND);
            }
            std::mem::forget(dismiss);
            None
        })
    }

    fn drive_in_lockstep(&mut self, archipelago: &Archipelago, epochs: u64) -> Halt {
        let mut done = if archipelago.phase.is_climb { 0 } else { self.epochs };
        let mut halt = self.round(archipelago, None);
        while halt.is_none() && done < epochs {
            done += 1;
            let (next, islands) = (AtomicUsize::new(0), self.plan.islands);
            if self.is_parallel_step_called {
                self.plan.pool.install(|| archipelago.parallel_step_in_lockstep(done, islands));
            } else {
                self.plan.pool.broadcast(|_| archipelago.work_in_lockstep(done, &next));
            }
            halt = self.round(archipelago, Some(done));
        }
        halt.unwrap_or(Halt::Stop(StopReason::Epochs))
    }

    /// One exchange between all ranks, in lockstep after `epoch`.
    fn round(&mut self, archipelago: &Archipelago, epoch: Option<u64>) -> Option<Halt> {
        let packets = self.pack(archipelago, epoch);
        let votes: Vec<_> = trade(self.plan.transport, packets)
            .into_iter()
            .map(|packet| self.unpack(archipelago, packet))
            .collect();
        if let Some(epoch) = epoch.filter(|_| !votes.iter().any(|vote| vote.is_behind)) {
            self.deliver_outboxes(archipelago);
            self.epochs = if archipelago.phase.is_climb { self.epochs } else { epoch };
        }
        self.is_parallel_step_called = votes.iter().any(|vote| vote.calls_parallel_step);
        self.tell_progress();
        let halt = conclude(&votes, &self.plan.limits);
        if halt.is_none() && votes.iter().any(|vote| vote.wants_checkpoint) {
            // The hill climb leaves the islands as they were before it.
            self.save(
                archipelago,
                &if archipelago.phase.is_climb {
                    Vec::new()
                } else {
                    archipelago.elites(self.plan)
                },
            );
        }
        halt
    }

    /// Writes a checkpoint, if the run has one. Without `elites` the islands in it stay.
    pub fn save(&mut self, archipelago: &Archipelago, elites: &[Individual]) {
        let counters = self.counters();
        let written =
            self.saver.as_mut().and_then(|it| it.save(archipelago, elites, self.best, counters));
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

    fn pack(&mut self, archipelago: &Archipelago, epoch: Option<u64>) -> Vec<Packet> {
        // Read first: an island's last cover is on record before it counts as finished.
        let has_finished = archipelago.unfinished_islands.load(Ordering::Acquire) == 0;
        let record = self.best.record();
        let limits = &archipelago.phase.limits;
        let stop = self.expired(limits).or_else(|| self.stall(record.as_ref()?.seconds));
        let vote = Vote {
            cost: record.as_ref().map(|record| record.cost),
            bound: self.best.bound(),
            halt: archipelago.panic.lock().clone().map(Halt::Panic).or(stop.map(Halt::Stop)),
            has_finished,
            is_behind: epoch.is_some_and(|epoch| {
                archipelago.nodes.iter().any(|node| node.lock().steps < epoch)
            }),
            calls_parallel_step: archipelago.phase.limits.epochs.is_some()
                && archipelago.calls_parallel_step(epoch.unwrap_or(self.epochs)),
            wants_checkpoint: record.is_some()
                && self.saver.as_ref().is_some_and(|it| it.is_due(limits.deadline)),
        };
        let facts =
            archipelago.unsent.as_ref().map_or(Vec::new(), |it| std::mem::take(&mut it.lock()));
        let mut packets: Vec<_> = (0..self.plan.transport.ranks())
            .map(|_| Packet { vote: vote.clone(), facts: facts.clone(), ..Packet::default() })
            .collect();
        for notice in archipelago.notices.try_iter().take(archipelago.notices.len()) {
            match notice {
                Notice::Event(event) => packets[0].events.push(event),
                Notice::Report(report) => packets[0].reports.push(report),
                Notice::Abroad(migrant) => {
                    let rank = archipelago.network.rank_of(migrant.to);
                    packets[rank].migrants.push(self.export(rank, migrant));
                }
            }
        }
        if let Some(record) = record.filter(|record| {
            self.plan.transport.rank() > 0 && (record.cost, record.precedence) < self.sent
        }) {
            self.sent = (record.cost, record.precedence);
            packets[0].record = Some((*record).clone());
        }
        packets[0].tally = std::mem::take(&mut archipelago.tally.lock());
        packets[0].ledger = std::mem::take(&mut archipelago.ledger.lock());
        packets
    }

    fn unpack(&mut self, archipelago: &Archipelago, packet: Packet) -> Vote {
        packet.migrants.into_iter().for_each(|migrant| self.import(archipelago, migrant));
        archipelago.knowledge.merge(packet.facts);
        packet.events.into_iter().for_each(|event| self.watcher.event(event, self.algorithm));
        for report in packet.reports {
            let node = report.node;
            self.reports[node] = report;
        }
        if let Some(record) = packet.record {
            self.best.offer(record);
        }
        self.best.raise_bound(packet.vote.bound);
        self.tally += packet.tally;
        self.ledger.merge(&packet.ledger);
        packet.vote
    }

    /// Posts an epoch's facts, and its emigrants in the order of their senders, however ranks
    /// share the nodes.
    fn deliver_outboxes(&mut self, archipelago: &Archipelago) {
        let facts =
            archipelago.nodes.iter().flat_map(|node| std::mem::take(&mut node.lock().facts));
        let facts = share(self.plan.transport, facts.collect::<Vec<_>>());
        archipelago.knowledge.merge(facts.concat());
        let mut by_rank = vec![Vec::new(); self.plan.transport.ranks()];
        for migrant in
            archipelago.nodes.iter().flat_map(|node| std::mem::take(&mut node.lock().outbox))
        {
            let rank = archipelago.network.rank_of(migrant.to);
            by_rank[rank].push(self.export(rank, migrant));
        }
        let mut migrants = trade(self.plan.transport, by_rank).concat();
        migrants.sort_by_key(|migrant| migrant.from);
        migrants.into_iter().for_each(|migrant| self.import(archipelago, migrant));
    }

    fn export(&mut self, rank: usize, mut migrant: Migrant) -> Migrant {
        self.bases.export(rank, (migrant.from, migrant.route), &mut migrant.delta);
        migrant
    }

    fn import(&mut self, archipelago: &Archipelago, mut migrant: Migrant) {
        self.bases.import((migrant.from, migrant.route), &mut migrant.delta);
        archipelago.send(migrant);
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
            self.watcher.progress(&Snapshot {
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

struct Dismiss<'a, 'b>(&'a Archipelago<'b>);

impl Drop for Dismiss<'_, '_> {
    fn drop(&mut self) {
        self.0.dismiss();
    }
}
