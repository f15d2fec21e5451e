//! Moves a maximal set away from others by simulated annealing, while its weight stays in a range.
//!
//! A move forces a vertex in, evicts its neighbours, and adds whatever fits then.

use std::ops::RangeInclusive;

use hypercover_graph::{BitSet, Effort, Rng, Vertex, Weight, Work, price};
use rand::RngExt;

use crate::Conflicts;

/// The first temperature, in vertices of distance. It falls evenly to 0.
const TEMPERATURE: f32 = 0.5;
/// No walk takes more than so many times the work of setting it up.
const MOST_SWEEPS: Work = 2000;

pub(super) struct Walk<'a> {
    conflicts: &'a Conflicts<'a>,
    /// What each vertex adds to the distance.
    gains: Vec<f32>,
    pub members: BitSet,
    pub weight: Weight,
    /// For each vertex, the number and the weight of its neighbours among the members.
    blockers: Vec<(u32, Weight)>,
    /// The vertices that the move at hand has flipped, and those that it may have made free.
    flipped: Vec<Vertex>,
    freed: Vec<Vertex>,
    setup_work: Work,
}

impl<'a> Walk<'a> {
    pub fn new(
        conflicts: &'a Conflicts<'a>,
        start: &BitSet,
        gains: Vec<f32>,
        effort: &mut Effort,
    ) -> Self {
        let mut walk = Self {
            conflicts,
            gains,
            members: BitSet::new(start.len()),
            weight: 0,
            blockers: vec![(0, 0); start.len()],
            flipped: Vec::new(),
            freed: Vec::new(),
            setup_work: 0,
        };
        let work = price::VISIT * start.len() + start.iter().map(|v| walk.flip(v)).sum::<usize>();
        effort.spend(work);
        Self { setup_work: work as Work, ..walk }
    }

    pub fn run(&mut self, weights: RangeInclusive<Weight>, rng: &mut Rng, effort: &mut Effort) {
        effort.cap(MOST_SWEEPS * self.setup_work);
        let (all, total) = (self.conflicts.weights(), effort.left());
        // Several light vertices may take the place of a heavy one.
        let hope = if all.is_unit() { 0 } else { all.mean() };
        while !effort.is_spent() && !self.gains.is_empty() {
            let v = rng.random_range(self.conflicts.vertices());
            let loss = self.blockers[v as usize].1.saturating_sub(all.of(v) + hope);
            effort.spend(price::LOOKUP);
            if loss > self.weight - weights.start() || self.members.contains(v) {
                continue;
            }
            let gain = self.force(v, effort);
            let temperature = TEMPERATURE * effort.left() as f32 / total as f32;
            if !weights.contains(&self.weight) || gain < temperature * rng.random::<f32>().ln() {
                while let Some(u) = self.flipped.pop() {
                    effort.spend(self.flip(u));
                }
            }
        }
    }

    /// Gives what the move has added to the distance.
    fn force(&mut self, v: Vertex, effort: &mut Effort) -> f32 {
        let (members, flipped) = (&self.members, &mut self.flipped);
        flipped.clear();
        self.freed.clear();
        let mut work = self.conflicts.scan(v, |u| flipped.extend(members.contains(u).then_some(u)));
        flipped.sort_unstable();
        flipped.dedup();
        flipped.insert(0, v);
        for index in 0..self.flipped.len() {
            work += self.flip(self.flipped[index]);
        }
        while let Some(u) = self.freed.pop() {
            if self.blockers[u as usize].0 == 0 && !self.members.contains(u) {
                work += self.flip(u);
                self.flipped.push(u);
            }
        }
        effort.spend(work);
        let sign = |u| if self.members.contains(u) { 1.0 } else { -1.0 };
        self.flipped.iter().map(|&u| sign(u) * self.gains[u as usize]).sum()
    }

    /// Gives the work. Sums wrap, since a neighbour counts once for each group that it shares.
    fn flip(&mut self, v: Vertex) -> usize {
        let (joins, own) = (!self.members.contains(v), self.conflicts.weights().of(v));
        let (step, change) = if joins { (1, own) } else { (-1, own.wrapping_neg()) };
        self.members.set(v, joins);
        self.weight = self.weight.wrapping_add(change);
        self.conflicts.scan(v, |u| {
            let (count, weight) = &mut self.blockers[u as usize];
            (*count, *weight) = (count.wrapping_add_signed(step), weight.wrapping_add(change));
            self.freed.extend((*count == 0).then_some(u));
        })
    }
}
