//! Shares an island's effort among the open sites by what each has earned lately.
//!
//! Most slices go to the site whose gains come cheapest. The others go round, since a hard site
//! gives no sign before it gains. A site's share of those grows with the root of its size, so that
//! neither one huge site nor thousands of small ones starve the rest.

use std::collections::BTreeSet;

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

/// The share of the effort that goes round.
const FAIR_SHARE: f64 = 0.35;
/// A site that has never gained counts as having gained this much.
const BENEFIT_OF_DOUBT: f64 = 0.25;

#[derive(Serialize, Deserialize)]
pub(crate) struct Scheduler {
    accounts: Vec<Account>,
    /// The open sites by the work they have had for their weight, and by the price of a gain.
    by_work: BTreeSet<(Work, usize)>,
    by_price: BTreeSet<(Work, usize)>,
    /// The work that is owed to going round.
    fair_credit: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Account {
    weight: Work,
    work: Work,
    /// Whether a search has ended there, so that the lack of a gain means something.
    is_tried: bool,
    /// The latest gain, and the work at which it and the one before came.
    gain: usize,
    gained_at: Work,
    began_at: Work,
}

impl Account {
    fn served(&self) -> Work {
        self.work / self.weight
    }

    /// The work that a step costs there, as far as one can tell.
    fn price(&self) -> Work {
        let spent = if self.is_tried { self.work - self.began_at } else { 0 };
        (spent as f64 / (self.gain as f64).max(BENEFIT_OF_DOUBT)) as Work
    }
}

/// What a slice has come to.
pub(crate) struct Earnings {
    pub work: Work,
    /// The steps by which the cover fell or the bound rose.
    pub gain: usize,
    pub has_ended_search: bool,
}

impl Scheduler {
    /// Sites are numbered from 0, and have their first turns in that order.
    pub fn new(sizes: impl Iterator<Item = usize>) -> Self {
        let open =
            |size: usize| Account { weight: size.isqrt().max(1) as Work, ..Account::default() };
        let accounts: Vec<_> = sizes.map(open).collect();
        let queue: BTreeSet<_> = (0..accounts.len()).map(|site| (0, site)).collect();
        Self { accounts, by_work: queue.clone(), by_price: queue, fair_credit: 0.0 }
    }

    pub fn open_sites(&self) -> usize {
        self.by_work.len()
    }

    /// The site whose turn it is, unless all are closed.
    pub fn next(&self) -> Option<usize> {
        let queue = if self.fair_credit > 0.0 { &self.by_work } else { &self.by_price };
        queue.first().map(|&(_, site)| site)
    }

    /// Books a slice on the site that [`Self::next`] gave.
    pub fn record(&mut self, site: usize, Earnings { work, gain, has_ended_search }: Earnings) {
        self.close(site);
        let fair_work = if self.fair_credit > 0.0 { work } else { 0 };
        self.fair_credit += FAIR_SHARE * work as f64 - fair_work as f64;
        let account = &mut self.accounts[site];
        account.work += work;
        account.is_tried |= has_ended_search;
        if gain > 0 {
            (account.gain, account.began_at, account.gained_at) =
                (gain, account.gained_at, account.work);
        }
        self.by_work.insert((account.served(), site));
        self.by_price.insert((account.price(), site));
    }

    pub fn close(&mut self, site: usize) {
        let account = &self.accounts[site];
        self.by_work.remove(&(account.served(), site));
        self.by_price.remove(&(account.price(), site));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effort_follows_gains_goes_round_and_avoids_what_is_closed() {
        let (mut scheduler, mut slices) = (Scheduler::new([100; 4].into_iter()), [0; 4]);
        scheduler.close(3);
        for _ in 0..1000 {
            let site = scheduler.next().unwrap();
            slices[site] += 1;
            scheduler.record(
                site,
                Earnings { work: 100, gain: usize::from(site == 1), has_ended_search: true },
            );
        }
        assert!(
            slices[1] > 600 && slices[0] > 150 && slices[2] > 150 && slices[3] == 0,
            "{slices:?}"
        );
    }
}
