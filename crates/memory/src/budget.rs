//! The memory that threads share for techniques which can wait or shrink.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use crate::available::available_memory;

/// The share of the spare memory that is lent. The rest is for the allocator's waste, and for
/// writing files.
const LENT_SHARE: f64 = 0.5;

/// Memory to lend. Its clones lend the same.
#[derive(Clone, Debug)]
pub struct Budget(Arc<LazyLock<Pool, Box<dyn FnOnce() -> Pool + Send>>>);

#[derive(Debug)]
struct Pool {
    capacity: usize,
    lent: AtomicUsize,
}

impl Budget {
    /// A budget of so many bytes.
    pub fn of(capacity: usize) -> Self {
        Self::lazy(move || capacity)
    }

    /// This process's part of what the machine has beyond `reserved`, if so many `processes` share
    /// that. The system is asked only once something borrows.
    pub fn spare(reserved: u64, processes: usize) -> Self {
        Self::lazy(move || {
            let spare = available_memory().unwrap_or(u64::MAX).saturating_sub(reserved);
            (LENT_SHARE * spare as f64) as usize / processes
        })
    }

    fn lazy(capacity: impl FnOnce() -> usize + Send + 'static) -> Self {
        let pool = || Pool { capacity: capacity(), lent: AtomicUsize::new(0) };
        Self(Arc::new(LazyLock::new(Box::new(pool))))
    }
}

/// Borrowed memory, which goes back when this is dropped.
#[derive(Debug, Default)]
pub struct Lease {
    budget: Option<Budget>,
    bytes: usize,
}

impl Lease {
    /// Borrows as much as there is, to hold up to `most`. Gives what may be used.
    pub fn stretch(&mut self, budget: &Budget, most: usize) -> usize {
        self.borrow(budget, 0, most);
        self.bytes.min(most)
    }

    /// Borrows what it lacks of `bytes`, or nothing, and tells whether it holds that much.
    pub fn secure(&mut self, budget: &Budget, bytes: usize) -> bool {
        self.borrow(budget, bytes, bytes);
        self.bytes >= bytes
    }

    /// Holds just what is `used`, even if that is more than the budget has.
    pub fn settle(&mut self, used: usize) {
        if let Some(Budget(pool)) = &self.budget {
            pool.lent.fetch_add(used, Ordering::Relaxed);
            pool.lent.fetch_sub(std::mem::replace(&mut self.bytes, used), Ordering::Relaxed);
        }
    }

    fn borrow(&mut self, budget: &Budget, least: usize, most: usize) {
        if self.bytes >= most {
            return;
        }
        let (Budget(pool), held) = (self.budget.get_or_insert_with(|| budget.clone()), self.bytes);
        let more = |lent: usize| pool.capacity.saturating_sub(lent).min(most - held);
        let lend = |lent: usize| (held + more(lent) >= least).then(|| lent + more(lent));
        let before = pool.lent.try_update(Ordering::Relaxed, Ordering::Relaxed, lend);
        self.bytes += before.map_or(0, more);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.settle(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn borrowers_wait_or_shrink_until_memory_comes_back() {
        let (budget, [mut first, mut second, mut third]) =
            (Budget::of(100), <[Lease; 3]>::default());
        assert!(first.secure(&budget, 70) && !second.secure(&budget, 40));
        assert_eq!(third.stretch(&budget, 50), 30);
        third.settle(10);
        assert_eq!(second.stretch(&budget, 50), 20);
        drop(first);
        assert!(second.secure(&budget, 90) && !third.secure(&budget, 11));
    }
}
