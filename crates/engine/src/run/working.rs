//! The two ways in which workers step their islands and pots.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hypercover_graph::Work;
use parking_lot::Mutex;

use super::crew::Crew;
use super::node::Node;

/// Short, so that a timed run stops promptly and migrants are fresh.
const FREE_STEP: Work = 4_000_000;
/// Longer, so that the barrier costs little.
const EPOCH: Work = 10_000_000;

impl Crew<'_> {
    /// The loop of one worker in a timed run. It serves its own nodes in turn and waits for none.
    pub fn work_freely(&self, worker: usize, workers: usize) {
        let is_own =
            |node: &&Mutex<Node>| self.network.tree.host(node.lock().id) % workers == worker;
        let own: Vec<_> = self.nodes.iter().filter(is_own).collect();
        while !own.is_empty() {
            let mut has_worked = false;
            for node in &own {
                if self.is_dismissed.load(Ordering::Relaxed)
                    || self.phase.limits.expired().is_some()
                    || self.best.verdict(self.phase.limits.target).is_some()
                {
                    let _ = self.ring.try_send(());
                    return;
                }
                let mut node = node.lock();
                has_worked |= self.advance(&mut node, FREE_STEP);
                node.outbox.drain(..).for_each(|migrant| self.send(migrant));
                self.lemmas.lock().extend(node.proven.drain(..));
                // Lets a waiting checkpoint in before the next step.
                parking_lot::MutexGuard::unlock_fair(node);
            }
            if !has_worked {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }

    /// One worker's part in bringing every node to `epoch` steps; `next` hands out the nodes.
    /// An epoch that is cut short goes on from there after a resume.
    pub fn work_in_lockstep(&self, epoch: u64, next: &AtomicUsize) {
        while let Some(node) = self.nodes.get(next.fetch_add(1, Ordering::Relaxed)) {
            let mut node = node.lock();
            if node.steps < epoch && self.phase.limits.expired().is_none() {
                self.advance(&mut node, EPOCH);
                node.steps = epoch;
            }
        }
    }
}
