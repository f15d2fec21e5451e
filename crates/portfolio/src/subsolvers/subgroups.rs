//! A population of subgroups of a part's automorphisms, and the ways to make new ones.
//!
//! Two random automorphisms nearly always generate a group so large that no orbit is independent.
//! So a subgroup grows within an *overgroup*: the normaliser of one of its own subgroups.

use hypercover_engine::migration::tournament;
use hypercover_graph::{Adjacency, Cost, Cover, Rng, price};
use hypercover_symmetry::Subgroup;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::model::with_adjacency;
use crate::solve::Slice;

const MOST_MEMBERS: usize = 12;
/// The subgroups of a good one all have its cover, and would crowd out the rest.
const MOST_OF_ONE_COST: usize = 2;
/// So many vertices tell which share lies in independent orbits. A new subgroup must keep a share
/// that is drawn from this range, mostly near its low end.
const SAMPLED_VERTICES: usize = 200;
const KEPT_SHARES: [f64; 2] = [0.025, 0.5];
/// The most generators of a random subgroup, and the highest power of a random element that each is.
const MOST_GENERATORS: usize = 3;
const MOST_EXPONENT: u64 = 4;

/// A subgroup, and the group from which it takes further generators, unless that is the whole.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Genome {
    pub subgroup: Subgroup,
    pub overgroup: Option<Subgroup>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Member {
    pub genome: Genome,
    /// Its independent orbits. Conjugate subgroups have equally many, and most others do not.
    pub orbits: usize,
    /// The best cover that is known to be a union of its orbits.
    pub cover: Cover,
    pub cost: Cost,
    /// How often it has been searched in vain since.
    pub retries: u32,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Subgroups {
    /// The best come first, and among equals the newest.
    members: Vec<Member>,
}

impl Subgroups {
    pub fn best(&self) -> Option<Cost> {
        self.members.first().map(|member| member.cost)
    }

    pub fn choose(&mut self, rng: &mut Rng) -> Option<&mut Member> {
        let count = Some(self.members.len()).filter(|&count| count > 0)?;
        self.members.get_mut(tournament(count, |rank| rank, rng))
    }

    /// Takes `member` in, unless it is the worst or no better than a likely conjugate.
    pub fn admit(&mut self, member: Member) -> bool {
        if let Some(twin) = self.members.iter().position(|other| other.orbits == member.orbits) {
            if self.members[twin].cost <= member.cost {
                return false;
            }
            self.members.remove(twin);
        }
        let rank = self.members.partition_point(|other| other.cost < member.cost);
        let surplus = rank + MOST_OF_ONE_COST - 1;
        if self.members.get(surplus).is_some_and(|other| other.cost == member.cost) {
            self.members.remove(surplus);
        }
        self.members.insert(rank, member);
        self.members.truncate(MOST_MEMBERS);
        rank < MOST_MEMBERS
    }
}

impl Genome {
    /// One with another generator, if that joins orbits and leaves enough of them independent.
    pub fn extended(&self, whole: &Subgroup, slice: &mut Slice) -> Option<Self> {
        let (part, rng, effort) = (slice.part, &mut *slice.rng, &mut slice.effort);
        let vertices = part.start.len();
        let element = self.overgroup.as_ref().unwrap_or(whole).sample(rng, effort)?;
        let subgroup = self.subgroup.extended(&element, rng, effort)?;
        let orbits = subgroup.orbits(vertices, effort);
        let kept_share = with_adjacency!(part, |graph| {
            let sample = graph.spaced_vertices(SAMPLED_VERTICES);
            let kept = sample.clone().filter(|&v| orbits.is_independent(graph, v));
            kept.count() as f64 / sample.len() as f64
        });
        effort.spend(price::ALLOCATION * SAMPLED_VERTICES.min(vertices));
        let [least, most] = KEPT_SHARES;
        let is_kept = kept_share >= least + (most - least) * rng.random::<f64>().powi(2);
        (is_kept && orbits.count() < self.subgroup.orbits(vertices, effort).count())
            .then(|| Self { subgroup, overgroup: self.overgroup.clone() })
    }

    /// One with a random subgroup of its own, which may be the trivial one.
    pub fn reduced(&self, slice: &mut Slice) -> Self {
        let (part, rng, effort) = (slice.part, &mut *slice.rng, &mut slice.effort);
        let mut generators = Vec::new();
        for _ in 0..rng.random_range(1..=self.subgroup.generators.len().clamp(1, MOST_GENERATORS)) {
            let element = self.subgroup.sample(rng, effort);
            let power = element.map(|element| element.power(rng.random_range(1..=MOST_EXPONENT)));
            effort.spend(price::VISIT * part.start.len());
            generators.extend(power.filter(|power| !power.is_identity()));
        }
        Self { subgroup: Subgroup { generators }, overgroup: self.overgroup.clone() }
    }
}
