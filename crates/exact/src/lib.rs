//! Searches that prove.

mod learning;
pub mod small;

pub use learning::{Learning, Verdict};
