//! How much memory there is, and how threads share it.

mod available;
mod budget;

pub use available::{available_memory, ensure_memory};
pub use budget::{Budget, Lease};
