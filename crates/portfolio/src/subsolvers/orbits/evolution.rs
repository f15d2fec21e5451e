//! One evolution of subgroups, from an empty population on.
//!
//! A large subgroup is searched in a millisecond, and a small one holds better covers but hides them
//! well. So each *level* of order has its own share of the work, and its own places in the population.

use hypercover_graph::{Work, price};
use hypercover_symmetry::Symmetry;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::operators::{Breeder, Operator, ROUNDS_SO_FAR};
use super::population::{LEVELS, Member, Population};
use super::trial::Trial;
use crate::model::Part;
use crate::scheduler::{Bid, Scheduler};
use crate::solve::{Registry, Slice};

/// The first era lasts for this much work, and each later one ends after four times as much as the last.
/// A new era tries every subgroup again, for twice as long, and affords twice as many orbits.
pub(super) const ERA_WORK: Work = 2_000_000_000;
/// A level has its whole share if its quotients have between so many orbits, in the first era.
const FULL_ORBITS: [f64; 2] = [200.0, 2000.0];
/// A round that gains is followed by one so many times as long, if it comes near the best. Early in a
/// run the last may take this much work.
const ROUND_GROWTH: Work = 3;
const EARLY_ROUND_WORK: Work = 20_000_000;
/// Work that has led to no trial counts so many times, so that exhausted levels leave theirs to others.
const FUTILITY_FACTOR: Work = 4;

#[derive(Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(super) struct Evolution<R> {
    pub population: Population,
    pub work: Work,
    /// Each operator on each level.
    tasks: Scheduler<(Operator, u32)>,
    /// The task that had the latest turn, and what it is still busy with.
    task: usize,
    current: Option<Trial<R>>,
}

impl<R> Default for Evolution<R> {
    fn default() -> Self {
        let all = (0..LEVELS).rev().flat_map(|level| Operator::ALL.map(|it| (it, level)));
        let tasks = all.filter(|&(operator, level)| operator.share(level) > 0.0).collect();
        Self { population: Population::default(), work: 0, tasks, task: 0, current: None }
    }
}

impl<R: Registry> Evolution<R> {
    /// Begins a trial or goes on with one. Gives a member if that has got into the population.
    pub fn step(&mut self, symmetry: &Symmetry, slice: &mut Slice) -> Option<Member> {
        let (before, was_idle, mut admitted) = (slice.effort.spent(), self.current.is_none(), None);
        self.current = match self.current.take() {
            None => self.begin(symmetry, slice),
            Some(mut trial) => match trial.advance(symmetry, slice) {
                None => Some(trial),
                Some(member) if member.weight <= trial.weight => None,
                Some(member) => {
                    admitted = self.population.admit(member.clone()).then(|| member.clone());
                    self.prolong(trial, &member, slice)
                }
            },
        };
        slice.effort.spend(price::MISS * self.tasks.len());
        let work = slice.effort.spent() - before;
        let factor = if was_idle && self.current.is_none() { FUTILITY_FACTOR } else { 1 };
        self.tasks.record(self.task, factor * work, None);
        let era = self.era();
        self.work += work;
        if self.era() > era {
            self.population.forget();
        }
        admitted
    }

    fn era(&self) -> u32 {
        (1 + 3 * self.work / ERA_WORK).ilog(4)
    }

    fn orbits(&self, level: u32, part: &Part) -> usize {
        self.population.leader(level).map_or(part.start.len() >> level, |leader| leader.orbits)
    }

    fn begin(&mut self, symmetry: &Symmetry, slice: &mut Slice) -> Option<Trial<R>> {
        let sizes = Vec::from_iter((0..LEVELS).map(|level| self.orbits(level, slice.part)));
        let [least, most] = FULL_ORBITS.map(|orbits| orbits * f64::from(1 << self.era()));
        self.task = self.tasks.next(|&(operator, level)| {
            let orbits = sizes[level as usize].max(1) as f64;
            let share = operator.share(level) * (orbits / least).sqrt().min(most / orbits).min(1.0);
            // It saves up for its first round, so that the large subgroups have their turns first.
            Some(Bid::at(share).after(operator.orbit_work() * orbits as Work))
        })?;
        let &mut (operator, level) = self.tasks.task(self.task);
        let (era, work) = (self.era(), self.work);
        Breeder { population: &mut self.population, symmetry, slice, level, era, work }
            .apply(operator)
    }

    /// Gives a `trial` that has come to a better `member` a longer round, if it promises enough.
    fn prolong(&self, mut trial: Trial<R>, member: &Member, slice: &mut Slice) -> Option<Trial<R>> {
        trial.weight = member.weight;
        let (means, longer) = (trial.means, ROUND_GROWTH * member.work);
        let is_affordable = longer <= EARLY_ROUND_WORK + self.work / ROUNDS_SO_FAR * ROUND_GROWTH;
        (is_affordable && slice.rng.random_bool(self.population.promise(member.weight)))
            .then(|| trial.with_round(means, longer, slice))
    }
}
