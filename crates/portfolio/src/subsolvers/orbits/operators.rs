//! The ways to a subgroup that is worth a search.

use hypercover_graph::{Rng, Work, mix};
use hypercover_symmetry::{Census, Subgroup, Symmetry};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::phase::Means;
use super::population::{LEVELS, Population, level};
use super::trial::{MOST_MATRIX_ORBITS, Trial};
use crate::solve::{Registry, Slice};

/// The work of a first round for each orbit in the first era, and the least that the whole solver gets.
const ORBIT_WORK: Work = 500;
const SOLVER_ORBIT_WORK: Work = 20_000;
/// A larger problem helps only if it has an exceptional solution, and those have large subgroups.
const LEAST_ENLARGED_LEVEL: u32 = 5;
/// No round takes more than the work so far, divided by this.
pub(super) const ROUNDS_SO_FAR: Work = 24;
/// A member is taken to be solved once a round has had this much work for each pair of orbits.
const MOST_PAIR_WORK: Work = 100;
/// Fingerprints of subgroups can agree by chance. So one that is known has its quotient made all the
/// same, with a chance that makes this cost so much work, and at most this chance.
const REVISIT_WORK: f64 = 2000.0;
const MOST_REVISITS: f64 = 0.05;
/// The random subgroups of a member among which one of the right level is sought.
const DESCENT_TRIES: usize = 8;
/// The chance of a descent that is like an earlier one.
const REPEATED_DESCENTS: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Operator {
    /// A random chain of extensions.
    Draw,
    /// The same in a larger problem.
    Enlarge,
    /// A member or a subgroup of it, extended in another way.
    Mutate,
    /// A subgroup of a member, extended within the classes of elements that it and a mate have. Two
    /// members seldom share an element, so classes are all that they can exchange.
    Cross,
    /// A subgroup of a member, from that one's cover.
    Descend,
    /// A member once more, for longer.
    Retry,
    /// The same by the whole solver.
    Solve,
}

impl Operator {
    pub const ALL: [Self; 7] = [
        Self::Draw,
        Self::Enlarge,
        Self::Mutate,
        Self::Cross,
        Self::Descend,
        Self::Retry,
        Self::Solve,
    ];

    /// Its share of the work on a `level`.
    pub fn share(self, level: u32) -> f64 {
        match self {
            Self::Descend => 0.8,
            _ if level == 0 => 0.0,
            Self::Draw => 2.0,
            Self::Enlarge if level >= LEAST_ENLARGED_LEVEL => 0.7,
            Self::Enlarge => 0.0,
            Self::Mutate => 1.3,
            Self::Cross => 1.5,
            Self::Retry => 0.8,
            Self::Solve => 0.2,
        }
    }

    /// The least work of its rounds, for each orbit.
    pub fn orbit_work(self) -> Work {
        if self == Self::Solve { SOLVER_ORBIT_WORK } else { ORBIT_WORK }
    }
}

/// One of a few random subgroups of `parent` that `fits`.
fn subgroup_of(
    parent: &Subgroup,
    fits: impl Fn(&Subgroup) -> bool,
    symmetry: &Symmetry,
    slice: &mut Slice,
) -> Option<Subgroup> {
    (0..DESCENT_TRIES).map(|_| symmetry.reduced(parent, slice.rng, &mut slice.effort)).find(fits)
}

/// What the operators work with.
pub(super) struct Breeder<'a, 's> {
    pub population: &'a mut Population,
    pub symmetry: &'a Symmetry,
    pub slice: &'a mut Slice<'s>,
    /// The level that is wanted, how often the budgets have doubled, and the work so far.
    pub level: u32,
    pub era: u32,
    pub work: Work,
}

impl Breeder<'_, '_> {
    pub fn apply<R: Registry>(&mut self, operator: Operator) -> Option<Trial<R>> {
        let start = match operator {
            Operator::Draw => Subgroup::default(),
            Operator::Enlarge => self.symmetry.enlarged(self.slice.rng)?,
            Operator::Mutate => {
                let parent = &self.population.choose(1..LEVELS, self.slice.rng)?.subgroup;
                let fits = |it: &Subgroup| level(it) <= Some(self.level);
                match self.slice.rng.random() && fits(parent) {
                    true => parent.clone(),
                    false => subgroup_of(parent, fits, self.symmetry, self.slice)?,
                }
            }
            Operator::Cross => return self.cross(),
            Operator::Descend => return self.descend(),
            Operator::Retry | Operator::Solve => return self.retry(operator),
        };
        self.climb(start, None)
    }

    fn cross<R: Registry>(&mut self) -> Option<Trial<R>> {
        let mate = self.population.choose(1..LEVELS, self.slice.rng)?.subgroup.census.clone()?;
        let parent = &self.population.choose(1..LEVELS, self.slice.rng)?.subgroup;
        let classes = [&mate.classes[..], &parent.census.as_ref()?.classes].concat();
        let fits = |it: &Subgroup| level(it) < Some(self.level);
        let start = subgroup_of(parent, fits, self.symmetry, self.slice).unwrap_or_default();
        self.climb(start, Some(&classes))
    }

    /// Extends `subgroup` up to the level, and on until it is a new one. It keeps to the `classes`, or
    /// else to those that give hope.
    fn climb<R: Registry>(
        &mut self,
        mut subgroup: Subgroup,
        classes: Option<&[u64]>,
    ) -> Option<Trial<R>> {
        let revisits = MOST_REVISITS.min(REVISIT_WORK / self.slice.part.form.size() as f64);
        let (rng, effort) = (&mut *self.slice.rng, &mut self.slice.effort);
        loop {
            let is_wanted = |it: &Census, rng: &mut Rng| match classes {
                Some(classes) => it.classes.iter().all(|class| classes.contains(class)),
                None => rng.random_bool(self.population.hope(it)),
            };
            subgroup = self.symmetry.extended(&subgroup, is_wanted, rng, effort)?;
            let Some(census) = &subgroup.census else { break };
            if level(&subgroup) >= Some(self.level)
                && subgroup.mixes_added_points()
                && (self.population.note(census.fingerprint) || rng.random_bool(revisits))
            {
                break;
            }
        }
        let trial = Trial::new(subgroup, None, self.symmetry, self.slice);
        self.population.note(trial.fingerprint).then(|| self.first_round(trial, Means::Tabu))
    }

    fn descend<R: Registry>(&mut self) -> Option<Trial<R>> {
        let parent = self.population.choose(self.level + 1..LEVELS, self.slice.rng)?;
        let fits = |it: &Subgroup| level(it).is_none_or(|level| level == self.level);
        let subgroup = match self.level {
            0 => Subgroup::default(),
            _ => subgroup_of(&parent.subgroup, fits, self.symmetry, self.slice)?,
        };
        let (start, weight, rng) = (parent.cover.clone(), parent.weight, &mut *self.slice.rng);
        let fingerprint =
            subgroup.census.as_ref().map_or_else(|| rng.random(), |it| it.fingerprint);
        if !self.population.note(mix(fingerprint, weight)) && !rng.random_bool(REPEATED_DESCENTS) {
            return None;
        }
        let trial = Trial::new(subgroup, Some(&start), self.symmetry, self.slice);
        let means = self.quick_means(&trial);
        Some(self.first_round(trial, means))
    }

    fn retry<R: Registry>(&mut self, operator: Operator) -> Option<Trial<R>> {
        let member = self.population.choose(self.level..self.level + 1, self.slice.rng)?;
        if member.work > MOST_PAIR_WORK * member.orbits.pow(2) as Work {
            return None;
        }
        member.work = (self.work / ROUNDS_SO_FAR).clamp(member.work, 2 * member.work);
        let (start, work) = (Some(&member.cover).filter(|_| self.slice.rng.random()), member.work);
        let trial = Trial::new(member.subgroup.clone(), start, self.symmetry, self.slice);
        let means =
            if operator == Operator::Solve { Means::Solver } else { self.quick_means(&trial) };
        let work = work.max(operator.orbit_work() * trial.size() as Work);
        Some(trial.with_round(means, work, self.slice))
    }

    /// The more orbits there are, the likelier annealing is to do better than tabu search.
    fn quick_means<R: Registry>(&mut self, trial: &Trial<R>) -> Means {
        let is_large = self.slice.rng.random_range(0..MOST_MATRIX_ORBITS) < trial.size();
        if is_large { Means::Annealing } else { Means::Tabu }
    }

    fn first_round<R: Registry>(&self, trial: Trial<R>, means: Means) -> Trial<R> {
        let work = (ORBIT_WORK * trial.size() as Work) << self.era;
        trial.with_round(means, work, self.slice)
    }
}
