//! A counted budget that can also be called off.

use crate::Work;

/// The work between two looks at the clock: a millisecond or so.
const POLL_WORK: Work = 1_000_000;

/// Results depend only on the counted limit, unless `is_called_off` ends the work early.
pub struct Effort<'a> {
    spent: Work,
    moves: u64,
    limit: Work,
    next_poll: Work,
    is_called_off: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Effort<'a> {
    /// A budget of `limit`.
    pub fn new(limit: Work) -> Self {
        Self::until(limit, &|| false)
    }

    /// A budget of `limit` that asks `is_called_off` now and then, but not for a trifle.
    pub fn until(limit: Work, is_called_off: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { spent: 0, moves: 0, limit, next_poll: POLL_WORK, is_called_off }
    }

    /// Runs `task` on at most `limit` of what is left.
    pub fn share<R>(&mut self, limit: Work, task: impl FnOnce(&mut Self) -> R) -> R {
        let mut part = Self::until(limit.min(self.left()), self.is_called_off);
        part.next_poll = self.next_poll.saturating_sub(self.spent);
        let result = task(&mut part);
        self.add(&part);
        result
    }

    /// One of `count` equal budgets for what is left, for another thread. Its work is not counted
    /// here.
    pub fn fraction(&self, count: usize) -> Self {
        Self::until(self.left() / count as Work, self.is_called_off)
    }

    /// Leaves no more than `work` to do.
    pub fn cap(&mut self, work: Work) {
        self.limit = self.limit.min(self.spent.saturating_add(work));
    }

    /// Counts `work` as done.
    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.spent += work as Work;
    }

    /// Counts moves of a search, or other evaluations, beside their work.
    #[inline]
    pub fn count_moves(&mut self, moves: u64) {
        self.moves += moves;
    }

    /// Counts all that another budget has paid for.
    pub fn add(&mut self, other: &Effort) {
        self.spent += other.spent;
        self.moves += other.moves;
    }

    /// The moves counted so far.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// The work done so far.
    pub fn spent(&self) -> Work {
        self.spent
    }

    /// The work that may still be done.
    pub fn left(&self) -> Work {
        self.limit.saturating_sub(self.spent)
    }

    /// Asks at once whether it has been called off.
    pub fn is_called_off(&self) -> bool {
        (self.is_called_off)()
    }

    /// Whether to stop.
    #[inline]
    pub fn is_spent(&mut self) -> bool {
        if self.spent >= self.next_poll {
            self.next_poll = self.spent + POLL_WORK;
            if (self.is_called_off)() {
                self.limit = 0;
            }
        }
        self.spent >= self.limit
    }
}
