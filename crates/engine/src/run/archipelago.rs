//! The islands and pots of one rank, and what their workers share.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use hypercover_graph::Rng;
use hypercover_memory::Budget;
use hypercover_topology::Mailbox;
use parking_lot::Mutex;
use rand::SeedableRng;

use super::best::Best;
use super::blackboard::Blackboard;
use super::limiter::Limiter;
use super::network::{Migrant, Network};
use super::node::Node;
use super::phase::Phase;
use super::plan::Plan;
use super::watch::{Event, Link, NodeReport, Tally};
use crate::island::{Activity, Algorithm, Individual};
use crate::knowledge::Fact;
use crate::ledger::Ledger;

/// The migrations and the milestones of each kind that are told each second, and how many seconds'
/// worth may come at once.
const EVENT_RATES: [f64; 5] = [4.0, 1.0, 0.5, 0.5, 0.5];
const BURST_SECONDS: f64 = 500.0;
/// The notices that may wait, besides two for each node.
const WAITING_NOTICES: usize = 4096;

/// What workers leave for the coordinator.
pub(super) enum Notice {
    Event(Event),
    Report(NodeReport),
    Abroad(Migrant),
}

pub(super) struct Archipelago<'a> {
    pub algorithm: &'a dyn Algorithm,
    pub network: Network,
    pub phase: Phase<'a>,
    pub nodes: Vec<Mutex<Node<'a>>>,
    /// By node number; `None` for those on other ranks.
    pub mailboxes: Vec<Option<Mailbox<Migrant>>>,
    /// The share of a thread that an island has.
    pub thread_share: f64,
    pub is_weighted: bool,
    pub memory: Budget,
    pub knowledge: Blackboard,
    /// In a timed run, what any other ranks have yet to hear.
    pub unsent: Option<Mutex<Vec<Fact>>>,
    pub notices: Receiver<Notice>,
    pub bell: Receiver<()>,
    pub tally: Mutex<Tally>,
    pub ledger: Mutex<Ledger>,
    pub panic: Mutex<Option<String>>,
    pub unfinished_islands: AtomicUsize,
    pub own_islands: usize,
    pub is_dismissed: AtomicBool,
    /// In a timed run, whether the first island calls a parallel step.
    pub is_in_parallel_step: AtomicBool,
    pub best: &'a Best,
    pub seeds: &'a [Individual],
    pub notify: Sender<Notice>,
    /// Wakes the coordinator, who listens at `bell`.
    pub ring: Sender<()>,
    pub limiters: [Mutex<Limiter>; EVENT_RATES.len()],
}

impl<'a> Archipelago<'a> {
    pub fn new(
        algorithm: &'a dyn Algorithm,
        plan: &Plan,
        phase: Phase<'a>,
        best: &'a Best,
        seeds: &'a [Individual],
        memory: &Budget,
    ) -> Self {
        let network = Network::new(algorithm.layout(), plan);
        let is_local = |id| network.rank_of(id) == plan.transport.rank();
        let mut stream = Rng::seed_from_u64(plan.seed);
        if phase.is_climb {
            stream.long_jump();
        }
        let node = |id| {
            stream.jump();
            let (rng, activity) =
                (stream.clone(), if id < plan.islands { Activity::Busy } else { Activity::Idle });
            is_local(id).then(|| Mutex::new(Node::new(id, rng, activity)))
        };
        let nodes: Vec<_> = network.tree.nodes().filter_map(node).collect();
        let (notify, notices) =
            if plan.tells_all { unbounded() } else { bounded(WAITING_NOTICES + 2 * nodes.len()) };
        let (ring, bell) = bounded(1);
        let own_islands = (0..plan.islands).filter(|&id| is_local(id)).count();
        let share = 1.0 / plan.transport.ranks() as f64;
        Self {
            mailboxes: network
                .tree
                .nodes()
                .map(|id| is_local(id).then(|| Mailbox::new(plan.topology.channel_capacity)))
                .collect(),
            unfinished_islands: own_islands.into(),
            is_weighted: !plan.weights.is_unit(),
            thread_share: (plan.pool.current_num_threads() as f64 / own_islands as f64).min(1.0),
            limiters: EVENT_RATES.map(|rate| {
                let limiter = Limiter::new((BURST_SECONDS * rate * share).max(1.0), rate * share);
                Mutex::new(limiter.unless(plan.tells_all))
            }),
            ledger: Mutex::default(),
            knowledge: Blackboard::new(),
            unsent: (plan.transport.ranks() > 1).then(Mutex::default),
            tally: Mutex::default(),
            panic: Mutex::default(),
            is_dismissed: false.into(),
            is_in_parallel_step: false.into(),
            memory: memory.clone(),
            own_islands,
            algorithm,
            network,
            phase,
            nodes,
            notices,
            bell,
            best,
            seeds,
            notify,
            ring,
        }
    }

    /// Ends the work of every worker after its present step.
    pub fn dismiss(&self) {
        self.is_dismissed.store(true, Ordering::Relaxed);
    }

    /// The links that end on this rank.
    pub fn links(&self) -> Vec<Link> {
        self.nodes.iter().flat_map(|node| node.lock().links.clone().into_values()).collect()
    }

    /// Takes over the counts of an earlier islands with the same islands.
    pub fn count_on_from(&self, links: &[Link]) {
        for &link in links {
            let place = self.nodes.binary_search_by_key(&link.to, |node| node.lock().id);
            if let Ok(place) = place {
                self.nodes[place].lock().links.insert(link.from, link);
            }
        }
    }

    /// Posts `migrant` here, or leaves it for the next exchange between ranks.
    pub fn send(&self, migrant: Migrant) {
        let dropped = match &self.mailboxes[migrant.to] {
            Some(mailbox) => mailbox.post(migrant, |migrant| migrant.cost),
            None => usize::from(self.notify.try_send(Notice::Abroad(migrant)).is_err()),
        };
        if dropped > 0 {
            self.tally.lock().dropped += dropped as u64;
        }
    }
}
