//! A depth-first walk of a tree, which any number of islands share without asking each other.
//!
//! Each walker takes branches at random, first those in which nothing is refuted yet, and records
//! what it refutes. When no such branch is left it joins another walker, a level further down. So
//! no subtree has an owner, none is lost with one, and the refutations are all that a restart needs.

use hypercover_graph::{BitSet, Effort, Rng, Vertex, Weight, Work, price};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::tree::{Dive, Refutations, Tree};

/// Doing a smaller subtree again is cheaper than telling everyone. The root's are always told.
const LEAST_RECORDED_WORK: Work = 40_000;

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
pub struct Traversal<T: Tree> {
    /// Walkers branch for this many levels before they dive, so that they part at once.
    spread: usize,
    /// A walker starts over when its path takes more memory.
    pub most_bytes: usize,
    /// The weight that it wanted last. What it has refuted may hold lighter sets.
    wanted: Weight,
    frames: Vec<Frame>,
    /// For each frame; made anew after a restore.
    #[serde(skip)]
    branchings: Vec<T::Branching>,
}

#[derive(Serialize, Deserialize)]
struct Frame {
    /// The wanted weight that the branching was made for.
    threshold: Weight,
    /// The branches that are not known to be refuted, and the one at hand.
    open: BitSet,
    branch: u32,
    /// The work below it.
    work: Work,
}

/// What one call of a walk works with.
struct Context<'a, 'e, T: Tree, L> {
    tree: &'a T,
    wanted: Weight,
    refutations: &'a mut L,
    workspace: &'a mut T::Workspace,
    effort: &'a mut Effort<'e>,
}

impl<T: Tree> Traversal<T> {
    /// One of so many `walkers`, at the root.
    pub fn new(walkers: usize) -> Self {
        Self {
            spread: walkers.next_power_of_two().ilog2() as usize,
            most_bytes: usize::MAX,
            wanted: 0,
            frames: Vec::new(),
            branchings: Vec::new(),
        }
    }

    /// The memory of its path.
    pub fn bytes(&self) -> usize {
        self.branchings.last().map_or(0, T::path_bytes)
    }

    /// Looks for an independent set that weighs `wanted` while the effort lasts.
    pub fn advance(
        &mut self,
        tree: &T,
        wanted: Weight,
        refutations: &mut impl Refutations,
        workspace: &mut T::Workspace,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<Conclusion> {
        let context = &mut Context { tree, wanted, refutations, workspace, effort };
        if context.refutations.is_refuted(&[]) {
            return Some(Conclusion::Refuted);
        }
        if wanted < std::mem::replace(&mut self.wanted, wanted) {
            self.start_over();
        }
        self.leave_the_refuted(context.refutations);
        self.rebuild_branchings(context);
        while !context.effort.is_spent() {
            if self.bytes() > self.most_bytes {
                self.start_over();
            }
            let has_branch = self.frames.is_empty() || self.choose_branch(rng, context);
            let conclusion = if has_branch { self.visit(context) } else { self.climb(context) };
            if conclusion.is_some() {
                return conclusion;
            }
        }
        None
    }

    /// The path to the branch at hand of the frame above `depth`.
    fn path(&self, depth: usize) -> Vec<u64> {
        self.frames[..depth]
            .iter()
            .flat_map(|frame| [frame.threshold, frame.branch.into()])
            .collect()
    }

    /// Goes back to the root. What has been recorded stays refuted.
    fn start_over(&mut self) {
        self.frames.clear();
        self.branchings.clear();
    }

    /// Gives up the frames that others have finished meanwhile.
    fn leave_the_refuted(&mut self, refutations: &impl Refutations) {
        while self.frames.len() > 1 && refutations.is_refuted(&self.path(self.frames.len() - 1)) {
            self.frames.pop();
        }
        self.branchings.truncate(self.frames.len());
    }

    /// This is not counted, since a walk that was never saved does not do it.
    fn rebuild_branchings(&mut self, context: &mut Context<T, impl Refutations>) {
        let effort = &mut Effort::new(Work::MAX);
        for depth in self.branchings.len()..self.frames.len() {
            let node = self.node(context.tree, depth, effort);
            self.branchings.push(context.tree.branching(
                node,
                self.frames[depth].threshold,
                context.workspace,
                effort,
            ));
        }
    }

    /// The node at `depth` on the way to the branch at hand.
    fn node(&self, tree: &T, depth: usize, effort: &mut Effort) -> T::Node {
        match depth.checked_sub(1) {
            Some(above) => tree.branch(&self.branchings[above], self.frames[above].branch, effort),
            None => tree.root(effort),
        }
    }

    /// Moves the last frame to an open branch, and tells whether it has one.
    fn choose_branch(&mut self, rng: &mut Rng, context: &mut Context<T, impl Refutations>) -> bool {
        let mut path = self.path(self.frames.len());
        let [.., frame] = &mut self.frames[..] else { return false };
        let mut shared = None;
        let mut open: Vec<_> = frame.open.iter().collect();
        while !open.is_empty() {
            let branch = open.swap_remove(rng.random_range(0..open.len()));
            context.effort.spend(price::ALLOCATION);
            path.pop();
            path.push(branch.into());
            if context.refutations.is_refuted(&path) {
                frame.open.remove(branch);
            } else if context.refutations.threshold(&path).is_some() {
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
    fn visit(&mut self, context: &mut Context<T, impl Refutations>) -> Option<Conclusion> {
        let (depth, before) = (self.frames.len(), context.effort.spent());
        let node = self.node(context.tree, depth, context.effort);
        let threshold = context.refutations.threshold(&self.path(depth));
        let is_shared = threshold.is_some() || depth < self.spread;
        let most = if is_shared { 0 } else { Work::MAX };
        match context.effort.share(most, |effort| {
            context.tree.dive(&node, context.wanted, context.workspace, effort)
        }) {
            Dive::Found(set) => return Some(Conclusion::Found(set)),
            Dive::Refuted => {
                return self.close_branch(context.effort.spent() - before, context.refutations);
            }
            Dive::Paused(_) if is_shared => {
                self.push(node, threshold.unwrap_or(context.wanted), context)
            }
            Dive::Paused(branches) => self.follow(node, &branches, context),
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.work += context.effort.spent() - before;
        }
        None
    }

    fn push(
        &mut self,
        node: T::Node,
        threshold: Weight,
        context: &mut Context<T, impl Refutations>,
    ) {
        let branching = context.tree.branching(node, threshold, context.workspace, context.effort);
        let open = BitSet::full(context.tree.width(&branching) as usize);
        self.frames.push(Frame { threshold, open, branch: 0, work: 0 });
        self.branchings.push(branching);
    }

    /// Makes frames of the way that a dive from `node` had come.
    fn follow(
        &mut self,
        node: T::Node,
        branches: &[u32],
        context: &mut Context<T, impl Refutations>,
    ) {
        self.push(node, context.wanted, context);
        for (level, &branch) in branches.iter().enumerate() {
            let [.., frame] = &mut self.frames[..] else { return };
            (0..branch).for_each(|earlier| frame.open.remove(earlier));
            frame.branch = branch;
            if level + 1 < branches.len() {
                let node = self.node(context.tree, self.frames.len(), context.effort);
                self.push(node, context.wanted, context);
            }
        }
    }

    /// Leaves the last frame, whose branches are all refuted.
    fn climb(&mut self, context: &mut Context<T, impl Refutations>) -> Option<Conclusion> {
        self.branchings.pop();
        let work = self.frames.pop().map_or(0, |frame| frame.work);
        let is_shared = context.refutations.threshold(&self.path(self.frames.len())).is_some();
        self.close_branch(
            if is_shared { work.max(LEAST_RECORDED_WORK) } else { work },
            context.refutations,
        )
    }

    /// The branch at hand, or the root, is refuted after this `work`.
    fn close_branch(
        &mut self,
        work: Work,
        refutations: &mut impl Refutations,
    ) -> Option<Conclusion> {
        if work >= LEAST_RECORDED_WORK || self.frames.len() <= 1 {
            refutations.record(&self.path(self.frames.len()));
        }
        let Some(frame) = self.frames.last_mut() else { return Some(Conclusion::Refuted) };
        frame.open.remove(frame.branch);
        frame.work += work;
        None
    }
}
