//! Searches each dense core of a sparse part as a dense part of its own, with its surroundings
//! fixed by the incumbent. Changed surroundings start that search anew.

use hypercover_engine::island::Individual;
use hypercover_graph::{BitMatrix, BitSet, Cost, Effort, Vertex, Work};
use hypercover_reduce::Subproblem;
use serde::{Deserialize, Serialize};

use crate::incumbents::Gap;
use crate::model::{Part, Role};
use crate::population::Population;
use crate::scheduler::{Bid, Scheduler};
use crate::slice::{News, Slice};
use crate::subsolver::{LOW_PRIORITY, Subsolver};
use crate::task::Task;

/// The work of a look at the surroundings, for each edge of the core.
const LOOK_WORK: Work = 4;
/// The work between two looks: this many times a look's, and this share of all so far.
const LOOKS_APART: Work = 20;
const PATIENCE: f64 = 0.25;
/// What bounding a core may take for each vertex, and as much again trying to solve it.
const VERTEX_WORK: usize = 8000;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct DenseCores {
    cores: Scheduler<Core>,
    /// The sum of theirs.
    priority: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Core {
    index: usize,
    edges: Work,
    work: Work,
    next_look: Work,
    search: Option<Search>,
}

/// The search of the vertices that the surroundings leave free.
#[derive(Serialize, Deserialize)]
struct Search {
    free: Vec<Vertex>,
    incumbent: Individual,
    bound: Cost,
    population: Population,
    tasks: Scheduler<Task>,
    #[serde(skip)]
    extracted: Option<(Subproblem, Part)>,
}

impl Subsolver for DenseCores {
    fn suits(slice: &Slice) -> bool {
        slice.is_searching() && !slice.part.cores.is_empty()
    }

    fn bid(&self, _: &Slice) -> Option<Bid> {
        Some(Bid::at(self.priority.unwrap_or(1.0)))
    }

    fn run(&mut self, slice: &mut Slice) {
        let part = slice.part;
        if self.priority.is_none() {
            let first = part.cores.len() * slice.island.index / slice.island.count;
            let core = |at: usize| Core::new((first + at) % part.cores.len(), part);
            self.cores = (0..part.cores.len()).map(core).collect();
        }
        let mut priority = 0.0;
        let next = self.cores.next(|core| {
            priority += core.priority(part);
            Some(Bid::at(core.priority(part)))
        });
        self.priority = Some(priority);
        let (Some(next), cost) = (next, slice.incumbent.cost) else { return };
        self.cores.task(next).run(slice);
        let gain = part.steps(cost - slice.incumbent.cost) as f64;
        self.cores.record(next, slice.effort.spent(), slice.news.has_ended_search.then_some(gain));
    }
}

impl Core {
    fn new(index: usize, part: &Part) -> Self {
        let arcs: usize = part.cores[index].iter().map(|&v| part.graph().degree(v)).sum();
        Self { index, edges: arcs as Work / 2, work: 0, next_look: 0, search: None }
    }

    fn is_solved(&self) -> bool {
        self.search.as_ref().is_some_and(|search| search.incumbent.cost <= search.bound)
    }

    /// It counts as a part of its size would. Once it is solved, it only watches its surroundings.
    fn priority(&self, part: &Part) -> f64 {
        let importance = (self.edges as f64 / part.form.edge_count() as f64).sqrt();
        importance * if self.is_solved() { LOW_PRIORITY } else { 1.0 }
    }

    fn run(&mut self, slice: &mut Slice) {
        if self.work >= self.next_look || self.is_solved() {
            self.look_around(slice);
        }
        if let Some(search) = &mut self.search {
            search.run(slice);
        }
        self.work += slice.effort.spent();
    }

    fn look_around(&mut self, slice: &mut Slice) {
        let (graph, cover) = (slice.part.graph(), &slice.incumbent.cover);
        let look_work = LOOK_WORK * self.edges + cover.words().len() as Work;
        self.next_look =
            self.work + (LOOKS_APART * look_work).max((PATIENCE * self.work as f64) as Work);
        let core = BitSet::with_members(cover.len(), slice.part.cores[self.index].iter().copied());
        let free = Vec::from_iter(Subproblem::free_vertices(graph, cover, &core).iter());
        slice.spend(look_work);
        if self.search.as_ref().is_none_or(|search| search.free != free) {
            slice.spend(look_work);
            self.search = Some(Search::new(free, slice));
        }
    }
}

fn extract(free: &[Vertex], part: &Part, spent: &mut Effort) -> (Subproblem, Part) {
    let members = BitSet::with_members(part.start.len(), free.iter().copied());
    let subproblem = Subproblem::new(part.graph(), &members);
    let [bounding, solving] =
        &mut [(); 2].map(|()| Effort::new((VERTEX_WORK * free.len()) as Work));
    let mut core =
        Part { role: Role::Core, ..Part::dense(BitMatrix::new(subproblem.graph()), bounding) };
    core.try_to_solve(solving);
    spent.add(bounding);
    spent.add(solving);
    (subproblem, core)
}

impl Search {
    fn new(free: Vec<Vertex>, slice: &mut Slice) -> Self {
        let (subproblem, core) = extract(&free, slice.part, &mut slice.effort);
        Self {
            free,
            incumbent: core.individual(subproblem.project(&slice.incumbent.cover)),
            bound: core.bound,
            population: Population::default(),
            tasks: Scheduler::default(),
            extracted: Some((subproblem, core)),
        }
    }

    fn run(&mut self, slice: &mut Slice) {
        let restore = || extract(&self.free, slice.part, &mut Effort::new(0));
        let (subproblem, core) = &*self.extracted.get_or_insert_with(restore);
        let (before, bound) = (self.incumbent.cost, self.bound);
        let mut inner = Slice {
            turn: &mut *slice.turn,
            part: core,
            incumbent: &mut self.incumbent,
            gap: Gap { bound, ceiling: before, cutoff: Cost::MAX, goal: bound },
            population: &mut self.population,
            workspace: &mut *slice.workspace,
            rng: &mut *slice.rng,
            effort: Effort::new(slice.effort.left().max(1)),
            news: News::default(),
            ..*slice
        };
        inner.announce(core.start.clone());
        if self.tasks.len() == 0 {
            let settings = &inner.context.settings;
            self.tasks = Task::all(&inner, |row| !settings.disables(row)).into_iter().collect();
        }
        if inner.incumbent.cost > bound
            && let Some(next) = self.tasks.next(|task| task.bid(&mut inner))
        {
            self.tasks.task(next).run(&mut inner);
            self.tasks.record(next, inner.effort.spent(), None);
        }
        let Slice { effort, news, .. } = inner;
        slice.effort.add(&effort);
        slice.news.has_ended_search = news.has_ended_search;
        if self.incumbent.cost < before {
            // The surroundings may have moved since the last look, so only melting is sure to gain.
            let lifted =
                subproblem.lift(slice.part.graph(), &self.incumbent.cover, &slice.incumbent.cover);
            slice.melt(&slice.part.individual(lifted).child_of(slice.incumbent, slice.name));
            slice.news.is_urgent = news.is_urgent;
        }
    }
}
