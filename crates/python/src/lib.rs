//! The native part of the Python package, whose other part is in `python/hypercover`.

pub mod arrays;
pub mod events;
pub mod job;
#[cfg(feature = "extension")]
mod module;
