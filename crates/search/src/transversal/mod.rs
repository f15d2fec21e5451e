//! Searches for a cover that meets the bound of a clique partition.
//!
//! Such a cover leaves out exactly one vertex of each clique: an independent *transversal*. That is
//! a satisfiability problem, and graphs that encode constraints yield to satisfiability methods
//! long before they yield to moves on covers. A transversal is optimal, and a refutation raises
//! the bound by one.

mod eliminate;
mod formula;
mod hitting_set;
mod literal;
mod probsat;
mod ulsa;

pub use formula::Formula;
pub use literal::Literal;
pub use probsat::ProbSat;
pub use ulsa::{Domains, Ulsa};
