//! One subsolver on one part: what the scheduler chooses among.

use hypercover_graph::Work;
use hypercover_graph::memory::Lease;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::model::{Part, PartId};
use crate::registry::{Row, SUBSOLVERS};
use crate::scheduler::Bid;
use crate::slice::Slice;
use crate::subsolver::AnySubsolver;

pub(crate) struct Task {
    pub part: PartId,
    row: usize,
    subsolver: Box<dyn AnySubsolver>,
    pub work: Work,
    lease: Lease,
}

impl Task {
    /// One for each subsolver that `is_enabled` and suits the slice's part.
    pub fn all(slice: &Slice, is_enabled: impl Fn(&Row) -> bool) -> Vec<Self> {
        let task = |(index, row): (usize, &Row)| {
            Some(Self::new(slice.id, index, (row.start)(slice).filter(|_| is_enabled(row))?, 0))
        };
        SUBSOLVERS.iter().enumerate().filter_map(task).collect()
    }

    fn new(part: PartId, row: usize, subsolver: Box<dyn AnySubsolver>, work: Work) -> Self {
        Self { part, row, subsolver, work, lease: Lease::default() }
    }

    pub fn name(&self) -> &'static str {
        SUBSOLVERS[self.row].name
    }

    pub fn is_parallel(&self, part: &Part) -> bool {
        (SUBSOLVERS[self.row].is_parallel)(part)
    }

    pub fn bid(&self, slice: &mut Slice) -> Option<Bid> {
        slice.own_work = self.work;
        self.subsolver.bid(slice).map(|bid| slice.within_limits(bid))
    }

    /// Runs the subsolver. If its memory is not to be had, it loses its turn.
    pub fn run(&mut self, slice: &mut Slice) {
        (slice.name, slice.own_work) = (self.name(), self.work);
        if self.lease.secure(&slice.turn.memory, (SUBSOLVERS[self.row].least_bytes)(slice.part)) {
            self.subsolver.run(slice);
            self.work += slice.effort.spent();
        } else {
            slice.spend(slice.effort.left());
        }
    }
}

impl Serialize for Task {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state = self.subsolver.save().map_err(ser::Error::custom)?;
        (self.part, self.name(), state, self.work).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Task {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (part, name, state, work) = <(_, String, Vec<u8>, _)>::deserialize(deserializer)?;
        let row = SUBSOLVERS.iter().position(|row| row.name == name);
        let row = row.ok_or_else(|| de::Error::custom("no such subsolver"))?;
        let subsolver = (SUBSOLVERS[row].restore)(&state).map_err(de::Error::custom)?;
        Ok(Self::new(part, row, subsolver, work))
    }
}
