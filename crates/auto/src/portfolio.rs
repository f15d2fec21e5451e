//! The subsolvers of one island on all its active parts, and how one of them gets a slice.

use hypercover_engine::island::{Activity, Step, Turn};
use hypercover_graph::{Work, price};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::model::PartId;
use crate::scheduler::{Bid, Scheduler};
use crate::shared::Shared;
use crate::slice::{News, Slice};
use crate::task::Task;

/// Short enough that a few tasks move in every step, long enough to warm the cache.
const SLICE_WORK: Work = 2_000_000;
/// A task's slices double up from this, so that all tasks of many parts soon have a turn.
const FIRST_SLICE_WORK: Work = 200_000;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Portfolio {
    scheduler: Scheduler<Task>,
    /// The task that calls for a parallel step.
    pub parallel: Option<usize>,
    /// What the latest slice went to.
    pub latest_part: PartId,
    #[serde(skip)]
    pub latest_name: &'static str,
}

impl Portfolio {
    /// Runs one slice and counts it in `step`, unless this step has nothing more to run.
    pub fn run_slice(
        &mut self,
        context: &Context,
        shared: &mut Shared,
        turn: &mut Turn,
        step: &mut Step,
    ) -> Option<News> {
        if let Some(helpers) = turn.helpers {
            let (index, work) = (self.parallel?, helpers as Work * turn.budget - step.work);
            let news = self.run_task(index, work, context, shared, turn, step);
            self.parallel.take_if(|_| !self.scheduler.has_credit(index));
            return Some(news);
        }
        let Some(index) = self.choose(context, shared, turn) else {
            step.activity = Activity::Finished;
            return None;
        };
        let task = self.scheduler.task(index);
        self.parallel = task.is_parallel(&context.presolved.parts[task.part]).then_some(index);
        let work = SLICE_WORK.min(FIRST_SLICE_WORK + task.work).min(turn.budget - step.work);
        self.parallel.is_none().then(|| self.run_task(index, work, context, shared, turn, step))
    }

    /// The task whose turn it is, unless none is left.
    fn choose(&mut self, context: &Context, shared: &mut Shared, turn: &mut Turn) -> Option<usize> {
        loop {
            let retired = shared.retire_parts(context);
            self.scheduler.retain(|task| !retired.contains(&task.part));
            while let Some(id) = shared.activate_part(context) {
                let slice = shared.slice(context, turn, id, 0);
                let tasks = Task::all(&slice, |row| context.settings.enables(row));
                tasks.into_iter().for_each(|task| self.scheduler.add(task));
            }
            let next = self.scheduler.next(|task| {
                let slice = &mut shared.slice(context, turn, task.part, 0);
                let bid = task.bid(slice)?;
                Some(Bid { priority: context.weigh(bid.priority, task.part), ..bid })
            });
            if next.is_some() || !shared.has_waiting_parts() {
                return next;
            }
            shared.active.clear();
        }
    }

    fn run_task(
        &mut self,
        index: usize,
        work: Work,
        context: &Context,
        shared: &mut Shared,
        turn: &mut Turn,
        step: &mut Step,
    ) -> News {
        let (overhead, task) =
            ((price::ALLOCATION * self.scheduler.len()) as Work, self.scheduler.task(index));
        let (id, name, presolved) = (task.part, task.name(), &*context.presolved);
        let mut slice = shared.slice(context, turn, id, work);
        let (cost, bound) = (slice.incumbent.cost, slice.gap.bound);
        task.run(&mut slice);
        slice.spend(overhead);
        let gain = slice.part.steps(cost - slice.incumbent.cost);
        let Slice { gap, effort, mut news, .. } = slice;

        step.count(name, &effort);
        shared.incumbents.update(presolved, id, name);
        if gap.bound > bound {
            shared.incumbents.raise_bound(presolved, id, gap.bound);
            turn.knowledge.prove(vec![id as u64], gap.bound);
            step.ledger.entry(name).bounds += 1;
        }
        news.work = effort.spent() / turn.helpers.unwrap_or(1) as Work;
        news.is_urgent |= !shared.incumbents.is_open(presolved, id);
        self.scheduler.record(index, news.work, news.has_ended_search.then_some(gain as f64));
        shared.record(id, news.work, gain > 0);
        (self.latest_part, self.latest_name) = (id, name);
        news
    }
}
