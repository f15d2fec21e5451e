//! What ranks tell each other in a round.

use hypercover_graph::Cost;
use hypercover_topology::Transport;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::best::Record;
use super::ending::Halt;
use super::network::Migrant;
use super::watch::{Event, NodeReport, Tally};
use crate::knowledge::Fact;
use crate::ledger::Ledger;
use crate::stateful::encode;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Packet {
    pub vote: Vote,
    pub migrants: Vec<Migrant>,
    pub facts: Vec<Fact>,
    /// Only rank 0 gets the rest.
    pub record: Option<Record>,
    pub events: Vec<Event>,
    pub reports: Vec<NodeReport>,
    pub tally: Tally,
    pub ledger: Ledger,
}

/// Every rank gets every vote, and so draws the same conclusion.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Vote {
    pub cost: Option<Cost>,
    pub bound: Cost,
    pub halt: Option<Halt>,
    pub has_finished: bool,
    /// In lockstep, whether the epoch was cut short.
    pub is_behind: bool,
    /// In lockstep, whether the next epoch goes to a parallel step.
    pub calls_parallel_step: bool,
    pub wants_checkpoint: bool,
}

/// Sends `outgoing[r]` to rank `r`, and returns what each rank sent here.
pub(super) fn trade<T: Serialize + DeserializeOwned>(
    transport: &dyn Transport,
    outgoing: Vec<T>,
) -> Vec<T> {
    if transport.ranks() == 1 {
        return outgoing;
    }
    let incoming = transport.exchange(outgoing.iter().map(encode).collect());
    incoming
        .iter()
        .map(|bytes| postcard::from_bytes(bytes).expect("all ranks run one release"))
        .collect()
}

/// Every rank's `value`, on every rank.
pub fn share<T: Serialize + DeserializeOwned + Clone>(
    transport: &dyn Transport,
    value: T,
) -> Vec<T> {
    trade(transport, vec![value; transport.ranks()])
}

/// Every rank's `items`, on rank 0.
pub(super) fn collect<T: Serialize + DeserializeOwned>(
    transport: &dyn Transport,
    items: Vec<T>,
) -> Vec<T> {
    let outgoing =
        std::iter::once(items).chain(std::iter::repeat_with(Vec::new)).take(transport.ranks());
    trade(transport, outgoing.collect()).into_iter().flatten().collect()
}

/// Rank 0's `item`, on this `rank`.
pub(super) fn deal<T: Serialize + DeserializeOwned>(
    transport: &dyn Transport,
    mut item: Option<T>,
    rank: usize,
) -> Option<T> {
    let outgoing = (0..transport.ranks()).map(|other| item.take_if(|_| other == rank));
    trade(transport, outgoing.collect()).swap_remove(0)
}
