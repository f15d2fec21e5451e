//! One local search on a part or on a window of it, carried on from slice to slice.

use hypercover_engine::island::Individual;
use hypercover_graph::{Cost, Cover, Effort, Weight, Work};
use hypercover_search::{Spent, Window};
use serde::{Deserialize, Serialize};

use super::preset::{Brief, Preset};
use super::search::{Arena, Leg, Search};
use crate::model::{Form, Part};
use crate::slice::Slice;

/// How often a cooling search lowers its heat, and the share of the job after which it is cold.
const HEAT_STEPS: Work = 64;
const WARM_SHARE: f64 = 0.9;
/// The work of setting a search up: a base, and some for each vertex and each edge of a list.
const SETUP_WORK: usize = 2000;
const SETUP_VERTEX_WORK: usize = 20;
const SETUP_EDGE_WORK: usize = 10;
/// The work between two legs: a base, and one for so many vertices.
const LEG_WORK: Work = 50;
const VERTICES_PER_LEG_WORK: Work = 50;
/// Melting at the end may take as long as the search did, and at least this.
const LEAST_MELT_WORK: Work = 10_000_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// The individual that it started from.
    pub base: Individual,
    pub preset: Preset,
    window: Option<Window>,
    /// The cover that it started from, on the searched graph.
    start: Cover,
    /// What that costs, and the weight that it leaves out.
    start_cost: Cost,
    start_left_out: Weight,
    search: Search,
    /// How many times as long as its count the search takes.
    slowdown: Work,
    budget: Work,
    pub spent: Work,
}

impl Job {
    /// A search by `preset` from `base`.
    pub fn new(
        base: Individual,
        window: Option<Window>,
        preset: Preset,
        brief: Brief,
        slice: &mut Slice,
    ) -> Self {
        let arena = arena(slice.part, window.as_ref());
        let start =
            window.as_ref().map_or_else(|| base.cover.clone(), |window| window.view(&base.cover));
        let slowdown = if window.is_some() { 1 } else { slice.part.slowdown() };
        let is_fresh = preset.is_fresh() && window.is_none();
        let origin = if is_fresh { &slice.part.start } else { &start };
        let search = preset.begin(arena, origin, brief, slice.rng);
        slice.step.work += setup_work(arena, &start);
        let is_trivial = matches!(arena, Arena::Lists(graph) if graph.edge_count() == 0);
        let budget = match search {
            _ if is_trivial => 0,
            // It keeps to its own plan.
            Search::MultiSpin(_) => Work::MAX,
            _ => brief.work,
        };
        let start_cost = arena.weights().cost(&start);
        let start_left_out = arena.weights().total(start.len()) - start_cost.weight();
        Self {
            base,
            preset,
            window,
            start,
            start_cost,
            start_left_out,
            search,
            slowdown,
            budget,
            spent: 0,
        }
    }

    pub fn operator(&self) -> &'static str {
        self.search.operator()
    }

    pub fn is_done(&self) -> bool {
        self.spent >= self.budget
    }

    /// Whether it is an ensemble that has come to a cover as good as its start.
    pub fn has_recovered(&self) -> bool {
        let Search::MultiSpin(ensemble) = &self.search else { return false };
        ensemble.cover().is_some_and(|cover| cover.count() <= self.start.count())
    }

    /// Works to the end of the slice or of the job. Reaching the goal ends both.
    pub fn advance(&mut self, slice: &mut Slice) {
        let (arena, vertices) = (arena(slice.part, self.window.as_ref()), self.start.len());
        let missing = self.start_cost.min(self.base.cost - slice.gap.goal);
        let (goal, left_out) = (self.start_cost - missing, self.start_left_out + missing.weight());
        while !self.is_done() {
            let leg = Leg {
                budget: slice
                    .left()
                    .div_ceil(self.slowdown)
                    .min(self.budget - self.spent)
                    .min(self.budget / HEAT_STEPS + 1),
                temperature: (1.0 - self.spent as f64 / (WARM_SHARE * self.budget as f64)).max(0.0),
                goal: goal.size(),
                left_out,
            };
            let mut spent = self.search.run(arena, leg, slice.rng);
            spent.work += LEG_WORK + vertices as Work / VERTICES_PER_LEG_WORK;
            self.spent += spent.work;
            slice.spend(Spent { work: self.slowdown * spent.work, ..spent });
            if self.search.is_done(leg) {
                self.budget = self.spent;
            } else if slice.step.work >= slice.budget {
                return;
            }
        }
    }

    /// The cover of the part that the search came to.
    pub fn finish(self, slice: &mut Slice) -> Individual {
        let mut effort = Effort::new(self.budget.max(LEAST_MELT_WORK));
        let result =
            self.search.result(arena(slice.part, self.window.as_ref()), &self.start, &mut effort);
        slice.step.work += effort.spent();
        slice.step.bill(self.operator());
        let mut cover = result;
        if let Some(window) = &self.window {
            let inside = std::mem::replace(&mut cover, self.base.cover.clone());
            window.apply(&inside, &mut cover);
        }
        slice.part.individual(cover).child_of(&self.base, self.operator())
    }
}

fn arena<'a>(part: &'a Part, window: Option<&'a Window>) -> Arena<'a> {
    match (window, &part.form) {
        (Some(window), _) => Arena::Lists(window.graph()),
        (None, Form::Sparse(sparse)) => Arena::Lists(&sparse.graph),
        (None, Form::Dense(matrix)) => Arena::Matrix(matrix),
        (None, Form::Periphery(_)) => unreachable!("nothing evolves on a fringe"),
    }
}

fn setup_work(arena: Arena, start: &Cover) -> Work {
    let edges = if let Arena::Lists(graph) = arena { graph.edge_count() } else { 0 };
    (SETUP_WORK + SETUP_VERTEX_WORK * start.len() + SETUP_EDGE_WORK * edges) as Work
}
