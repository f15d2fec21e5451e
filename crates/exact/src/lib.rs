//! Searches that prove. They speak of independent sets, which are what covers leave out, and of
//! their weight, which without weights is their size.
//!
//! No one method wins. [`BranchAndBound`], [`OrbitalBranching`] and [`BranchAndReduce`] are trees
//! that any number of islands search together, each by a [`Traversal`]. [`TreeDecomposition`] solves
//! graphs of small width, and [`Clusters`] bounds a graph by its pieces. [`Cdcl`] refutes
//! transversals, [`CoreGuided`] goes on from there, and [`PackingSearch`] learns clauses over groups.
//! [`BranchAndCut`] solves small graphs with groups, and [`Matching`] line graphs. All count their
//! effort, pause and serialise. [`Enumeration`] goes through all heavy sets of a matrix, and a
//! [`Ranking`] splits a search for cliques into neighbourhoods.

mod branch_and_bound;
mod branch_and_cut;
mod branch_and_reduce;
mod cdcl;
mod chordal;
mod clusters;
mod components;
mod decomposition;
mod estimate;
mod matching;
mod orbital;
mod ranking;
mod traversal;
mod tree;

pub use branch_and_bound::{BranchAndBound, Enumeration, Searched, Workspace};
pub use branch_and_cut::{BranchAndCut, Termination};
pub use branch_and_reduce::BranchAndReduce;
pub use cdcl::{Batch, Cdcl, CoreGuided, Exchange, PackingSearch, Slack, Verdict};
pub use chordal::{solve_acyclic, solve_chordal};
pub use clusters::Clusters;
pub use components::ByComponents;
pub use decomposition::{Outcome, Sweep, TreeDecomposition};
pub use estimate::{Probe, estimate};
pub use matching::Matching;
pub use orbital::OrbitalBranching;
pub use ranking::{Marks, Ranking};
pub use traversal::{Conclusion, Traversal};
pub use tree::{Alone, Dive, Refutations, Tree};
