//! A melting pot.
//!
//! It melts each arrival into its champion, part by part, and passes gains on, up and down. When
//! enough different covers of a part have gathered, it fixes what all agree on, reduces the rest
//! and searches that.

use std::collections::{BTreeMap, VecDeque};

use hypercover_engine::State;
use hypercover_engine::descent::MELTING;
use hypercover_engine::island::{Activity, Individual, Route, Status, Step, Turn};
use hypercover_graph::{BitSet, Cost, Cover, Effort, Rng, Work};
use hypercover_reduce::{Kernel, Rule};
use hypercover_search::weighted::WeightedIls;
use hypercover_search::{Spent, Swaps, Window};
use serde::{Deserialize, Serialize};

use crate::context::Context;
use crate::incumbents::Incumbents;
use crate::model::{Form, PartId};

const DISPUTE: &str = "dispute search";
/// The covers of a part that make a dispute.
const PARENTS: usize = 5;
/// The most that reducing, and then searching, the disputed vertices may take.
const DISPUTE_WORK: Work = 30_000_000;
/// The work of opening a window, for each of its vertices.
const WINDOW_WORK: usize = 100;
/// The search cools through these heats.
const HEATS: [f64; 4] = [0.02, 0.01, 0.003, 0.0];
const KICK_HEATS: [f64; 4] = [0.8, 0.4, 0.15, 0.0];

/// What a dispute may take.
struct Terms {
    most_vertices: usize,
    reduction_work: Work,
    vertex_work: Work,
}

/// Dense covers have little in common and hardly reduce, so their disputes get little.
const DENSE: Terms =
    Terms { most_vertices: 1500, reduction_work: DISPUTE_WORK / 100, vertex_work: 1000 };
const SPARSE: Terms =
    Terms { most_vertices: usize::MAX, reduction_work: DISPUTE_WORK, vertex_work: 10_000 };

#[derive(Serialize, Deserialize)]
pub(crate) struct Pot {
    rng: Rng,
    incumbents: Incumbents,
    parents: BTreeMap<PartId, Vec<Individual>>,
    /// The parts with enough parents. One has its turn in each step.
    disputes: VecDeque<PartId>,
}

impl Pot {
    pub fn new(context: &Context, rng: Rng) -> Self {
        Self {
            rng,
            incumbents: Incumbents::new(&context.whole),
            parents: BTreeMap::new(),
            disputes: VecDeque::new(),
        }
    }

    /// Melts `immigrant` with the champion of each part, and tells whether any of it was kept.
    fn welcome(
        &mut self,
        context: &Context,
        route: Route,
        immigrant: &Individual,
        step: &mut Step,
    ) -> bool {
        let (whole, mut is_kept) = (&context.whole, false);
        for part in 0..whole.parts.len() {
            let Some(rival) = self.incumbents.rival(whole, part, immigrant) else { continue };
            let child = whole.parts[part].melt(self.incumbents.best(part), &rival, step);
            is_kept |= self.incumbents.offer(whole, part, &child, MELTING);
            self.incumbents.champions[part].drift_to(&child);
            if route != Route::Down && rival.cover != child.cover && !whole.places[part].is_original
            {
                is_kept |= self.keep_as_parent(part, rival);
            }
        }
        is_kept
    }

    fn keep_as_parent(&mut self, part: PartId, rival: Individual) -> bool {
        let parents = self.parents.entry(part).or_default();
        if parents.len() == PARENTS || parents.contains(&rival) {
            return false;
        }
        parents.push(rival);
        self.disputes.extend((parents.len() == PARENTS).then_some(part));
        true
    }

    /// Searches the vertices of `part` on which the champion and the parents do not all agree.
    fn settle_dispute(
        &mut self,
        context: &Context,
        part: PartId,
        step: &mut Step,
    ) -> Option<Individual> {
        let (parents, champion) = (self.parents.remove(&part)?, self.incumbents.best(part));
        let mut disputed = BitSet::new(champion.cover.len());
        for parent in parents {
            disputed = disputed
                .combine(&parent.cover.combine(&champion.cover, |a, b| a ^ b), |a, b| a | b);
        }
        let fits =
            |terms: &Terms| disputed.count() <= terms.most_vertices.min(context.settings.window);
        let (window, terms) = match &context.whole.parts[part].form {
            _ if !context.settings.local_search => return None,
            Form::Dense(matrix) if fits(&DENSE) => {
                (Window::on(&**matrix, &champion.cover, &disputed), DENSE)
            }
            Form::Sparse(sparse) if fits(&SPARSE) => {
                (Window::on(&*sparse.graph, &champion.cover, &disputed), SPARSE)
            }
            _ => return None,
        };
        let mut cover = champion.cover.clone();
        window.apply(&search(&window, &champion.cover, &terms, &mut self.rng, step), &mut cover);
        step.bill(DISPUTE);
        let part = &context.whole.parts[part];
        Some(part.melt(champion, &part.individual(cover).child_of(champion, DISPUTE), step))
    }
}

/// A cover of `window`, found from its view of `cover`.
fn search(window: &Window, cover: &Cover, terms: &Terms, rng: &mut Rng, step: &mut Step) -> Cover {
    let mut effort = Effort::new(terms.reduction_work);
    let Kernel { graph, lifting } = Kernel::new(window.graph(), &Rule::ALL, &mut effort);
    step.work += effort.spent() + (WINDOW_WORK * window.graph().vertex_count()) as Work;
    let start = lifting.project(&window.view(cover));
    let budget = DISPUTE_WORK.min(terms.vertex_work * graph.vertex_count() as Work);
    let leg = budget / HEATS.len() as Work;
    let mut spent = Spent::default();
    let found = if graph.weights().is_unit() {
        let mut swaps = Swaps::new(&graph, &start);
        HEATS.into_iter().for_each(|heat| spent += swaps.run(&graph, heat, usize::MAX, leg, rng));
        swaps.cover()
    } else {
        let mut kicks = WeightedIls::new(&graph, &start);
        KICK_HEATS.into_iter().for_each(|heat| spent += kicks.run(&graph, heat, leg, rng));
        kicks.cover()
    };
    step.work += spent.work;
    step.evaluations += spent.moves;
    lifting.lift(&found)
}

impl State<Context> for Pot {
    fn step(&mut self, context: &Context, turn: Turn) -> Step {
        let (whole, mut step) =
            (&context.whole, Step { activity: Activity::Idle, ..Step::default() });
        turn.lemmas.iter().for_each(|lemma| self.incumbents.learn(whole, lemma));
        let (before, mut from_above) = (self.incumbents.cost(), Cost::MAX);
        for (route, immigrant) in turn.immigrants {
            let is_kept = self.welcome(context, route, &immigrant, &mut step);
            step.accepted.push(is_kept);
            if route == Route::Down {
                from_above = from_above.min(immigrant.cost);
            }
        }
        if let Some(part) = self.disputes.pop_front()
            && let Some(child) = self.settle_dispute(context, part, &mut step)
        {
            self.incumbents.offer(whole, part, &child, DISPUTE);
        }
        if self.incumbents.cost() < before {
            let champion = self.incumbents.champion(whole);
            step.emigrants.push((Route::Down, champion.clone()));
            step.emigrants.extend((champion.cost < from_above).then_some((Route::Up, champion)));
        }
        self.incumbents.report(whole, &mut step);
        step
    }

    fn status(&self, _: &Context) -> Status {
        let best = Some(self.incumbents.cost());
        let Some((&part, parents)) = self.parents.first_key_value() else {
            return Status { best, members: 1, task: MELTING, ..Status::default() };
        };
        Status { best, ..Status::of(parents.iter().chain([self.incumbents.best(part)]), MELTING) }
    }

    fn elites(&self, context: &Context) -> Vec<Individual> {
        vec![self.incumbents.champion(&context.whole)]
    }
}
