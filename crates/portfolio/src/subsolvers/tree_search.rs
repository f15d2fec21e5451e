//! Proves a part by a search tree, which all islands traverse together through their lemmas.
//!
//! One island probes each tree for its size now and then, and tells the others. Only the smallest
//! tree of a part is searched. It gets nearly all the work if it can end in time, once local search
//! has had a head start, and otherwise next to none.

use std::sync::Arc;

use hypercover_engine::knowledge::{Estimate, Knowledge};
use hypercover_exact::{Conclusion, Probe, Refutations, Traversal, Tree, Workspace, estimate};
use hypercover_graph::{Cost, Effort, Rng, Weight, Work};
use hypercover_memory::Lease;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use crate::model::Part;
use crate::scheduler::{Bid, FAIR_PRIORITY, LOW_PRIORITY, TOP_PRIORITY};
use crate::solve::{Job, Slice, Subsolver, View};

/// A probe may take this share of what the first few islands have done on the part, within limits,
/// since it cannot pause. Its beam doubles with each of the first few probes.
const PROBE_SHARE: f64 = 0.3;
const MOST_PAYING_ISLANDS: usize = 4;
const PROBE_WORK: [Work; 2] = [6_000_000, 200_000_000];
const BEAM_DOUBLINGS: u32 = 2;
/// Estimates err, so a proof counts as in reach up to this many horizons. The first ones err most,
/// and are in doubt if they miss the reach by less than this factor.
const REACH: f64 = 1.5;
const DOUBT: f64 = 8.0;
/// Local search first gets this share of what the proof will take, since every better cover makes
/// the tree smaller.
const HEAD_START: f64 = 0.08;
/// A tree is probed anew when the work on the part has grown by a factor: the smaller one after a
/// better cover or an uncertain estimate.
const RENEWAL: Work = 16;
const EAGER_RENEWAL: Work = 3;
/// It is also probed anew once this share of its estimate is done, if that took this many times as
/// long as the probe did.
const DONE_SHARE: f64 = 0.7;
const WORK_PER_PROBE: Work = 40;
/// A tree is not probed at all if another is smaller than this many of its waits.
const LEFT_PER_WAIT: Work = 10;
/// The memory of a path, in reach of a proof and out of it. In a hopeless tree it would grow for as
/// long as the run lasts.
const PATH_BYTES: usize = 128 << 20;
const HOPELESS_PATH_BYTES: usize = 4 << 20;

pub(crate) trait TreeKind: 'static {
    type Tree: Tree<Workspace = Workspace, Branching: Send>;
    /// Tells its lemmas from those of the other trees.
    const NUMBER: u64;
    /// The nodes that stand for a level in the first probe.
    const BEAM: usize = 24;

    /// The work on `part` after which this tree is worth a probe, if the part has it.
    fn wait(part: &Part) -> Option<Work>;
    fn tree(part: &Part) -> Arc<Self::Tree>;

    /// Whether what makes this tree worth a probe has been found.
    fn is_ready(_: &View) -> bool {
        true
    }

    /// The work of making the tree.
    fn setup_work(_: &Part) -> Work {
        0
    }

    /// The factor by which a probe tends to fall short.
    fn caution(_: &Part) -> f64 {
        1.0
    }
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct TreeSearch<K: TreeKind> {
    traversal: Option<Traversal<K::Tree>>,
    /// On the island that probes.
    latest: Option<Probed>,
    #[serde(skip)]
    path: Lease,
}

/// A probe, and what all islands have searched since if they did as this one.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Probed {
    /// `Work::MAX` if no probe has come to an end.
    left: Work,
    wanted: Weight,
    elapsed: Work,
    /// How many came to an end before it, and what it took.
    earlier: u32,
    work: Work,
    searched: Work,
}

impl<K: TreeKind> Default for TreeSearch<K> {
    fn default() -> Self {
        Self { traversal: None, latest: None, path: Lease::default() }
    }
}

impl<K: TreeKind> Subsolver for TreeSearch<K> {
    fn suits(view: &View) -> bool {
        view.is_proving() && view.part.form.has_edges() && K::wait(view.part).is_some()
    }

    fn bid(&self, view: &View) -> Option<Bid> {
        if !K::is_ready(view) {
            return Some(Bid::IDLE);
        }
        let smallest = view.smallest_tree();
        let priority = smallest.map_or(0.0, |(_, estimate)| priority(estimate.left, view));
        Some(if self.needs_probe(view) {
            let is_uncertain = self.latest.is_none_or(|latest| latest.is_uncertain(view));
            Bid::at(priority.max(if is_uncertain { FAIR_PRIORITY } else { LOW_PRIORITY }))
        } else if smallest.is_some_and(|(scope, _)| scope == Self::scope(view)) {
            Bid::at(priority)
        } else {
            Bid::IDLE
        })
    }

    fn run(&mut self, slice: &mut Slice) {
        if !K::is_ready(slice) {
            return slice.spend(slice.effort.left());
        }
        let tree = K::tree(slice.part);
        if slice.own_work == 0 {
            slice.spend(K::setup_work(slice.part));
        }
        if self.needs_probe(slice) {
            self.probe(&tree, slice);
        } else {
            self.search(&tree, slice);
        }
    }
}

impl<K: TreeKind> TreeSearch<K> {
    fn scope(view: &View) -> [u64; 2] {
        [view.scope(), K::NUMBER]
    }

    fn needs_probe(&self, view: &View) -> bool {
        // The first tree's island is not the one that has the most jobs.
        if !view.is_owner(Job::Probe(K::NUMBER)) {
            return false;
        }
        let Some(latest) = self.latest else {
            let smallest = view.smallest_tree();
            let (wait, left) = (K::wait(view.part).unwrap_or(0), smallest.map(|(_, it)| it.left));
            return view.elapsed >= wait && left.is_none_or(|left| left > LEFT_PER_WAIT * wait);
        };
        let has_misled = latest.searched as f64 > DONE_SHARE * latest.left as f64
            && latest.searched > WORK_PER_PROBE * latest.work;
        let is_settled =
            latest.wanted == view.wanted() && latest.left < Work::MAX && !latest.is_uncertain(view);
        has_misled
            || view.elapsed / latest.elapsed >= if is_settled { RENEWAL } else { EAGER_RENEWAL }
    }

    fn probe(&mut self, tree: &K::Tree, slice: &mut Slice) {
        let earlier =
            self.latest.map_or(0, |latest| latest.earlier + u32::from(latest.left < Work::MAX));
        let (wanted, beam) = (slice.wanted(), K::BEAM << earlier.min(BEAM_DOUBLINGS));
        let probe = Probe { wanted, beam, enough: 2.0 * DOUBT * reach(slice) };
        let done = slice.elapsed * slice.island.count.min(MOST_PAYING_ISLANDS) as Work;
        let work = ((PROBE_SHARE * done as f64) as Work).clamp(PROBE_WORK[0], PROBE_WORK[1]);
        let (rng, effort) = (&mut Rng::seed_from_u64(earlier.into()), &mut Effort::new(work));
        let (scope, cost) = (Self::scope(slice), slice.gap.to_refute());
        let (knowledge, workspace, ..) = slice.for_proof();
        let lemmas = &TreeLemmas { knowledge, scope, cost, wanted };
        let left = estimate(tree, probe, lemmas, workspace, rng, effort);
        let left = left.map(|left| ((left * K::caution(slice.part)) as Work).min(Work::MAX - 1));
        let left = left.unwrap_or(self.latest.map_or(Work::MAX, |latest| latest.left_now()));
        slice.effort.add(effort);
        let (work, elapsed) = (effort.spent(), 1 + slice.elapsed + effort.spent());
        self.latest = Some(Probed { left, wanted, elapsed, earlier, work, searched: 0 });
        self.publish(0, slice);
    }

    fn search(&mut self, tree: &K::Tree, slice: &mut Slice) {
        let (scope, cost, wanted) = (Self::scope(slice), slice.gap.to_refute(), slice.wanted());
        let left = slice.knowledge().estimate(scope).map_or(Work::MAX, |estimate| estimate.left);
        let bytes =
            if priority(left, slice) > LOW_PRIORITY { PATH_BYTES } else { HOPELESS_PATH_BYTES };
        let traversal = self.traversal.get_or_insert_with(|| Traversal::new(slice.island.count));
        traversal.most_bytes = self.path.stretch(slice.memory(), bytes);
        let (knowledge, workspace, rng, effort) = slice.for_proof();
        let lemmas = &mut TreeLemmas { knowledge, scope, cost, wanted };
        match traversal.advance(tree, wanted, lemmas, workspace, rng, effort) {
            Some(Conclusion::Found(set)) => slice.announce_set(set),
            Some(Conclusion::Refuted) => slice.prove(cost),
            None => {}
        }
        self.path.settle(traversal.bytes());
        self.publish(slice.effort.spent() * slice.island.count as Work, slice);
    }

    /// On the island that probes, tells the others how the tree stands after `searched` more work.
    fn publish(&mut self, searched: Work, slice: &mut Slice) {
        let Some(latest) = &mut self.latest else { return };
        let (scope, knowledge) = (Self::scope(slice), slice.for_proof().0);
        let Estimate { version, done, .. } = knowledge.estimate(scope).unwrap_or_default();
        latest.searched += searched;
        knowledge.revise(
            scope,
            Estimate { version: version + 1, left: latest.left_now(), done: done + searched },
        );
    }
}

impl Probed {
    /// A tree that has outlasted its estimate is taken to be nearly done.
    fn left_now(&self) -> Work {
        self.left.saturating_sub(self.searched).max(self.left / 20)
    }

    /// Whether another probe may well bring the proof within reach.
    fn is_uncertain(&self, view: &View) -> bool {
        let is_narrow_miss = (1.0..DOUBT).contains(&(self.left as f64 / reach(view)));
        let was_cut_short = self.left == Work::MAX && self.elapsed < PROBE_WORK[1];
        (is_narrow_miss && self.earlier < BEAM_DOUBLINGS) || was_cut_short
    }
}

/// The largest tree that all islands together may finish.
fn reach(view: &View) -> f64 {
    REACH * view.horizon as f64 * view.island.count as f64
}

/// That of a part's smallest tree, with so much work `left`.
fn priority(left: Work, view: &View) -> f64 {
    let has_waited = view.elapsed as f64 >= HEAD_START * left as f64 / view.island.count as f64;
    let is_forced = view.must_prove();
    if is_forced || (left as f64 <= reach(view) && has_waited) {
        TOP_PRIORITY
    } else {
        LOW_PRIORITY
    }
}

/// The lemmas of one tree. A node is refuted if it has no cover below `cost`, and so no set of the
/// `wanted` weight.
struct TreeLemmas<'a> {
    knowledge: &'a mut Knowledge,
    scope: [u64; 2],
    cost: Cost,
    wanted: Weight,
}

impl Refutations for TreeLemmas<'_> {
    fn is_refuted(&self, path: &[u64]) -> bool {
        self.knowledge.bound(&[&self.scope, path].concat()) >= self.cost
    }

    fn threshold(&self, path: &[u64]) -> Option<Weight> {
        let scope = [&self.scope, path].concat();
        let strong = self.knowledge.within(&scope).filter(|&(_, bound)| bound >= self.cost);
        // A branching that was made for a greater weight lacks branches.
        strong.map(|(inner, _)| inner[scope.len()]).find(|&threshold| threshold <= self.wanted)
    }

    fn record(&mut self, path: &[u64]) {
        self.knowledge.prove([&self.scope, path].concat(), self.cost);
    }
}
