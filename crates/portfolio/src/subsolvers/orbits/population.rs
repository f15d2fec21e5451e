//! The subgroups that an island has searched: the best ones, and what it has learnt from the rest.

use std::collections::BTreeMap;
use std::ops::Range;

use hypercover_graph::{BitSet, Cover, Effort, Rng, Vertex, Weight, Work, price};
use hypercover_symmetry::{Census, Subgroup};
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// The subgroups of one level compete for so many places. The subgroups of a good one all have its
/// cover, and would crowd out the rest.
const MOST_OF_ONE_LEVEL: usize = 6;
const MOST_OF_ONE_WEIGHT: usize = 2;
/// The members hold no more than this, but for the best few.
const MOST_BYTES: usize = 16 << 20;
/// The fingerprints fill a table of this size.
const FINGERPRINT_BITS: usize = 1 << 18;
/// A promise is this power of the share of the best weight. A class of elements counts as better by
/// this share, divided by the root of its tries.
const PROMISE_EXPONENT: i32 = 18;
const DOUBT: f64 = 0.3;
/// A cover is akin to a member's if it leaves out this share of the vertices that the member's does.
const KINSHIP: f64 = 0.6;
/// No more classes of elements are rated.
const MOST_CLASSES: usize = 4096;

/// Subgroups whose orders are within a factor of 2 have the same level, but for the largest.
pub(super) const LEVELS: u32 = 9;

/// That of `subgroup`, unless its order is unknown.
pub(super) fn level(subgroup: &Subgroup) -> Option<u32> {
    subgroup.order().map(|order| order.ilog2().min(LEVELS - 1))
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Member {
    pub subgroup: Subgroup,
    /// Its independent orbits, and the fingerprint of their problem.
    pub orbits: usize,
    pub fingerprint: u64,
    /// The best cover that is known to be a union of its orbits, and the weight that it leaves out.
    pub cover: Cover,
    pub weight: Weight,
    /// That of its longest search.
    pub work: Work,
}

impl Member {
    pub fn level(&self) -> u32 {
        level(&self.subgroup).unwrap_or(1)
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Population {
    /// The best come first, and among equals the newest.
    members: Vec<Member>,
    /// The fingerprints of subgroups and quotients that have been searched.
    seen: BitSet,
    /// For each class of elements, how many searched subgroups had one, and the most that any left out.
    classes: BTreeMap<u64, (u32, Weight)>,
}

impl Population {
    /// The most that any cover leaves out.
    pub fn best(&self) -> Weight {
        self.members.first().map_or(0, |member| member.weight)
    }

    /// The best member of a `level`.
    pub fn leader(&self, level: u32) -> Option<&Member> {
        self.members.iter().find(|member| member.level() == level)
    }

    /// A random member of one of the `levels`, mostly a good one.
    pub fn choose(&mut self, levels: Range<u32>, rng: &mut Rng) -> Option<&mut Member> {
        let is_eligible = |member: &Member| levels.contains(&member.level());
        let count = self.members.iter().filter(|it| is_eligible(it)).count();
        let rank = rng.random::<f64>().powi(2) * count as f64;
        self.members.iter_mut().filter(|it| is_eligible(it)).nth(rank as usize)
    }

    /// Whether `cover` looks like that of some member after a polish.
    pub fn is_akin(&self, cover: &Cover, effort: &mut Effort) -> bool {
        let set = cover.complement();
        self.members.iter().any(|member| {
            effort.spend(price::SCAN * set.words().len());
            let shared = set.count() - set.count_common(member.cover.words());
            shared as f64 >= KINSHIP * (member.cover.len() - member.cover.count()) as f64
        })
    }

    /// The chance that a subgroup whose cover leaves out this `weight` is worth more work.
    pub fn promise(&self, weight: Weight) -> f64 {
        (weight as f64 / self.best().max(1) as f64).min(1.0).powi(PROMISE_EXPONENT)
    }

    /// The chance that a subgroup is worth a search. Its worst class of elements decides, and a
    /// class has the benefit of the doubt until it has been tried often.
    pub fn hope(&self, census: &Census) -> f64 {
        let hope = |&(tries, weight): &(u32, Weight)| {
            let doubt = DOUBT * self.best() as f64 / f64::from(tries).sqrt();
            self.promise(weight + doubt as Weight)
        };
        census
            .classes
            .iter()
            .filter_map(|class| self.classes.get(class))
            .map(hope)
            .fold(1.0, f64::min)
    }

    fn bit(fingerprint: u64) -> Vertex {
        (fingerprint % FINGERPRINT_BITS as u64) as Vertex
    }

    pub fn has_seen(&self, fingerprint: u64) -> bool {
        !self.seen.is_empty() && self.seen.contains(Self::bit(fingerprint))
    }

    /// Notes `fingerprint`, and tells whether it is new.
    pub fn note(&mut self, fingerprint: u64) -> bool {
        let is_new = !self.has_seen(fingerprint);
        self.seen.resize(FINGERPRINT_BITS);
        self.seen.insert(Self::bit(fingerprint));
        is_new
    }

    /// Gives every subgroup another chance.
    pub fn forget(&mut self) {
        self.seen.clear();
    }

    /// Learns from `member`, and takes it in unless it is worse than its like.
    pub fn admit(&mut self, member: Member) -> bool {
        for &class in member.subgroup.census.iter().flat_map(|census| &census.classes) {
            if self.classes.len() < MOST_CLASSES || self.classes.contains_key(&class) {
                let (tries, weight) = self.classes.entry(class).or_default();
                (*tries, *weight) = (*tries + 1, member.weight.max(*weight));
            }
        }
        let fingerprint = member.fingerprint;
        if let Some(twin) = self.members.iter().position(|it| it.fingerprint == fingerprint) {
            if self.members[twin].weight > member.weight {
                return false;
            }
            self.members.remove(twin);
        }
        let rank = self.members.partition_point(|other| other.weight > member.weight);
        self.members.insert(rank, member);
        self.thin_out();
        self.members.get(rank).is_some_and(|it| it.fingerprint == fingerprint)
    }

    fn thin_out(&mut self) {
        let (mut kept, mut bytes) = (Vec::<(u32, Weight)>::new(), 0);
        self.members.retain(|member| {
            let key = (member.level(), member.weight);
            let of_level = kept.iter().filter(|it| it.0 == key.0);
            let is_kept = of_level.clone().count() < MOST_OF_ONE_LEVEL
                && of_level.filter(|it| it.1 == key.1).count() < MOST_OF_ONE_WEIGHT
                && (bytes < MOST_BYTES || kept.len() < MOST_OF_ONE_LEVEL);
            if is_kept {
                kept.push(key);
                bytes += member.subgroup.bytes() + member.cover.len() / 8;
            }
            is_kept
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cover_is_akin_to_a_member_if_it_leaves_out_most_of_its_vertices() {
        let without = |set: Range<Vertex>| Cover::with_members(1000, set).complement();
        let (subgroup, cover) = (Subgroup::default(), without(0..100));
        let mut population = Population::default();
        population.admit(Member {
            subgroup,
            orbits: 1000,
            fingerprint: 0,
            cover,
            weight: 100,
            work: 0,
        });
        assert!(population.is_akin(&without(20..130), &mut Effort::new(0)));
        assert!(!population.is_akin(&without(70..180), &mut Effort::new(0)));
    }
}
