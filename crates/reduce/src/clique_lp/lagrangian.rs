//! The augmented Lagrangian of the programme over some rows.
//!
//! Each vertex has a *value*, its share in a fractional independent set, and a *demand*, which
//! exceeds that by what it lacks of being covered. A row's price rises while the demands in it add
//! up to more than its limit.

use hypercover_graph::simd::Isa;
use hypercover_graph::{BitSet, Vertex, Weights, price, with_simd};
use serde::{Deserialize, Serialize};

use super::rows::Rows;

/// The lack of weight that raises a demand by 1. With more the prices swing, with less they creep.
const PENALTY: f32 = 0.4;
/// A smaller value is dropped, since subnormal floats are slow.
const LEAST_VALUE: f32 = 1e-12;
/// In a larger row few demands are positive, and it pays to count them.
const MOST_SMALL_ROW: usize = 7;
/// The sums that run side by side in a vector. They fix the result on every processor.
const LANES: usize = 8;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Lagrangian {
    pub rows: Rows,
    /// In multiples of the [`unit`].
    pub prices: Vec<f32>,
    pub values: Vec<f32>,
    pub demands: Vec<f32>,
}

/// The weight that raises a demand by 1.
pub(super) fn unit(weights: &Weights) -> f32 {
    PENALTY * weights.mean() as f32
}

/// The weight of each vertex, in multiples of that.
pub(super) fn scaled(weights: &Weights) -> impl Fn(Vertex) -> f32 {
    let unit = unit(weights);
    move |v| weights.of(v) as f32 / unit
}

impl Lagrangian {
    /// Each of the `count` vertices shares its weight among its `cliques`, and each clique its value
    /// among its vertices. On a regular graph that is the optimum.
    pub fn spread_evenly(cliques: Rows, count: usize, weights: &Weights) -> Self {
        let (own, mut counts, mut prices) = (scaled(weights), vec![0.0f32; count], Vec::new());
        let (mut values, mut demands) =
            (vec![0.0; count], Vec::from_iter((0..count as Vertex).map(&own)));
        cliques.members().entries().iter().for_each(|&v| counts[v as usize] += 1.0);
        for clique in cliques.members().iter() {
            let shares: f32 = clique.iter().map(|&v| own(v) / counts[v as usize]).sum();
            let price = shares / clique.len() as f32;
            for &v in clique {
                let value = 1.0 / (clique.len() as f32 * counts[v as usize]);
                values[v as usize] += value;
                demands[v as usize] += value - price;
            }
            prices.push(price);
        }
        Self { rows: cliques, prices, values, demands }
    }

    /// Moves the price of each row, and then each value by the `damping` share of its way.
    pub fn pass(&mut self, damping: f32) {
        let (demands, gathered) = (&mut self.demands[..], &mut Vec::new());
        with_simd!(Isa::selected(), |_simd| {
            for ((members, limit), price) in self.rows.iter().zip(&mut self.prices) {
                let change = best_change(members, limit as f32, *price, demands, gathered);
                if members.len() <= MOST_SMALL_ROW || change != 0.0 {
                    *price += change;
                    for &v in members {
                        demands[v as usize] -= change;
                    }
                }
            }
            for (value, demand) in self.values.iter_mut().zip(demands) {
                let moved = *value + damping * (demand.max(0.0) - *value);
                let moved = if moved < LEAST_VALUE { 0.0 } else { moved };
                *demand += moved - *value;
                *value = moved;
            }
        });
    }

    /// Drops the rows from `first` on that have no price.
    pub fn drop_free_rows(&mut self, first: usize) {
        let is_kept: BitSet =
            self.prices.iter().enumerate().map(|(row, &it)| row < first || it > 0.0).collect();
        self.rows = self.rows.filtered(|row| is_kept.contains(row as u32));
        self.prices = is_kept.iter().map(|row| self.prices[row as usize]).collect();
    }

    /// That of picking the cheapest vertices and restricting the programme to them.
    pub fn restriction_work(&self) -> usize {
        price::MISS * self.values.len() + price::VISIT * self.rows.memberships()
    }

    pub fn pass_work(&self) -> usize {
        price::SCAN * (self.rows.memberships() + self.values.len())
            + price::LOOKUP * (1 + self.rows.count())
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
        for ((all, limit), &price) in self.rows.iter().zip(&self.prices) {
            members.clear();
            members.extend(all.iter().filter_map(|&v| numbers[v as usize]));
            if members.len() > limit as usize || (!members.is_empty() && price > 0.0) {
                restricted.rows.push(members.iter().copied(), limit);
                restricted.prices.push(price);
            }
        }
        restricted
    }
}

/// What to add to the `price` of a row, so that the demands of its `members` add up to about its
/// `limit`.
#[inline(always)]
fn best_change(
    members: &[Vertex],
    limit: f32,
    price: f32,
    demands: &[f32],
    gathered: &mut Vec<f32>,
) -> f32 {
    if members.len() <= MOST_SMALL_ROW {
        let demand: f32 = members.iter().map(|&v| demands[v as usize].max(0.0)).sum();
        return ((demand - limit) / members.len() as f32).max(-price);
    }
    gathered.clear();
    gathered.extend(members.iter().map(|&v| demands[v as usize]));
    gathered.extend([f32::MIN; LANES - 1]);
    let change = newton_step(gathered, limit, 0.0).max(-price);
    // A step down turns more demands positive, so it overshoots.
    if change < 0.0 { change + newton_step(gathered, limit, change).max(0.0) } else { change }
}

/// What to add to a `change` that leaves the `demands` off their `limit`. Those are padded.
#[inline(always)]
fn newton_step(demands: &[f32], limit: f32, change: f32) -> f32 {
    let (mut sums, mut positive) = ([0.0; LANES], [0; LANES]);
    for chunk in demands.as_chunks::<LANES>().0 {
        for lane in 0..LANES {
            let own = chunk[lane] - change;
            sums[lane] += if own > 0.0 { own } else { 0.0 };
            positive[lane] += i32::from(own > 0.0);
        }
    }
    let [a, b, c, d, e, f, g, h] = sums;
    (((a + e) + (c + g)) + ((b + f) + (d + h)) - limit) / positive.iter().sum::<i32>().max(1) as f32
}
