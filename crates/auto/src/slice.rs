//! One stretch of an island's work on one part.

use hypercover_engine::Champion;
use hypercover_engine::island::{Individual, Step};
use hypercover_engine::lemmas::{Lemma, Lemmas};
use hypercover_exact::Workspace;
use hypercover_graph::memory::Budget;
use hypercover_graph::{Cost, Cover, Effort, Rng, Vertex, Weight, Work};
use hypercover_search::Spent;
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::model::{Part, PartId};

/// What an island is there for.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Phase {
    Evolving,
    /// The final hill climb.
    Climbing,
}

/// An island's place among the others.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Post {
    pub index: usize,
    pub count: usize,
    pub phase: Phase,
}

/// Where the search of a part stands.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub bound: Cost,
    /// Only a cheaper cover would improve the input's. Refuting those closes the part.
    pub ceiling: Cost,
    /// Only a cheaper cover could be part of one that meets the target.
    pub cutoff: Cost,
    /// A cover this cheap closes the part or ends the run.
    pub goal: Cost,
}

impl Gap {
    /// The covers that a proof must refute are those below this cost.
    pub fn to_refute(self) -> Cost {
        if self.bound < self.cutoff { self.ceiling.min(self.cutoff) } else { self.ceiling }
    }
}

/// What a proof on a part is weighed against.
#[derive(Clone, Copy)]
pub(crate) struct Outlook {
    /// The work that this island can still give the part.
    pub horizon: Work,
    /// The work left to prove its block by the other route: the kernel, or the original graph.
    pub rival: Option<f64>,
}

/// How soon what a slice has done should leave the island.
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
pub(crate) struct Slice<'a> {
    pub context: &'a Context,
    pub post: Post,
    pub id: PartId,
    pub part: &'a Part,
    pub champion: &'a mut Champion,
    pub gap: Gap,
    pub lemmas: &'a mut Lemmas,
    pub workspace: &'a mut Workspace,
    pub rng: &'a mut Rng,
    pub outlook: Outlook,
    pub budget: Work,
    pub memory: &'a Budget,
    /// What it has come to so far.
    pub step: Step,
    pub milestone: Milestone,
}

impl Slice<'_> {
    pub fn best(&self) -> &Individual {
        self.champion.get().expect("a part starts with a cover")
    }

    /// The work that is left, and never none.
    pub fn left(&self) -> Work {
        self.budget.saturating_sub(self.step.work).max(1)
    }

    /// Gives `task` the effort that is left, and counts what it takes.
    pub fn with_effort<R>(&mut self, task: impl FnOnce(&mut Self, &mut Effort) -> R) -> R {
        let mut effort = Effort::new(self.left());
        let result = task(self, &mut effort);
        self.step.work += effort.spent();
        result
    }

    /// Whether this island is the one for a task that needs only one. Tasks of different `turn`
    /// fall to different islands.
    pub fn is_owner(&self, turn: usize) -> bool {
        (self.id + turn) % self.post.count == self.post.index
    }

    /// The weight of an independent set of the part that a proof must find or refute.
    pub fn wanted(&self) -> Weight {
        self.part.left_out(self.gap.to_refute()) + 1
    }

    /// The individual that leaves out `set`.
    pub fn leaving_out(&self, set: impl IntoIterator<Item = Vertex>) -> Individual {
        self.part.individual(Cover::with_members(self.part.start.len(), set).complement())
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
        self.gap.ceiling = self.gap.ceiling.min(individual.cost);
    }

    /// The same, for what a subsolver has found.
    pub fn announce(&mut self, individual: &Individual, operator: &'static str) {
        let descent = individual.descent.after(operator);
        self.offer(&Individual { descent, ..individual.clone() }, operator);
        self.milestone = Milestone::Breakthrough;
    }

    /// Tells all islands that no cover within `path` costs less than `bound`. The empty path is the
    /// whole part.
    pub fn prove(&mut self, path: &[u64], bound: Cost) {
        if path.is_empty() {
            if bound <= self.gap.bound {
                return;
            }
            self.gap.bound = bound;
        }
        self.lemmas.add(&Lemma { scope: self.scope(path), bound });
    }

    /// Tells all islands that no cover of the part costs `cost` or less.
    pub fn refute(&mut self, cost: Cost) {
        self.prove(&[], cost + Cost::weighing(1));
    }

    /// The best that any island has proven within `path`.
    pub fn proven(&self, path: &[u64]) -> Cost {
        self.lemmas.bound(&self.scope(path)).max(self.gap.bound)
    }

    fn scope(&self, path: &[u64]) -> Vec<u64> {
        [&[self.id as u64], path].concat()
    }
}
