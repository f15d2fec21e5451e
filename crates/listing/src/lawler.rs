//! Goes through the heavy sets of any graph that the oracle can solve (after Lawler and Murty).
//!
//! A node has a *witness*, which is its heaviest set. Every other set of the node lacks some member
//! of that, so child `i` keeps the first `i` members and forbids the next. The walk frees the
//! members from the last to the first. The oracle is asked only about the component around the one
//! that is forbidden, so sets near the witness come first and cost little.

use hypercover_graph::{BitSet, Effort, Vertex, Weight, Work, price};
use rand::seq::SliceRandom;

use crate::conflicts::Visitor;
use crate::oracle::{Answer, Oracle};

pub(crate) struct Lawler<'o, 'a> {
    oracle: &'o mut Oracle<'a>,
    floor: Weight,
    is_maximal: bool,
    /// The most work for one question, if witnesses need not be optimal. Sets may then be missed.
    patience: Option<Work>,
    /// For each vertex, its chosen neighbours, and 1 if it is chosen or forbidden. At 0 it is open.
    tightness: Vec<u32>,
    chosen: Vec<Vertex>,
    /// The witness of the last frame.
    witness: BitSet,
    frames: Vec<Frame>,
    marks: BitSet,
}

struct Frame {
    /// The vertex that it forbids, unless it is the root.
    forbidden: Option<Vertex>,
    /// The weight of its witness.
    weight: Weight,
    /// How many chosen vertices belong to earlier frames.
    base: usize,
    /// The members of its witness that are no longer chosen.
    freed: Vec<Vertex>,
    /// What its witness lacks of its parent's, and what it has instead.
    change: [Vec<Vertex>; 2],
}

impl<'o, 'a> Lawler<'o, 'a> {
    pub fn new(
        oracle: &'o mut Oracle<'a>,
        floor: Weight,
        is_maximal: bool,
        patience: Option<Work>,
    ) -> Self {
        let count = oracle.conflicts.vertex_count();
        Self {
            oracle,
            floor,
            is_maximal,
            patience,
            tightness: vec![0; count],
            chosen: Vec::new(),
            witness: BitSet::new(count),
            frames: Vec::new(),
            marks: BitSet::new(count),
        }
    }

    /// Calls `visit` once with each set, the maximal `best` first. Tells whether those were all.
    pub fn run(mut self, best: &[Vertex], effort: &mut Effort, visit: &mut Visitor) -> bool {
        let (members, weight) = (self.first_order(best), self.oracle.conflicts.weights().sum(best));
        self.enter(None, members, weight, [Vec::new(), best.to_vec()], effort, visit);
        while let Some(frame) = self.frames.last() {
            if effort.is_spent() {
                return false;
            } else if self.chosen.len() == frame.base {
                self.leave();
            } else if !self.free_last(effort, visit) && self.patience.is_none() {
                return false;
            }
        }
        self.patience.is_none()
    }

    /// The members of large components are freed last, so that their questions are asked once.
    /// Within a component, a random order keeps the open vertices apart for longest.
    fn first_order(&mut self, best: &[Vertex]) -> Vec<Vertex> {
        let conflicts = self.oracle.conflicts;
        let (everyone, is_best) =
            (Vec::from_iter(conflicts.vertices()), |v: &Vertex| best.binary_search(v).is_ok());
        let mut components = conflicts.components(&everyone, &mut self.marks, &mut 0);
        components.sort_by_key(|component| std::cmp::Reverse(component.len()));
        components.iter_mut().for_each(|component| component.shuffle(&mut self.oracle.rng));
        components.into_iter().flatten().filter(is_best).collect()
    }

    /// Frees the last chosen vertex, and enters the child that forbids it, if that holds a set.
    /// Tells whether the oracle has answered.
    fn free_last(&mut self, effort: &mut Effort, visit: &mut Visitor) -> bool {
        let (v, depth) = (self.release(effort), self.frames.len() - 1);
        let (conflicts, weight) = (self.oracle.conflicts, self.frames[depth].weight);
        self.frames[depth].freed.push(v);
        if weight < self.floor {
            return true;
        }
        let around = self.open_around(v, effort);
        let mut lost = Vec::from_iter(around.iter().copied().filter(|&u| self.witness.contains(u)));
        lost.push(v);
        let most = conflicts.weights().sum(&lost);
        let least = self.floor.saturating_sub(weight - most);
        let answer = match self.patience {
            Some(work) => {
                effort.share(work, |effort| self.oracle.solve(&around, least..=least, effort))
            }
            None => self.oracle.solve(&around, least..=most, effort),
        };
        let Answer::Found(gained) = answer else { return matches!(answer, Answer::Refuted) };
        let stays = |u: &Vertex| *u != v && around.binary_search(u).is_err();
        let kept = self.frames[depth].freed.iter().rev().copied().filter(stays);
        let members = gained.iter().copied().chain(kept).collect();
        let weight = weight - most + conflicts.weights().sum(&gained);
        self.enter(Some(v), members, weight, [lost, gained], effort, visit);
        true
    }

    /// The other vertices of the open component of `v`, ascending.
    fn open_around(&mut self, v: Vertex, effort: &mut Effort) -> Vec<Vertex> {
        let (tightness, marks, mut work) = (&self.tightness, &mut self.marks, price::ALLOCATION);
        marks.insert(v);
        let mut component = self.oracle.conflicts.component(v, &mut work, |u| {
            let is_new = tightness[u as usize] == 0 && !marks.contains(u);
            marks.set(u, is_new || marks.contains(u));
            is_new
        });
        effort.spend(work);
        component.iter().for_each(|&u| marks.remove(u));
        component.swap_remove(0);
        component.sort_unstable();
        component
    }

    /// Starts a frame whose witness is the chosen vertices and these `members`.
    fn enter(
        &mut self,
        forbidden: Option<Vertex>,
        members: Vec<Vertex>,
        weight: Weight,
        change: [Vec<Vertex>; 2],
        effort: &mut Effort,
        visit: &mut Visitor,
    ) {
        let base = self.chosen.len();
        forbidden.iter().for_each(|&v| self.tightness[v as usize] += 1);
        self.swap(&change[0], &change[1]);
        self.frames.push(Frame { forbidden, weight, base, freed: Vec::new(), change });
        members.iter().for_each(|&v| self.choose(v, effort));
        let Some(addable) = self.addable() else {
            self.floor = visit(&self.chosen, weight, effort);
            return;
        };
        // A maximal set holds a neighbour of that vertex, so it lacks a member that blocks one.
        // The other members need no child.
        while self.chosen.len() > base {
            self.release(effort);
        }
        let (conflicts, mut blockers) = (self.oracle.conflicts, Vec::new());
        conflicts.scan(addable, |u| {
            if self.tightness[u as usize] == 0 {
                let is_blocker = |w| self.witness.contains(w);
                effort.spend(conflicts.scan(u, |w| blockers.extend(is_blocker(w).then_some(w))));
            }
        });
        blockers.sort_unstable();
        blockers.dedup();
        blockers.iter().for_each(|&v| self.choose(v, effort));
        let others = members.into_iter().rev().filter(|v| blockers.binary_search(v).is_err());
        self.frames.last_mut().expect("one was pushed").freed.extend(others);
    }

    /// A forbidden vertex that would fit, if only maximal sets count.
    fn addable(&self) -> Option<Vertex> {
        let frames = if self.is_maximal { &self.frames[..] } else { &[] };
        frames.iter().filter_map(|frame| frame.forbidden).find(|&v| self.tightness[v as usize] == 1)
    }

    fn leave(&mut self) {
        let Some(Frame { forbidden, change: [lost, gained], .. }) = self.frames.pop() else {
            return;
        };
        forbidden.iter().for_each(|&v| self.tightness[v as usize] -= 1);
        self.swap(&gained, &lost);
    }

    fn swap(&mut self, lost: &[Vertex], gained: &[Vertex]) {
        lost.iter().for_each(|&v| self.witness.remove(v));
        gained.iter().for_each(|&v| self.witness.insert(v));
    }

    fn choose(&mut self, v: Vertex, effort: &mut Effort) {
        self.chosen.push(v);
        self.tightness[v as usize] += 1;
        effort.spend(self.oracle.conflicts.scan(v, |u| self.tightness[u as usize] += 1));
    }

    fn release(&mut self, effort: &mut Effort) -> Vertex {
        let v = self.chosen.pop().expect("the frame has chosen one");
        self.tightness[v as usize] -= 1;
        effort.spend(self.oracle.conflicts.scan(v, |u| self.tightness[u as usize] -= 1));
        v
    }
}
