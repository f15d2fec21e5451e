//! A target ends a run once it is met, or once the bound rules it out.

use hypercover::{Config, Graph, Problem, Solver, StopReason};
use hypercover_graph::Rng;
use hypercover_graph::oracle::{optimum, random_graph, small_graphs, small_weighted_graphs};
use rand::{RngExt, SeedableRng};

fn public(graph: &hypercover_graph::Graph) -> Graph {
    let edges = graph.edges().map(|(u, v)| (u as usize, v as usize));
    Graph::from_edges(graph.vertex_count(), edges).unwrap()
}

#[test]
fn a_target_is_called_unreachable_just_when_it_is() {
    for (graph, mut rng) in small_graphs(80, 44).chain(small_weighted_graphs(80, 36)) {
        let weights = graph.vertices().map(|v| graph.weights().of(v));
        let input = public(&graph).with_weights(weights).unwrap();
        let (problem, clashes) = match rng.random() {
            true => (Problem::IndependentSet, graph.clone()),
            false => (Problem::Clique, graph.complement()),
        };
        let best = graph.total_weight() - optimum(&clashes).weight();
        let config = Config::default().problem(problem).seed(1).islands(2).threads(1).epochs(100);
        let config = config.set("auto.reductions", "false").unwrap();
        for target in [best, best + 1, best + 3] {
            let config = config.clone().target_weight(hypercover::Decimal::from(target));
            let outcome = Solver::new(&input, &config).solve().unwrap();
            let is_unreachable = outcome.stop_reason == StopReason::TargetUnreachable;
            assert_eq!(is_unreachable, target > best, "{target} on {graph:?}");
            assert!(outcome.weight_bound >= Some(best.into()), "{target} on {graph:?}");
            assert!(is_unreachable || outcome.weight == Some(best.into()));
        }
    }
}

#[test]
fn a_far_target_is_refuted_sooner_than_the_optimum_is_proven() {
    let graph = public(&random_graph(220, 0.24, &mut Rng::seed_from_u64(1)));
    let config = Config::default().problem(Problem::IndependentSet).seed(1).islands(1).epochs(500);
    let solve = |config: &Config| Solver::new(&graph, config).solve().unwrap();
    let proven = solve(&config);
    let [near, far] = [1, 6].map(|more| solve(&config.clone().target(proven.size + more)));
    assert!(proven.optimal && near.stop_reason == StopReason::TargetUnreachable);
    assert!(near.epochs <= proven.epochs && 2 * far.epochs < proven.epochs, "{far:?}");
    assert!(far.bound < proven.size + 6 && far.stop_reason == StopReason::TargetUnreachable);
}
