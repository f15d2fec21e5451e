//! What an island does on a part besides evolving covers. Each pursuit has a share of the effort,
//! which follows its prospects; one that cannot pause saves up until it can afford its next move.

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

use self::kinds::Pursuit;
pub(crate) use self::proving::Forecast;
use self::technique::{History, Prospect};
use crate::shift::Shift;

/// A pursuit keeps what it has earned over no more than this much evolution, unless it is saving
/// up.
const MOST_UNSPENT: f64 = 20e6;

#[derive(Serialize, Deserialize)]
struct Account {
    pursuit: Pursuit,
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
    fn settle(&mut self, evolution: Work, fresh: Work, shift: &Shift) -> bool {
        let history = History { own: self.spent, evolution };
        let Some(Prospect { weight, least_work }) =
            self.pursuit.technique().prospect(history, shift)
        else {
            return false;
        };
        if weight.is_finite() {
            // What it earned with better prospects lapses with those.
            let most = least_work as f64 + weight * MOST_UNSPENT;
            self.credit = most.min(self.credit + weight * fresh as f64);
        }
        self.surplus = if weight.is_finite() { self.credit - least_work as f64 } else { weight };
        let bytes = self.pursuit.technique().least_bytes(shift.part);
        if self.surplus > 0.0 && !self.lease.secure(shift.memory, bytes) {
            self.surplus = 0.0;
        }
        true
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Pursuits {
    /// From the first shift on. A pursuit that is over for good is dropped.
    accounts: Option<Vec<Account>>,
    /// The work of evolution, and how much of it the accounts have been credited for.
    evolution: Work,
    credited: Work,
    /// The account of the latest shift.
    latest: Option<usize>,
}

impl Pursuits {
    pub fn earn(&mut self, work: Work) {
        self.evolution += work;
    }

    /// Gives the shift to the pursuit that is owed the most, and tells whether any is owed.
    pub fn advance(&mut self, shift: &mut Shift) -> bool {
        let open = |pursuit| Account {
            pursuit,
            spent: 0,
            credit: 0.0,
            surplus: 0.0,
            lease: Lease::default(),
        };
        let accounts = self
            .accounts
            .get_or_insert_with(|| Pursuit::suited_to(shift).into_iter().map(open).collect());
        let fresh = self.evolution - std::mem::replace(&mut self.credited, self.evolution);
        accounts.retain_mut(|account| account.settle(self.evolution, fresh, shift));
        let owed = (0..accounts.len()).filter(|&index| accounts[index].surplus > 0.0);
        self.latest = owed.max_by(|&a, &b| accounts[a].surplus.total_cmp(&accounts[b].surplus));
        let Some(account) = self.latest.map(|index| &mut accounts[index]) else { return false };
        let history = History { own: account.spent, evolution: self.evolution };
        let bound = shift.stakes.bound;
        account.pursuit.technique().advance(history, shift);
        shift.step.bill(account.pursuit.task());
        if shift.stakes.bound > bound {
            shift.step.ledger.entry(account.pursuit.task()).bounds += 1;
        }
        account.spent += shift.step.work;
        account.credit -= shift.step.work as f64;
        true
    }

    /// What the latest shift went to, if to a pursuit.
    pub fn task(&self) -> Option<&'static str> {
        Some(self.accounts.as_ref()?.get(self.latest?)?.pursuit.task())
    }

    pub fn forecast(&self) -> Option<Forecast> {
        self.accounts.iter().flatten().find_map(|account| account.pursuit.forecast())
    }
}
