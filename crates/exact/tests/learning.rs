//! Clause learning against brute force.

use hypercover_exact::{Cdcl, CoreGuided, Exchange, PackingSearch, Slack, Verdict};
use hypercover_graph::oracle::{optimum, small_graphs};
use hypercover_graph::{Cost, Effort, Graph, Rng, Work, generate};
use hypercover_reduce::{CliqueLp, EdgeCover, Partition};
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
        let mut misses = CoreGuided::new(&formula, graph.edge_count(), &mut rng);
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

/// Gives `to` the news of `from`, in the form in which they travel.
fn pass_on(from: &mut Exchange, to: &mut Exchange) {
    if let Some(batch) = from.export() {
        to.import(0, postcard::from_bytes(&postcard::to_stdvec(batch).unwrap()).unwrap());
    }
}

/// What a partition and a programme of any ripeness say of `graph`.
fn some_bounds(graph: &Graph, rng: &mut Rng) -> Vec<Slack> {
    let partition = Partition::find(graph, &mut Effort::new(rng.random_range(0..20_000)));
    let (cliques, effort) =
        (EdgeCover::groups_of(graph), &mut Effort::new(rng.random_range(1..300_000)));
    let mut programme = CliqueLp::new(graph, cliques.members().clone(), true, effort);
    while programme.advance(graph, effort).is_some() {}
    let bounds = [Slack::of_partition(&partition), Slack::of_dual(&programme.dual(graph))];
    bounds.into_iter().filter(|_| rng.random_bool(0.7)).collect()
}

#[test]
fn two_searches_that_share_clauses_find_a_set_exactly_when_there_is_one() {
    for (graph, mut rng) in small_graphs(600, 30) {
        let largest = graph.vertex_count() - optimum(&graph).size();
        let bounds = some_bounds(&graph, &mut rng);
        for wanted in [largest, largest + 1] {
            let unlimited = &mut Effort::new(Work::MAX);
            let [mut one, mut other] = [0, 1].map(|style| {
                PackingSearch::new(&graph, (&bounds, wanted), style, &mut rng, unlimited)
            });
            let verdict = loop {
                if let Some(verdict) = one.run(&mut Effort::new(rng.random_range(1..20_000))) {
                    break verdict;
                }
                pass_on(one.exchange(), other.exchange());
                (one, other) = (other, one);
            };
            match verdict {
                Verdict::Found(cover) => {
                    assert!(graph.is_covered_by(&cover), "{graph:?}");
                    assert_eq!(graph.vertex_count() - cover.count(), wanted, "{graph:?}");
                }
                Verdict::Refuted => assert!(wanted > largest, "{graph:?}"),
            }
        }
    }
}

#[test]
fn shared_clauses_shorten_a_refutation_and_those_of_another_formula_are_ignored() {
    let (crowded, roomy) = (pigeons(6, 5), pigeons(5, 6));
    let work_after = |teacher: Option<&Formula>, formula: &Formula| {
        let (rng, effort) = (&mut Rng::seed_from_u64(1), &mut Effort::new(Work::MAX));
        let mut pupil = Cdcl::new(formula, rng);
        if let Some(formula) = teacher {
            let mut teacher = Cdcl::new(formula, rng);
            teacher.run(formula, &mut Effort::new(Work::MAX));
            pass_on(teacher.exchange(), pupil.exchange());
        }
        (pupil.run(formula, effort), effort.spent())
    };
    let (taught, alone) = (work_after(Some(&crowded), &crowded), work_after(None, &crowded));
    assert!(taught.0 == Some(Verdict::Refuted) && 2 * taught.1 < alone.1, "{taught:?} {alone:?}");
    assert_eq!(work_after(Some(&crowded), &roomy), work_after(None, &roomy));
}
