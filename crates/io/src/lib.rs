//! Gets bytes from files and into them, whatever they mean: within the limits of memory, packed or not,
//! whole after a crash, and by one run at a time.

pub mod atomic;
pub mod compression;
pub mod copies;
pub mod lock;
pub mod paced;
mod places;
pub mod room;
pub mod stale;
