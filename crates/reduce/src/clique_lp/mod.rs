//! The linear programme over cliques, for graphs of any size. Its dual is a fractional clique cover
//! that keeps improving, and gives a bound at any time.

mod certificate;
mod dive;
mod lagrangian;
mod separation;

pub use dive::{CoreProblem, Dive};
use hypercover_graph::{Cost, Effort, Graph, Vertex};
use serde::{Deserialize, Serialize};

use self::lagrangian::{Lagrangian, PENALTY};
use self::separation::Separation;
use crate::groups::EdgeCover;

/// How far a value follows its demand in a pass. All the way sets off waves in lattices.
const DAMPING: f32 = 0.4;
/// The even start gives a bound, and so do this many passes. Each later one comes after half as
/// many again.
const FIRST_CHECK: u32 = 8;
/// The passes between two rounds of separation.
const SEPARATION_PASSES: u32 = 40;
/// Separation ends at so many memberships for each edge, which bounds the memory.
const MOST_MEMBERSHIPS: usize = 2;

/// The state of the programme.
#[derive(Serialize, Deserialize)]
pub struct CliqueLp {
    programme: Lagrangian,
    stage: Stage,
    separates: bool,
    passes: u32,
    checks: u32,
    next_check: u32,
    bound: Cost,
}

#[derive(Serialize, Deserialize)]
enum Stage {
    /// The cliques of the vertices before this one are listed.
    Listing(Vertex),
    Recovering(EdgeCover),
    Solving,
    Separating(Separation),
}

impl CliqueLp {
    /// Lists the cliques of small neighbourhoods. The given `cliques` should hold the dense places.
    pub fn by_listing(cliques: Vec<Vec<Vertex>>) -> Self {
        let mut new = Self::at(Stage::Listing(0), false);
        cliques.into_iter().for_each(|clique| new.programme.groups.push(clique));
        new
    }

    /// Recovers the groups of the graph, and adds violated cliques as it goes on.
    pub fn by_groups() -> Self {
        Self::at(Stage::Recovering(EdgeCover::default()), true)
    }

    fn at(stage: Stage, separates: bool) -> Self {
        let (programme, bound) = (Lagrangian::default(), Cost::ZERO);
        Self { programme, stage, separates, passes: 0, checks: 0, next_check: FIRST_CHECK, bound }
    }

    /// No cover costs less.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// How often it has worked the bound out.
    pub fn checks(&self) -> u32 {
        self.checks
    }

    /// The vertices that good solutions are mostly made of, once the first violated cliques are in.
    pub fn core_problem(&self, effort: &mut Effort) -> Option<CoreProblem> {
        (self.passes > SEPARATION_PASSES).then(|| {
            effort.spend(self.programme.restriction_work());
            CoreProblem::of(&self.programme)
        })
    }

    /// Goes on while the effort lasts. A pass cannot pause.
    pub fn advance(&mut self, graph: &Graph, effort: &mut Effort) {
        let mut bits = Vec::new();
        while !effort.is_spent() {
            let programme = &mut self.programme;
            match &mut self.stage {
                Stage::Listing(next) if (*next as usize) < graph.vertex_count() => {
                    bits.resize(graph.vertex_count(), 0);
                    programme.groups.add_cliques_of(graph, *next, &mut bits, effort);
                    *next += 1;
                }
                Stage::Listing(_) => self.start_solving(graph, effort),
                Stage::Recovering(cover) => {
                    if cover.advance(graph, &mut programme.groups, effort) {
                        self.start_solving(graph, effort);
                    }
                }
                Stage::Solving => self.pass(graph, effort),
                Stage::Separating(round) => {
                    if round.advance(graph, programme, effort) {
                        self.stage = Stage::Solving;
                    }
                }
            }
        }
    }

    fn start_solving(&mut self, graph: &Graph, effort: &mut Effort) {
        self.programme.spread_evenly(graph.vertex_count(), graph.weights());
        effort.spend(self.programme.pass_work());
        self.stage = Stage::Solving;
        self.check(graph, effort);
    }

    fn pass(&mut self, graph: &Graph, effort: &mut Effort) {
        self.programme.pass(DAMPING);
        effort.spend(self.programme.pass_work());
        self.passes = self.passes.saturating_add(1);
        if self.passes == self.next_check {
            self.check(graph, effort);
        }
        let has_room = self.programme.groups.memberships() < MOST_MEMBERSHIPS * graph.edge_count();
        if self.separates && has_room && self.passes.is_multiple_of(SEPARATION_PASSES) {
            self.stage = Stage::Separating(Separation::new(graph));
        }
    }

    fn check(&mut self, graph: &Graph, effort: &mut Effort) {
        let weights = self.programme.weights.iter().map(|weight| weight * PENALTY);
        self.bound = self.bound.max(certificate::bound(graph, &self.programme.groups, weights));
        effort.spend((1 + certificate::POLISHES) * self.programme.pass_work());
        self.checks += 1;
        self.next_check = self.passes.saturating_add(self.passes / 2).max(FIRST_CHECK);
    }
}
