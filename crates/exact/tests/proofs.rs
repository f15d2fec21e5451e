//! Every method against brute force: from poor incumbents, in small steps, and across restores.

use std::collections::BTreeMap;
use std::sync::Arc;

use hypercover_exact::{
    Alone, BranchAndBound, BranchAndReduce, Clusters, Conclusion, OrbitalBranching, Outcome, Probe,
    Refutations, Traversal, Tree, TreeDecomposition, Workspace, estimate,
};
use hypercover_graph::oracle::{
    optimum, random_cover, random_graph, random_weights, small_graphs_of_both_kinds,
};
use hypercover_graph::{BitMatrix, Cover, Effort, Graph, Rng, Vertex, Weight, Work, generate};
use hypercover_reduce::{Partition, Subproblem};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn largest(graph: &Graph) -> Weight {
    graph.total_weight() - optimum(graph).weight()
}

/// The weight of `set`, which must be independent.
fn checked(graph: &Graph, set: Vec<Vertex>) -> Weight {
    let cover = Cover::with_members(graph.vertex_count(), set.iter().copied()).complement();
    assert!(graph.is_covered_by(&cover) && cover.count() + set.len() == graph.vertex_count());
    graph.weights().sum(&set)
}

fn restore_sometimes<T: Serialize + DeserializeOwned>(state: &mut T, rng: &mut Rng) {
    if rng.random_bool(0.3) {
        *state = postcard::from_bytes(&postcard::to_stdvec(state).unwrap()).unwrap();
    }
}

fn little_effort(most: Work, rng: &mut Rng) -> Effort<'static> {
    Effort::new(rng.random_range(1..most))
}

/// For each refuted path, the least size that was wanted then.
struct Shared<'a> {
    refuted: &'a mut BTreeMap<Vec<u64>, Weight>,
    wanted: Weight,
}

impl Refutations for Shared<'_> {
    fn is_refuted(&self, path: &[u64]) -> bool {
        (0..=path.len())
            .any(|len| self.refuted.get(&path[..len]).is_some_and(|&size| size <= self.wanted))
    }

    fn threshold(&self, path: &[u64]) -> Option<Weight> {
        let below =
            self.refuted.range(path.to_vec()..).take_while(|(inner, _)| inner.starts_with(path));
        let shapes = below
            .filter(|&(_, &size)| size <= self.wanted)
            .filter_map(|(inner, _)| inner.get(path.len()));
        shapes.copied().find(|&threshold| threshold <= self.wanted)
    }

    fn record(&mut self, path: &[u64]) {
        let size = self.refuted.entry(path.to_vec()).or_insert(self.wanted);
        *size = self.wanted.min(*size);
    }
}

/// The size that some walkers prove, and their work. Each keeps its own incumbent for a while, and
/// now and then one is lost and starts anew.
fn walk<T: Tree<Workspace = Workspace>>(
    tree: &T,
    graph: &Graph,
    incumbent: Weight,
    walkers: usize,
    step: Work,
    rng: &mut Rng,
) -> (Weight, Work) {
    let mut walks: Vec<_> =
        (0..walkers).map(|_| (Traversal::<T>::new(walkers), incumbent)).collect();
    let (mut refuted, mut workspace, mut best, mut work) =
        (BTreeMap::new(), Workspace::default(), incumbent, 0);
    loop {
        let (walk, size) = &mut walks[rng.random_range(0..walkers)];
        restore_sometimes(walk, rng);
        if walkers > 1 && rng.random_ratio(1, 200) {
            *walk = Traversal::new(walkers);
        }
        if rng.random_ratio(1, 4) {
            *size = best;
        }
        let (refutations, effort) = (
            &mut Shared { refuted: &mut refuted, wanted: *size + 1 },
            &mut little_effort(step, rng),
        );
        let conclusion = walk.advance(tree, *size + 1, refutations, &mut workspace, rng, effort);
        work += effort.spent();
        match conclusion {
            Some(Conclusion::Found(set)) => {
                assert!(graph.weights().sum(&set) > *size);
                *size = checked(graph, set);
                best = best.max(*size);
            }
            Some(Conclusion::Refuted) => return (*size, work),
            None => {}
        }
    }
}

/// Holds each tree to `best`, from no incumbent, from one that is one short, and from the best.
fn check_trees(graph: &Graph, best: Weight, step: Work, rng: &mut Rng) {
    let matrix = BitMatrix::new(graph);
    let cliques = Partition::grow_dense(&matrix, &mut Effort::new(Work::MAX)).cliques();
    let by_orbits = OrbitalBranching::new(Arc::new(matrix.clone()));
    let (by_cliques, by_degree) =
        (BranchAndBound::by_cliques(&matrix, cliques), BranchAndBound::by_degree(matrix));
    let reducing = BranchAndReduce::new(Arc::new(graph.clone()));
    for incumbent in [0, best.saturating_sub(1), best] {
        let walkers = rng.random_range(1..=4);
        let proven = [
            walk(&by_degree, graph, incumbent, walkers, step, rng).0,
            walk(&by_cliques, graph, incumbent, walkers, step, rng).0,
            walk(&by_orbits, graph, incumbent, walkers, step, rng).0,
            walk(&reducing, graph, incumbent, walkers, step, rng).0,
        ];
        assert_eq!(proven, [best; 4], "from {incumbent} on {graph:?}");
    }
}

fn solve_narrow(graph: &Graph, rng: &mut Rng) -> Option<Weight> {
    let mut narrow = if rng.random() {
        TreeDecomposition::hasty(graph)
    } else {
        TreeDecomposition::careful(graph)
    };
    let step = 100 + 50 * graph.edge_count() as Work;
    loop {
        restore_sometimes(&mut narrow, rng);
        let effort = &mut little_effort(step * graph.vertex_count().max(30) as Work / 30, rng);
        match narrow.advance(graph, TreeDecomposition::MOST_TABLE_BYTES, rng, effort) {
            Some(Outcome::Solved(set)) => return Some(checked(graph, set)),
            Some(Outcome::TooWide) => return None,
            None => {}
        }
    }
}

fn shuffled(graph: &Graph, rng: &mut Rng) -> Graph {
    let mut order: Vec<_> = graph.vertices().collect();
    order.shuffle(rng);
    graph.induced(&order)
}

fn union(graphs: &[Graph]) -> Graph {
    let (mut count, mut edges) = (0, Vec::new());
    for graph in graphs {
        edges.extend(graph.edges().map(|(u, v)| (count + u, count + v)));
        count += graph.vertex_count() as Vertex;
    }
    Graph::from_edges(count as usize, &edges)
}

#[test]
fn every_tree_proves_the_optimum_of_small_graphs_of_both_kinds() {
    for (graph, mut rng) in small_graphs_of_both_kinds(500, 44) {
        check_trees(&graph, largest(&graph), 2000, &mut rng);
    }
}

/// Two vertices are adjacent if they are one of these `steps` apart on a ring.
fn circulant(count: Vertex, steps: &[Vertex]) -> Graph {
    let edges = (0..count).flat_map(|v| steps.iter().map(move |step| (v, (v + step) % count)));
    Graph::from_edges(count as usize, &Vec::from_iter(edges))
}

#[test]
fn orbital_branching_keeps_the_optimum_of_symmetric_graphs() {
    for seed in 0..150 {
        let rng = &mut Rng::seed_from_u64(seed);
        let (period, density) = (rng.random_range(1..=3), rng.random_range(0.1..0.6));
        let count = period * rng.random_range(4..=90 / period);
        let steps = Vec::from_iter((1..=count / 2).filter(|_| rng.random_bool(density)));
        let weights = (0..count).map(|v| Weight::from(2 + v % period)).collect();
        let graph = shuffled(&circulant(count, &steps).weighted(weights), rng);
        let plain = BranchAndBound::by_degree(BitMatrix::new(&graph));
        let best =
            if count <= 40 { largest(&graph) } else { walk(&plain, &graph, 0, 1, 50_000, rng).0 };
        let tree = OrbitalBranching::new(Arc::new(BitMatrix::new(&graph)));
        for (incumbent, walkers) in [(0, 1), (best - 1, 3), (best, 2)] {
            assert_eq!(walk(&tree, &graph, incumbent, walkers, 3000, rng).0, best, "{graph:?}");
        }
    }
}

#[test]
fn orbital_branching_spares_most_of_the_tree_of_a_paley_graph() {
    let (prime, rng) = (401, &mut Rng::seed_from_u64(1));
    let squares = Vec::from_iter((1..=prime / 2).map(|root| root * root % prime));
    let graph = shuffled(&circulant(prime, &squares), rng);
    let matrix = Arc::new(BitMatrix::new(&graph));
    let plain = walk(&BranchAndBound::by_degree(matrix.clone()), &graph, 8, 1, 2_000_000, rng);
    let by_orbits = walk(&OrbitalBranching::new(matrix), &graph, 8, 1, 2_000_000, rng);
    assert!(
        plain.0 == 9 && by_orbits.0 == 9 && 5 * by_orbits.1 < plain.1,
        "{plain:?} {by_orbits:?}"
    );
}

#[test]
fn dynamic_programming_solves_small_graphs_of_both_kinds() {
    for (graph, mut rng) in small_graphs_of_both_kinds(800, 36) {
        assert_eq!(solve_narrow(&graph, &mut rng), Some(largest(&graph)), "{graph:?}");
    }
}

#[test]
fn the_methods_agree_where_brute_force_ends() {
    for seed in 0..24 {
        let rng = &mut Rng::seed_from_u64(seed);
        let vertices = rng.random_range(80..110);
        let graph = generate::gnm(vertices, 5 * u64::from(vertices) / 2, rng).unwrap();
        // Weights leave the sieve fewer ties to drop, so that graph is smaller.
        let weights = (0..70).map(|_| rng.random_range(0..100)).collect();
        for graph in [graph, generate::gnm(70, 150, rng).unwrap().weighted(weights)] {
            let best = solve_narrow(&graph, rng).unwrap();
            check_trees(&graph, best, 50_000, rng);
        }
    }
}

#[test]
fn branch_and_reduce_branches_and_splits_on_graphs_that_its_bound_cannot_settle() {
    for seed in 0..6 {
        let rng = &mut Rng::seed_from_u64(seed);
        let halves = [(); 2].map(|()| generate::gnm(90, 260, rng).unwrap());
        let ties = (0..3).map(|_| (rng.random_range(0..90), rng.random_range(90..180)));
        let graph = Graph::from_edges(180, &Vec::from_iter(union(&halves).edges().chain(ties)));
        let (best, tree) =
            (solve_narrow(&graph, rng).unwrap(), BranchAndReduce::new(Arc::new(graph.clone())));
        for incumbent in [best - 3, best - 1] {
            assert_eq!(walk(&tree, &graph, incumbent, 2, 500_000, rng).0, best);
        }
    }
}

#[test]
fn a_walk_of_a_hopeless_tree_stays_within_its_memory() {
    let graph = Arc::new(generate::gnm(5000, 20_000, &mut Rng::seed_from_u64(1)).unwrap());
    // A saved walk has some bytes for each level.
    let tree = BranchAndReduce::new(graph.clone());
    let longest_state = |most_bytes| {
        let (mut walk, workspace) = (Traversal::new(1), &mut Workspace::default());
        walk.most_bytes = most_bytes;
        let rng = &mut Rng::seed_from_u64(1);
        let step = |_| {
            let effort = &mut Effort::new(1_000_000);
            assert_eq!(walk.advance(&tree, 2000, &mut Alone, workspace, rng, effort), None);
            postcard::to_stdvec(&walk).unwrap().len()
        };
        (0..40).map(step).max().unwrap()
    };
    assert!(5 * longest_state(4 * graph.bytes()) < longest_state(usize::MAX));
}

#[test]
fn starting_over_refutes_no_set_that_exists() {
    for seed in 0..6 {
        let rng = &mut Rng::seed_from_u64(seed);
        let graph = union(&[(); 2].map(|()| generate::gnm(90, 260, rng).unwrap()));
        let wanted = solve_narrow(&graph, rng).unwrap();
        let tree = BranchAndReduce::new(Arc::new(graph.clone()));
        let mut traversal = Traversal::new(64);
        traversal.most_bytes = 2 * graph.bytes();
        let refutations = &mut Shared { refuted: &mut BTreeMap::new(), wanted };
        let (workspace, effort) = (&mut Workspace::default(), &mut Effort::new(30_000_000));
        match traversal.advance(&tree, wanted, refutations, workspace, rng, effort) {
            Some(Conclusion::Found(set)) => assert_eq!(checked(&graph, set), wanted),
            conclusion => assert_eq!(conclusion, None),
        }
    }
}

#[test]
fn branch_and_bound_is_right_at_every_width() {
    let rng = &mut Rng::seed_from_u64(1);
    for vertices in [100, 200, 400, 800, 1600, 3200, 4200] {
        // The largest set of a join lies in one of its graphs.
        let complements: Vec<_> = (0..vertices / 25).map(|_| random_graph(25, 0.6, rng)).collect();
        for weights in [Default::default(), random_weights(vertices, rng)] {
            let whole = union(&complements).weighted(weights);
            let piece = |first: usize| whole.induced(&Vec::from_iter((first as Vertex..).take(25)));
            let best = (0..vertices)
                .step_by(25)
                .map(|first| largest(&piece(first).complement()))
                .max()
                .unwrap();
            let graph = shuffled(&whole, rng).complement();
            let tree = BranchAndBound::by_degree(BitMatrix::new(&graph));
            assert_eq!(walk(&tree, &graph, best - 1, 2, 300_000, rng).0, best, "{vertices}");
        }
    }
}

#[test]
fn a_graph_that_is_too_wide_is_given_up() {
    let rng = &mut Rng::seed_from_u64(1);
    assert_eq!(solve_narrow(&generate::gnm(600, 3000, rng).unwrap(), rng), None);
}

#[test]
fn walkers_share_a_tree_that_is_about_as_large_as_estimate() {
    let rng = &mut Rng::seed_from_u64(1);
    let graph = random_graph(200, 0.25, rng);
    let (tree, workspace) =
        (BranchAndBound::by_degree(BitMatrix::new(&graph)), &mut Workspace::default());
    let best = tree.search(0, workspace, &mut Effort::new(Work::MAX)).weight;
    let [alone, together] =
        [1, 4].map(|walkers| walk(&tree, &graph, best, walkers, 1_000_000, rng).1 as f64);
    assert!(together < 1.3 * alone, "{together} against {alone}");
    let probe = Probe { wanted: best + 1, beam: 64, enough: f64::INFINITY };
    let estimate =
        estimate(&tree, probe, &Alone, workspace, rng, &mut Effort::new(Work::MAX)).unwrap();
    assert!((0.4..2.5).contains(&(estimate / alone)), "{estimate} against {alone}");
}

#[test]
fn the_bound_of_clusters_rises_to_the_optimum_and_never_passes_it() {
    for (graph, mut rng) in small_graphs_of_both_kinds(400, 40) {
        let (rng, best) = (&mut rng, optimum(&graph));
        let (cover, mut clusters) = (
            random_cover(&graph, rng),
            Clusters::new(graph.vertex_count(), graph.total_weight(), rng),
        );
        while !clusters.is_done() && clusters.bound() < graph.cost(&cover) {
            restore_sometimes(&mut clusters, rng);
            let effort = &mut little_effort(5000, rng);
            if let Some(members) = clusters.next(&graph, &cover, rng, effort) {
                let kept = Cover::with_members(graph.vertex_count(), members);
                clusters.conclude(largest(Subproblem::new(&graph, &kept).graph()));
            }
            assert!(clusters.bound() <= best, "{graph:?}");
        }
        assert_eq!(clusters.bound(), best, "{graph:?}");
    }
}
