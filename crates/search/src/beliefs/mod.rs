//! Belief propagation that many threads carry out together, on a graph laid out for that.
//!
//! A *colour class* is an independent set, so threads may update its *tiles* in any order, and the
//! result is the same on any number of them. Within a tile, a *group* of vertices of like degree
//! shares the lanes of a vector. Each vertex has a *slot*, with one value for its neighbours to
//! read.
//!
//! [`GroupBeliefs`] does the same on one thread, for a graph that is given by its groups.

mod colouring;
mod controller;
mod groups;
mod layout;
mod propagation;
mod values;

pub use groups::GroupBeliefs;
pub use layout::Layout;
pub use propagation::BeliefPropagation;
