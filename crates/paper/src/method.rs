//! The algorithms, and the choices that tell them apart.

use serde::{Deserialize, Serialize};

/// Which algorithm to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The HPGA, then the hill climb.
    HpgaHc,
    /// Islands that converge by recombination alone and feed melting pots.
    Hpga,
    /// BDDGA on islands that exchange migrants.
    IslandGa,
    /// The paper's serial GA.
    Bddga,
    /// BDDGA without crossover.
    MutationEa,
    /// BDDGA without mutation, restarted when it converges.
    RecombinationGa,
    /// The mutation-only hill climb.
    HillClimb,
    /// A GA on another encoding.
    Baseline(Encoding),
    /// A heuristic that builds covers.
    Construct(Heuristic),
}

impl Method {
    /// Whether it has a form for graphs with weights.
    pub fn takes_weights(self) -> bool {
        !matches!(self, Self::Construct(_) | Self::Baseline(Encoding::Penalty))
    }
}

/// What a gene means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Encoding {
    /// The answer to the decoder's next decision.
    BddIg,
    /// Whether a vertex is covered; an uncovered edge costs as much as all vertices (Bäck and
    /// Khuri).
    Penalty,
    /// Whether a vertex is covered; the genes are repaired to a minimal cover (Kommu).
    Repair,
    /// A key by which vertices are sorted for first fit (Aggarwal, Orlin and Tai).
    RandomKeys,
    /// As `Repair`, with the optimised crossover (Aggarwal, Orlin and Tai).
    Optimised,
}

/// A way to build a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Heuristic {
    /// Evans's inverse greedy heuristic, with its bound.
    Obig,
    /// The vertex of the highest degree first.
    Greedy,
    /// Both ends of a maximal matching.
    Matching,
    /// Local ratio on triangles.
    Triangles,
    /// Local ratio on short odd cycles.
    Cycles,
    /// A randomised inverse greedy cover, then swaps of one vertex for two.
    Grasp,
}
