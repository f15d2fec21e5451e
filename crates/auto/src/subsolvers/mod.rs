//! The subsolvers, one to a file. `dense`, `sparse` and `tree_search` each run several.

pub mod belief_propagation;
pub mod breeding;
pub mod cdcl;
pub mod clique_lp;
pub mod clique_partition;
pub mod clusters;
pub mod core_guided;
pub mod dense;
pub mod dense_cores;
pub mod diving;
pub mod edge_lp;
pub mod expansion;
pub mod multispin;
pub mod neighbourhoods;
pub mod plateau;
pub mod probsat;
pub mod sparse;
pub mod swaps;
mod transversal;
pub mod tree_decomposition;
pub mod tree_search;
pub mod trees;
pub mod ulsa;
pub mod weighted_ils;
mod windows;
