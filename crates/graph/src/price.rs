//! The [work](crate::Work) of the operations that all algorithms are made of. Only an inner loop
//! that was timed on its own has a [`Price`] of its own.

/// Reading the next entry of a list.
pub const SCAN: usize = 2;
/// Reading an entry, and what a table says of it.
pub const LOOKUP: usize = 4;
/// Reaching a vertex in a search, or copying an edge.
pub const VISIT: usize = 10;
/// A step with a few branches that are hard to predict.
pub const STEP: usize = 20;
/// A step that waits for memory.
pub const MISS: usize = 40;
/// A step that allocates, or that goes through a heap or a map.
pub const ALLOCATION: usize = 120;
/// A pass over a bit set goes through so many vertices for one unit.
pub const BITS_PER_WORK: usize = 16;

/// The work of a step: so much in any case, and so much for each item that it goes through.
#[derive(Clone, Copy)]
pub struct Price(pub usize, pub usize);

impl Price {
    /// That of a step through so many `items`.
    #[inline(always)]
    pub fn of(self, items: usize) -> usize {
        self.0 + self.1 * items
    }
}
