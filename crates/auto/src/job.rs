//! One local search on the kernel or on a window of it, carried on from step to step.

use hypercover_engine::island::{Individual, Step};
use hypercover_graph::{Cost, Cover, Effort, Graph, Rng, Work};
use hypercover_search::dense::{Penalties, Tabu};
use hypercover_search::{Annealing, Beliefs, Spent, Swaps, Weighting, Window, melt};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::kind::Kind;

/// How often a cooling search lowers its heat.
const HEAT_STEPS: Work = 64;

#[derive(Serialize, Deserialize)]
pub(crate) enum Search {
    Tabu(Tabu),
    Penalties(Penalties),
    Annealing { annealing: Annealing, heat: f64 },
    Swaps { swaps: Swaps, heat: f64, cools: bool, record: Cover },
    Weighting(Weighting),
    Beliefs(Beliefs),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    /// The individual that it started from.
    pub base: Individual,
    window: Option<Window>,
    search: Search,
    budget: Work,
    pub spent: Work,
    /// The cover that it started from, on the searched graph.
    start: Cover,
}

impl Job {
    /// `begin` gives the search and its budget, for the searched graph and its part of `base`.
    pub fn new(
        context: &Context,
        base: Individual,
        window: Option<Window>,
        step: &mut Step,
        begin: impl FnOnce(&Graph, &Cover) -> (Search, Work),
    ) -> Self {
        let graph = window.as_ref().map_or(context.graph(), Window::graph);
        let start =
            window.as_ref().map_or_else(|| base.cover.clone(), |window| window.view(&base.cover));
        let (search, budget) = begin(graph, &start);
        let is_dense = matches!(search, Search::Tabu(_) | Search::Penalties(_));
        step.work += 2000
            + (20 * graph.vertex_count() + if is_dense { 0 } else { 10 * graph.edge_count() })
                as Work;
        let budget = if graph.edge_count() == 0 { 0 } else { budget };
        Self { base, window, search, budget, spent: 0, start }
    }

    pub fn operator(&self) -> &'static str {
        match self.search {
            Search::Tabu(_) => "tabu",
            Search::Penalties(_) => "penalties",
            Search::Annealing { .. } => "annealing",
            Search::Swaps { .. } => "swaps",
            Search::Weighting(_) => "weighting",
            Search::Beliefs(_) => "beliefs",
        }
    }

    /// Works for up to `budget`, and tells whether the job is done. Reaching `goal` ends it.
    pub fn advance(
        &mut self,
        context: &Context,
        goal: Cost,
        budget: Work,
        rng: &mut Rng,
        step: &mut Step,
    ) -> bool {
        if self.spent >= self.budget {
            return true;
        }
        let graph = self.window.as_ref().map_or(context.graph(), Window::graph);
        let goal = self.start.count().saturating_sub((self.base.cost - goal).size());
        let left_out = graph.vertex_count() - goal;
        let slice = budget.min(self.budget - self.spent).min(self.budget / HEAT_STEPS + 1);
        // The last tenth is cold, to settle.
        let warmth = (1.0 - self.spent as f64 / (0.9 * self.budget as f64)).max(0.0);
        let (spent, is_done) = match (&mut self.search, &context.kind) {
            (Search::Tabu(tabu), Kind::Dense(matrix)) => {
                (tabu.run(matrix, left_out, slice, rng), tabu.best().count() <= goal)
            }
            (Search::Penalties(penalties), Kind::Dense(matrix)) => {
                (penalties.run(matrix, left_out, slice, rng), penalties.best().count() <= goal)
            }
            (Search::Annealing { annealing, heat }, _) => {
                (annealing.sweep(graph, *heat * warmth * warmth, slice, rng), false)
            }
            (Search::Swaps { swaps, heat, cools, record }, _) => {
                let to_beat = graph.vertex_count() - record.count();
                let spent = swaps.run(
                    graph,
                    if *cools { *heat * warmth } else { *heat },
                    to_beat,
                    slice,
                    rng,
                );
                if swaps.left_out() > to_beat {
                    *record = swaps.cover();
                }
                (spent, swaps.left_out() >= left_out)
            }
            (Search::Weighting(weighting), _) => {
                (weighting.run(graph, goal, slice, rng), weighting.best().count() <= goal.max(1))
            }
            (Search::Beliefs(beliefs), _) => (beliefs.sweep(graph, slice), beliefs.is_done()),
            (Search::Tabu(_) | Search::Penalties(_), Kind::Sparse { .. }) => {
                (Spent::default(), true)
            }
        };
        let work = spent.work + 50 + graph.vertex_count() as Work / 50;
        self.spent += work;
        step.work += work;
        step.evaluations += spent.moves;
        is_done || self.spent >= self.budget
    }

    /// What the search came to. Sparse searches wander, so their end is melted with their start.
    pub fn finish(self, context: &Context, step: &mut Step) -> Individual {
        let graph = self.window.as_ref().map_or(context.graph(), Window::graph);
        let mut effort = Effort::new(self.budget.max(10_000_000));
        let mut melted = |end: &Cover, start: &Cover| melt(graph, end, start, &mut effort);
        let result = match &self.search {
            Search::Tabu(tabu) => tabu.best().clone(),
            Search::Penalties(penalties) => penalties.best().clone(),
            Search::Beliefs(beliefs) => beliefs.cover(graph),
            Search::Annealing { annealing, .. } => melted(&annealing.cover(), &self.start),
            Search::Weighting(weighting) => melted(weighting.best(), &self.start),
            Search::Swaps { swaps, record, .. } => {
                let best = melted(&swaps.cover(), record);
                melted(&best, &self.start)
            }
        };
        step.work += effort.spent();
        let Some(window) = self.window else { return context.individual(result) };
        let mut cover = self.base.cover;
        window.apply(&result, &mut cover);
        context.individual(cover)
    }
}
