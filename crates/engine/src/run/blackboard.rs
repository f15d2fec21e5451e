//! The knowledge of one process. No worker waits while another's facts are merged into it.

use crossbeam_channel::{Receiver, Sender, unbounded};
use parking_lot::Mutex;

use crate::knowledge::{Fact, Knowledge};

pub(super) struct Blackboard {
    post: Sender<Vec<Fact>>,
    posted: Receiver<Vec<Fact>>,
    /// Whoever holds this merges the facts of all.
    merged: Mutex<Knowledge>,
    /// Its latest copy. This lock is held only to copy a few pointers.
    published: Mutex<Knowledge>,
}

impl Blackboard {
    pub fn new() -> Self {
        let (post, posted) = unbounded();
        Self { post, posted, merged: Mutex::default(), published: Mutex::default() }
    }

    pub fn read(&self) -> Knowledge {
        self.published.lock().clone()
    }

    /// Adds `facts`, or leaves them for the next merge if one is under way.
    pub fn post(&self, facts: Vec<Fact>) {
        let _ = self.post.send(facts);
        if let Some(mut merged) = self.merged.try_lock() {
            self.publish(&mut merged);
        }
    }

    /// Adds `facts`, and all that have been left.
    pub fn merge(&self, facts: Vec<Fact>) {
        let _ = self.post.send(facts);
        self.publish(&mut self.merged.lock());
    }

    fn publish(&self, merged: &mut Knowledge) {
        merged.extend(self.posted.try_iter().take(self.posted.len()).flatten());
        // The outdated copy is freed only once the lock is open again.
        let _outdated = std::mem::replace(&mut *self.published.lock(), merged.clone());
    }
}

#[cfg(test)]
mod tests {
    use hypercover_graph::Cost;

    use super::*;

    #[test]
    fn facts_that_come_during_a_merge_neither_wait_nor_get_lost() {
        let (board, bound) = (Blackboard::new(), Cost::new(3));
        let merging = board.merged.lock();
        board.post(vec![Fact::Lemma(vec![1], bound)]);
        assert_eq!(board.read().bound(&[1]), Cost::ZERO);
        drop(merging);
        board.post(vec![Fact::Lemma(vec![2], bound)]);
        assert_eq!([1, 2].map(|scope| board.read().bound(&[scope])), [bound; 2]);
    }
}
