//! The augmented Lagrangian of the programme over some groups.
//!
//! Each vertex has a *value*, its share in a fractional independent set, and a *demand*, which
//! exceeds that by what it lacks of being covered. A group gains weight while the demands in it add
//! up to more than 1.

use hypercover_graph::{BitSet, Vertex, Weights, price};
use serde::{Deserialize, Serialize};

use crate::groups::Groups;

/// The lack of weight that raises a demand by 1. With more the weights swing, with less they creep.
pub(super) const PENALTY: f32 = 0.4;
/// A smaller value is dropped, since subnormal floats are slow.
const LEAST_VALUE: f32 = 1e-12;
/// In a larger group few demands are positive, and it pays to count them.
const MOST_SMALL_GROUP: usize = 7;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Lagrangian {
    pub groups: Groups,
    /// In the units of [`scaled`].
    pub weights: Vec<f32>,
    pub values: Vec<f32>,
    pub demands: Vec<f32>,
}

/// The weight of each vertex, in units of [`PENALTY`] times the mean.
pub(super) fn scaled(weights: &Weights) -> impl Fn(Vertex) -> f32 {
    let unit = PENALTY * weights.mean() as f32;
    move |v| weights.of(v) as f32 / unit
}

impl Lagrangian {
    /// Each of the `count` vertices shares its weight among its groups, and each group its value
    /// among its vertices. On a regular graph that is the optimum.
    pub fn spread_evenly(&mut self, count: usize, weights: &Weights) {
        let (own, mut counts) = (scaled(weights), vec![0.0f32; count]);
        self.values = vec![0.0; count];
        self.demands = (0..count as Vertex).map(&own).collect();
        self.groups.iter().flatten().for_each(|&v| counts[v as usize] += 1.0);
        for group in self.groups.iter() {
            let shares: f32 = group.iter().map(|&v| own(v) / counts[v as usize]).sum();
            let weight = shares / group.len() as f32;
            for &v in group {
                let value = 1.0 / (group.len() as f32 * counts[v as usize]);
                self.values[v as usize] += value;
                self.demands[v as usize] += value - weight;
            }
            self.weights.push(weight);
        }
    }

    /// Moves the weight of each group, and then each value by the `damping` share of its way.
    pub fn pass(&mut self, damping: f32) {
        let demands = &mut self.demands[..];
        for (group, weight) in self.groups.iter().zip(&mut self.weights) {
            let change = best_change(group, *weight, demands);
            if group.len() <= MOST_SMALL_GROUP || change != 0.0 {
                *weight += change;
                group.iter().for_each(|&v| demands[v as usize] -= change);
            }
        }
        for (value, demand) in self.values.iter_mut().zip(demands) {
            let moved = *value + damping * (demand.max(0.0) - *value);
            let moved = if moved < LEAST_VALUE { 0.0 } else { moved };
            *demand += moved - *value;
            *value = moved;
        }
    }

    /// That of picking the cheapest vertices and restricting the programme to them.
    pub fn restriction_work(&self) -> usize {
        price::MISS * self.values.len() + price::VISIT * self.groups.memberships()
    }

    pub fn pass_work(&self) -> usize {
        price::SCAN * (self.groups.memberships() + self.values.len())
            + price::LOOKUP * (1 + self.groups.count())
    }

    /// The `count` vertices of the highest demand, which are those of the least reduced cost.
    pub fn cheapest(&self, count: usize) -> BitSet {
        let mut vertices = Vec::from_iter(0..self.demands.len() as Vertex);
        if count < vertices.len() {
            let demand = |v: Vertex| self.demands[v as usize];
            vertices.select_nth_unstable_by(count, |&u, &v| {
                demand(v).total_cmp(&demand(u)).then(u.cmp(&v))
            });
            vertices.truncate(count);
        }
        BitSet::with_members(self.demands.len(), vertices)
    }

    /// The programme on the `kept` vertices, numbered in ascending order.
    pub fn restricted(&self, kept: &BitSet) -> Self {
        let mut numbers = vec![None; kept.len()];
        kept.iter().zip(0..).for_each(|(v, number)| numbers[v as usize] = Some(number));
        let pick = |all: &[f32]| kept.iter().map(|v| all[v as usize]).collect();
        let (values, demands) = (pick(&self.values), pick(&self.demands));
        let (mut restricted, mut members) = (Self { values, demands, ..Self::default() }, vec![]);
        for (group, &weight) in self.groups.iter().zip(&self.weights) {
            members.clear();
            members.extend(group.iter().filter_map(|&v| numbers[v as usize]));
            if members.len() > 1 || (members.len() == 1 && weight > 0.0) {
                restricted.groups.push(members.iter().copied());
                restricted.weights.push(weight);
            }
        }
        restricted
    }
}

/// What to add to the `weight` of `group`, so that its demands add up to about 1.
#[inline(always)]
fn best_change(group: &[Vertex], weight: f32, demands: &[f32]) -> f32 {
    if group.len() <= MOST_SMALL_GROUP {
        let demand: f32 = group.iter().map(|&v| demands[v as usize].max(0.0)).sum();
        return ((demand - 1.0) / group.len() as f32).max(-weight);
    }
    let newton_step = |change: f32| {
        let (mut demand, mut positive) = (0.0, 0);
        for &v in group {
            let own = demands[v as usize] - change;
            demand += if own > 0.0 { own } else { 0.0 };
            positive += u32::from(own > 0.0);
        }
        (demand - 1.0) / positive.max(1) as f32
    };
    let change = newton_step(0.0).max(-weight);
    // A step down turns more demands positive, so it overshoots.
    if change < 0.0 { change + newton_step(change).max(0.0) } else { change }
}
