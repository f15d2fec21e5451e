//! One turn of one subsolver: all that it may read, and the ways to hand in covers and bounds.

use hypercover_engine::island::{Individual, Turn};
use hypercover_exact::Workspace;
use hypercover_graph::{Adjacency, BitSet, Cost, Cover, Effort, Rng, Vertex, Weight, Work, price};
use hypercover_reduce::Subproblem;

use crate::context::{Context, IslandId};
use crate::incumbents::Gap;
use crate::model::{CACHED_VERTICES, Part, PartId, Role, with_adjacency};
use crate::population::Population;
use crate::scheduler::Bid;
use crate::settings::ProofEffort;
use crate::subsolver::LOW_PRIORITY;

/// The most edges that a subsolver copies or writes out, and the vertices that tell how many it has.
const MOST_SUBPROBLEM_EDGES: usize = 4_000_000;
const SAMPLED_VERTICES: usize = 16;
/// Before a long pass, a part must have had this much work for each vertex beyond the cache.
const WORK_BEFORE_PASSES: Work = 40_000;
/// What such a step takes for each of those vertices, and by how much missing the cache slows any other.
const PASS_WORK: Work = 1500;
const UNCACHED_SLOWDOWN: Work = 4;
const MOST_OVERRUN: Work = 500_000_000;
/// A search on groups is down to a quarter of its priority once it has gone without a gain for this
/// much work, on a model and elsewhere, and as much again as it had before.
const MODEL_PATIENCE: Work = 200_000_000;
const PATIENCE: Work = 30_000_000;
/// Any part counts as a model there while one gain would close it.
const NARROW_GAP: Cost = Cost::new(1);
/// On a sparse model it starts from this priority, and leaves the rest to ejection chains.
const SPARSE_MODEL_HOPE: f64 = 0.25;

/// All costs and covers in it are the part's own.
pub(crate) struct Slice<'a> {
    pub context: &'a Context,
    pub island: IslandId,
    pub turn: &'a mut Turn,
    pub id: PartId,
    pub part: &'a Part,
    pub incumbent: &'a mut Individual,
    pub gap: Gap,
    pub population: &'a mut Population,
    pub workspace: &'a mut Workspace,
    pub rng: &'a mut Rng,
    /// All the work that this island has done.
    pub island_work: Work,
    /// The part's share of that, and of what the island has left.
    pub elapsed: Work,
    pub horizon: Work,
    /// The subsolver, and its work on the part before this slice.
    pub name: &'static str,
    pub own_work: Work,
    pub effort: Effort<'static>,
    pub news: News,
}

/// What a slice has come to, besides the incumbent and the bound.
#[derive(Default)]
pub(crate) struct News {
    /// What it has taken of each island that had a part in it.
    pub work: Work,
    /// Whether a local search has ended. That is a generation, and earns its gain as a reward.
    pub has_ended_search: bool,
    /// Whether the incumbent should emigrate without waiting for the interval.
    pub is_urgent: bool,
    /// An individual for the pot.
    pub converged: Option<Individual>,
    /// One with a message, for the neighbours.
    pub emigrant: Option<Individual>,
}

impl Slice<'_> {
    pub fn spend(&mut self, work: Work) {
        self.effort.spend(work as usize);
    }

    /// Makes `individual` the incumbent if it is as good, which keeps that near the searches.
    pub fn offer(&mut self, individual: &Individual) {
        if individual.cost <= self.incumbent.cost {
            self.incumbent.clone_from(individual);
            self.gap.ceiling = self.gap.ceiling.min(individual.cost);
        }
    }

    /// The individual of a `cover` that this subsolver has made from no other.
    pub fn founder(&self, cover: Cover) -> Individual {
        let individual = self.part.individual(cover);
        Individual { descent: individual.descent.after(self.name), ..individual }
    }

    /// Offers a `cover` that descends from no other, and that all islands should hear of soon.
    pub fn announce(&mut self, cover: Cover) {
        let individual = self.founder(cover);
        if individual.cost < self.incumbent.cost {
            self.offer(&individual);
            self.news.is_urgent = true;
        }
    }

    /// Announces the cover that leaves out the independent `set`.
    pub fn announce_set(&mut self, set: impl IntoIterator<Item = Vertex>) {
        self.announce(Cover::with_members(self.part.start.len(), set).complement());
    }

    /// Offers the best child of `individual` and the incumbent.
    pub fn melt(&mut self, individual: &Individual) {
        let child = self.part.melt(self.incumbent, individual, &mut self.effort);
        self.offer(&child);
    }

    /// The subproblem on `kept`, unless a sample says that it would have too many edges, or take
    /// more than this `work` to make.
    pub fn subproblem(&mut self, kept: &BitSet, work: Work) -> Option<Subproblem> {
        let (count, mut sampled, mut links, mut scans) = (kept.count(), 0, 0, 0);
        with_adjacency!(self.part, |graph| {
            for v in kept.iter().step_by(1 + count / SAMPLED_VERTICES) {
                (sampled, links) = (sampled + 1, links + graph.links(v, kept));
                scans += graph.copy_work(v);
                self.effort.spend(price::SCAN * graph.scan_work(v));
            }
            let [arcs, scans] = [links, scans].map(|sum| sum * count / sampled.max(1));
            let arc_work = if self.part.form.has_edges() { price::SCAN } else { price::VISIT };
            let needed = scans + arc_work * arcs;
            (arcs <= 2 * MOST_SUBPROBLEM_EDGES && needed as Work <= work).then(|| {
                self.effort.spend(needed);
                Subproblem::new(graph, kept)
            })
        })
    }

    /// Tells all islands that no cover of the part costs less than `bound`.
    pub fn prove(&mut self, bound: Cost) {
        self.gap.bound = self.gap.bound.max(bound);
    }

    /// Announces a `cover` that is proven to be a minimum one.
    pub fn conclude(&mut self, cover: Cover) {
        self.prove(self.part.weights.cost(&cover));
        self.announce(cover);
    }

    /// The weight of an independent set that a proof must find or refute.
    pub fn wanted(&self) -> Weight {
        self.part.left_out(self.gap.to_refute()) + 1
    }

    /// Whether this is the ordinary search of a part that evolves: no final hill climb, and no
    /// graph that is kept for proofs alone.
    pub fn is_searching(&self) -> bool {
        self.part.role != Role::Original && !self.context.is_climbing
    }

    /// Whether work on the part's bound is wanted.
    pub fn is_proving(&self) -> bool {
        self.part.role != Role::Core
            && !self.context.is_climbing
            && self.context.settings.proof != ProofEffort::Never
    }

    /// Whether this island is the one to do for all what needs doing once. Different `jobs` on a
    /// part fall to different islands.
    pub fn is_owner(&self, job: usize) -> bool {
        !self.context.are_parts_shared() || (self.id + job) % self.island.count == self.island.index
    }

    /// Whether the part has had so much work that steps which go through all of it at random, and
    /// cannot pause, are short by comparison, and one would end in time.
    pub fn affords_whole_passes(&self) -> bool {
        let excess = self.part.start.len().saturating_sub(CACHED_VERTICES) as Work;
        excess * WORK_BEFORE_PASSES <= self.elapsed && self.has_time_for(excess * PASS_WORK)
    }

    /// Whether so much `work` that cannot pause would end by the time limit, or a moment after.
    fn has_time_for(&self, work: Work) -> bool {
        self.turn.horizon.is_none_or(|horizon| work <= horizon + MOST_OVERRUN)
    }

    /// An idle task, or one that would overrun the time limit, must save up for a pass over the part,
    /// since its move may be one.
    pub fn within_limits(&self, bid: Bid) -> Bid {
        if bid.priority > 0.0 && self.has_time_for(UNCACHED_SLOWDOWN * bid.setup) {
            return bid;
        }
        Bid::IDLE.after(bid.setup).after((price::VISIT * self.part.form.size()) as Work)
    }

    /// The priority of an unpromising job that one island does for all.
    pub fn owners_priority(&self) -> f64 {
        match self.context.settings.proof {
            ProofEffort::Always => 1.0,
            _ => LOW_PRIORITY * self.island.count as f64,
        }
    }

    /// The priority of a search on groups, whose latest gain came when it had had this much work.
    pub fn hope(&self, gained_at: Work) -> f64 {
        let patience = if self.part.is_model() || self.gap.width() <= NARROW_GAP {
            MODEL_PATIENCE
        } else {
            PATIENCE
        };
        let hope = (patience + gained_at) as f64 / (patience + self.own_work) as f64;
        let most = if self.part.is_sparse_model() { SPARSE_MODEL_HOPE } else { 1.0 };
        LOW_PRIORITY.max(most * hope * hope)
    }

    /// A factor that falls from 1, and is a half once the subsolver has had this much `work`.
    pub fn fading(&self, work: f64) -> f64 {
        1.0 / (1.0 + self.own_work as f64 / work)
    }
}
