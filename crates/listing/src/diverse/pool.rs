//! The sets that are furthest apart so far.

use hypercover_graph::{BitSet, Effort, Rng, Weight, price};
use rand::seq::IndexedRandom;

use crate::best_first::Sink;

/// How much two sets crowd each other falls by a factor of e with this many times the root of the
/// least distance. That root is what chance alone would make distances differ by.
const SOFTNESS: f64 = 0.25;
/// Less relief is an error of rounding.
const LEAST_RELIEF: f64 = 1e-9;
/// The memory of a distance in two pools, whose vectors may be half empty.
const DISTANCE_BYTES: usize = 32;

pub(super) struct Pool {
    room: usize,
    members: Vec<Member>,
    /// The least distance between two of them.
    least: usize,
}

struct Member {
    set: BitSet,
    weight: Weight,
    /// To each member, itself too.
    distances: Vec<usize>,
    crowding: f64,
}

impl Pool {
    pub fn new(room: usize) -> Self {
        Self { room, members: Vec::new(), least: 0 }
    }

    /// How many of `count` sets of so many `vertices` two pools have the memory for.
    pub fn fitting(mut count: usize, vertices: usize) -> usize {
        let bytes = |count: usize| {
            count.saturating_mul(count.saturating_mul(DISTANCE_BYTES).saturating_add(vertices / 4))
        };
        while count > 1 && hypercover_memory::ensure_memory(bytes(count) as u64, "").is_err() {
            count /= 2;
        }
        count
    }

    pub fn room(&self) -> usize {
        self.room
    }

    /// Its size and its least distance, by which pools compare.
    pub fn standing(&self) -> (usize, usize) {
        (self.members.len(), self.least)
    }

    /// The vertices that any of its sets holds.
    pub fn union(&self, effort: &mut Effort) -> BitSet {
        let mut union = BitSet::new(self.members[0].set.len());
        for member in &self.members {
            union = union.combine(&member.set, |a, b| a | b);
            effort.spend(union.words().len());
        }
        union
    }

    /// Hands the sets to `sink`, the heaviest first. Gives the least distance between those that count.
    pub fn hand_on(self, sink: &mut Sink) -> Option<usize> {
        let (mut order, mut counted) = (Vec::from_iter(0..self.members.len()), Vec::new());
        order.sort_by_key(|&place| std::cmp::Reverse(self.members[place].weight));
        let nearest = |place: usize| {
            let Member { set, distances, .. } = &self.members[place];
            sink(set.iter().collect::<Vec<_>>().as_slice()).then_some(())?;
            let nearest = counted.iter().map(|&other: &usize| distances[other]).min();
            counted.push(place);
            nearest
        };
        order.into_iter().filter_map(nearest).min()
    }

    /// Takes a new set while there is room, and then in place of one that is more crowded. The
    /// least distance of a full pool never falls. Tells whether it has taken it.
    pub fn offer(&mut self, set: BitSet, weight: Weight, effort: &mut Effort) -> bool {
        effort.spend(price::ALLOCATION + self.members.len() * (price::VISIT + set.words().len()));
        let mut distances =
            Vec::from_iter(self.members.iter().map(|other| other.set.distance(&set)));
        let is_full = self.members.len() >= self.room;
        if distances.contains(&0) {
            return false;
        } else if is_full {
            let Some(place) = self.place_for(&distances) else { return false };
            self.remove(place);
            distances.swap_remove(place);
        }
        // Unless the least distance changes, the newcomer only adds to how crowded the others are.
        let adds = !is_full && self.least > 0 && distances.iter().all(|&it| it >= self.least);
        let mut own = 0.0;
        for (other, &distance) in self.members.iter_mut().zip(&distances) {
            let felt = if adds { crowding(distance, self.least) } else { 0.0 };
            other.distances.push(distance);
            (other.crowding, own) = (other.crowding + felt, own + felt);
        }
        distances.push(0);
        self.members.push(Member { set, weight, distances, crowding: own });
        effort.spend(price::STEP * self.members.len().pow(if adds { 1 } else { 2 }));
        if !adds {
            self.measure();
        }
        true
    }

    /// A pool of the same room, from as many passes over `all` as bring a change.
    pub fn chosen_from(&self, all: &[(BitSet, Weight)], effort: &mut Effort) -> Self {
        let (mut pool, mut has_changed) = (Self::new(self.room), true);
        while std::mem::take(&mut has_changed) {
            for (set, weight) in all {
                if effort.is_spent() && (pool.members.len() >= self.room || effort.is_called_off())
                {
                    break;
                }
                has_changed |= pool.offer(set.clone(), *weight, effort);
            }
        }
        pool
    }

    pub fn drop_below(&mut self, floor: Weight) {
        while let Some(place) = self.members.iter().position(|member| member.weight < floor) {
            self.remove(place);
        }
        self.measure();
    }

    /// One of the sets, drawn by how crowded it is.
    pub fn crowded(&self, rng: &mut Rng) -> &BitSet {
        let drawn = self.members.choose_weighted(rng, |member| member.crowding);
        &drawn.unwrap_or(&self.members[0]).set
    }

    /// For each vertex, how much taking it would add to the distance of `set` from the others, from
    /// -1 to 1. The nearest count most.
    pub fn repulsion(&self, set: &BitSet, effort: &mut Effort) -> Vec<f32> {
        // While there is room, a copy must leave its original too.
        let is_full = self.members.len() >= self.room;
        let all = self.members.iter().map(|member| (member, member.set.distance(set)));
        let others = Vec::from_iter(all.filter(|&(_, distance)| distance > 0 || !is_full));
        let nearest = others.iter().map(|&(_, distance)| distance).min().unwrap_or(0);
        let force = |distance: usize| crowding(distance, nearest);
        let total: f64 = others.iter().map(|&(_, distance)| force(distance)).sum();
        let mut gains = vec![1.0; set.len()];
        for (member, distance) in others {
            let loss = (2.0 * force(distance) / total) as f32;
            member.set.iter().for_each(|v| gains[v as usize] -= loss);
            effort.spend(set.words().len() + member.set.count());
            if effort.is_spent() {
                break;
            }
        }
        gains
    }

    /// The member that a set at these `distances` had best replace.
    fn place_for(&self, distances: &[usize]) -> Option<usize> {
        let mut too_near = (0..distances.len()).filter(|&place| distances[place] < self.least);
        let rival = too_near.next();
        if too_near.next().is_some() {
            return None;
        }
        let felt = |place: usize| match Some(place) == rival {
            true => 0.0,
            false => crowding(distances[place], self.least),
        };
        let total: f64 = (0..distances.len()).map(felt).sum();
        let relief = |&place: &usize| self.members[place].crowding - (total - felt(place));
        let best = || (0..distances.len()).max_by(|a, b| relief(a).total_cmp(&relief(b)));
        rival.or_else(best).filter(|place| relief(place) > LEAST_RELIEF)
    }

    fn remove(&mut self, place: usize) {
        self.members.swap_remove(place);
        for member in &mut self.members {
            member.distances.swap_remove(place);
        }
    }

    fn measure(&mut self) {
        let is_other = |&&distance: &&usize| distance > 0;
        let all = self.members.iter().flat_map(|member| member.distances.iter().filter(is_other));
        self.least = all.copied().min().unwrap_or(0);
        for member in &mut self.members {
            let others = member.distances.iter().filter(is_other);
            member.crowding = others.map(|&distance| crowding(distance, self.least)).sum();
        }
    }
}

/// How much two sets at this `distance` crowd each other. It is 1 at the `least`.
fn crowding(distance: usize, least: usize) -> f64 {
    (-((distance - least) as f64) / (SOFTNESS * (1.0 + least as f64).sqrt())).exp()
}
