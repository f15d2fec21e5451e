//! A melting pot of `auto`.
//!
//! It melts each arrival into its champion and passes gains on, up and down. When enough different
//! covers have gathered, it fixes what all agree on, reduces the rest and searches that.

use hypercover_engine::island::{Activity, Individual, Route, Status, Step, Turn};
use hypercover_engine::{Champion, State};
use hypercover_exact::small::solve_component;
use hypercover_graph::{Cost, Cover, Effort, Rng, Work};
use hypercover_reduce::{Kernel, Rule};
use hypercover_search::{Swaps, Window};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::kind::Kind;

/// The arrivals that make a pot full.
const PARENTS: usize = 5;
/// The most that reducing, and then searching, the disputed part may take.
const DISPUTE_WORK: Work = 30_000_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Pot {
    rng: Rng,
    champion: Champion,
    parents: Vec<Individual>,
}

impl Pot {
    pub fn new(rng: Rng) -> Self {
        Self { rng, champion: Champion::default(), parents: Vec::new() }
    }

    /// Searches the vertices on which the champion and the parents do not all agree.
    fn settle_dispute(&mut self, context: &Context, step: &mut Step) -> Option<Individual> {
        let (graph, champion) = (context.graph(), self.champion.get()?);
        let widen = |disputed: Cover, parent: Individual| {
            disputed.combine(&parent.cover.combine(&champion.cover, |a, b| a ^ b), |a, b| a | b)
        };
        let disputed = self.parents.drain(..).fold(Cover::new(graph.vertex_count()), widen);
        if disputed.count() > context.settings.window || !context.settings.local_search {
            return None;
        }
        let window = Window::on(graph, &champion.cover, &disputed);
        let is_dense = matches!(context.kind, Kind::Dense(_));
        let mut effort = Effort::new(if is_dense { DISPUTE_WORK / 100 } else { DISPUTE_WORK });
        let kernel = Kernel::solving(window.graph(), &Rule::ALL, solve_component, &mut effort);
        let mut rest = Swaps::new(kernel.graph(), &kernel.project(&window.view(&champion.cover)));
        let budget = DISPUTE_WORK
            .min(if is_dense { 1000 } else { 50_000 } * kernel.graph().vertex_count() as Work);
        step.work += effort.spent() + (100 * window.graph().vertex_count()) as Work;
        for heat in [0.02, 0.01, 0.003, 0.0] {
            let spent = rest.run(kernel.graph(), heat, usize::MAX, budget / 4, &mut self.rng);
            step.work += spent.work;
            step.evaluations += spent.moves;
        }
        let mut cover = champion.cover.clone();
        window.apply(&kernel.lift(&rest.cover()), &mut cover);
        Some(context.melt(champion, &context.individual(cover), step))
    }
}

impl State<Context> for Pot {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let mut step = Step { activity: Activity::Idle, ..Step::default() };
        let (before, mut from_above) = (self.champion.cost(), Cost::MAX);
        for (route, immigrant) in turn.immigrants {
            let child = self.champion.get().map_or_else(
                || immigrant.clone(),
                |champion| context.melt(champion, &immigrant, &mut step),
            );
            let is_gain = child.cost < self.champion.cost();
            self.champion.challenge(&child, "melting", &mut step);
            self.champion.drift_to(&child);
            let is_parent = route != Route::Down
                && self.parents.len() < PARENTS
                && immigrant.cover != child.cover
                && !self.parents.contains(&immigrant);
            step.accepted.push(is_gain || is_parent);
            if route == Route::Down {
                from_above = from_above.min(immigrant.cost);
            } else if is_parent {
                self.parents.push(immigrant);
            }
        }
        if self.parents.len() == PARENTS
            && let Some(child) = self.settle_dispute(context, &mut step)
        {
            self.champion.challenge(&child, "dispute search", &mut step);
        }
        if let Some(champion) = self.champion.get().filter(|champion| champion.cost < before) {
            step.emigrants.push((Route::Down, champion.clone()));
            step.emigrants
                .extend((champion.cost < from_above).then(|| (Route::Up, champion.clone())));
        }
        step
    }

    fn status(&self) -> Status {
        Status::of(self.champion.get().into_iter().chain(&self.parents), "melting")
    }

    fn elites(&self) -> Vec<Individual> {
        self.champion.elites()
    }
}
