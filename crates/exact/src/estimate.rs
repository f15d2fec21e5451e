//! Estimates the work that a tree has left, by Rubinstein's stochastic enumeration.
//!
//! A few nodes stand for each level. Their branches are sampled: those that a short dive refutes
//! add their work, and the others stand for the next level.

use hypercover_graph::{Effort, Rng, Weight, Work};
use rand::seq::SliceRandom;

use crate::tree::{Dive, Refutations, Tree};

/// What a dive may take to count as short.
const DIVE_WORK: Work = 15_000;
/// For each node of the next level, at most so many branches are tried.
const TRIES_PER_NODE: usize = 8;

/// How to sample.
#[derive(Clone, Copy)]
pub struct Probe {
    /// The weight that is wanted.
    pub wanted: Weight,
    /// The nodes that stand for a level.
    pub beam: usize,
    /// An estimate need go no further than this.
    pub enough: f64,
}

/// A sampled node that needs its branches.
struct Sample<F> {
    branching: F,
    /// The path to the node, and the weight that its branching was made for.
    path: Vec<u64>,
}

/// The work of refuting what is not among the `refutations`, unless the effort runs out first.
pub fn estimate<T: Tree>(
    tree: &T,
    probe: Probe,
    refutations: &impl Refutations,
    workspace: &mut T::Workspace,
    rng: &mut Rng,
    effort: &mut Effort,
) -> Option<f64> {
    let mut sampler =
        Sampler { tree, wanted: probe.wanted, refutations, workspace, effort, sampled: 0 };
    let mut level = Vec::from_iter(sampler.examine(|effort| tree.root(effort), Vec::new()));
    // How many nodes each sample stands for.
    let (mut weight, mut total) = (1.0, sampler.sampled as f64);
    while !level.is_empty() && total < probe.enough {
        let mut branches = sampler.open_branches(&level);
        branches.shuffle(rng);
        let (mut next, mut tried, before) = (Vec::new(), 0, sampler.sampled);
        for &(sample, branch) in branches.iter().take(TRIES_PER_NODE * probe.beam) {
            if sampler.effort.is_spent() {
                return None;
            } else if next.len() == probe.beam {
                break;
            }
            let node = |effort: &mut Effort| tree.branch(&sample.branching, branch, effort);
            next.extend(sampler.examine(node, [&sample.path[..], &[branch.into()]].concat()));
            tried += 1;
        }
        weight *= branches.len() as f64 / f64::from(tried.max(1));
        total += weight * (sampler.sampled - before) as f64;
        level = next;
    }
    Some(total)
}

struct Sampler<'a, 'e, T: Tree, L> {
    tree: &'a T,
    wanted: Weight,
    refutations: &'a L,
    workspace: &'a mut T::Workspace,
    effort: &'a mut Effort<'e>,
    /// What a walk would pay for the nodes examined so far.
    sampled: Work,
}

impl<T: Tree, L: Refutations> Sampler<'_, '_, T, L> {
    /// The branching of the node that `make` gives, unless a short dive settles it.
    fn examine(
        &mut self,
        make: impl FnOnce(&mut Effort) -> T::Node,
        mut path: Vec<u64>,
    ) -> Option<Sample<T::Branching>> {
        let before = self.effort.spent();
        let node = make(self.effort);
        let entry = self.tree.entry_work(&node);
        let dive = self.effort.share(entry + DIVE_WORK, |effort| {
            self.tree.dive(&node, self.wanted, self.workspace, effort)
        });
        let work = (self.effort.spent() - before).saturating_sub(entry);
        let Dive::Paused(_) = dive else {
            self.sampled += work;
            return None;
        };
        // What the dive did below the node is the next level's.
        self.sampled += work.saturating_sub(DIVE_WORK);
        let threshold = self.refutations.threshold(&path).unwrap_or(self.wanted);
        path.push(threshold);
        Some(Sample {
            branching: self.tree.branching(node, threshold, self.workspace, self.effort),
            path,
        })
    }

    fn open_branches<'s>(
        &self,
        level: &'s [Sample<T::Branching>],
    ) -> Vec<(&'s Sample<T::Branching>, u32)> {
        let mut branches = Vec::new();
        for sample in level {
            let is_untouched =
                self.refutations.threshold(&sample.path[..sample.path.len() - 1]).is_none();
            let is_open = |&branch: &u32| {
                is_untouched
                    || !self.refutations.is_refuted(&[&sample.path[..], &[branch.into()]].concat())
            };
            branches.extend(
                (0..self.tree.width(&sample.branching))
                    .filter(is_open)
                    .map(|branch| (sample, branch)),
            );
        }
        branches
    }
}
