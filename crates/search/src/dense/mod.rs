//! Searches on a bit matrix, where a move updates every vertex at once.

mod penalty;
mod solution;
mod tabu;

pub use penalty::Penalties;
pub use tabu::{Parameters, Tabu};
