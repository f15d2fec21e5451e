//! Exact reductions and their undo, components and lower bounds.

pub mod bound;
mod crown;
mod kernel;
mod matching;
mod partition;
mod rules;
mod shrinking;
mod undo;

pub use kernel::Kernel;
pub use matching::Matching;
pub use partition::Partition;
pub use rules::{ComponentSolver, Rule};
