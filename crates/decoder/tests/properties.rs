//! The paper's theorems against brute force, and the fast decoders against the plain one.

use hypercover_decoder::{
    Chromosome, Decoder, Path, Scratch, classical, hopfield, local_ratio, obig, reference,
};
use hypercover_graph::oracle::{
    optimum, random_cover, random_graph, small_graphs, small_graphs_of_both_kinds,
    small_weighted_graphs,
};
use hypercover_graph::simd::Isa;
use hypercover_graph::{BitSet, Cost, Cover, Graph, Rng, generate};
use rand::{RngExt, SeedableRng};

fn random_chromosome(length: usize, rng: &mut Rng) -> Chromosome {
    let ones = rng.random::<f64>().powi(2);
    (0..rng.random_range(0..=length)).map(|_| rng.random_bool(ones)).collect()
}

/// The covers of all chromosomes, which never need more than `n - 2` bits, or with weights `n - 1`.
fn encodable(graph: &Graph) -> Vec<Cover> {
    let (decoder, mut scratch) = (Decoder::new(graph.clone()), Scratch::default());
    let bits = graph.vertex_count().saturating_sub(1 + usize::from(graph.weights().is_unit()));
    let decode = |word| {
        decoder.decode(&Chromosome::from_words(bits, vec![word]), &mut scratch);
        assert!(scratch.chromosome().len() <= bits);
        scratch.cover().clone()
    };
    (0..1 << bits).map(decode).collect()
}

#[test]
fn theorem_1_every_chromosome_is_a_cover() {
    for (graph, _) in small_graphs(200, 11) {
        assert!(encodable(&graph).iter().all(|cover| graph.is_covered_by(cover)));
    }
}

#[test]
fn theorem_2_some_cover_has_no_chromosome() {
    for (graph, _) in small_graphs(200, 11).filter(|(graph, _)| graph.vertex_count() > 0) {
        assert!(!encodable(&graph).contains(&Cover::full(graph.vertex_count())));
    }
}

#[test]
fn theorem_3_some_chromosome_is_optimal() {
    for (graph, _) in small_graphs(200, 12).chain(small_weighted_graphs(300, 11)) {
        assert_eq!(
            encodable(&graph).iter().map(|cover| graph.cost(cover)).min(),
            Some(optimum(&graph))
        );
    }
}

#[test]
fn encoding_never_grows_a_cover() {
    for (graph, mut rng) in small_graphs_of_both_kinds(500, 60) {
        let cover = random_cover(&graph, &mut rng);
        let mut scratch = Scratch::default();
        Decoder::new(graph.clone()).encode(&cover, &mut scratch);
        assert_eq!(&reference::decode(&graph, scratch.chromosome()), scratch.cover());
        assert!(graph.cost(scratch.cover()) <= graph.cost(&cover));
    }
}

#[test]
fn every_path_agrees_with_the_reference() {
    let large = [(511, 0.5), (512, 0.01), (513, 0.1), (1100, 0.004), (1100, 0.95)].map(
        |(vertices, density)| {
            let mut rng = Rng::seed_from_u64(vertices as u64);
            (random_graph(vertices, density, &mut rng), rng)
        },
    );
    let mut scratch = Scratch::default();
    for (graph, mut rng) in small_graphs_of_both_kinds(300, 90).chain(large) {
        for path in Isa::supported().map(Path::Matrix).chain([Path::Buckets]) {
            let decoder = Decoder::on_path(graph.clone(), path);
            for _ in 0..4 {
                let chromosome = random_chromosome(graph.vertex_count(), &mut rng);
                decoder.decode(&chromosome, &mut scratch);
                assert_eq!(scratch.cover(), &reference::decode(&graph, &chromosome), "{path:?}");
            }
        }
    }
}

#[test]
fn obig_brackets_the_optimum() {
    for (graph, mut rng) in small_graphs(1000, 24) {
        let (cover, bound) = obig(&graph, &mut rng);
        assert!(graph.is_covered_by(&cover));
        assert!(bound <= optimum(&graph));
    }
}

#[test]
fn obig_proves_the_misp_graphs_optimal() {
    for (vertices, left_out) in [(6, 4), (102, 52), (202, 102)] {
        for seed in 0..20 {
            let (cover, bound) =
                obig(&generate::misp(vertices).unwrap(), &mut Rng::seed_from_u64(seed));
            assert_eq!((cover.complement().count(), bound), (left_out, Cost::new(cover.count())));
        }
    }
}

#[test]
fn the_classical_heuristics_give_covers() {
    let grasp =
        |graph: &Graph, rng: &mut Rng| classical::randomised_inverse_greedy(graph, 0.5, rng);
    for (graph, mut rng) in small_graphs(500, 30) {
        for heuristic in [
            classical::greedy,
            classical::matching,
            local_ratio::triangles,
            local_ratio::cycles,
            grasp,
        ] {
            assert!(graph.is_covered_by(&heuristic(&graph, &mut rng)));
        }
        assert!(classical::matching(&graph, &mut rng).count() <= 2 * optimum(&graph).size());
    }
}

fn states(graph: &Graph) -> impl Iterator<Item = BitSet> {
    let neurons = graph.vertex_count();
    (0..1 << neurons).map(move |word| BitSet::from_words(neurons, vec![word]))
}

fn is_stable(graph: &Graph, firing: &BitSet) -> bool {
    graph.vertices().all(|v| hopfield::fires(graph, firing, v) == firing.contains(v))
}

#[test]
fn the_stable_states_of_the_network_are_the_minimal_covers() {
    for (graph, _) in small_graphs(100, 9) {
        for firing in states(&graph) {
            let cover = firing.complement();
            let is_needed = |v| {
                let mut smaller = cover.clone();
                smaller.remove(v);
                !graph.is_covered_by(&smaller)
            };
            let is_minimal = graph.is_covered_by(&cover) && cover.iter().all(is_needed);
            assert_eq!(is_stable(&graph, &firing), is_minimal);
        }
    }
}

#[test]
fn the_network_settles_from_any_state_in_2n_updates() {
    for (graph, mut rng) in small_graphs(100, 9) {
        for mut firing in states(&graph) {
            hopfield::settle(&graph, &mut firing, &classical::shuffled(&graph, &mut rng));
            assert!(is_stable(&graph, &firing));
        }
    }
}
