//! Local searches on one solution.
//!
//! A search moves the vertices *outside* the cover, of which no two are adjacent. A vertex's
//! *tightness* is its number of neighbours outside: at 0 it can go outside for free, at 1 by a
//! swap. Searches count their effort, can pause anywhere, and serialise.

mod anneal;
pub mod dense;
mod expansion;
mod melt;
mod multispin;
pub mod parallel;
mod plateau;
mod random;
mod solution;
mod swaps;
pub mod transversal;
pub mod weighted;
mod window;

pub use anneal::Annealing;
pub use expansion::Expansion;
use hypercover_graph::Work;
pub use melt::melt;
pub use multispin::MultiSpin;
pub use plateau::Plateau;
pub use solution::greedy_cover;
pub use swaps::Swaps;
pub use window::Window;

/// What a search has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spent {
    /// The effort.
    pub work: Work,
    /// The moves made.
    pub moves: u64,
}

impl std::ops::AddAssign for Spent {
    fn add_assign(&mut self, other: Self) {
        self.work += other.work;
        self.moves += other.moves;
    }
}
