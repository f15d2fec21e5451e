//! The settings of `auto`.

use hypercover_engine::island::Layout;
use hypercover_engine::settings;
use hypercover_graph::keywords;
use hypercover_topology::Shape;

settings! {
    /// The default algorithm. The switches are there to study it; all on is best.
    pub struct AutoSettings {
        /// Whether exact reductions shrink the graph first.
        reductions: bool = true;
        /// Whether individuals are improved by local search, and clique partitions searched for a
        /// proof.
        local_search: bool = true;
        /// The effort for proofs and better bounds. balanced: a proof that can end within the time
        /// limit gets the cores, and a hopeless one next to nothing. never: all goes to the
        /// solution. always: nearly all goes to the proof, whatever its bids.
        proof: ProofEffort = ProofEffort::Balanced;
        /// Whether melting pots stand above the islands.
        pots: bool = true;
        /// The individuals on an island.
        population: usize = 8, 2, 1000;
        /// The most vertices of a large local graph that one local search works on. With many
        /// islands it takes fewer.
        window: usize = 20_000, 100, 1e9;
        /// The share of the time limit that is kept for the final hill climb, or of the epochs
        /// added for it.
        climb_share: f64 = 0.01, 0, 0.99;
    }
}

impl AutoSettings {
    /// How the islands are linked.
    pub fn layout(&self) -> Layout {
        Layout { shape: Some(Shape::Ring), pot_levels: self.pots.into() }
    }
}

keywords! {
    /// The effort for proofs and better bounds.
    pub enum ProofEffort {
        /// By their bids.
        Balanced = "balanced",
        /// None.
        Never = "never",
        /// Nearly all.
        Always = "always",
    }
}
