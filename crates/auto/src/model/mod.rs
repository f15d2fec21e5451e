//! The input, taken apart. All of it is shared by the islands and never changes.

mod derived;
mod fringe;
mod part;
mod region;
mod sums;
mod terrain;
mod transversal;
mod whole;

pub(crate) use fringe::{Fringe, Marks, least_depth};
pub(crate) use part::{Bounded, Part, Role};
pub(crate) use region::Region;
pub(crate) use sums::{PartId, Sums};
pub(crate) use terrain::{Sparse, Terrain, is_dense, is_local_at, is_tree_like};
pub(crate) use transversal::Transversal;
pub(crate) use whole::{Block, Piece, Whole};
