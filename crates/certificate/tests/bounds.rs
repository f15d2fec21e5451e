//! The model and the bound of a certificate, against brute force. `scripts/check_certificates.py` has
//! VeriPB check the steps.

use std::io::{Read, Seek};

use hypercover_certificate::{Model, Searched, write_proof};
use hypercover_graph::oracle::{optimum, random_cover, small_graphs_of_both_kinds};
use hypercover_graph::{
    Constraints, Cover, Decimal, Effort, Graph, Instance, Problem, Weight, Work,
};
use hypercover_io::paced::Paced;

fn instance(graph: &Graph) -> Instance {
    let weights = graph.vertices().map(|v| Decimal::from(graph.weights().of(v) as usize));
    Instance {
        weights: Some(weights.collect()),
        ..graph.clone().weighted(Default::default()).into()
    }
}

fn no_constraints(graph: &Graph) -> Constraints {
    let none = Cover::new(graph.vertex_count());
    Constraints { include: none.clone(), exclude: none }
}

/// The bound on independent sets that so much `work` proves, and the proof.
fn prove(graph: &Graph, cover: &Cover, work: Work) -> (Weight, String) {
    let (instance, constraints) = (instance(graph), no_constraints(graph));
    let model = Model::new(&instance, Problem::IndependentSet, &constraints).unwrap();
    let searched = Searched {
        open: &Vec::from_iter(graph.vertices()),
        weights: graph.weights(),
        unit: 1usize.into(),
        value: &|weight| (weight as usize).into(),
        solution: &cover.complement(),
    };
    let (mut file, mut text) = (tempfile::tempfile().unwrap(), String::new());
    let proof = Paced::new(&file, &|| false);
    let most = write_proof(&model, &searched, proof, &mut Effort::new(work)).unwrap();
    file.rewind().unwrap();
    file.read_to_string(&mut text).unwrap();
    (most, text)
}

#[test]
fn a_bound_is_never_false_and_meets_the_optimum_given_the_work() {
    for (graph, mut rng) in small_graphs_of_both_kinds(150, 30) {
        let best = graph.total_weight() - optimum(&graph).weight();
        let cover = random_cover(&graph, &mut rng);
        assert!([0, 20_000].iter().all(|&work| prove(&graph, &cover, work).0 >= best));
        let (most, text) = prove(&graph, &cover, 1_000_000_000);
        assert_eq!(most, best, "{graph:?}");
        assert!(text.trim_end().ends_with("end pseudo-Boolean proof;"), "{text}");
    }
}

/// Whether the variables that are `chosen` satisfy a constraint of an OPB file.
fn satisfies(constraint: &str, chosen: &Cover) -> bool {
    let (terms, least) = constraint.trim_end_matches([' ', ';']).split_once(">=").unwrap();
    let mut sum = 0;
    for term in Vec::from_iter(terms.split_whitespace()).chunks(2) {
        let (negation, number) = term[1].split_once('x').unwrap();
        let is_true = chosen.contains(number.parse::<u32>().unwrap() - 1) == negation.is_empty();
        sum += term[0].parse::<i64>().unwrap() * i64::from(is_true);
    }
    sum >= least.trim().parse().unwrap()
}

#[test]
fn the_model_allows_just_the_solutions_of_its_problem() {
    for (graph, _) in small_graphs_of_both_kinds(30, 8) {
        let (instance, constraints) = (instance(&graph), no_constraints(&graph));
        for problem in [Problem::Cover, Problem::IndependentSet, Problem::Clique] {
            let mut bytes = Vec::new();
            Model::new(&instance, problem, &constraints).unwrap().write(&mut bytes).unwrap();
            let text = String::from_utf8(bytes).unwrap();
            let rows = || text.lines().filter(|line| !line.starts_with('*') && line.contains(">="));
            for bits in 0..1u32 << graph.vertex_count() {
                let chosen: Cover = graph.vertices().map(|v| bits >> v & 1 == 1).collect();
                let is_solution = match problem {
                    Problem::Cover => graph.is_covered_by(&chosen),
                    Problem::IndependentSet => graph.is_covered_by(&chosen.complement()),
                    _ => graph.complement().is_covered_by(&chosen.complement()),
                };
                assert_eq!(rows().all(|row| satisfies(row, &chosen)), is_solution, "{text}");
            }
        }
    }
}
