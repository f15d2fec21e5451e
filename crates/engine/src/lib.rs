//! Islands, melting pots, the hill climb, stopping and checkpoints.
//!
//! [`island`] is the one seam: algorithms implement it, and [`run`] drives it.

pub mod checkpoint;
pub mod descent;
pub mod island;
pub mod knowledge;
pub mod ledger;
pub mod migration;
pub mod run;
pub mod settings;
mod stateful;

pub use stateful::State;
