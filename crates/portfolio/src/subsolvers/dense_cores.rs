//! Solves each dense core of a sparse part as a problem of its own, with its surroundings fixed by
//! the record. Changed surroundings start that search anew.

use hypercover_graph::{BitSet, Work};
use hypercover_reduce::Subproblem;
use serde::{Deserialize, Serialize};

use crate::model::Part;
use crate::scheduler::{Bid, LOW_PRIORITY, Scheduler};
use crate::solve::{Aim, ProofEffort, Registry, Restricted, Slice, Subsolver, View};

/// The work of a look at the surroundings, for each edge of the core.
const LOOK_WORK: Work = 4;
/// The work between two looks: this many times a look's, and this share of all so far.
const LOOKS_APART: Work = 20;
const PATIENCE: f64 = 0.25;

#[derive(Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub(crate) struct DenseCores<R> {
    cores: Scheduler<Core<R>>,
    /// The sum of theirs.
    priority: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
struct Core<R> {
    index: usize,
    edges: Work,
    work: Work,
    next_look: Work,
    /// That of the vertices which the surroundings leave free.
    search: Option<Restricted<R>>,
}

impl<R> Default for DenseCores<R> {
    fn default() -> Self {
        Self { cores: Scheduler::default(), priority: None }
    }
}

impl<R: Registry> Subsolver for DenseCores<R> {
    fn suits(view: &View) -> bool {
        view.is_searching() && !view.part.cores.is_empty()
    }

    fn bid(&self, _: &View) -> Option<Bid> {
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
        let (Some(next), cost) = (next, slice.record().cost) else { return };
        self.cores.task(next).run(slice);
        let gain = part.steps(cost - slice.record().cost) as f64;
        self.cores.record(next, slice.effort.spent(), Some(gain));
    }
}

impl<R: Registry> Core<R> {
    fn new(index: usize, part: &Part) -> Self {
        let arcs: usize = part.cores[index].iter().map(|&v| part.graph().degree(v)).sum();
        Self { index, edges: arcs as Work / 2, work: 0, next_look: 0, search: None }
    }

    fn is_solved(&self) -> bool {
        self.search.as_ref().is_some_and(Restricted::is_over)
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
        let part = slice.part;
        // A core's bound is of no use to the part.
        if let Some(search) = &mut self.search
            && search.step(part, Aim::OPTIMUM, &mut slice.caller(ProofEffort::Never))
        {
            search.hand_in(slice);
        }
        slice.outbox.has_ended_search = true;
        self.work += slice.effort.spent();
    }

    fn look_around(&mut self, slice: &mut Slice) {
        let (graph, cover) = (slice.part.graph(), &slice.record().cover);
        let look_work = LOOK_WORK * self.edges + cover.words().len() as Work;
        self.next_look =
            self.work + (LOOKS_APART * look_work).max((PATIENCE * self.work as f64) as Work);
        let core = BitSet::with_members(cover.len(), slice.part.cores[self.index].iter().copied());
        let free = Vec::from_iter(Subproblem::free_vertices(graph, cover, &core).iter());
        slice.spend(look_work);
        if self.search.as_ref().is_none_or(|search| search.members() != free) {
            self.search = Some(Restricted::new(slice.part, free, &slice.record().cover));
        }
    }
}
