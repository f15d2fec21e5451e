//! The whole solver on some vertices of a part, in the form that the part has.

use hypercover_engine::island::Individual;
use hypercover_graph::{Adjacency, BitSet, Cost, Cover, Vertex, Weight, Work, price};
use hypercover_reduce::Subproblem;
use serde::{Deserialize, Serialize};

use super::context::Caller;
use super::slice::Slice;
use super::subsolve::{Aim, Subsolve};
use super::subsolver::Registry;
use crate::model::{Form, Part, with_adjacency};
use crate::presolve::Input;

/// A subsolve of an induced subgraph. Each of its methods must get the same part.
#[derive(Serialize, Deserialize)]
#[serde(bound = "R: Registry")]
pub struct Restricted<R> {
    /// They ascend.
    members: Vec<Vertex>,
    solve: Subsolve<R>,
}

impl<R: Registry> Restricted<R> {
    /// A search among the ascending `members`, from what `start` leaves out of those.
    pub fn new(part: &Part, members: Vec<Vertex>, start: &Cover) -> Self {
        let cover = members.iter().map(|&v| start.contains(v)).collect();
        let start = Individual::of(cover, &part.weights.among(&members));
        Self { members, solve: Subsolve::new(start, 1) }
    }

    /// The same with so much `work` in all.
    #[must_use]
    pub fn within(self, work: Work) -> Self {
        Self { solve: self.solve.within(work), ..self }
    }

    /// Whether it is over or has used up its budget.
    pub fn has_ended(&self) -> bool {
        self.solve.has_ended()
    }

    /// Its vertices.
    pub fn members(&self) -> &[Vertex] {
        &self.members
    }

    /// The cost of its best cover, among those.
    pub fn cost(&self) -> Cost {
        self.solve.best().cost
    }

    /// No independent set among them is heavier.
    pub fn most(&self, part: &Part) -> Weight {
        part.weights.sum(&self.members) - self.solve.bound().weight()
    }

    /// Whether further steps would be of no use.
    pub fn is_over(&self) -> bool {
        self.solve.is_over(Aim::OPTIMUM)
    }

    /// Works while the caller's effort lasts, and tells whether it has found a better cover.
    pub fn step(&mut self, part: &Part, aim: Aim, caller: &mut Caller) -> bool {
        let before = self.cost();
        if self.solve.lacks_problem() {
            if let Form::Groups(groups) = &part.form {
                self.solve.presolve(Input::Groups(&groups.restricted(&self.members)), caller);
            } else {
                let kept = BitSet::with_members(part.start.len(), self.members.iter().copied());
                let graph = with_adjacency!(part, |graph| graph.induced_by(&kept));
                self.solve.presolve(Input::Graph(&graph.into()), caller);
            }
        }
        self.solve.step(aim, caller);
        caller.effort.spend(price::ALLOCATION);
        self.cost() < before
    }

    /// Gives a subsolver's `slice` what it can take of the best cover. The record may have moved
    /// since the start, so only melting is sure to gain.
    pub(crate) fn hand_in(&self, slice: &mut Slice) {
        let lifted = self.lift(slice.part, &slice.record().cover);
        slice.melt(&slice.child(lifted, slice.record()));
    }

    /// The cover of the part that follows its best one, and elsewhere `cover` as far as it can.
    pub fn lift(&self, part: &Part, cover: &Cover) -> Cover {
        let own = &self.solve.best().cover;
        with_adjacency!(part, |graph| Subproblem::lift_from(&self.members, graph, own, cover))
    }
}
