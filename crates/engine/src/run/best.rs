//! The best cover and the best bound that a process knows of.

use std::sync::Arc;

use hypercover_graph::{Cost, Cover, Weights};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::ending::StopReason;
use super::plan::Limits;
use crate::descent::Line;
use crate::island::{Algorithm, Found};

/// Decides between covers of one cost, so that the winner does not depend on timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Precedence {
    Initial,
    /// The finder's count of steps, and its number.
    Island(u64, usize),
    Climber(u64, usize),
    /// From a quick heuristic or an earlier process's climb, which a run without a break lacks.
    Outside,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Record {
    pub cost: Cost,
    pub cover: Cover,
    pub lifted: bool,
    pub precedence: Precedence,
    pub finder: Option<usize>,
    pub epoch: u64,
    pub operator: String,
    pub seconds: f64,
    pub line: Line,
}

impl Record {
    pub fn found(
        found: Found,
        precedence: Precedence,
        finder: Option<usize>,
        seconds: f64,
    ) -> Self {
        let Found { cost, cover, operator, descent } = found;
        let line = finder.map(|node| descent.ending(node, seconds, cost, operator));
        let (operator, line) = (operator.into(), line.unwrap_or_default());
        Self { cost, cover, lifted: false, precedence, finder, epoch: 0, operator, seconds, line }
    }

    /// A cover of the input that the run starts with.
    pub fn given(
        cover: &Cover,
        weights: &Weights,
        operator: &str,
        precedence: Precedence,
        seconds: f64,
    ) -> Self {
        Self {
            cost: weights.cost(cover),
            cover: cover.clone(),
            lifted: true,
            precedence,
            finder: None,
            epoch: 0,
            operator: operator.into(),
            seconds,
            line: Line::default(),
        }
    }

    pub fn input_cover(&self, algorithm: &dyn Algorithm) -> Cover {
        if self.lifted { self.cover.clone() } else { algorithm.lift(&self.cover) }
    }
}

pub(super) struct Best(Mutex<Known>);

struct Known {
    record: Option<Arc<Record>>,
    bound: Cost,
    improvements: u64,
    /// The improvements that have not been asked for, if all are wanted.
    untold: Option<Vec<Arc<Record>>>,
}

impl Best {
    pub fn new(bound: Cost, keeps_all: bool) -> Self {
        let untold = keeps_all.then(Vec::new);
        Self(Mutex::new(Known { record: None, bound, improvements: 0, untold }))
    }

    /// Keeps `record` if it is better, and tells whether it is cheaper.
    pub fn offer(&self, mut record: Record) -> bool {
        let mut known = self.0.lock();
        let is_cheaper = known.record.as_ref().is_none_or(|held| record.cost < held.cost);
        match &known.record {
            Some(held) if (held.cost, held.precedence) <= (record.cost, record.precedence) => {
                return false;
            }
            Some(held) if !is_cheaper => record.seconds = record.seconds.min(held.seconds),
            _ => known.improvements += 1,
        }
        let record = Arc::new(record);
        if let Some(untold) = known.untold.as_mut().filter(|_| is_cheaper) {
            untold.push(record.clone());
        }
        known.record = Some(record);
        is_cheaper
    }

    /// The improvements since the last call if all are kept, and the present record, which is last.
    pub fn news(&self) -> Vec<Arc<Record>> {
        let mut known = self.0.lock();
        let mut news = known.untold.as_mut().map(std::mem::take).unwrap_or_default();
        news.pop();
        news.extend(known.record.clone());
        news
    }

    pub fn raise_bound(&self, bound: Cost) {
        let mut known = self.0.lock();
        known.bound = known.bound.max(bound);
    }

    pub fn record(&self) -> Option<Arc<Record>> {
        self.0.lock().record.clone()
    }

    pub fn bound(&self) -> Cost {
        self.0.lock().bound
    }

    pub fn improvements(&self) -> u64 {
        self.0.lock().improvements
    }

    /// Why the best cover ends the run, if it does.
    pub fn verdict(&self, limits: &Limits) -> Option<StopReason> {
        let known = self.0.lock();
        limits.verdict(known.record.as_ref()?.cost, known.bound)
    }
}
