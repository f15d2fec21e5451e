//! Finds more solutions once the search has found one: all good ones, their number, or some that
//! are far apart.
//!
//! It speaks of independent sets of the [`Conflicts`], and of their weight. Reductions keep one
//! optimum and lose others, so nothing here is reduced. They run only within the *oracle*, which
//! is asked for the best weight of a subgraph.

mod best_first;
mod conflicts;
mod count;
mod diverse;
mod lawler;
mod lister;
mod neighbourhoods;
mod oracle;
mod swaps;
#[cfg(test)]
mod tests;

pub use best_first::Listed;
pub use conflicts::Conflicts;
pub use count::Census;
pub use lister::{Lister, Quality};
pub use oracle::Islands;
