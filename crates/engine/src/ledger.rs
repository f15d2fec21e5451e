//! What each operator has cost, and what it has brought.

use std::borrow::Cow;

use hypercover_graph::Work;
use serde::{Deserialize, Serialize};

/// The account of one operator.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Entry {
    /// Its name.
    pub operator: Cow<'static, str>,
    /// Its effort.
    pub work: Work,
    /// How often it improved the best of its own island or pot.
    pub gains: u64,
    /// How many of those improved the best of all.
    pub records: u64,
    /// How often it raised a bound.
    pub bounds: u64,
}

/// An entry for each operator that has been used.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Ledger(Vec<Entry>);

impl Ledger {
    /// The entry of `operator`.
    pub fn entry(&mut self, operator: impl Into<Cow<'static, str>>) -> &mut Entry {
        let operator = operator.into();
        match self.0.iter().position(|entry| entry.operator == operator) {
            Some(index) => &mut self.0[index],
            None => self.0.push_mut(Entry { operator, ..Entry::default() }),
        }
    }

    /// All entries.
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// The effort of all operators.
    pub fn work(&self) -> Work {
        self.0.iter().map(|entry| entry.work).sum()
    }

    /// Adds the entries of `other`.
    pub fn merge(&mut self, other: &Self) {
        for Entry { operator, work, gains, records, bounds } in &other.0 {
            let entry = self.entry(operator.clone());
            entry.work += work;
            entry.gains += gains;
            entry.records += records;
            entry.bounds += bounds;
        }
    }
}
