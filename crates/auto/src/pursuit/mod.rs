//! What an island does on a part besides evolving covers. Each pursuit has a share of the effort,
//! which follows its prospects; one that cannot pause saves up until it can afford its next move.

mod census;
mod prover;
mod relaxing;
mod technique;
mod tightening;

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

use self::census::Census;
use self::prover::Prover;
use self::relaxing::Relaxing;
use self::technique::{Prospect, Technique};
use self::tightening::Tightening;
use crate::model::Terrain;
use crate::shift::{Manner, Shift};

/// A move that takes no more than this needs no saving up.
const PETTY_WORK: f64 = 20e6;

#[derive(Serialize, Deserialize)]
enum Pursuit {
    Census(Census),
    Prover(Box<Prover>),
    Relaxing(Box<Relaxing>),
    Tightening(Tightening),
}

impl Pursuit {
    fn suited_to(shift: &Shift) -> Vec<Self> {
        if let Terrain::Fringe(_) = shift.part.terrain {
            vec![Self::Census(Census::default())]
        } else if shift.context.settings.local_search && shift.post.manner == Manner::Evolving {
            vec![
                Self::Prover(Box::default()),
                Self::Relaxing(Box::default()),
                Self::Tightening(Tightening::default()),
            ]
        } else {
            Vec::new()
        }
    }

    fn technique(&mut self) -> &mut dyn Technique {
        match self {
            Self::Census(census) => census,
            Self::Prover(prover) => &mut **prover,
            Self::Relaxing(relaxing) => &mut **relaxing,
            Self::Tightening(tightening) => tightening,
        }
    }

    fn task(&self) -> &'static str {
        match self {
            Self::Census(_) => "neighbourhoods",
            Self::Prover(_) => "transversal",
            Self::Relaxing(_) => "matching",
            Self::Tightening(_) => "partition",
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Account {
    pursuit: Pursuit,
    spent: Work,
    /// The work that it is owed.
    credit: f64,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Pursuits {
    /// From the first shift on. A pursuit that is over for good is dropped.
    accounts: Option<Vec<Account>>,
    /// The work that has gone elsewhere since the last credit.
    elsewhere: Work,
    /// The account of the latest shift.
    latest: Option<usize>,
}

impl Pursuits {
    pub fn earn(&mut self, work: Work) {
        self.elsewhere += work;
    }

    /// Gives the shift to the pursuit that is owed the most, and tells whether any is owed.
    pub fn advance(&mut self, shift: &mut Shift) -> bool {
        let open = |pursuit| Account { pursuit, spent: 0, credit: 0.0 };
        let accounts = self
            .accounts
            .get_or_insert_with(|| Pursuit::suited_to(shift).into_iter().map(open).collect());
        let elsewhere = std::mem::take(&mut self.elsewhere) as f64;
        let mut surpluses = Vec::new();
        accounts.retain_mut(|account| {
            let Some(Prospect { weight, least_work }) =
                account.pursuit.technique().prospect(account.spent, shift)
            else {
                return false;
            };
            if weight.is_infinite() {
                surpluses.push(weight);
            } else {
                account.credit += weight * elsewhere;
                let saving = (least_work as f64 - PETTY_WORK).max(0.0);
                surpluses.push(if weight > 0.0 { account.credit - saving } else { 0.0 });
            }
            true
        });
        let owed = surpluses.iter().enumerate().filter(|&(_, &surplus)| surplus > 0.0);
        self.latest = owed.max_by(|a, b| a.1.total_cmp(b.1)).map(|(index, _)| index);
        let Some(account) = self.latest.map(|index| &mut accounts[index]) else { return false };
        account.pursuit.technique().advance(shift);
        account.spent += shift.step.work;
        account.credit -= shift.step.work as f64;
        true
    }

    /// What the latest shift went to, if to a pursuit.
    pub fn task(&self) -> Option<&'static str> {
        Some(self.accounts.as_ref()?.get(self.latest?)?.pursuit.task())
    }
}
