//! Rounds the programme gradually: each vertex gains weight with its own value, ever more strongly,
//! until the values are whole.

use hypercover_graph::{BitSet, Effort, Rng, Vertex, Weights, sparse_vector};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::Rows;
use super::lagrangian::{Lagrangian, scaled};

/// A vertex belongs to the support from this value on.
const LEAST_SUPPORT: f32 = 0.01;
/// A core problem has this many times as many vertices as the support. A dive takes from half of
/// those to all.
const CORE_PER_SUPPORT: usize = 3;
/// The ranges of a dive's passes, and of the noise on its weights.
const PASSES: [f32; 2] = [100.0, 500.0];
const NOISE: [f32; 2] = [0.01, 0.06];
const DAMPING: f32 = 0.6;

/// The programme on the vertices of the least reduced cost (after Caprara, Fischetti and Toth).
#[derive(Serialize, Deserialize)]
pub struct CoreProblem {
    /// Ascending.
    members: Vec<Vertex>,
    programme: Lagrangian,
}

impl CoreProblem {
    pub(super) fn of(whole: &Lagrangian) -> Self {
        let support = whole.values.iter().filter(|&&value| value >= LEAST_SUPPORT).count();
        let kept = whole.cheapest(CORE_PER_SUPPORT * support);
        Self { members: kept.iter().collect(), programme: whole.restricted(&kept) }
    }

    fn members_among(&self, kept: &BitSet) -> Vec<Vertex> {
        kept.iter().map(|v| self.members[v as usize]).collect()
    }
}

/// The state of one rounding. One that comes from a checkpoint must first be
/// [restored](Self::restore).
#[derive(Serialize, Deserialize)]
pub struct Dive {
    /// Among the vertices of the core problem.
    kept: BitSet,
    #[serde(with = "WithoutRows")]
    programme: Lagrangian,
    #[serde(skip)]
    members: Vec<Vertex>,
    /// What each vertex has gained through its value.
    #[serde(skip)]
    bonuses: Vec<f32>,
    passes: u32,
    planned: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Lagrangian")]
struct WithoutRows {
    #[serde(skip)]
    rows: Rows,
    #[serde(with = "sparse_vector")]
    prices: Vec<f32>,
    #[serde(with = "sparse_vector")]
    values: Vec<f32>,
    demands: Vec<f32>,
}

impl Dive {
    /// Starts from the optimum of `core`, with noise on the `weights` so that dives differ.
    pub fn new(core: &CoreProblem, weights: &Weights, rng: &mut Rng, effort: &mut Effort) -> Self {
        // Low values are the likelier.
        let mut draw = |[least, most]: [f32; 2]| {
            let share = rng.random::<f32>();
            least + (most - least) * share * share
        };
        let (share, planned, noise) = (draw([0.5, 1.0]), draw(PASSES) as u32, draw(NOISE));
        let kept = core.programme.cheapest((share * core.members.len() as f32).ceil() as usize);
        let members = core.members_among(&kept);
        let (mut programme, own) = (core.programme.restricted(&kept), scaled(weights));
        for (demand, &v) in programme.demands.iter_mut().zip(&members) {
            *demand += own(v) * noise * (rng.random::<f32>() - 0.5);
        }
        effort.spend(core.programme.restriction_work());
        let bonuses = vec![0.0; members.len()];
        Self { kept, programme, members, bonuses, passes: 0, planned }
    }

    /// Whether it lacks what a checkpoint leaves out.
    pub fn needs_restoring(&self) -> bool {
        self.members.len() < self.programme.values.len()
    }

    /// Derives that from the `core` that it started from.
    pub fn restore(&mut self, core: &CoreProblem) {
        self.members = core.members_among(&self.kept);
        self.programme.rows = core.programme.restricted(&self.kept).rows;
        self.bonuses = self.programme.values.iter().map(self.bonus()).collect();
    }

    /// What a vertex has gained by now, given its value.
    fn bonus(&self) -> impl Fn(&f32) -> f32 + use<> {
        let progress = self.passes as f32 / self.planned as f32;
        move |value| progress * progress * value.min(1.0)
    }

    /// Goes on while the effort lasts, and tells whether it has ended.
    pub fn advance(&mut self, effort: &mut Effort) -> bool {
        while self.passes < self.planned && !effort.is_spent() {
            self.programme.pass(DAMPING);
            effort.spend(2 * self.programme.pass_work());
            self.passes += 1;
            let (bonus, Lagrangian { values, demands, .. }) = (self.bonus(), &mut self.programme);
            for ((old, value), demand) in self.bonuses.iter_mut().zip(&*values).zip(demands) {
                let new = bonus(value);
                *demand += new - std::mem::replace(old, new);
            }
        }
        self.passes == self.planned
    }

    /// Its vertices, first those that an independent set should take first.
    pub fn ranking(&self) -> Vec<Vertex> {
        let mut ranked = Vec::from_iter(self.programme.demands.iter().zip(&self.members));
        ranked.sort_by(|a, b| b.0.total_cmp(a.0));
        ranked.into_iter().map(|(_, &v)| v).collect()
    }
}
