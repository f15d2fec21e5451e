//! The table of all subsolvers. Settings, logs and reports take their names from it.

use crate::solve::{Family, Registry, Row, row};
use crate::subsolvers::*;

/// The registry of all [`SUBSOLVERS`].
#[derive(Default)]
pub struct All;

impl Registry for All {
    fn rows() -> &'static [Row] {
        SUBSOLVERS
    }
}

/// Every subsolver. On a new part they have their first turns in this order.
pub static SUBSOLVERS: &[Row] = &[
    row::<breeding::Breeding>(
        "breeding",
        Family::Genetic,
        "decodes and crosses BDD-IG chromosomes, from which searches start",
        "Evans",
    ),
    row::<belief_propagation::BeliefPropagation>(
        "belief-propagation",
        Family::LocalSearch,
        "large sparse parts with few triangles",
        "Zhao and Zhou; Braunstein and Zecchina",
    ),
    row::<beliefs_on_groups::BeliefsOnGroups>(
        "beliefs-on-groups",
        Family::LocalSearch,
        "large auctions, and other groups with few short cycles",
        "Lucibello and Ricci-Tersenghi; Braunstein and Zecchina",
    ),
    row::<dense::Restarts<hypercover_search::dense::Tabu>>(
        "tabu",
        Family::LocalSearch,
        "dense parts",
        "Jin and Hao",
    ),
    row::<dense::Restarts<hypercover_search::dense::Penalties>>(
        "penalties",
        Family::LocalSearch,
        "dense parts whose optimum hides among unlikely vertices",
        "Pullan and Hoos",
    ),
    row::<dense::Restarts<hypercover_search::weighted::WeightedTabu>>(
        "weighted-tabu",
        Family::LocalSearch,
        "dense parts with weights",
        "Zhou, Hao and Goëffon",
    ),
    row::<sparse::Iterated<swaps::Swaps>>(
        "swaps",
        Family::LocalSearch,
        "sparse parts, by swaps of one vertex for two",
        "Andrade, Resende and Werneck",
    ),
    row::<sparse::Iterated<multispin::MultiSpin>>(
        "multispin",
        Family::LocalSearch,
        "sparse parts, by annealing 512 covers at once and melting them",
        "",
    ),
    row::<sparse::Iterated<plateau::Plateau>>(
        "plateau",
        Family::LocalSearch,
        "sparse parts in which few vertices can move",
        "",
    ),
    row::<sparse::Iterated<weighted_ils::WeightedIls>>(
        "weighted-ils",
        Family::LocalSearch,
        "sparse parts with weights, by iterated local search",
        "Nogueira, Pinheiro and Subramanian; Langedal, Großmann and Schulz",
    ),
    row::<ejection_chains::EjectionChains>(
        "ejection-chains",
        Family::LocalSearch,
        "parts with groups, by chains of evictions from one free group to the next",
        "Glover",
    ),
    row::<sparse::Iterated<expansion::Expansion>>(
        "expansion",
        Family::NeighbourhoodSearch,
        "nearly bipartite meshes, whose domain walls it moves whole",
        "Boykov, Veksler and Zabih",
    ),
    row::<dense_cores::DenseCores<All>>(
        "dense-cores",
        Family::NeighbourhoodSearch,
        "dense cores within a sparse part, which it solves as problems of their own",
        "",
    ),
    row::<diving::Diving>(
        "diving",
        Family::NeighbourhoodSearch,
        "parts with groups, by rounding the programme of clique-lp",
        "Caprara, Fischetti and Toth",
    ),
    row::<automorphisms::Automorphisms>(
        "automorphisms",
        Family::Symmetry,
        "finds the symmetries of a part, for orbits and branch-on-orbits",
        "McKay; Anders and Schweitzer",
    ),
    row::<orbits::SubgroupEvolution<All>>(
        "orbits",
        Family::Symmetry,
        "codes and other symmetric parts, by evolving subgroups and searching their orbits",
        "Nurmela, Kaikkonen and Östergård",
    ),
    row::<ulsa::Ulsa>(
        "ulsa",
        Family::Satisfiability,
        "dense parts that encode constraint problems",
        "Rosin",
    ),
    row::<probsat::ProbSat>(
        "probsat",
        Family::Satisfiability,
        "sparse parts that encode random formulas",
        "Balint and Schöning",
    ),
    row::<cdcl::Cdcl>(
        "cdcl",
        Family::Satisfiability,
        "sparse parts that encode structured formulas",
        "Marques-Silva and Sakallah; Eén and Biere; Cai and Zhang",
    ),
    row::<cdcl_on_groups::CdclOnGroups>(
        "cdcl-on-groups",
        Family::Satisfiability,
        "constraint problems with large domains, such as Latin squares",
        "Marques-Silva and Sakallah; Dotú, del Val and Cebrián",
    ),
    row::<core_guided::CoreGuided>(
        "core-guided",
        Family::Satisfiability,
        "raises a refuted bound by one for each unsatisfiable core",
        "Andres and others",
    ),
    row::<edge_lp::EdgeLp>(
        "edge-lp",
        Family::Relaxation,
        "bounds by a matching or a flow, and solves bipartite parts",
        "Nemhauser and Trotter",
    ),
    row::<clique_lp::CliqueLp>(
        "clique-lp",
        Family::Relaxation,
        "bounds a part by the linear programme over its cliques and odd sets",
        "Haller and Savchynskyy",
    ),
    row::<clique_partition::CliquePartition>(
        "clique-partition",
        Family::Relaxation,
        "bounds a part by partitioning it into ever fewer cliques",
        "Culberson; Blöchliger and Zufferey",
    ),
    row::<clusters::Clusters<All>>(
        "clusters",
        Family::Relaxation,
        "bounds a part by solving ever larger clusters of it",
        "Raghavan, Albert and Kumara",
    ),
    row::<chordal::Chordal>(
        "chordal",
        Family::Exact,
        "intervals, and other parts without holes",
        "Frank; Tarjan and Yannakakis",
    ),
    row::<matching::Matching>(
        "matching",
        Family::Exact,
        "parts in which each vertex lies in at most two groups",
        "Edmonds; Krausz",
    ),
    row::<branch_and_cut::BranchAndCut>(
        "branch-and-cut",
        Family::Exact,
        "parts in which clique-lp leaves a small gap",
        "Hoffman and Padberg; Achterberg, Koch and Martin",
    ),
    row::<tree_decomposition::TreeDecomposition>(
        "tree-decomposition",
        Family::Exact,
        "roads, circuits and thin meshes, by dynamic programming",
        "",
    ),
    row::<sweep::Sweeping>(
        "sweep",
        Family::Exact,
        "small lattices and other flat parts, by dynamic programming from one side to the other",
        "Hall",
    ),
    row::<tree_search::TreeSearch<trees::ByDegree>>(
        "branch-and-bound",
        Family::Exact,
        "dense or small parts without structure",
        "Tomita and Seki; Li and Quan; San Segundo and others; Jiang, Li, Liu and Manyà",
    ),
    row::<tree_search::TreeSearch<trees::ByCliques>>(
        "branch-on-cliques",
        Family::Exact,
        "small parts that were built from cliques",
        "Li and Quan; San Segundo and others",
    ),
    row::<tree_search::TreeSearch<trees::ByOrbits>>(
        "branch-on-orbits",
        Family::Exact,
        "small parts with symmetry, in which one vertex stands for its orbit",
        "Ostrowski, Linderoth, Rossi and Smriglio",
    ),
    row::<tree_search::TreeSearch<trees::WithReductions>>(
        "branch-and-reduce",
        Family::Exact,
        "sparse parts that fall apart after a few decisions",
        "Akiba and Iwata; Fomin, Grandoni and Kratsch",
    ),
    row::<neighbourhoods::Neighbourhoods<All>>(
        "neighbourhoods",
        Family::Exact,
        "cliques of networks, one neighbourhood at a time",
        "Chang; Jiang, Li and Manyà",
    ),
];
