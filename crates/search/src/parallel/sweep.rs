//! What the searches that sweep over a layout have in common.

use hypercover_graph::{Cover, Effort, Rng, Work};

use super::layout::Layout;

/// A search that updates one colour class at a time, for a planned number of sweeps.
pub trait Sweep {
    /// A sweep takes this many times the work of a plain one.
    const SLOWNESS: Work;

    /// Plans for so many `sweeps`; more give a smaller cover. It need take no notice of `start`.
    fn new(layout: &Layout, start: &Cover, sweeps: u32, rng: &mut Rng) -> Self;

    /// The share of the plan that is done. Raising it skips ahead, and at 1 the search has ended.
    fn progress(&mut self) -> &mut f64;

    /// Updates the next class.
    fn advance(&mut self, layout: &Layout, rng: &mut Rng, effort: &mut Effort);

    /// A minimal cover that follows its present state as far as it can.
    fn cover(&self, layout: &Layout) -> Cover;
}
