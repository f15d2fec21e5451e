//! Exact reductions and their undo, dense cores and lower bounds.

pub mod bound;
mod cores;
mod crown;
mod flow;
mod fractional;
mod kernel;
mod layer;
mod lifting;
mod matching;
mod partition;
mod relaxation;
mod rules;
mod shrinking;
mod slabs;
mod substitutions;
mod undo;

pub use cores::{Core, dense_cores};
pub use fractional::Fractional;
pub use kernel::Kernel;
pub use lifting::Lifting;
pub use partition::{Partition, Regrouping};
pub use relaxation::Relaxation;
pub use rules::{Rule, is_crown_affordable};
pub use slabs::Slabs;
