//! The rules for weights. Both ask which independent sets of a vertex's neighbours outweigh it.
//!
//! Any other set there can be traded for the vertex at no loss. So a neighbour that is in none of
//! those *heavy* sets may be covered. And if they are few, each can become one vertex that weighs
//! its lead. That struction holds the rules for heavy, pendant and simplicial vertices, and folds.

use std::cmp::Reverse;

use hypercover_graph::{Vertex, Weight, ones};

use super::heavy_sets::{MOST_NEIGHBOURS, Neighbourhood};
use super::{HUB_DEGREE, Reducer, Rule};
use crate::substitutions::Role;

/// The steps that the searches around a vertex may take, for each neighbour.
const STEPS_PER_NEIGHBOUR: usize = 60;
/// Looking into a neighbour takes as long as touching this many list entries besides its own.
const NEIGHBOUR_ENTRIES: usize = 10;
/// The cheaper tier is for vertices of up to this degree.
const MOST_CHEAP_DEGREE: usize = 5;
/// A densifying struction may add this many edges for each vertex that it saves, and this many if
/// it saves none.
const EDGES_PER_SAVED: usize = 150;
const EDGES_FOR_NOTHING: usize = 30;

impl Reducer {
    pub(super) fn reduce_weighted(&mut self, tier: usize, v: Vertex) {
        let degree = self.graph.degree(v);
        if tier > 0 && (tier == 1) != (degree <= MOST_CHEAP_DEGREE) {
            return;
        } else if self.graph.weight(v) == 0 && self.uses(Rule::Outweighed) {
            return self.graph.remove(v);
        } else if degree > MOST_NEIGHBOURS {
            return self.reduce_hub(v);
        }
        let (mut around, mut sets) = (self.neighbourhood(v), std::mem::take(&mut self.sets));
        let (all, need) = (!u64::MAX.unbounded_shl(degree as u32), self.graph.weight(v) + 1);
        // A struction that saves nothing may spoil easier ones, so the first tier makes none.
        let most_sets = degree + usize::from(tier > 0);
        sets.clear();
        let has_few = self.uses(Rule::Struction)
            && around.list_heavy_sets((0, all), need, most_sets, &mut sets);
        if has_few && self.is_worth_replacing(v, &around, &sets) {
            self.replace(v, &around, &mut sets);
        } else if self.uses(Rule::Outweighed) {
            self.cover_outweighed(all, need, &mut around, &mut sets);
        }
        self.graph.touched += around.steps + NEIGHBOUR_ENTRIES * degree;
        self.sets = sets;
    }

    fn reduce_hub(&mut self, v: Vertex) {
        let mut lead = Some(self.graph.weight(v)).filter(|_| self.uses(Rule::Outweighed));
        for index in 0..self.graph.degree(v) {
            let Some(left) = lead else { return };
            let u = self.graph.neighbours(v)[index];
            lead = left.checked_sub(self.graph.weight(u));
        }
        if lead.is_some() {
            self.graph.leave_out(v);
        }
    }

    /// Lists the neighbours of `v` in `near`, the heaviest first.
    fn neighbourhood(&mut self, v: Vertex) -> Neighbourhood {
        self.graph.copy_neighbours(v, &mut self.near);
        self.near.sort_unstable_by_key(|&u| (Reverse(self.graph.weight(u)), u));
        self.marks.wipe();
        self.near.iter().zip(1..).for_each(|(&u, mark)| self.marks.set(u, mark));
        let mut around = Neighbourhood {
            weights: [0; MOST_NEIGHBOURS],
            rows: [0; MOST_NEIGHBOURS],
            steps: 0,
            most_steps: STEPS_PER_NEIGHBOUR * self.near.len(),
        };
        for (index, &u) in self.near.iter().enumerate() {
            around.weights[index] = self.graph.weight(u);
            let bit = |w: Vertex| 1u64.unbounded_shl(self.marks.get(w).wrapping_sub(1));
            around.rows[index] = if self.graph.degree(u) > HUB_DEGREE {
                let adjacent = self.near.iter().filter(|&&w| w != u && self.graph.has_edge(u, w));
                adjacent.fold(0, |row, &w| row | bit(w))
            } else {
                self.graph.neighbours(u).iter().fold(0, |row, &w| row | bit(w))
            };
        }
        around
    }

    /// `sets` are some that are known to be heavy.
    fn cover_outweighed(
        &mut self,
        mut open: u64,
        need: Weight,
        around: &mut Neighbourhood,
        sets: &mut Vec<u64>,
    ) {
        let mut in_doubt = sets.iter().fold(open, |rest, set| rest & !set);
        while in_doubt != 0 {
            let index = in_doubt.ilog2() as usize;
            let (bit, need) = (1 << index, need.saturating_sub(around.weights[index]));
            sets.clear();
            if around.list_heavy_sets((bit, open & !bit & !around.rows[index]), need, 0, sets) {
                self.graph.remove(self.near[index]);
                open &= !bit;
            }
            in_doubt &= !sets.first().unwrap_or(&bit);
        }
    }

    /// Puts the heavy `sets` in place of `v` and its neighbours. Each weighs its lead over `v`, and
    /// at most one of them can be left out.
    fn replace(&mut self, v: Vertex, around: &Neighbourhood, sets: &mut [u64]) {
        let (weight, near) = (self.graph.weight(v), std::mem::take(&mut self.near));
        self.graph.undo.substitutions.push(v, Role::YieldsTo, near.iter().copied());
        self.graph.undo.saved += weight;
        self.graph.remove(v);
        // Projection takes the first set that a cover leaves out whole, so the larger come first.
        sets.sort_by_key(|set| Reverse(set.count_ones()));
        let (larger, singles) = sets.split_at(sets.partition_point(|set| set.count_ones() > 1));
        let outer = Vec::from_iter(larger.iter().map(|&set| self.outer_neighbours(set, &near)));
        let mut clique = self.keep_singles(singles.iter().sum(), weight, around, &near);
        for (&set, neighbours) in larger.iter().zip(outer) {
            let stand_in =
                self.graph.add_vertex(around.weight(set) - weight, neighbours.len() + sets.len());
            self.marks.stamps.push(0);
            self.graph.undo.substitutions.push(stand_in, Role::StandsFor, members(set, &near));
            neighbours.iter().chain(&clique).for_each(|&u| self.graph.add_edge(stand_in, u));
            clique.push(stand_in);
        }
        self.near = near;
    }

    /// Neighbours that are heavy alone stand for themselves, and become a clique. The others go.
    fn keep_singles(
        &mut self,
        singles: u64,
        lost: Weight,
        around: &Neighbourhood,
        near: &[Vertex],
    ) -> Vec<Vertex> {
        for (index, &u) in near.iter().enumerate() {
            match singles >> index & 1 {
                1 => self.graph.reweigh(u, around.weights[index] - lost),
                _ => self.graph.remove(u),
            }
        }
        for index in ones(&[singles]).map(|index| index as usize) {
            let outsiders = singles & !around.rows[index] & ((1 << index) - 1);
            members(outsiders, near).into_iter().for_each(|u| self.graph.add_edge(u, near[index]));
        }
        members(singles, near)
    }

    fn is_worth_replacing(&self, v: Vertex, around: &Neighbourhood, sets: &[u64]) -> bool {
        let degrees = |set: u64| -> usize {
            ones(&[set]).map(|index| self.graph.degree(self.near[index as usize])).sum()
        };
        let (all, weight) = (!u64::MAX.unbounded_shl(self.near.len() as u32), self.graph.weight(v));
        let edges = sets.iter().map(|&set| degrees(set)).sum::<usize>() + sets.len().pow(2) / 2;
        let saved = self.near.len() + 1 - sets.len();
        let leads: i128 = sets.iter().map(|&set| i128::from(around.weight(set) - weight)).sum();
        let allowed = EDGES_FOR_NOTHING.max(EDGES_PER_SAVED * saved);
        self.graph.can_grow()
            && edges <= degrees(all) + if self.uses(Rule::Densifying) { allowed } else { 0 }
            && leads <= self.graph.offset() + i128::from(around.weight(all))
    }

    /// The neighbours of `set` that are not `near`.
    fn outer_neighbours(&mut self, set: u64, near: &[Vertex]) -> Vec<Vertex> {
        self.marks.only(near);
        let mut outer = Vec::new();
        for member in members(set, near) {
            self.graph.touched += self.graph.degree(member);
            for &u in self.graph.neighbours(member) {
                if self.marks.get(u) == 0 {
                    self.marks.set(u, 1);
                    outer.push(u);
                }
            }
        }
        outer
    }
}

fn members(set: u64, near: &[Vertex]) -> Vec<Vertex> {
    ones(&[set]).map(|index| near[index as usize]).collect()
}
