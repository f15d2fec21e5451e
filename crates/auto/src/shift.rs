//! One stretch of an island's work on one part.

use hypercover_engine::Champion;
use hypercover_engine::island::{Individual, Step};
use hypercover_engine::lemmas::{Lemma, Lemmas};
use hypercover_graph::{Cost, Rng, Work};
use hypercover_search::Spent;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::model::{Part, PartId};

/// What an island is there for.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Manner {
    Evolving,
    /// The final hill climb.
    Climbing,
}

/// An island's place among the others.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Post {
    pub index: usize,
    pub count: usize,
    pub manner: Manner,
}

/// Where the search of a part stands.
#[derive(Clone, Copy)]
pub(crate) struct Stakes {
    pub bound: Cost,
    /// Only a cheaper cover would improve the input's. Refuting those closes the part.
    pub ceiling: Cost,
    /// A cover this cheap closes the part or ends the run.
    pub goal: Cost,
}

/// How soon what a shift has done should leave the island.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Milestone {
    #[default]
    None,
    /// A local search has ended.
    Generation,
    /// The other islands should not wait for the interval.
    Breakthrough,
}

/// What every technique is handed. All costs and covers in it are the part's own.
pub(crate) struct Shift<'a> {
    pub context: &'a Context,
    pub post: Post,
    pub id: PartId,
    pub part: &'a Part,
    pub champion: &'a mut Champion,
    pub stakes: Stakes,
    pub lemmas: &'a mut Lemmas,
    pub rng: &'a mut Rng,
    pub budget: Work,
    /// What it has come to so far.
    pub step: Step,
    pub milestone: Milestone,
}

impl Shift<'_> {
    pub fn best(&self) -> &Individual {
        self.champion.get().expect("a part starts with a cover")
    }

    /// The work that is left, and never none.
    pub fn left(&self) -> Work {
        self.budget.saturating_sub(self.step.work).max(1)
    }

    pub fn spend(&mut self, spent: Spent) {
        self.step.work += spent.work;
        self.step.evaluations += spent.moves;
    }

    /// The best child of `individual` and the champion.
    pub fn melt_with_best(&mut self, individual: &Individual) -> Individual {
        self.part.melt(self.champion.get().unwrap_or(individual), individual, &mut self.step)
    }

    /// Makes `individual` the champion if it is better.
    pub fn offer(&mut self, individual: &Individual, operator: &'static str) {
        self.champion.challenge(individual, operator, &mut self.step);
        self.stakes.ceiling = self.stakes.ceiling.min(individual.cost);
    }

    /// The same, for what a pursuit has found.
    pub fn announce(&mut self, individual: &Individual, operator: &'static str) {
        self.offer(individual, operator);
        self.milestone = Milestone::Breakthrough;
    }

    /// Tells all islands that no cover within `path` costs less than `bound`. The empty path is the
    /// whole part.
    pub fn prove(&mut self, path: &[u32], bound: Cost) {
        if path.is_empty() && bound <= self.stakes.bound {
            return;
        } else if path.is_empty() {
            self.stakes.bound = bound;
        }
        let lemma = Lemma { scope: self.scope(path), bound };
        if self.lemmas.add(&lemma) {
            self.step.lemmas.push(lemma);
        }
    }

    /// The best that any island has proven within `path`.
    pub fn proven(&self, path: &[u32]) -> Cost {
        self.lemmas.bound(&self.scope(path)).max(self.stakes.bound)
    }

    fn scope(&self, path: &[u32]) -> Vec<u32> {
        [&[self.id as u32], path].concat()
    }
}
