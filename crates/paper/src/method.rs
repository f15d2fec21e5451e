//! The algorithms, and the choices that tell them apart.

use hypercover_engine::island::Layout;
use hypercover_topology::Shape;
use serde::{Deserialize, Serialize};

use crate::settings::PaperSettings;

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
    /// Workers that cover subsets, and whose order of finishing settles their conflicts.
    Pdi,
}

impl Method {
    /// Whether it has a form for graphs with weights.
    pub fn takes_weights(self) -> bool {
        !matches!(
            self,
            Self::Construct(_) | Self::Pdi | Self::Baseline(Encoding::Penalty | Encoding::Density)
        )
    }

    /// Whether it is one short run, which more threads would only repeat.
    pub fn is_serial(self) -> bool {
        self == Self::Bddga || matches!(self, Self::Construct(heuristic) if !heuristic.repeats())
    }

    /// How its islands are linked.
    pub fn layout(self, settings: &PaperSettings) -> Layout {
        match self {
            Self::HpgaHc | Self::Hpga => {
                Layout { shape: Some(Shape::Hypergamous), pot_levels: settings.hpga.levels }
            }
            Self::IslandGa => Layout { shape: Some(Shape::Ring), pot_levels: 0 },
            Self::Pdi => Layout { shape: None, pot_levels: 1 },
            _ => Layout::ISOLATED,
        }
    }

    /// Whether the setting `key` of `table` has any effect on it, where the islands have `shape`.
    pub fn heeds(self, table: &str, key: &str, shape: Shape) -> bool {
        let is_hpga = matches!(self, Self::HpgaHc | Self::Hpga);
        let is_ga = !matches!(self, Self::HillClimb | Self::Construct(_) | Self::Pdi);
        let is_bddga = is_ga && !matches!(self, Self::Baseline(_));
        let has_pots = is_hpga || shape == Shape::Hypergamous;
        match (table, key) {
            ("topology", "fan_in") if self == Self::Pdi => true,
            ("topology", _) => is_hpga || self == Self::IslandGa,
            ("migration", _) => {
                shape != Shape::Isolated && !(is_hpga && shape == Shape::Hypergamous)
            }
            ("ga", "crossover") => is_ga && self != Self::MutationEa,
            ("ga", "mutation") => is_bddga && !self.only_recombines(),
            ("ga", "initial_zero") => is_bddga,
            ("ga", _) => is_ga,
            ("hpga", "levels") => is_hpga,
            ("hpga", "pot_size") => has_pots,
            ("hpga", "patience") => has_pots || self.only_recombines(),
            ("hpga", _) => self.only_recombines(),
            ("climb", "share") => self == Self::HpgaHc,
            ("climb", _) => matches!(self, Self::HpgaHc | Self::HillClimb),
            ("baseline", _) => self == Self::Construct(Heuristic::Grasp),
            _ => false,
        }
    }

    pub(crate) fn encoding(self) -> Encoding {
        if let Self::Baseline(encoding) = self { encoding } else { Encoding::BddIg }
    }

    pub(crate) fn only_recombines(self) -> bool {
        matches!(self, Self::HpgaHc | Self::Hpga | Self::RecombinationGa)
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
    /// Whether a vertex is outside a near-clique, which is judged by density and size (Bui and
    /// Eppley).
    Density,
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
    /// A Hopfield network, which settles from a random state.
    Hopfield,
}

impl Heuristic {
    /// Whether it builds covers until the run ends.
    pub(crate) fn repeats(self) -> bool {
        matches!(self, Self::Grasp | Self::Hopfield)
    }
}
