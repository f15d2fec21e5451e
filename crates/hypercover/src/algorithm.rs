//! The algorithms by name, and what each is made of.

use hypercover_graph::keywords;
use hypercover_paper::{Encoding, Heuristic, Method};

keywords! {
    /// How to search. All but [`Auto`](Self::Auto) run on the graph as given, to be studied.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Algorithm {
        /// Reductions, then memetic islands and exact melting. The best choice for results.
        #[default]
        Auto = "auto",
        /// The paper's best: the HPGA, then a hill climb.
        HpgaHc = "hpga-hc",
        /// The hypergamous parallel GA: islands converge and feed melting pots.
        Hpga = "hpga",
        /// BDDGA on islands that exchange migrants.
        IslandGa = "island-ga",
        /// The paper's serial GA on BDD-IG chromosomes.
        Bddga = "bddga",
        /// BDDGA without crossover.
        MutationEa = "mutation-ea",
        /// BDDGA without mutation, restarted when it converges.
        RecombinationGa = "recombination-ga",
        /// The mutation-only hill climb.
        HillClimb = "hill-climb",
        /// The inverse greedy heuristic with its matching bound.
        Obig = "obig",
        /// The vertex of the highest degree first.
        Greedy = "greedy",
        /// Both ends of a maximal matching.
        Matching = "matching",
        /// Local ratio on triangles.
        LocalRatioTriangles = "local-ratio-triangles",
        /// Local ratio on short odd cycles.
        LocalRatioCycles = "local-ratio-cycles",
        /// A bit for each vertex and a penalty for each uncovered edge.
        PenaltyGa = "penalty-ga",
        /// A bit for each vertex, repaired to a minimal cover.
        RepairGa = "repair-ga",
        /// A sort key for each vertex.
        RandomKeyGa = "random-key-ga",
        /// The optimised crossover heuristic.
        Och = "och",
        /// Greedy randomised adaptive search.
        Grasp = "grasp",
        /// Parallel dynamic interaction: workers cover subsets, and the earlier wins a conflict.
        Pdi = "pdi",
        /// A Hopfield network whose stable states are the minimal covers.
        Hopfield = "hopfield",
        /// A hybrid GA for cliques, with a fitness of density and size.
        Gmca = "gmca",
    }
}

impl Algorithm {
    /// Whether it computes a bound.
    #[doc(hidden)]
    pub fn gives_bound(self) -> bool {
        matches!(self, Self::Auto | Self::Obig)
    }

    pub(crate) fn method(self) -> Option<Method> {
        Some(match self {
            Self::Auto => return None,
            Self::HpgaHc => Method::HpgaHc,
            Self::Hpga => Method::Hpga,
            Self::IslandGa => Method::IslandGa,
            Self::Bddga => Method::Bddga,
            Self::MutationEa => Method::MutationEa,
            Self::RecombinationGa => Method::RecombinationGa,
            Self::HillClimb => Method::HillClimb,
            Self::Obig => Method::Construct(Heuristic::Obig),
            Self::Greedy => Method::Construct(Heuristic::Greedy),
            Self::Matching => Method::Construct(Heuristic::Matching),
            Self::LocalRatioTriangles => Method::Construct(Heuristic::Triangles),
            Self::LocalRatioCycles => Method::Construct(Heuristic::Cycles),
            Self::Grasp => Method::Construct(Heuristic::Grasp),
            Self::PenaltyGa => Method::Baseline(Encoding::Penalty),
            Self::RepairGa => Method::Baseline(Encoding::Repair),
            Self::RandomKeyGa => Method::Baseline(Encoding::RandomKeys),
            Self::Och => Method::Baseline(Encoding::Optimised),
            Self::Pdi => Method::Pdi,
            Self::Hopfield => Method::Construct(Heuristic::Hopfield),
            Self::Gmca => Method::Baseline(Encoding::Density),
        })
    }

    /// Whether it is one short run, which more threads would only repeat.
    #[doc(hidden)]
    pub fn is_serial(self) -> bool {
        self.method().is_some_and(Method::is_serial)
    }
}
