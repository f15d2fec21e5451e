//! What an island does on a part besides evolving covers. Each subsolver has a share of the effort,
//! which follows its bids; one that cannot pause saves up until it can afford its next move.

mod census;
mod clustering;
mod counting;
mod covering;
mod kinds;
mod narrowing;
mod proving;
mod relaxing;
mod satisfying;
mod technique;
mod tightening;
mod transversal;

use hypercover_graph::Work;
use hypercover_graph::memory::Lease;
use serde::{Deserialize, Serialize};

use self::kinds::Subsolver;
pub(crate) use self::proving::Forecast;
use self::technique::{Bid, History};
use crate::slice::Slice;

/// A subsolver keeps what it has earned over no more than this much evolution, unless it is saving
/// up.
const MOST_UNSPENT: f64 = 20e6;

#[derive(Serialize, Deserialize)]
struct Account {
    subsolver: Subsolver,
    spent: Work,
    /// The work that it is owed.
    credit: f64,
    /// By how much that exceeds what its next move needs.
    surplus: f64,
    #[serde(skip)]
    lease: Lease,
}

impl Account {
    /// Credits its share of the `fresh` work of evolution, and tells whether it is still of use.
    fn settle(&mut self, evolution: Work, fresh: Work, slice: &Slice) -> bool {
        let history = History { own: self.spent, evolution };
        let Some(Bid { weight, least_work }) = self.subsolver.technique().bid(history, slice)
        else {
            return false;
        };
        if weight.is_finite() {
            // What it earned with better bids lapses with those.
            let most = least_work as f64 + weight * MOST_UNSPENT;
            self.credit = most.min(self.credit + weight * fresh as f64);
        }
        self.surplus = if weight.is_finite() { self.credit - least_work as f64 } else { weight };
        let bytes = self.subsolver.technique().least_bytes(slice.part);
        if self.surplus > 0.0 && !self.lease.secure(slice.memory, bytes) {
            self.surplus = 0.0;
        }
        true
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Subsolvers {
    /// From the first slice on. A subsolver that is over for good is dropped.
    accounts: Option<Vec<Account>>,
    /// The work of evolution, and how much of it the accounts have been credited for.
    evolution: Work,
    credited: Work,
    /// The account of the latest slice.
    latest: Option<usize>,
}

impl Subsolvers {
    pub fn earn(&mut self, work: Work) {
        self.evolution += work;
    }

    /// Gives the slice to the subsolver that is owed the most, and tells whether any is owed.
    pub fn advance(&mut self, slice: &mut Slice) -> bool {
        let open = |subsolver| Account {
            subsolver,
            spent: 0,
            credit: 0.0,
            surplus: 0.0,
            lease: Lease::default(),
        };
        let accounts = self
            .accounts
            .get_or_insert_with(|| Subsolver::suited_to(slice).into_iter().map(open).collect());
        let fresh = self.evolution - std::mem::replace(&mut self.credited, self.evolution);
        accounts.retain_mut(|account| account.settle(self.evolution, fresh, slice));
        let owed = (0..accounts.len()).filter(|&index| accounts[index].surplus > 0.0);
        self.latest = owed.max_by(|&a, &b| accounts[a].surplus.total_cmp(&accounts[b].surplus));
        let Some(account) = self.latest.map(|index| &mut accounts[index]) else { return false };
        let history = History { own: account.spent, evolution: self.evolution };
        let bound = slice.gap.bound;
        account.subsolver.technique().advance(history, slice);
        slice.step.bill(account.subsolver.task());
        if slice.gap.bound > bound {
            slice.step.ledger.entry(account.subsolver.task()).bounds += 1;
        }
        account.spent += slice.step.work;
        account.credit -= slice.step.work as f64;
        true
    }

    /// What the latest slice went to, if to a subsolver.
    pub fn task(&self) -> Option<&'static str> {
        Some(self.accounts.as_ref()?.get(self.latest?)?.subsolver.task())
    }

    pub fn forecast(&self) -> Option<Forecast> {
        self.accounts.iter().flatten().find_map(|account| account.subsolver.forecast())
    }
}
