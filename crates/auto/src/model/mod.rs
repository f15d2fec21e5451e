//! The input, taken apart. All of it is shared by the islands and never changes.

mod cache;
mod form;
mod part;
mod periphery;
mod region;
mod totals;
mod transversal;
mod whole;

pub(crate) use form::{Form, Sparse, is_dense, is_local_at, is_tree_like};
pub(crate) use part::{Bounded, Part, Role};
pub(crate) use periphery::{Marks, Periphery, least_depth};
pub(crate) use region::Region;
pub(crate) use totals::{PartId, Totals};
pub(crate) use transversal::Transversal;
pub(crate) use whole::{Block, Piece, Presolved};
