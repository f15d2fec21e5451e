//! Reinforced belief propagation between vertices and their groups (after Lucibello and
//! Ricci-Tersenghi). Seen as edges, a group is full of short cycles. Seen as one constraint, it has none.
//!
//! A vertex offers each of its groups the odds that it would have without that group. Its own odds
//! are its bias, divided for each group by 1 plus what the others offer there.

use hypercover_graph::simd::prefetch;
use hypercover_graph::{Adjacency, Cover, Effort, Hypergraph, Vertex, Work, price};
use serde::{Deserialize, Serialize};

use crate::solution::descending;

/// These are exponents of two. The bias for the mean weight of a membership goes from the first to
/// the second, and under a stronger one the odds never settle.
const BIASES: [f64; 2] = [4.2, 6.2];
/// A vertex that is surely outside the cover gains this in the end. A short run needs more: so much,
/// divided by the root of its sweeps.
const REINFORCEMENT: f64 = 1.5;
const HASTE: f64 = 35.0;
/// The least and the most offer. Sums of doubles then keep the small ones beside the large.
const OFFERS: [f64; 2] = [1e-10, 1e14];
const MOST_ODDS: f64 = 1e30;
/// The totals of a vertex are fetched so many vertices ahead.
const LOOKAHEAD: Vertex = 4;

/// The state of the propagation.
#[derive(Serialize, Deserialize)]
pub struct GroupBeliefs {
    /// For each membership, in the order of the vertices.
    offers: Vec<f32>,
    /// For each group, 1 plus all its offers.
    totals: Vec<f64>,
    odds: Vec<f32>,
    /// The bias of a unit of weight, for each unit of the [`BIASES`].
    scale: f64,
    sweeps: u64,
    planned_sweeps: u64,
    /// The vertex to go on with, and its first membership.
    next: (Vertex, usize),
}

impl GroupBeliefs {
    /// Plans for so many `sweeps`, with the usual biases times `sharpness`.
    pub fn new(groups: &Hypergraph, sweeps: u64, sharpness: f64) -> Self {
        let (count, weights) = (groups.vertex_count(), groups.weights());
        let scale = sharpness * groups.memberships() as f64 / weights.total(count).max(1) as f64;
        let (mut offers, mut totals) =
            (Vec::with_capacity(groups.memberships()), vec![1.0; groups.groups().len()]);
        for v in groups.vertices() {
            let own = groups.groups_of(v);
            let share = power_of_two(BIASES[0] * scale * weights.of(v) as f64 / own.len() as f64);
            for &group in own {
                let offer = bounded(share / groups.members()[group].len() as f64);
                totals[group as usize] += f64::from(offer);
                offers.push(offer);
            }
        }
        let (odds, planned_sweeps) = (vec![0.0; count], sweeps.max(1));
        Self { offers, totals, odds, scale, sweeps: 0, planned_sweeps, next: (0, 0) }
    }

    /// The work of updating every vertex. Beginning takes as much, and so does the cover.
    pub fn sweep_work(groups: &Hypergraph) -> Work {
        (price::STEP * groups.vertex_count() + price::LOOKUP * groups.memberships()) as Work
    }

    /// Shortens the plan, so that it ends after no more than so many further `sweeps`.
    pub fn end_within(&mut self, sweeps: u64) {
        self.planned_sweeps = self.planned_sweeps.min(self.sweeps + sweeps.max(1));
    }

    /// Goes on while the effort lasts, and tells whether it has ended.
    pub fn advance(&mut self, groups: &Hypergraph, effort: &mut Effort) -> bool {
        let mut rivals = Vec::new();
        while self.sweeps < self.planned_sweeps && !effort.is_spent() {
            let planned = self.planned_sweeps as f64;
            let progress = (self.sweeps + 1) as f64 / planned;
            let bias = self.scale * (BIASES[0] + progress * (BIASES[1] - BIASES[0]));
            let reinforcement = progress * (REINFORCEMENT + HASTE / planned.sqrt());
            while (self.next.0 as usize) < self.odds.len() && !effort.is_spent() {
                let memberships = self.update(groups, bias, reinforcement, &mut rivals);
                effort.spend(price::STEP + price::LOOKUP * memberships);
                effort.count_moves(1);
            }
            if self.next.0 as usize == self.odds.len() {
                (self.sweeps, self.next) = (self.sweeps + 1, (0, 0));
            }
        }
        self.sweeps >= self.planned_sweeps
    }

    /// Updates the next vertex, and gives the number of its groups.
    #[inline]
    fn update(
        &mut self,
        groups: &Hypergraph,
        bias: f64,
        reinforcement: f64,
        rivals: &mut Vec<f64>,
    ) -> usize {
        let (v, first) = self.next;
        let later = (v + LOOKAHEAD).min(self.odds.len() as Vertex - 1);
        groups.groups_of(later).iter().for_each(|&group| prefetch(&self.totals, group as usize));
        let (own, old) = (groups.groups_of(v), f64::from(self.odds[v as usize]));
        let (offers, mut product) = (&mut self.offers[first..][..own.len()], 1.0);
        rivals.resize(rivals.len().max(own.len()), 0.0);
        for ((rivals, &group), &offer) in rivals.iter_mut().zip(own).zip(&*offers) {
            *rivals = (self.totals[group as usize] - f64::from(offer)).max(1.0);
            product *= *rivals;
        }
        let exponent = bias * groups.weights().of(v) as f64 + reinforcement * old / (1.0 + old);
        let odds = power_of_two(exponent) / product;
        for ((rivals, &group), offer) in rivals.iter().zip(own).zip(offers) {
            // The mean of two floats' bits is near their geometric mean, which damps the swings.
            *offer = f32::from_bits((offer.to_bits() + bounded(odds * rivals).to_bits()) / 2);
            self.totals[group as usize] = rivals + f64::from(*offer);
        }
        (self.odds[v as usize], self.next) =
            (odds.min(MOST_ODDS) as f32, (v + 1, first + own.len()));
        own.len()
    }

    /// A minimal cover that follows the present odds as far as it can.
    pub fn cover(&self, groups: &Hypergraph) -> Cover {
        groups.first_fit(descending(self.odds.iter().copied()))
    }
}

#[inline]
fn bounded(offer: f64) -> f32 {
    (offer.min(OFFERS[1]) + OFFERS[0]) as f32
}

/// The same on every platform, and far beyond the range of a float.
#[inline]
fn power_of_two(exponent: f64) -> f64 {
    let whole = (exponent as u64).min(1000);
    let rest = super::propagation::power_of_two((exponent - whole as f64) as f32);
    f64::from_bits((1023 + whole) << 52) * f64::from(rest.min(2.0))
}
