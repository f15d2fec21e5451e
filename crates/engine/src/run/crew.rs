//! The islands and pots of one rank, and what their workers share.

use std::sync::atomic::{AtomicBool, AtomicUsize};

use crossbeam_channel::{Receiver, Sender, bounded};
use hypercover_graph::{Cover, Rng};
use hypercover_topology::Mailbox;
use parking_lot::Mutex;
use rand::SeedableRng;

use super::best::Best;
use super::limiter::Limiter;
use super::network::{Migrant, Network};
use super::node::Node;
use super::phase::Phase;
use super::plan::Plan;
use super::watch::{Event, NodeReport, Tally};
use crate::island::{Activity, Algorithm};
use crate::lemmas::Lemmas;

/// What workers leave for the coordinator.
pub(super) enum Notice {
    Event(Event),
    Report(NodeReport),
    Abroad(Migrant),
}

pub(super) struct Crew<'a> {
    pub algorithm: &'a dyn Algorithm,
    pub network: Network,
    pub phase: Phase<'a>,
    pub nodes: Vec<Mutex<Node<'a>>>,
    /// By node number; `None` for those on other ranks.
    pub mailboxes: Vec<Option<Mailbox<Migrant>>>,
    /// The share of a thread that an island has.
    pub thread_share: f64,
    pub is_weighted: bool,
    pub lemmas: Mutex<Lemmas>,
    pub notices: Receiver<Notice>,
    pub bell: Receiver<()>,
    pub tally: Mutex<Tally>,
    pub panic: Mutex<Option<String>>,
    pub unfinished_islands: AtomicUsize,
    pub is_dismissed: AtomicBool,
    pub best: &'a Best,
    pub seeds: &'a [Cover],
    pub notify: Sender<Notice>,
    /// Wakes the coordinator, who listens at `bell`.
    pub ring: Sender<()>,
    /// For migrations and for convergences.
    pub limiters: [Mutex<Limiter>; 2],
}

impl<'a> Crew<'a> {
    pub fn new(
        algorithm: &'a dyn Algorithm,
        plan: &Plan,
        phase: Phase<'a>,
        best: &'a Best,
        seeds: &'a [Cover],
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
        let ((notify, notices), (ring, bell)) = (bounded(4096 + 2 * nodes.len()), bounded(1));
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
            limiters: [4.0, 1.0].map(|rate| {
                Mutex::new(Limiter::new((500.0 * rate * share).max(1.0), rate * share))
            }),
            lemmas: Mutex::default(),
            tally: Mutex::default(),
            panic: Mutex::default(),
            is_dismissed: false.into(),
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

    /// Posts `migrant` here, or leaves it for the next exchange between ranks.
    pub fn send(&self, migrant: Migrant) {
        let dropped = match &self.mailboxes[migrant.to] {
            Some(mailbox) => mailbox.post(migrant, |migrant| migrant.individual.cost),
            None => usize::from(self.notify.try_send(Notice::Abroad(migrant)).is_err()),
        };
        if dropped > 0 {
            self.tally.lock().dropped += dropped as u64;
        }
    }
}
