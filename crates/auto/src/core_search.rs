//! A portfolio on a dense region of a part, with its surroundings fixed by the part's champion.

use hypercover_engine::Champion;
use hypercover_engine::descent::SEEDING;
use hypercover_engine::island::{Individual, Step};
use hypercover_engine::lemmas::Lemmas;
use hypercover_graph::{Adjacency, Cost, Cover, Effort, Graph, Vertex, Work};
use serde::{Deserialize, Serialize};

use crate::model::{Part, Region, Role};
use crate::portfolio::Portfolio;
use crate::slice::{Gap, Milestone, Outlook, Post, Slice};

/// The work of a look at the surroundings, for each edge of the region.
const LOOK_WORK: usize = 4;
/// The work between two looks: this many times a look's, and this share of all so far. Changed
/// surroundings start the portfolio anew, and so it gets ever longer.
const LOOKS_APART: Work = 20;
const PATIENCE: f64 = 0.25;
/// What partitioning the open vertices may take for each of them.
const PARTITION_WORK: usize = 8000;
/// A proof for fixed surroundings only saves searching them, so it must be short.
const PROOF_HORIZON: Work = 20_000_000;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CoreSearch {
    /// The region's vertices that the surroundings left open at the last look.
    open: Vec<Vertex>,
    champion: Champion,
    bound: Cost,
    portfolio: Portfolio,
    work: Work,
    next_look: Work,
    /// The open vertices as a part.
    #[serde(skip)]
    arena: Option<Part>,
}

/// Whether a core search had anything to do.
#[derive(PartialEq, Eq)]
pub(crate) enum Turnout {
    Worked,
    /// The region cannot do better until its surroundings change.
    Waiting,
}

impl CoreSearch {
    /// `slice` is on the part whose `graph` holds `region`.
    pub fn advance(&mut self, graph: &Graph, region: &Region, slice: &mut Slice) -> Turnout {
        if self.work >= self.next_look {
            self.look_around(graph, region, slice);
            slice.step.bill("regions");
        }
        if self.champion.cost() <= self.bound {
            self.work += slice.budget;
            return Turnout::Waiting;
        }
        let inner = self.search(region, slice);
        self.work += inner.work;
        slice.step.absorb(&inner);
        if let Some(found) = inner.found {
            self.carry_over(graph, region, &found.cover, found.operator, slice);
        }
        Turnout::Worked
    }

    fn look_around(&mut self, graph: &Graph, region: &Region, slice: &mut Slice) {
        let look_work =
            (LOOK_WORK * region.matrix.edge_count() + graph.vertex_count() / 64) as Work;
        slice.step.work += look_work;
        self.next_look =
            self.work + (LOOKS_APART * look_work).max((PATIENCE * self.work as f64) as Work);
        let open = region.open_members(graph, &slice.best().cover);
        if open != self.open || self.champion.get().is_none() {
            let arena = arena(region, &open, &mut slice.step);
            *self = Self {
                open,
                bound: arena.bound,
                arena: Some(arena),
                work: self.work,
                next_look: self.next_look,
                ..Self::default()
            };
        }
        let present =
            self.open.iter().map(|&v| slice.best().cover.contains(region.members[v as usize]));
        self.champion.challenge(
            &Individual::of(present.collect(), &region.matrix.weights().among(&self.open)),
            SEEDING,
            &mut Step::default(),
        );
    }

    /// A slice of the portfolio on the open vertices.
    fn search(&mut self, region: &Region, slice: &mut Slice) -> Step {
        let mut inner = Slice {
            context: slice.context,
            // What holds for fixed surroundings is no lemma, so this island proves it alone.
            post: Post { index: 0, count: 1, ..slice.post },
            id: slice.id,
            part: self.arena.get_or_insert_with(|| arena(region, &self.open, &mut Step::default())),
            gap: Gap {
                bound: self.bound,
                ceiling: self.champion.cost(),
                cutoff: Cost::MAX,
                goal: self.bound,
            },
            champion: &mut self.champion,
            lemmas: &mut Lemmas::default(),
            budget: slice.left(),
            memory: slice.memory,
            workspace: slice.workspace,
            rng: slice.rng,
            outlook: Outlook { horizon: PROOF_HORIZON, rival: None },
            step: Step::default(),
            milestone: Milestone::None,
        };
        self.portfolio.advance(&mut inner);
        (self.bound, slice.milestone) = (inner.gap.bound, inner.milestone);
        inner.step
    }

    /// The surroundings may have moved since the last look, so the region's cover is forced into
    /// the part's, and melting keeps what that gained.
    fn carry_over(
        &self,
        graph: &Graph,
        region: &Region,
        found: &Cover,
        operator: &'static str,
        slice: &mut Slice,
    ) {
        let mut forced = slice.best().cover.clone();
        for v in found.complement().iter().map(|v| region.members[self.open[v as usize] as usize]) {
            forced.remove(v);
            graph.neighbours(v).iter().for_each(|&u| forced.insert(u));
        }
        let forced = slice.part.individual(forced).child_of(slice.best(), operator);
        let child = slice.melt_with_best(&forced);
        slice.offer(&child, operator);
    }

    pub fn task(&self) -> &'static str {
        self.portfolio.task()
    }
}

fn arena(region: &Region, open: &[Vertex], step: &mut Step) -> Part {
    let mut effort = Effort::new((PARTITION_WORK * open.len()) as Work);
    let arena =
        Part { role: Role::Region, ..Part::dense(region.matrix.induced(open), &mut effort) };
    step.work += effort.spent() + (LOOK_WORK * region.matrix.edge_count()) as Work;
    arena
}
