//! Clause learning against brute force.

use hypercover_exact::{Cdcl, CoreGuided, Verdict};
use hypercover_graph::oracle::{optimum, small_graphs};
use hypercover_graph::{Cost, Effort, Graph, Rng, Work, generate};
use hypercover_reduce::Partition;
use hypercover_search::transversal::{Formula, ProbSat};
use rand::{RngExt, SeedableRng};

#[test]
fn a_transversal_is_found_exactly_when_the_bound_is_tight() {
    let mut verdicts = [0, 0];
    for (graph, mut rng) in small_graphs(3000, 40).filter(|(graph, _)| graph.edge_count() > 0) {
        let partition = Partition::find(&graph, &mut Effort::new(rng.random_range(1000..100_000)));
        let formula = Formula::new(&graph, partition.cliques());
        let is_tight = partition.bound() == optimum(&graph);
        let is_right = |verdict: Option<Verdict>| match verdict {
            Some(Verdict::Found(cover)) => {
                graph.is_covered_by(&cover) && graph.cost(&cover) == partition.bound()
            }
            other => other.is_some() && !is_tight,
        };
        assert!(
            is_right(Cdcl::new(&formula, &mut rng).run(&formula, &mut Effort::new(Work::MAX))),
            "{graph:?}"
        );
        let mut walk = ProbSat::new(&formula, &mut rng);
        assert!(graph.is_covered_by(&walk.cover(&formula, &graph)), "{graph:?}");
        if is_tight {
            walk.run(&formula, 0, &mut rng, &mut Effort::new(1_000_000_000));
            assert!(is_right(Some(Verdict::Found(walk.cover(&formula, &graph)))), "{graph:?}");
        }
        verdicts[usize::from(is_tight)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn completions_become_covers_and_leave_the_verdict_as_it_was() {
    let mut completions = 0;
    for (graph, mut rng) in small_graphs(1500, 36) {
        let partition = Partition::find(&graph, &mut Effort::new(Work::MAX));
        let formula = Formula::new(&graph, partition.cliques());
        let (mut learning, mut walk) =
            (Cdcl::new(&formula, &mut rng), ProbSat::new(&formula, &mut rng));
        let verdict = loop {
            if let Some(verdict) =
                learning.run(&formula, &mut Effort::new(rng.random_range(1..2000)))
            {
                break verdict;
            }
            let effort = &mut Effort::new(Work::MAX);
            let Some(completion) = learning.completion(effort) else { continue };
            walk.jump_to(&completion, effort);
            let misses = walk.misses();
            walk.descend(&formula, &mut rng, &mut Effort::new(2000));
            assert!(walk.misses() <= misses, "{graph:?}");
            assert!(graph.is_covered_by(&walk.cover(&formula, &graph)), "{graph:?}");
            completions += 1;
        };
        assert_eq!(verdict == Verdict::Refuted, partition.bound() < optimum(&graph), "{graph:?}");
    }
    assert!(completions > 100, "{completions}");
}

#[test]
fn the_count_of_misses_never_passes_the_optimum_and_ends_there() {
    let mut most_missed = 0;
    for (graph, mut rng) in small_graphs(1500, 36) {
        let partition = Partition::find(&graph, &mut Effort::new(rng.random_range(0..20_000)));
        let (formula, best) = (Formula::lenient(&graph, partition.cliques()), optimum(&graph));
        let mut misses = CoreGuided::new(&formula, &mut rng);
        loop {
            let cover = misses.run(&formula, &mut Effort::new(rng.random_range(1..20_000)));
            let bound = partition.bound() + Cost::new(misses.count());
            assert!(bound <= best, "{graph:?}");
            assert!(cover.iter().all(|cover| graph.is_covered_by(cover)), "{graph:?}");
            if cover.is_some_and(|cover| graph.cost(&cover) == bound) {
                break;
            } else if rng.random_bool(0.1) {
                misses = postcard::from_bytes(&postcard::to_stdvec(&misses).unwrap()).unwrap();
            }
        }
        most_missed = most_missed.max(misses.count());
    }
    assert!(most_missed >= 4, "{most_missed}");
}

/// A clique of holes for each pigeon, and an edge between two pigeons in one hole.
fn pigeons(count: u32, holes: u32) -> Formula {
    let pairs = (0..count * holes).flat_map(|u| (0..u).map(move |v| (u, v)));
    let edges: Vec<_> =
        pairs.filter(|(u, v)| u / holes == v / holes || u % holes == v % holes).collect();
    let cliques = (0..count).map(|pigeon| (pigeon * holes..(pigeon + 1) * holes).collect());
    Formula::new(&Graph::from_edges((count * holes) as usize, &edges), cliques.collect())
}

#[test]
fn learning_refutes_the_pigeons_although_it_forgets() {
    let (crowded, roomy) = (pigeons(9, 8), pigeons(9, 9));
    for seed in 0..3 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut learning = Cdcl::new(&crowded, rng);
        assert_eq!(learning.run(&crowded, &mut Effort::new(Work::MAX)), Some(Verdict::Refuted));
        assert!(learning.reductions() >= 2, "{}", learning.reductions());
        assert!(matches!(
            Cdcl::new(&roomy, rng).run(&roomy, &mut Effort::new(Work::MAX)),
            Some(Verdict::Found(_))
        ));
    }
}

#[test]
fn forgetting_refutes_nothing_that_has_a_transversal() {
    let mut reductions = 0;
    for seed in 0..3 {
        let rng = &mut Rng::seed_from_u64(seed);
        let graph = generate::planted(30, Some(15), rng).unwrap();
        let formula = Formula::new(
            &graph,
            (0..30).map(|clique| (15 * clique..15 * (clique + 1)).collect()).collect(),
        );
        let mut learning = Cdcl::new(&formula, rng);
        let verdict = learning.run(&formula, &mut Effort::new(Work::MAX));
        assert!(
            matches!(verdict, Some(Verdict::Found(cover)) if graph.is_covered_by(&cover) && cover.count() == 420)
        );
        reductions += learning.reductions();
    }
    assert!(reductions >= 2, "{reductions}");
}
