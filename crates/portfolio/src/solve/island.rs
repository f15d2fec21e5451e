//! The search of one island: it gives slices of work to the subsolvers on all its active parts.

use hypercover_engine::descent::SEEDING;
use hypercover_engine::island::{Activity, Individual, Step, Turn};
use hypercover_graph::{Effort, Rng, Work, price};
use hypercover_search::MELTING;
use serde::{Deserialize, Serialize};

use super::context::{Context, IslandId};
use super::outbox::{Note, Outbox};
use super::parts::Parts;
use super::record::Record;
use super::slice::Slice;
use super::subsolver::Registry;
use super::task::Task;
use crate::model::PartId;
use crate::scheduler::{Bid, Scheduler};

/// Short enough that a few tasks move in every step, long enough to warm the cache.
const SLICE_WORK: Work = 2_000_000;
/// A task's slices double up from this, so that all tasks of many parts soon have a turn.
const FIRST_SLICE_WORK: Work = 200_000;

/// A state machine that reads no clock. Each of its methods must get the same context.
#[derive(Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub struct Solve<R> {
    parts: Parts,
    scheduler: Scheduler<Task<R>>,
    /// The task that calls for a parallel step.
    parallel: Option<usize>,
    /// What the latest slice went to.
    latest_part: PartId,
    #[serde(skip)]
    latest_name: &'static str,
}

impl<R: Registry> Solve<R> {
    /// A search from the best that the `starts` and the presolve have. Those are covers of the input.
    pub fn new(context: &Context, island: IslandId, rng: Rng, starts: &[Individual]) -> Self {
        let (presolved, mut parts) = (&*context.presolved, Parts::new(context, island, rng));
        for start in starts {
            for (id, cover) in presolved.project(&start.cover).into_iter().enumerate() {
                let descent = start.descent.clone();
                let start = Individual { descent, ..presolved.parts[id].individual(cover) };
                parts.record.melt(presolved, id, &start, SEEDING, &mut Effort::new(Work::MAX));
            }
        }
        let scheduler = Scheduler::default();
        Self { parts, scheduler, parallel: None, latest_part: 0, latest_name: "" }
    }

    /// The best covers and bounds that it knows.
    pub fn record(&self) -> &Record {
        &self.parts.record
    }

    /// The part and the subsolver of the latest slice.
    pub fn latest(&self) -> (PartId, &'static str) {
        (self.latest_part, self.latest_name)
    }

    /// The champions and immigrants that it keeps of that part, the newest first.
    pub fn parents(&self) -> &[Individual] {
        self.parts.active.get(&self.latest_part).map_or(&[], |part| &part.lineages.parents)
    }

    /// Its random numbers.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.parts.rng
    }

    /// Melts `immigrant` with the record of each part, and tells whether any of it was kept.
    pub fn melt(&mut self, context: &Context, immigrant: &Individual, effort: &mut Effort) -> bool {
        let (presolved, mut is_kept) = (&*context.presolved, false);
        let Parts { record, active, rng, .. } = &mut self.parts;
        for id in 0..presolved.parts.len() {
            let Some(rival) = record.rival(presolved, id, immigrant) else { continue };
            is_kept |= record.melt(presolved, id, &rival, MELTING, effort);
            if let Some(part) = active.get_mut(&id) {
                is_kept |= part.lineages.admit(rival, &context.options, rng);
            }
        }
        is_kept
    }

    /// Leaves a `note` for its subsolver on `part`, and tells whether it was kept.
    pub fn deliver(&mut self, part: PartId, Note { subsolver, individual }: Note) -> bool {
        let Some(active) = self.parts.active.get_mut(&part) else { return false };
        let is_kept = active.inbox.get(&subsolver).is_none_or(|it| individual.cost <= it.cost);
        if is_kept {
            active.inbox.insert(subsolver, individual);
        }
        is_kept
    }

    /// Works until `step` has had the turn's budget, and adds its covers, bounds and facts to that.
    /// Gives what each slice has left.
    pub fn step(&mut self, context: &Context, turn: &mut Turn, step: &mut Step) -> Vec<Outbox> {
        self.parts.record.learn(&context.presolved, &turn.knowledge);
        let (budget, mut outboxes) = (turn.helpers.unwrap_or(1) as Work * turn.budget, Vec::new());
        while step.work < budget
            && self.record().cost() > turn.goal
            && let Some(outbox) = self.run_slice(context, budget - step.work, turn, step)
        {
            outboxes.push(outbox);
        }
        if self.parallel.is_some() {
            step.activity = Activity::Parallel;
        }
        self.parts.record.report(&context.presolved, step);
        step.bound = Some(self.record().bound());
        step.facts = turn.knowledge.take_news();
        outboxes
    }

    /// Whether its next step should be a parallel one.
    pub(super) fn calls_parallel_step(&self) -> bool {
        self.parallel.is_some()
    }

    /// Runs a slice of no more than `most` work, unless this step has nothing more to run.
    fn run_slice(
        &mut self,
        context: &Context,
        most: Work,
        turn: &mut Turn,
        step: &mut Step,
    ) -> Option<Outbox> {
        if turn.helpers.is_some() {
            let index = self.parallel?;
            let outbox = self.run_task(index, most, context, turn, step);
            let task = self.scheduler.task(index);
            let is_parallel = task.subsolver.is_parallel(&context.presolved.parts[task.part]);
            self.parallel.take_if(|_| !is_parallel || !self.scheduler.has_credit(index));
            return Some(outbox);
        }
        let Some(index) = self.choose(context, turn) else {
            step.activity = Activity::Finished;
            return None;
        };
        let task = self.scheduler.task(index);
        let is_parallel = task.subsolver.is_parallel(&context.presolved.parts[task.part]);
        let work = SLICE_WORK.min(FIRST_SLICE_WORK + task.work).min(most);
        self.parallel = is_parallel.then_some(index);
        (!is_parallel).then(|| self.run_task(index, work, context, turn, step))
    }

    /// The task whose turn it is, unless none is left.
    fn choose(&mut self, context: &Context, turn: &mut Turn) -> Option<usize> {
        let Self { parts, scheduler, .. } = self;
        loop {
            let retired = parts.retire_parts(context);
            scheduler.retain(|task| !retired.contains(&task.part));
            while let Some(id) = parts.activate_part(context) {
                Task::all(&parts.slice(context, turn, id, 0)).for_each(|task| scheduler.add(task));
            }
            let next = scheduler.next(|task| {
                let bid = task.bid(parts.slice(context, turn, task.part, 0).view)?;
                Some(Bid { priority: context.weigh(bid.priority, task.part), ..bid })
            });
            if next.is_some() || !parts.has_waiting_parts() {
                return next;
            }
            parts.active.clear();
        }
    }

    fn run_task(
        &mut self,
        index: usize,
        work: Work,
        context: &Context,
        turn: &mut Turn,
        step: &mut Step,
    ) -> Outbox {
        let overhead = (price::ALLOCATION * self.scheduler.len()) as Work;
        let (task, presolved) = (self.scheduler.task(index), &*context.presolved);
        let (id, name) = (task.part, task.row.name);
        let mut slice = self.parts.slice(context, turn, id, work);
        let (cost, known_bound) = (slice.record().cost, slice.gap.bound);
        task.run(&mut slice);
        slice.spend(overhead);
        let (gain, bound) = (slice.part.steps(cost - slice.record().cost), slice.gap.bound);
        let Slice { effort, mut outbox, .. } = slice;

        step.count(name, &effort);
        self.parts.record.update(presolved, id, name);
        if bound > known_bound {
            self.parts.record.raise_bound(presolved, id, bound);
            turn.knowledge.prove(vec![id as u64], bound);
            step.ledger.entry(name).bounds += 1;
        }
        outbox.work = effort.spent() / turn.helpers.unwrap_or(1) as Work;
        outbox.is_urgent |= !self.record().is_open(presolved, id);
        self.scheduler.record(index, outbox.work, outbox.has_ended_search.then_some(gain as f64));
        self.parts.note_work(id, outbox.work, gain > 0);
        (self.latest_part, self.latest_name) = (id, name);
        outbox
    }
}
