//! One subsolver on one part: what the scheduler chooses among.

use std::marker::PhantomData;

use hypercover_graph::Work;
use hypercover_memory::Lease;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::slice::Slice;
use super::subsolver::{AnySubsolver, Registry, Row};
use super::view::View;
use crate::model::PartId;
use crate::scheduler::Bid;

pub(super) struct Task<R> {
    pub part: PartId,
    pub row: &'static Row,
    pub subsolver: Box<dyn AnySubsolver>,
    pub work: Work,
    lease: Lease,
    registry: PhantomData<fn() -> R>,
}

impl<R: Registry> Task<R> {
    /// One for each subsolver that is enabled and suits the part.
    pub fn all(view: &View) -> impl Iterator<Item = Self> {
        let enabled = R::rows().iter().filter(|row| view.context.options.enables(row.name));
        enabled.filter_map(|row| Some(Self::new(view.id, row, (row.start)(view)?, 0)))
    }

    fn new(part: PartId, row: &'static Row, subsolver: Box<dyn AnySubsolver>, work: Work) -> Self {
        Self { part, row, subsolver, work, lease: Lease::default(), registry: PhantomData }
    }

    pub fn bid(&self, mut view: View) -> Option<Bid> {
        view.own_work = self.work;
        self.subsolver.bid(&view).map(|bid| view.within_limits(bid))
    }

    /// Runs the subsolver. It loses its turn if its memory is not to be had, or if it is idle and
    /// might overrun the time limit.
    pub fn run(&mut self, slice: &mut Slice) {
        (slice.name, slice.view.own_work) = (self.row.name, self.work);
        let is_idle = |bid| slice.within_limits(bid).priority == 0.0;
        let is_too_late =
            !slice.has_time_for_pass() && self.subsolver.bid(slice).is_none_or(is_idle);
        if !is_too_late && self.lease.secure(slice.memory(), (self.row.least_bytes)(slice.part)) {
            self.subsolver.run(slice);
            self.work += slice.effort.spent();
        } else {
            slice.spend(slice.effort.left());
        }
    }
}

impl<R> Serialize for Task<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state = self.subsolver.save().map_err(ser::Error::custom)?;
        (self.part, self.row.name, state, self.work).serialize(serializer)
    }
}

impl<'de, R: Registry> Deserialize<'de> for Task<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (part, name, state, work) = <(_, &str, &[u8], _)>::deserialize(deserializer)?;
        let row = R::rows().iter().find(|row| row.name == name);
        let row = row.ok_or_else(|| de::Error::custom("no such subsolver"))?;
        Ok(Self::new(part, row, (row.restore)(state).map_err(de::Error::custom)?, work))
    }
}
