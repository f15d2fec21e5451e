//! Files of plain rows, which carry no mark of their format.

pub(crate) mod edges;
pub(crate) mod fields;
mod layout;
pub(crate) mod numbers;
pub(crate) mod weights;
