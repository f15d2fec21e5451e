//! The input, taken apart. All of it is shared by the islands and never changes.

mod cache;
mod form;
mod part;
mod periphery;
mod presolved;
mod tiny;
mod totals;

pub(crate) use cache::Hold;
pub(crate) use form::{
    CACHED_VERTICES, Form, LEAST_DENSITY, Sparse, are_groups_tree_like, is_dense, is_local_at,
    is_tree_like, with_adjacency,
};
pub use part::Part;
pub(crate) use part::{Role, may_have_transversal};
pub(crate) use periphery::{Periphery, least_depth};
pub(crate) use presolved::{Block, Piece};
pub use presolved::{Outline, Presolved, Remains};
pub(crate) use tiny::try_to_beat;
pub use totals::PartId;
pub(crate) use totals::Totals;
