//! Searches that prove. They speak of independent sets, which are what covers leave out, and of
//! their weight, which without weights is their size.
//!
//! No one method wins. [`BranchAndBound`] and [`BranchAndReduce`] are trees that any number of
//! islands search together, each by a [`Traversal`]. [`TreeDecomposition`] solves graphs of small
//! width, [`Clusters`] bounds a graph by its pieces, [`Cdcl`] refutes transversals, and
//! [`CoreGuided`] goes on from there. All count their effort, pause and serialise.

mod branch_and_bound;
mod branch_and_reduce;
mod cdcl;
mod clusters;
mod decomposition;
mod estimate;
mod traversal;
mod tree;

pub use branch_and_bound::{BranchAndBound, Searched, Workspace};
pub use branch_and_reduce::BranchAndReduce;
pub use cdcl::{Cdcl, CoreGuided, Verdict};
pub use clusters::Clusters;
pub use decomposition::{Outcome, TreeDecomposition};
pub use estimate::{Probe, estimate};
pub use traversal::{Conclusion, Traversal};
pub use tree::{Alone, Dive, Refutations, Tree};
