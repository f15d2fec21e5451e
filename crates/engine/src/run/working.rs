//! The two ways in which workers step their islands and pots.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use hypercover_graph::Work;
use parking_lot::Mutex;

use super::archipelago::Archipelago;
use super::node::Node;
use super::phase::{EPOCH, FREE_STEP};
use crate::island::Activity;

impl<'a> Archipelago<'a> {
    /// The loop of one worker in a timed run. It serves its own nodes in turn and waits for none,
    /// until the run ends or a parallel step is called.
    pub fn work_freely(&self, worker: usize, workers: usize) {
        let is_own =
            |node: &&Mutex<Node>| self.network.tree.host(node.lock().id) % workers == worker;
        let own: Vec<_> = self.nodes.iter().filter(is_own).collect();
        while !own.is_empty() {
            let mut has_worked = false;
            for node in &own {
                if self.is_over() || self.is_in_parallel_step.load(Ordering::Relaxed) {
                    let _ = self.ring.try_send(());
                    return;
                }
                has_worked |= self.step_freely(node, None);
            }
            if !has_worked {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }

    /// Takes parallel steps in a timed run, for as long as the first island calls for them.
    pub fn parallel_step_freely(&self) {
        while !self.is_over() && self.is_in_parallel_step.load(Ordering::Relaxed) {
            self.step_freely(&self.nodes[0], Some(self.own_islands));
        }
        let _ = self.ring.try_send(());
    }

    fn is_over(&self) -> bool {
        self.is_dismissed.load(Ordering::Relaxed)
            || self.phase.limits.expired().is_some()
            || self.best.verdict(&self.phase.limits).is_some()
    }

    fn step_freely(&self, node: &Mutex<Node<'a>>, helpers: Option<usize>) -> bool {
        let mut node = node.lock();
        let has_worked = self.advance(&mut node, FREE_STEP, helpers).is_some();
        node.outbox.drain(..).for_each(|migrant| self.send(migrant));
        if has_worked && !node.facts.is_empty() {
            self.knowledge.post(node.facts.clone());
            if let Some(unsent) = &self.unsent {
                unsent.lock().extend_from_slice(&node.facts);
            }
        }
        if node.id == 0 {
            self.is_in_parallel_step.store(node.activity == Activity::Parallel, Ordering::Relaxed);
        }
        // Lets a waiting checkpoint in before the next step.
        parking_lot::MutexGuard::unlock_fair(node);
        has_worked
    }

    /// One worker's part in bringing every node to `epoch` steps; `next` deals out the nodes.
    /// An epoch that is cut short goes on from there after a resume.
    pub fn work_in_lockstep(&self, epoch: u64, next: &AtomicUsize) {
        while let Some(node) = self.nodes.get(next.fetch_add(1, Ordering::Relaxed)) {
            self.step_in_lockstep(&mut node.lock(), epoch, None);
        }
    }

    /// Gives `epoch` to a parallel step of all `islands`. Those of other ranks only pause.
    pub fn parallel_step_in_lockstep(&self, epoch: u64, islands: usize) {
        for mut node in self.nodes.iter().map(Mutex::lock) {
            match node.id {
                0 => self.step_in_lockstep(&mut node, epoch, Some(islands)),
                _ => node.steps = epoch,
            }
        }
    }

    /// Whether the first island is here, and calls a parallel step for the epoch after `done`.
    pub fn calls_parallel_step(&self, done: u64) -> bool {
        let first = self.nodes.first().map(Mutex::lock);
        first.is_some_and(|node| node.activity == Activity::Parallel && node.steps <= done)
    }

    /// What a step does too much comes off the next, so that epochs measure time on enough cores.
    fn step_in_lockstep(&self, node: &mut Node<'a>, epoch: u64, helpers: Option<usize>) {
        if node.steps >= epoch || self.phase.limits.expired().is_some() {
            return;
        }
        if node.debt < EPOCH {
            let work = self.advance(node, EPOCH - node.debt, helpers).unwrap_or(0);
            node.debt += work / helpers.unwrap_or(1) as Work;
        }
        (node.debt, node.steps) = (node.debt.saturating_sub(EPOCH), epoch);
    }
}
