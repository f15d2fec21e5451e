//! Searches that prove. They speak of independent sets, which are what covers leave out, and of
//! their weight, which without weights is their size.
//!
//! No one method wins. [`BitTree`] and [`ReducingTree`] are trees that any number of islands
//! [`Walk`] together, [`Narrow`] solves graphs of small width, [`Clusters`] bounds a graph by its
//! pieces, [`Learning`] refutes transversals, and [`Misses`] goes on from there.
//! All count their effort, pause and serialise.

mod bits;
mod clusters;
mod forecast;
mod learning;
mod narrow;
mod reducing;
mod tree;
mod walk;

pub use bits::{BitTree, Searched, Workspace};
pub use clusters::Clusters;
pub use forecast::{Probe, forecast};
pub use learning::{Learning, Misses, Verdict};
pub use narrow::{Narrow, Outcome};
pub use reducing::ReducingTree;
pub use tree::{Alone, Dive, Ledger, Tree};
pub use walk::{Conclusion, Walk};
