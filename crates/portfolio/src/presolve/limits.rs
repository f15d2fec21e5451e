//! The budgets of the presolve, and how parts share them.

use hypercover_graph::{Effort, Work};
use hypercover_memory::{Budget, Lease};

/// What all parts together may spend on extras that would pay on any one of them.
const POOL: Work = 250_000_000;
/// The least that any step takes for each edge.
const LEAST_EDGE_WORK: usize = 10;
/// Less is not worth asking the system about.
const PETTY_BYTES: usize = 4 << 20;

/// How much time and memory the presolve may take.
#[derive(Clone, Copy)]
pub struct PresolveLimits<'a> {
    /// The counted budget of reductions.
    pub work: Work,
    /// Ends reductions and the improving of bounds, so that the islands get their time.
    pub is_called_off: &'a (dyn Fn() -> bool + Sync),
    /// Ends everything, since no island will run.
    pub is_over: &'a (dyn Fn() -> bool + Sync),
    /// A block that finds too little here is not reduced.
    pub memory: &'a Budget,
}

/// The terms on which a graph is presolved.
#[derive(Clone, Copy)]
pub(super) struct Presolve<'a> {
    pub reduces: bool,
    pub limits: PresolveLimits<'a>,
    /// How many graphs share the pool. A few more change nothing for the others, and thousands
    /// cost no more than one large one.
    peers: usize,
}

impl<'a> Presolve<'a> {
    pub fn new(reduces: bool, limits: PresolveLimits<'a>) -> Self {
        Self { reduces, limits, peers: 1 }
    }

    /// The terms for each of `count` graphs that this one falls into.
    pub fn among(self, count: usize) -> Self {
        Self { peers: self.peers.saturating_mul(count.max(1)), ..self }
    }

    /// As much of `wish` as the pool has for one graph.
    pub fn extra(self, wish: Work) -> Work {
        wish.min(POOL / self.peers as Work)
    }

    /// For work that improves the result.
    pub fn optional(self, work: Work) -> Effort<'a> {
        Effort::until(work.min(self.limits.work), self.limits.is_called_off)
    }

    /// For work without which the islands would search badly.
    pub fn essential(self, work: Work) -> Effort<'a> {
        Effort::until(work, self.limits.is_over)
    }

    pub fn can_borrow(self, lease: &mut Lease, bytes: usize) -> bool {
        bytes < PETTY_BYTES || lease.secure(self.limits.memory, bytes)
    }

    /// Whether not to begin on a graph of this many edges. A small one takes no time to speak of.
    pub fn is_too_late_for(self, edges: usize) -> bool {
        let mut effort = self.essential(Work::MAX);
        effort.spend(LEAST_EDGE_WORK * edges);
        effort.is_spent()
    }
}
