//! Searches that many threads carry out together, on a graph laid out for that.
//!
//! A *stratum* is an independent set, so threads may update its *tiles* in any order, and the
//! result is the same on any number of them. Within a tile, a *group* of vertices of like degree
//! shares the lanes of a vector. Each vertex has a *slot* on a board, with one number for its
//! neighbours to read.

mod beliefs;
mod board;
mod colouring;
mod cooling;
mod layout;
mod thermostat;

pub use beliefs::Beliefs;
pub use cooling::Cooling;
pub use layout::Strata;
