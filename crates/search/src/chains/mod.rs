//! Ejection chains (after Glover) among groups, accepted as in simulated annealing.
//!
//! A chain starts at a free group. It takes the member that gains most, and evicts whatever blocks
//! that. The evicted vertices leave other groups free, and the chain goes on at those. It ends once
//! it has won, or has lost too much to recover, and is then undone.

mod packing;

use std::sync::Arc;

use hypercover_graph::{
    Adjacency, BitSet, Cover, Effort, Graph, Group, Hypergraph, Rng, Vertex, price,
};
use rand::{Rng as _, RngExt};
use serde::{Deserialize, Serialize};

use self::packing::Packing;
use crate::random::{below, exponential};

/// The most steps of a chain, and the free groups that each of them looks at.
const MOST_STEPS: usize = 20;
const GROUPS_PER_STEP: usize = 2;
/// No more members of a group are looked at.
const MOST_CANDIDATES: usize = 128;
/// In mean weights of the set: the loss at which a chain gives up, and the noise on the gains of its
/// first step and of the later ones.
const MOST_LOSS: f64 = 1.5;
const NOISES: [f64; 2] = [0.25, 0.007];
/// By its last step a chain gives up at this share of that loss.
const LAST_LOSS_SHARE: f64 = 0.5;
/// A chain does not settle for a loss within so many steps, or it would mostly swap near twins.
const EAGER_STEPS: usize = 3;
/// A group that is taken starts a chain this much less often than a free one.
const TAKEN_RARITY: u32 = 128;
/// The noise is read from a random place in a table of this length.
const NOISE_ENTRIES: usize = 1024;

/// The state of the search. One that comes from a checkpoint must first be [restored](Self::restore).
#[derive(Serialize, Deserialize)]
pub struct EjectionChains {
    packing: Packing,
    mean_weight: f64,
    noises: [Vec<i32>; 2],
    /// The vertices that have moved in this chain, in order and as a set. None moves twice.
    trail: Vec<Vertex>,
    has_moved: BitSet,
    freed: Vec<Group>,
}

impl EjectionChains {
    /// Starts from `cover`. The `edges` of the groups make it quicker.
    pub fn new(
        groups: Hypergraph,
        edges: Option<Arc<Graph>>,
        cover: &Cover,
        rng: &mut Rng,
    ) -> Self {
        let cover = groups.first_fit(cover.complement().iter().chain(groups.vertices()));
        let packing = Packing::new(groups, edges, &cover);
        let weights = packing.members.iter().map(|v| f64::from(packing.weights[v as usize]));
        let mean_weight = weights.sum::<f64>() / packing.members.count().max(1) as f64;
        let table = |noise: f64| {
            let entry = |_| (noise * mean_weight * exponential(rng.random())) as i32;
            (0..NOISE_ENTRIES + MOST_CANDIDATES).map(entry).collect()
        };
        Self {
            packing,
            mean_weight,
            noises: NOISES.map(table),
            trail: Vec::new(),
            has_moved: BitSet::new(cover.len()),
            freed: Vec::new(),
        }
    }

    /// Gives it back the `groups` and `edges` that it was made with, and no penalties.
    pub fn restore(&mut self, groups: Hypergraph, edges: Option<Arc<Graph>>) {
        self.packing = Packing::new(groups, edges, &self.cover());
    }

    /// The present cover.
    pub fn cover(&self) -> Cover {
        self.packing.members.complement()
    }

    /// Goes on from another `cover`, and gives the work of that.
    pub fn jump_to(&mut self, cover: &Cover) -> usize {
        let leaving = self.packing.members.combine(cover, |own, cover| own & cover);
        let coming = self.packing.members.combine(cover, |own, cover| !own & !cover);
        leaving.iter().chain(coming.iter()).map(|v| self.packing.flip(v)).sum()
    }

    /// Searches on as if each vertex were lighter by its `penalty`.
    pub fn penalise(&mut self, penalty: impl Fn(Vertex) -> f64, effort: &mut Effort) {
        effort.spend(self.packing.reweigh(penalty));
    }

    /// Runs chains until the effort is spent. What one may lose is `temperature` times the mean
    /// weight, on average.
    pub fn run(&mut self, temperature: f64, rng: &mut Rng, effort: &mut Effort) {
        let groups = self.packing.groups.groups().len();
        while !effort.is_spent() {
            effort.spend(price::LOOKUP);
            let bits = rng.next_u64();
            let group = below(bits as u32, groups) as Group;
            let is_rare = ((bits >> 32) as u32).is_multiple_of(TAKEN_RARITY);
            if groups > 0 && (is_rare || self.packing.owner(group).is_none()) {
                let allowed = temperature * self.mean_weight * exponential(rng.random());
                effort.spend(self.chain(group, allowed as i64, rng));
                effort.count_moves(1);
            }
        }
    }

    /// Runs one chain, which stands if it loses no more than is `allowed`. Gives its work.
    fn chain(&mut self, first: Group, allowed: i64, rng: &mut Rng) -> usize {
        let (mut won, mut work) = (0, price::MISS);
        self.freed.clear();
        self.freed.push(first);
        for step in 0..MOST_STEPS {
            let is_accepted = step > 0 && won >= if step < EAGER_STEPS { 0 } else { -allowed };
            let share = 1.0 - (1.0 - LAST_LOSS_SHARE) * step as f64 / MOST_STEPS as f64;
            let most_loss = (share * MOST_LOSS * self.mean_weight) as i64;
            let least_gain = if is_accepted { 1 } else { -most_loss - won };
            let best = self.best_move(step, least_gain - 1, rng, &mut work);
            let Some((v, _)) = best.filter(|&(_, gain)| gain >= least_gain) else { break };
            won += self.force(v, &mut work);
        }
        while let Some(v) = self.trail.pop() {
            self.has_moved.remove(v);
            if won < -allowed {
                work += self.packing.flip(v);
            }
        }
        work
    }

    /// The best vertex in a few of the freed groups, and its gain. With noise that passes `least_gain`.
    fn best_move(
        &mut self,
        step: usize,
        least_gain: i64,
        rng: &mut Rng,
        work: &mut usize,
    ) -> Option<(Vertex, i64)> {
        let Self { packing, freed, has_moved, .. } = self;
        let (mut best, mut highest, mut place) = (None, least_gain.max(i32::MIN.into()) as i32, 0);
        while place < GROUPS_PER_STEP.min(freed.len()) {
            let drawn = place + below(rng.next_u32(), freed.len() - place);
            freed.swap(place, drawn);
            *work += price::VISIT;
            if step > 0 && packing.owner(freed[place]).is_some() {
                freed.swap_remove(place);
                continue;
            }
            let (all, bits) = (&packing.groups.members()[freed[place]], rng.next_u64());
            let count = all.len().min(MOST_CANDIDATES);
            let candidates = &all[below(bits as u32, 1 + all.len() - count)..][..count];
            let noise =
                &self.noises[usize::from(step > 0)][below((bits >> 32) as u32, NOISE_ENTRIES)..];
            let is_allowed = |v: Vertex| {
                let mut owners =
                    packing.groups.groups_of(v).iter().filter_map(|&it| packing.owner(it));
                !has_moved.contains(v)
                    && owners.all(|owner| owner != v && !has_moved.contains(owner))
            };
            let mut consider = |v: Vertex, gain: i32, noise: i32| {
                if gain.wrapping_add(noise) > highest {
                    *work += price::MISS;
                    if is_allowed(v) {
                        (best, highest) = (Some((v, gain.into())), gain.wrapping_add(noise));
                    }
                }
            };
            let noisy = candidates.iter().zip(noise);
            match packing.gains() {
                Some(gains) => noisy.for_each(|(&v, &noise)| consider(v, gains[v as usize], noise)),
                None => {
                    noisy.for_each(|(&v, &noise)| consider(v, packing.estimated_gain(v), noise))
                }
            }
            *work += packing.estimate_work(count);
            place += 1;
        }
        best
    }

    /// Takes `v` in and evicts its blockers. Gives the gain.
    fn force(&mut self, v: Vertex, work: &mut usize) -> i64 {
        let mut gain = i64::from(self.packing.weights[v as usize]);
        for index in 0..self.packing.groups.groups_of(v).len() {
            if let Some(blocker) = self.packing.owner(self.packing.groups.groups_of(v)[index]) {
                gain -= i64::from(self.packing.weights[blocker as usize]);
                self.freed.extend(self.packing.groups.groups_of(blocker));
                *work += self.flip(blocker);
            }
        }
        *work += self.flip(v);
        gain
    }

    fn flip(&mut self, v: Vertex) -> usize {
        self.trail.push(v);
        self.has_moved.insert(v);
        price::STEP + self.packing.flip(v)
    }
}
