//! The one interface of every technique that searches or bounds a part.

use hypercover_graph::keywords;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::slice::Slice;
use super::view::View;
use crate::model::Part;
use crate::scheduler::Bid;

/// A technique, with its state on one part of one island. It starts from its [`Default`], reads no
/// clock, and draws only on the slice's random numbers.
pub(crate) trait Subsolver: Default + Serialize + DeserializeOwned + Send + 'static {
    /// Whether this island should try it on the part.
    fn suits(view: &View) -> bool;

    /// What it asks for at present, or `None` if it will never be of use again.
    fn bid(&self, view: &View) -> Option<Bid>;

    /// Works until the slice's effort is spent, and gives the slice its covers and bounds.
    fn run(&mut self, slice: &mut Slice);

    /// The memory without which it cannot run. It waits until the run's budget has that.
    fn least_bytes(_: &Part) -> usize {
        0
    }

    /// Whether it next runs in a parallel step, with the threads and the effort of all islands. Only
    /// the first island may ask for that.
    fn is_parallel(&self, _: &Part) -> bool {
        false
    }
}

keywords! {
    /// The kinds of subsolver.
    pub enum Family {
        /// Makes new covers out of chromosomes or other covers.
        Genetic = "genetic",
        /// Improves one cover by small moves.
        LocalSearch = "local search",
        /// Solves a subproblem while the rest of a cover stays fixed.
        NeighbourhoodSearch = "neighbourhood search",
        /// Finds automorphisms, or searches with them.
        Symmetry = "symmetry",
        /// Asks whether the bound of a clique partition can be met.
        Satisfiability = "satisfiability",
        /// Gives a bound.
        Relaxation = "relaxation",
        /// Solves a part.
        Exact = "exact",
    }
}

/// A subsolver's entry in a registry.
pub struct Row {
    /// Its name in settings and logs.
    pub name: &'static str,
    /// Its kind.
    pub family: Family,
    /// What it is for.
    pub purpose: &'static str,
    /// Whose idea it is; empty if it is common knowledge.
    pub credit: &'static str,
    pub(super) start: fn(&View) -> Option<Box<dyn AnySubsolver>>,
    pub(super) restore: fn(&[u8]) -> postcard::Result<Box<dyn AnySubsolver>>,
    pub(super) least_bytes: fn(&Part) -> usize,
}

pub(crate) const fn row<S: Subsolver>(
    name: &'static str,
    family: Family,
    purpose: &'static str,
    credit: &'static str,
) -> Row {
    Row {
        name,
        family,
        purpose,
        credit,
        start: |view| S::suits(view).then(|| Box::new(S::default()) as _),
        restore: |bytes| postcard::from_bytes::<S>(bytes).map(|state| Box::new(state) as _),
        least_bytes: S::least_bytes,
    }
}

/// A table of subsolvers. The entry point takes it as a parameter, since some of those call it.
pub trait Registry: Default + 'static {
    /// On a new part they have their first turns in this order.
    fn rows() -> &'static [Row];
}

/// A [`Subsolver`] of any type.
pub(crate) trait AnySubsolver: Send {
    fn bid(&self, view: &View) -> Option<Bid>;
    fn run(&mut self, slice: &mut Slice);
    fn is_parallel(&self, part: &Part) -> bool;
    fn save(&self) -> postcard::Result<Vec<u8>>;
}

impl<S: Subsolver> AnySubsolver for S {
    fn bid(&self, view: &View) -> Option<Bid> {
        Subsolver::bid(self, view)
    }

    fn run(&mut self, slice: &mut Slice) {
        Subsolver::run(self, slice);
    }

    fn is_parallel(&self, part: &Part) -> bool {
        Subsolver::is_parallel(self, part)
    }

    fn save(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(self)
    }
}
