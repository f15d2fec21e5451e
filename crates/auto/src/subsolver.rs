//! The one interface of every technique that searches or bounds a part.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::model::Part;
use crate::scheduler::Bid;
use crate::slice::Slice;

/// The priority of a bound or a proof that is not expected to succeed. The local searches of a part
/// have about 1 together.
pub(crate) const LOW_PRIORITY: f64 = 0.007;
/// That of one that shows promise, and of one that is expected to close its part.
pub(crate) const FAIR_PRIORITY: f64 = 0.2;
pub(crate) const TOP_PRIORITY: f64 = 30.0;

/// A technique, with its state on one part of one island. It starts from its [`Default`], reads no
/// clock, and draws only on the slice's random numbers.
pub(crate) trait Subsolver: Default + Serialize + DeserializeOwned + Send + 'static {
    /// Whether this island should try it on the slice's part.
    fn suits(slice: &Slice) -> bool;

    /// What it asks for at present, or `None` if it will never be of use again.
    fn bid(&self, slice: &Slice) -> Option<Bid>;

    /// Works until the slice's effort is spent, and gives the slice its covers and bounds.
    fn run(&mut self, slice: &mut Slice);

    /// The memory without which it cannot run. It waits until the run's budget has that.
    fn least_bytes(_: &Part) -> usize {
        0
    }

    /// Whether it runs in parallel steps, with the threads and the effort of all islands.
    fn is_parallel(_: &Part) -> bool {
        false
    }
}

/// A [`Subsolver`] of any type.
pub(crate) trait AnySubsolver: Send {
    fn bid(&self, slice: &Slice) -> Option<Bid>;
    fn run(&mut self, slice: &mut Slice);
    fn save(&self) -> postcard::Result<Vec<u8>>;
}

impl<S: Subsolver> AnySubsolver for S {
    fn bid(&self, slice: &Slice) -> Option<Bid> {
        Subsolver::bid(self, slice)
    }

    fn run(&mut self, slice: &mut Slice) {
        Subsolver::run(self, slice);
    }

    fn save(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(self)
    }
}
