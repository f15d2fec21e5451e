//! The input, taken apart. All of it is shared by the islands and never changes.

mod cache;
mod form;
mod part;
mod periphery;
mod presolved;
mod totals;

pub(crate) use form::{Form, Sparse, is_dense, is_local_at, is_tree_like};
pub(crate) use part::{Part, Role, may_have_transversal};
pub(crate) use periphery::{Marks, Periphery, least_depth};
pub(crate) use presolved::{Block, Piece, Presolved};
pub(crate) use totals::{PartId, Totals};
