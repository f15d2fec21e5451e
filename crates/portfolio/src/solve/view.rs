//! All that a subsolver may read. Its costs and covers are those of the part.

use hypercover_engine::island::{Individual, Turn};
use hypercover_engine::knowledge::{Estimate, Knowledge};
use hypercover_graph::{Cost, Weight, Work, price};
use hypercover_memory::Budget;

use super::context::{Context, IslandId, ProofEffort};
use super::lineages::Lineages;
use super::record::{Gap, smallest_tree};
use crate::model::{CACHED_VERTICES, Part, PartId, Role};
use crate::scheduler::{Bid, LOW_PRIORITY};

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

/// One in so many islands joins the team for a job that several can do in different ways.
const ISLANDS_PER_TEAM_MEMBER: usize = 8;

/// What needs doing once for all islands. Given enough islands, each job has its own.
#[derive(Clone, Copy)]
pub(crate) enum Job {
    Recognition,
    Prices,
    Clusters,
    Automorphisms,
    Cuts,
    Partition,
    Decomposition,
    Sweep,
    /// The estimate of the tree with this number.
    Probe(u64),
}

pub(crate) struct View<'a> {
    pub part: &'a Part,
    pub island: IslandId,
    pub gap: Gap,
    /// The part's share of the island's work so far, and of what the island has left.
    pub elapsed: Work,
    pub horizon: Work,
    /// The subsolver's work on the part before this slice.
    pub own_work: Work,
    pub(super) id: PartId,
    pub(super) context: &'a Context,
    pub(super) turn: &'a mut Turn,
    pub(super) record: &'a mut Individual,
    pub(super) lineages: &'a mut Lineages,
}

impl<'a> View<'a> {
    /// The best cover that the island knows.
    pub fn record(&self) -> &Individual {
        self.record
    }

    /// The champions and immigrants that chromosomes may be bred from.
    pub fn parents(&self) -> &[Individual] {
        &self.lineages.parents
    }

    pub fn waiting_lineages(&self) -> usize {
        self.lineages.waiting.len()
    }

    /// Whether a new lineage is due, if lineages get this `ratio` of the work on a record that stalls.
    pub fn is_restart_due(&self, ratio: f64) -> bool {
        let Lineages { is_restart_due, work, stalled_work, .. } = *self.lineages;
        is_restart_due || (work as f64) < ratio * stalled_work as f64
    }

    pub fn knowledge(&self) -> &Knowledge {
        &self.turn.knowledge
    }

    /// What the scopes of the part's lemmas and estimates begin with.
    pub fn scope(&self) -> u64 {
        self.id as u64
    }

    /// The part that stands for the same graph in another form.
    pub fn rival(&self) -> Option<&'a Part> {
        let presolved = &self.context.presolved;
        presolved.rival(self.id).map(|id| &presolved.parts[id])
    }

    /// The scope and the estimate of the smallest tree that would close the part.
    pub fn smallest_tree(&self) -> Option<([u64; 2], Estimate)> {
        smallest_tree(&self.context.presolved, self.id, self.knowledge())
    }

    pub fn memory(&self) -> &Budget {
        &self.turn.memory
    }

    /// The work that the island has left, if a limit says so.
    pub fn time_left(&self) -> Option<Work> {
        self.turn.horizon
    }

    /// The islands that lend their threads to this slice.
    pub fn helpers(&self) -> usize {
        self.turn.helpers.unwrap_or(1)
    }

    /// The most vertices of a window.
    pub fn window(&self) -> usize {
        self.context.options.window
    }

    pub fn is_climbing(&self) -> bool {
        self.context.options.is_climbing
    }

    pub fn has_local_search(&self) -> bool {
        self.context.options.local_search
    }

    /// Whether proofs get the work however hopeless they are.
    pub fn must_prove(&self) -> bool {
        self.context.options.proof == ProofEffort::Always
    }

    /// The weight of an independent set that a proof must find or refute.
    pub fn wanted(&self) -> Weight {
        self.part.left_out(self.gap.to_refute()) + 1
    }

    /// Whether this is the ordinary search of a part that evolves: no final hill climb, and no
    /// graph that is kept for proofs alone.
    pub fn is_searching(&self) -> bool {
        self.part.role != Role::Original && !self.is_climbing()
    }

    /// Whether work on the part's bound is wanted.
    pub fn is_proving(&self) -> bool {
        !self.is_climbing() && self.context.options.proof != ProofEffort::Never
    }

    /// Whether this island is the one to do `job` for all.
    pub fn is_owner(&self, job: Job) -> bool {
        self.rank_in_team(job) == Some(0)
    }

    /// The island's place among those that do `job`, if it is one of them.
    pub fn rank_in_team(&self, job: Job) -> Option<usize> {
        if !self.context.are_parts_shared() {
            return Some(0);
        }
        let place = match job {
            Job::Recognition => 0,
            Job::Prices => 1,
            Job::Clusters => 2,
            Job::Automorphisms => 3,
            Job::Cuts => 4,
            Job::Partition => 5,
            Job::Decomposition => 6,
            Job::Probe(tree) => 7 + tree as usize,
            Job::Sweep => 11,
        };
        let IslandId { index, count } = self.island;
        let distance = (index + count - (self.id + place) % count) % count;
        distance
            .is_multiple_of(ISLANDS_PER_TEAM_MEMBER)
            .then_some(distance / ISLANDS_PER_TEAM_MEMBER)
    }

    /// Whether the part has had so much work that steps which go through all of it at random, and
    /// cannot pause, are short by comparison, and one would end in time.
    pub fn affords_whole_passes(&self) -> bool {
        self.uncached_vertices() * WORK_BEFORE_PASSES <= self.elapsed && self.has_time_for_pass()
    }

    pub(super) fn has_time_for_pass(&self) -> bool {
        self.has_time_for(self.uncached_vertices() * PASS_WORK)
    }

    fn uncached_vertices(&self) -> Work {
        self.part.start.len().saturating_sub(CACHED_VERTICES) as Work
    }

    /// Whether so much `work` that cannot pause would end by the time limit, or a moment after.
    fn has_time_for(&self, work: Work) -> bool {
        self.turn.horizon.is_none_or(|horizon| work <= horizon + MOST_OVERRUN)
    }

    /// An idle task, or one that would overrun the time limit, must save up for a pass over the part,
    /// since its move may be one.
    pub(super) fn within_limits(&self, bid: Bid) -> Bid {
        if bid.priority > 0.0 && self.has_time_for(UNCACHED_SLOWDOWN * bid.setup) {
            return bid;
        }
        Bid::IDLE.after(bid.setup).after((price::VISIT * self.part.form.size()) as Work)
    }

    /// The priority of an unpromising job that one island does for all.
    pub fn owners_priority(&self) -> f64 {
        if self.must_prove() { 1.0 } else { LOW_PRIORITY * self.island.count as f64 }
    }

    /// The priority of a search on groups, whose latest gain came when it had had this much work.
    pub fn hope(&self, gained_at: Work) -> f64 {
        let patience = if self.part.is_model() || self.gap.width() <= NARROW_GAP {
            MODEL_PATIENCE
        } else {
            PATIENCE
        };
        let hope = self.recency(gained_at, patience);
        let most = if self.part.is_sparse_model() { SPARSE_MODEL_HOPE } else { 1.0 };
        LOW_PRIORITY.max(most * hope * hope)
    }

    /// A factor that falls from 1 after a gain, which came when the subsolver had had `gained_at`. It is
    /// a half after as much work again, and `patience` more.
    pub fn recency(&self, gained_at: Work, patience: Work) -> f64 {
        (patience + gained_at) as f64 / (patience + self.own_work) as f64
    }

    /// A factor that falls from 1, and is a half once the subsolver has had this much `work`.
    pub fn fading(&self, work: f64) -> f64 {
        1.0 / (1.0 + self.own_work as f64 / work)
    }
}
