//! A depth-first walk of a tree, which any number of islands share without asking each other.
//!
//! Each walker takes branches at random, first those in which the ledger shows nobody, and records
//! what it refutes. When no such branch is left it joins another walker, a level further down. So
//! no subtree has an owner, none is lost with one, and the ledger is all that a restart needs.

use hypercover_graph::{BitSet, Effort, Rng, Vertex, Weight, Work};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::tree::{Dive, Ledger, Tree};

/// Doing a smaller subtree again is cheaper than telling everyone. The root's are always told.
const LEAST_RECORDED_WORK: Work = 40_000;
/// The work of a look at the ledger.
const LOOK_WORK: usize = 200;

/// How a walk ended, or paused to tell.
#[derive(Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// No set has the wanted weight.
    Refuted,
    /// This one has, at least. The walk can go on for a greater weight.
    Found(Vec<Vertex>),
}

/// One walker's place in a tree. The wanted weight may change between its steps.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Walk<T: Tree> {
    /// Walkers fork this many levels before they dive, so that they part at once.
    spread: usize,
    /// The weight that it wanted last. What it has refuted may hold lighter sets.
    wanted: Weight,
    frames: Vec<Frame>,
    /// For each frame; made anew after a restore.
    #[serde(skip)]
    forks: Vec<T::Fork>,
}

#[derive(Serialize, Deserialize)]
struct Frame {
    /// The wanted weight that the fork was made for.
    shape: Weight,
    /// The branches that are not known to be refuted, and the one at hand.
    open: BitSet,
    branch: u32,
    /// The work below it.
    work: Work,
}

/// What one call of a walk works with.
struct Trip<'a, 'e, T: Tree, L> {
    tree: &'a T,
    wanted: Weight,
    ledger: &'a mut L,
    workspace: &'a mut T::Workspace,
    effort: &'a mut Effort<'e>,
}

impl<T: Tree> Walk<T> {
    /// One of so many `walkers`, at the root.
    pub fn new(walkers: usize) -> Self {
        Self {
            spread: walkers.next_power_of_two().ilog2() as usize,
            wanted: 0,
            frames: Vec::new(),
            forks: Vec::new(),
        }
    }

    /// The memory of its path.
    pub fn bytes(&self) -> usize {
        self.forks.last().map_or(0, T::path_bytes)
    }

    /// Looks for an independent set that weighs `wanted` while the effort lasts.
    pub fn advance(
        &mut self,
        tree: &T,
        wanted: Weight,
        ledger: &mut impl Ledger,
        workspace: &mut T::Workspace,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Conclusion> {
        let trip = &mut Trip { tree, wanted, ledger, workspace, effort };
        if trip.ledger.is_refuted(&[]) {
            return Some(Conclusion::Refuted);
        }
        if wanted < std::mem::replace(&mut self.wanted, wanted) {
            self.start_over();
        }
        self.leave_the_refuted(trip.ledger);
        self.rebuild_forks(trip);
        while !trip.effort.is_spent() {
            if self.forks.last().is_some_and(|fork| tree.is_too_deep(fork)) {
                self.start_over();
            }
            let has_branch = self.frames.is_empty() || self.choose_branch(rng, trip);
            let conclusion = if has_branch { self.visit(trip) } else { self.climb(trip) };
            if conclusion.is_some() {
                return conclusion;
            }
        }
        None
    }

    /// The path to the branch at hand of the frame above `depth`.
    fn path(&self, depth: usize) -> Vec<u64> {
        self.frames[..depth].iter().flat_map(|frame| [frame.shape, frame.branch.into()]).collect()
    }

    /// Goes back to the root. The ledger keeps what has been recorded.
    fn start_over(&mut self) {
        self.frames.clear();
        self.forks.clear();
    }

    /// Gives up the frames that others have finished meanwhile.
    fn leave_the_refuted(&mut self, ledger: &impl Ledger) {
        while self.frames.len() > 1 && ledger.is_refuted(&self.path(self.frames.len() - 1)) {
            self.frames.pop();
        }
        self.forks.truncate(self.frames.len());
    }

    /// This is not counted, since a walk that was never saved does not do it.
    fn rebuild_forks(&mut self, trip: &mut Trip<T, impl Ledger>) {
        let effort = &mut Effort::new(Work::MAX);
        for depth in self.forks.len()..self.frames.len() {
            let node = self.node(trip.tree, depth, effort);
            self.forks.push(trip.tree.fork(node, self.frames[depth].shape, trip.workspace, effort));
        }
    }

    /// The node at `depth` on the way to the branch at hand.
    fn node(&self, tree: &T, depth: usize, effort: &mut Effort) -> T::Node {
        match depth.checked_sub(1) {
            Some(above) => tree.branch(&self.forks[above], self.frames[above].branch, effort),
            None => tree.root(effort),
        }
    }

    /// Moves the last frame to an open branch, and tells whether it has one.
    fn choose_branch(&mut self, rng: &mut Rng, trip: &mut Trip<T, impl Ledger>) -> bool {
        let mut path = self.path(self.frames.len());
        let [.., frame] = &mut self.frames[..] else { return false };
        let mut shared = None;
        let mut open: Vec<_> = frame.open.iter().collect();
        while !open.is_empty() {
            let branch = open.swap_remove(rng.random_range(0..open.len()));
            trip.effort.spend(LOOK_WORK);
            path.pop();
            path.push(branch.into());
            if trip.ledger.is_refuted(&path) {
                frame.open.remove(branch);
            } else if trip.ledger.shape(&path).is_some() {
                shared = Some(branch);
            } else {
                frame.branch = branch;
                return true;
            }
        }
        frame.branch = shared.unwrap_or_default();
        shared.is_some()
    }

    /// Searches the branch at hand, or the root.
    fn visit(&mut self, trip: &mut Trip<T, impl Ledger>) -> Option<Conclusion> {
        let (depth, before) = (self.frames.len(), trip.effort.spent());
        let node = self.node(trip.tree, depth, trip.effort);
        let shape = trip.ledger.shape(&self.path(depth));
        let is_shared = shape.is_some() || depth < self.spread;
        let most = if is_shared { 0 } else { Work::MAX };
        match trip
            .effort
            .share(most, |effort| trip.tree.dive(&node, trip.wanted, trip.workspace, effort))
        {
            Dive::Found(set) => return Some(Conclusion::Found(set)),
            Dive::Refuted => return self.close_branch(trip.effort.spent() - before, trip.ledger),
            Dive::Paused(_) if is_shared => self.push(node, shape.unwrap_or(trip.wanted), trip),
            Dive::Paused(branches) => self.follow(node, &branches, trip),
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.work += trip.effort.spent() - before;
        }
        None
    }

    fn push(&mut self, node: T::Node, shape: Weight, trip: &mut Trip<T, impl Ledger>) {
        let fork = trip.tree.fork(node, shape, trip.workspace, trip.effort);
        let open = BitSet::full(trip.tree.width(&fork) as usize);
        self.frames.push(Frame { shape, open, branch: 0, work: 0 });
        self.forks.push(fork);
    }

    /// Makes frames of the way that a dive from `node` had come.
    fn follow(&mut self, node: T::Node, branches: &[u32], trip: &mut Trip<T, impl Ledger>) {
        self.push(node, trip.wanted, trip);
        for (level, &branch) in branches.iter().enumerate() {
            let [.., frame] = &mut self.frames[..] else { return };
            (0..branch).for_each(|earlier| frame.open.remove(earlier));
            frame.branch = branch;
            if level + 1 < branches.len() {
                let node = self.node(trip.tree, self.frames.len(), trip.effort);
                self.push(node, trip.wanted, trip);
            }
        }
    }

    /// Leaves the last frame, whose branches are all refuted.
    fn climb(&mut self, trip: &mut Trip<T, impl Ledger>) -> Option<Conclusion> {
        self.forks.pop();
        let work = self.frames.pop().map_or(0, |frame| frame.work);
        let is_shared = trip.ledger.shape(&self.path(self.frames.len())).is_some();
        self.close_branch(if is_shared { work.max(LEAST_RECORDED_WORK) } else { work }, trip.ledger)
    }

    /// The branch at hand, or the root, is refuted after this `work`.
    fn close_branch(&mut self, work: Work, ledger: &mut impl Ledger) -> Option<Conclusion> {
        if work >= LEAST_RECORDED_WORK || self.frames.len() <= 1 {
            ledger.record(&self.path(self.frames.len()));
        }
        let Some(frame) = self.frames.last_mut() else { return Some(Conclusion::Refuted) };
        frame.open.remove(frame.branch);
        frame.work += work;
        None
    }
}
