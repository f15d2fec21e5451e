//! Decides which task runs next, by deficit round robin.
//!
//! Every task earns credit in proportion to its share, and pays for the work that it does. The next
//! to run is the one that can soonest afford to. A share is the task's priority, except that the
//! tasks which earn rewards pool most of theirs, and divide that by their recent reward per work.

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

/// The priority of a bound or a proof that is not expected to succeed. The local searches of a part
/// have about 1 together.
pub(crate) const LOW_PRIORITY: f64 = 0.007;
/// That of one that shows promise, and of one that is expected to close its part.
pub(crate) const FAIR_PRIORITY: f64 = 0.2;
pub(crate) const TOP_PRIORITY: f64 = 30.0;

/// The part of its priority that a rewarded task keeps, however little it earns.
const KEPT_SHARE: f64 = 0.25;
/// No task gets less, so none starves.
const LEAST_PRIORITY: f64 = 1e-4;

/// What a task asks for at present.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bid {
    /// Its work for each unit that goes to a task of priority 1.
    pub priority: f64,
    /// The credit that it must have saved first, if its next move is long and cannot pause.
    pub setup: Work,
}

impl Bid {
    /// For a task that sees no hope now. It runs if nothing else is left, and else hardly ever.
    pub const IDLE: Self = Self { priority: 0.0, setup: 2_000_000 };

    pub const fn at(priority: f64) -> Self {
        Self { priority, setup: 0 }
    }

    pub fn after(self, setup: Work) -> Self {
        Self { setup: setup.max(self.setup), ..self }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Scheduler<T> {
    entries: Vec<Entry<T>>,
    /// That of all tasks so far.
    work: Work,
}

#[derive(Serialize, Deserialize)]
struct Entry<T> {
    task: T,
    credit: f64,
    recent_work: f64,
    /// `None` until the task reports its first.
    recent_reward: Option<f64>,
    #[serde(skip)]
    bid: Bid,
}

impl<T> Default for Scheduler<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), work: 0 }
    }
}

impl<T> Scheduler<T> {
    /// The number of the task to run. A task without a `bid` is dropped, which renumbers the rest.
    pub fn next(&mut self, mut bid: impl FnMut(&T) -> Option<Bid>) -> Option<usize> {
        self.entries.retain_mut(|entry| bid(&entry.task).map(|bid| entry.bid = bid).is_some());
        let shares = self.shares();
        let waits = self.entries.iter().zip(&shares);
        let waits = waits.map(|(entry, share)| (entry.bid.setup as f64 - entry.credit) / share);
        let (next, wait) = waits.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))?;
        for (entry, share) in self.entries.iter_mut().zip(shares) {
            entry.credit += share * wait.max(0.0);
        }
        Some(next)
    }

    fn shares(&self) -> Vec<f64> {
        // Without any reward, all count as about to earn their first.
        let least_rate = 1.0 / (1 + self.work) as f64;
        let merit = |entry: &Entry<T>| {
            let rate = least_rate + entry.recent_reward? / entry.recent_work.max(1.0);
            Some(rate * rate)
        };
        let (mut pooled, mut merited) = (0.0, 0.0);
        for entry in &self.entries {
            if let Some(merit) = merit(entry) {
                pooled += entry.priority();
                merited += entry.priority() * merit;
            }
        }
        let factor = |merit| KEPT_SHARE + (1.0 - KEPT_SHARE) * merit * pooled / merited;
        self.entries
            .iter()
            .map(|entry| entry.priority() * merit(entry).map_or(1.0, factor))
            .collect()
    }

    /// Charges task `index` for `work`, which has earned `reward`.
    pub fn record(&mut self, index: usize, work: Work, reward: Option<f64>) {
        // The past fades as the run grows: what is half as old as the run counts a sixteenth.
        let older = self.work as f64 / (self.work + work).max(1) as f64;
        let kept = (older * older) * (older * older);
        self.work += work;
        for entry in &mut self.entries {
            entry.recent_work *= kept;
            entry.recent_reward = entry.recent_reward.map(|reward| reward * kept);
        }
        let entry = &mut self.entries[index];
        entry.credit -= work as f64;
        entry.recent_work += work as f64;
        if let Some(reward) = reward {
            *entry.recent_reward.get_or_insert(0.0) += reward;
        }
    }

    /// Among tasks that are due together, the one that was added first goes first.
    pub fn add(&mut self, task: T) {
        let bid = Bid::default();
        self.entries.push(Entry { task, credit: 0.0, recent_work: 0.0, recent_reward: None, bid });
    }

    pub fn task(&mut self, index: usize) -> &mut T {
        &mut self.entries[index].task
    }

    pub fn has_credit(&self, index: usize) -> bool {
        self.entries[index].credit > 0.0
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(&T) -> bool) {
        self.entries.retain(|entry| is_kept(&entry.task));
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }
}

impl<T> FromIterator<T> for Scheduler<T> {
    fn from_iter<I: IntoIterator<Item = T>>(tasks: I) -> Self {
        let mut scheduler = Self::default();
        tasks.into_iter().for_each(|task| scheduler.add(task));
        scheduler
    }
}

impl<T> Entry<T> {
    fn priority(&self) -> f64 {
        self.bid.priority.max(LEAST_PRIORITY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A made-up subsolver: its bid, the work of each of its slices, and their reward.
    type Dummy = (Bid, Work, Option<f64>);

    fn shares(scheduler: &mut Scheduler<usize>, dummies: &[Dummy], work: Work) -> Vec<f64> {
        let (mut shares, end) = (vec![0.0; dummies.len()], scheduler.work + work);
        while scheduler.work < end {
            let next = scheduler.next(|&dummy| Some(dummies[dummy].0)).unwrap();
            let (_, slice, reward) = dummies[next];
            shares[next] += slice as f64 / work as f64;
            scheduler.record(next, slice, reward);
        }
        shares
    }

    fn assert_near(shares: &[f64], expected: &[f64]) {
        assert!(shares.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.02), "{shares:?}");
    }

    #[test]
    fn work_follows_priorities_however_long_the_slices_are() {
        let dummies =
            [(Bid::at(1.0), 900, None), (Bid::at(3.0), 7, None), (Bid::at(6.0), 50, None)];
        assert_near(&shares(&mut (0..3).collect(), &dummies, 1_000_000), &[0.1, 0.3, 0.6]);
    }

    #[test]
    fn the_task_that_pays_gets_the_work_until_another_does() {
        let [paying, barren, unrated] =
            [Some(1.0), Some(0.0), None].map(|pay| (Bid::at(1.0), 100, pay));
        let mut scheduler = (0..3).collect();
        assert_near(
            &shares(&mut scheduler, &[paying, barren, unrated], 100_000),
            &[0.58, 0.08, 0.33],
        );
        assert_near(
            &shares(&mut scheduler, &[barren, paying, unrated], 9_000_000),
            &[0.08, 0.58, 0.33],
        );
    }

    #[test]
    fn an_idle_task_gets_next_to_nothing_but_does_not_starve() {
        let dummies = [(Bid::at(1.0), 2_000_000, Some(1.0)), (Bid::IDLE, 2_000_000, None)];
        let idle = shares(&mut (0..2).collect(), &dummies, 100_000_000_000)[1];
        assert!(0.0 < idle && idle < 0.001, "{idle}");
        assert_near(&shares(&mut (0..1).collect(), &dummies[1..], 10_000_000), &[1.0]);
    }

    #[test]
    fn a_long_setup_is_saved_up_for() {
        let dummies = [(Bid::at(1.0), 10, None), (Bid::at(0.1).after(1000), 1000, None)];
        let mut scheduler = (0..2).collect();
        assert_eq!(shares(&mut scheduler, &dummies, 9900)[1], 0.0);
        assert!(shares(&mut scheduler, &dummies, 200)[1] > 0.0);
    }

    #[test]
    fn a_task_without_a_bid_is_dropped() {
        let mut scheduler: Scheduler<usize> = (0..3).collect();
        let next = scheduler.next(|&dummy| (dummy == 2).then_some(Bid::IDLE)).unwrap();
        assert_eq!((*scheduler.task(next), scheduler.len()), (2, 1));
        assert_eq!(scheduler.next(|_| None), None);
    }
}
