//! Clause learning against brute force.

use hypercover_exact::{Learning, Verdict};
use hypercover_graph::oracle::{optimum, small_graphs};
use hypercover_graph::{Cost, Effort, Rng, Work, generate};
use hypercover_reduce::Partition;
use hypercover_search::transversal::{Formula, Walk};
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
                graph.is_covered_by(&cover) && Cost::of(&cover) == partition.bound()
            }
            other => other.is_some() && !is_tight,
        };
        assert!(
            is_right(Learning::new(&formula, &mut rng).run(&formula, Work::MAX).1),
            "{graph:?}"
        );
        assert!(
            !is_tight
                || is_right(
                    Walk::new(&formula, &mut rng)
                        .run(&formula, 1_000_000_000, &mut rng)
                        .1
                        .map(Verdict::Found)
                ),
            "{graph:?}"
        );
        verdicts[usize::from(is_tight)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

#[test]
fn learning_stays_sound_through_restarts_and_forgetting() {
    for seed in 0..4 {
        let rng = &mut Rng::seed_from_u64(seed);
        let graph = generate::planted(28, None, rng).unwrap();
        let size = graph.vertex_count() as u32 / 28;
        let formula = Formula::new(
            &graph,
            (0..28).map(|clique| (clique * size..(clique + 1) * size).collect()).collect(),
        );
        let verdict = Learning::new(&formula, rng).run(&formula, Work::MAX).1;
        assert!(
            matches!(verdict, Some(Verdict::Found(cover)) if graph.is_covered_by(&cover) && cover.complement().count() == 28)
        );
    }
}
