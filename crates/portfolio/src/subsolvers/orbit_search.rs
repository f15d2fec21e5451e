//! One local search on the orbit graph of a subgroup.
//!
//! Most orbits are equally heavy, and a search without weights is several times as quick. So it has
//! three phases: on all orbits, on the heaviest alone, and on all again.

use hypercover_graph::{Adjacency, BitMatrix, BitSet, Cover, Effort, Rng, Vertex, Work, price};
use hypercover_reduce::Subproblem;
use hypercover_search::dense::Tabu;
use hypercover_search::weighted::WeightedTabu;
use hypercover_symmetry::{OrbitGraph, Orbits};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::dense::{DenseSearch, Preset};
use crate::model::{Part, with_adjacency};
use crate::solve::Slice;

/// A larger orbit graph is no easier than the part, and its matrix leaves the cache.
pub(super) const MOST_ORBITS: usize = 8000;
/// The work of a first search, for each orbit.
const ORBIT_WORK: f64 = 3000.0;
const PHASES: u32 = 3;
/// The most of that which goes to the heaviest orbits. It falls with this power of their share.
const MOST_HEAVY_SHARE: f64 = 0.9;
const HEAVY_EXPONENT: i32 = 4;

#[derive(Serialize, Deserialize)]
pub(super) struct OrbitSearch {
    orbits: Orbits,
    #[serde(skip)]
    graph: Option<OrbitGraph>,
    best: Cover,
    length: f64,
    /// The phases that are over, and the present one with the work that it has left.
    finished: u32,
    phase: Option<(Phase, Work)>,
}

#[derive(Serialize, Deserialize)]
enum Phase {
    All(WeightedTabu),
    /// On some `members` of the orbit graph, while the others stay as in `base`.
    Heaviest {
        search: Tabu,
        members: Vec<Vertex>,
        base: Cover,
        #[serde(skip)]
        matrix: Option<BitMatrix>,
    },
}

fn orbit_graph(
    part: &Part,
    orbits: &Orbits,
    most: usize,
    effort: &mut Effort,
) -> Option<OrbitGraph> {
    with_adjacency!(part, |graph| OrbitGraph::new(graph, orbits, most, effort))
}

impl OrbitSearch {
    /// A search from the orbits that `start` leaves out whole, unless more than `most` are
    /// independent. It is as long as a first search, times `factor`.
    pub fn new(
        orbits: Orbits,
        most: usize,
        start: &Cover,
        factor: f64,
        slice: &mut Slice,
    ) -> Option<Self> {
        let graph = orbit_graph(slice.part, &orbits, most, &mut slice.effort)?;
        let best = graph.project(start);
        let length = factor * ORBIT_WORK * best.len() as f64;
        Some(Self { orbits, graph: Some(graph), best, length, finished: 0, phase: None })
    }

    /// How many orbits are independent.
    pub fn size(&self) -> usize {
        self.best.len()
    }

    /// Goes on while the effort and the phase last. Gives the best cover of the part once all are over.
    pub fn advance(&mut self, slice: &mut Slice) -> Option<Cover> {
        if self.graph.is_none() {
            self.graph = orbit_graph(slice.part, &self.orbits, self.size(), &mut Effort::new(0));
        }
        let graph = self.graph.as_ref().expect("it has been built before");
        if self.finished == PHASES || self.best.count() == 0 {
            return Some(graph.lift(&self.best));
        }
        let (matrix, rng, effort) = (graph.matrix(), &mut *slice.rng, &mut slice.effort);
        let (mut phase, left) =
            self.phase.take().unwrap_or_else(|| self.begin(matrix, rng, effort));
        let own = &mut Effort::new(left.min(effort.left()));
        let found = phase.search(matrix, rng, own);
        effort.add(own);
        if own.is_spent() && own.spent() < left {
            self.phase = Some((phase, left - own.spent()));
            return None;
        }
        if matrix.weights().cost(&found) <= matrix.weights().cost(&self.best) {
            self.best = found;
        }
        self.finished += 1;
        None
    }

    fn begin(&self, matrix: &BitMatrix, rng: &mut Rng, effort: &mut Effort) -> (Phase, Work) {
        let preset = if rng.random() { Preset::Calm } else { Preset::Restless };
        let (weights, most) = (matrix.weights(), matrix.weights().heaviest());
        let heavy: BitSet = matrix.vertices().map(|v| weights.of(v) == most).collect();
        effort.spend(price::STEP * self.size());
        let heavy_share = match weights.is_unit() {
            true => 1.0 / f64::from(PHASES),
            false => {
                MOST_HEAVY_SHARE * (heavy.count() as f64 / heavy.len() as f64).powi(HEAVY_EXPONENT)
            }
        };
        if self.finished != PHASES / 2 && !weights.is_unit() {
            let search = WeightedTabu::begin(matrix, &self.best, preset, rng);
            return (Phase::All(search), (self.length * (1.0 - heavy_share) / 2.0) as Work);
        }
        // The light orbits that were chosen may be in the way, so half the time they go.
        let base = match rng.random() {
            true => self.best.clone(),
            false => self.best.combine(&heavy, |cover, heavy| cover | !heavy),
        };
        let members = Vec::from_iter(Subproblem::free_vertices(matrix, &base, &heavy).iter());
        let own = matrix.induced(&members);
        effort.spend(members.len() * matrix.scan_work(0) + price::LOOKUP * own.edge_count());
        let start = members.iter().map(|&v| base.contains(v)).collect();
        let preset = if rng.random() { Preset::Greedy } else { preset };
        let search = Tabu::begin(&own, &start, preset, rng);
        let phase = Phase::Heaviest { search, members, base, matrix: Some(own) };
        (phase, (self.length * heavy_share) as Work)
    }
}

impl Phase {
    /// Gives its best cover of the orbit graph `whole`. It stops early if that leaves all out.
    fn search(&mut self, whole: &BitMatrix, rng: &mut Rng, effort: &mut Effort) -> Cover {
        match self {
            Self::All(search) => search
                .search(whole, whole.weights().total(whole.vertex_count()), rng, effort)
                .clone(),
            Self::Heaviest { search, members, base, matrix } => {
                let matrix = matrix.get_or_insert_with(|| whole.induced(members));
                let best = search.search(matrix, members.len() as u64, rng, effort);
                members.iter().zip(0..).for_each(|(&v, at)| base.set(v, best.contains(at)));
                base.clone()
            }
        }
    }
}
