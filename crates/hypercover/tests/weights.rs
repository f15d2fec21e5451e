//! Weights and constraints through the library, against brute force.

use hypercover::{Algorithm, Config, Decimal, Error, Graph, Outcome, Problem, Solver, StopReason};
use hypercover_graph::oracle::{optimum, small_graphs, small_weighted_graphs};
use hypercover_graph::{Rng, generate};
use rand::{RngExt, SeedableRng};

const PROBLEMS: [Problem; 3] = [Problem::Cover, Problem::IndependentSet, Problem::Clique];

fn plain(graph: &hypercover_graph::Graph) -> Graph {
    let edges = graph.edges().map(|(u, v)| (u as usize, v as usize));
    Graph::from_edges(graph.vertex_count(), edges).unwrap()
}

fn weighted(graph: &hypercover_graph::Graph) -> Graph {
    plain(graph).with_weights(graph.vertices().map(|v| graph.weights().of(v))).unwrap()
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn config(problem: Problem, epochs: u64) -> Config {
    Config::default().problem(problem).seed(1).islands(2).threads(1).epochs(epochs)
}

fn solve(graph: &Graph, config: &Config) -> Outcome {
    Solver::new(graph, config).solve().unwrap()
}

fn random_graph(vertices: u32, edges: u64, seed: u64) -> hypercover_graph::Graph {
    let rng = &mut Rng::seed_from_u64(seed);
    let graph = generate::gnm(vertices, edges, rng).unwrap();
    graph.weighted((0..vertices).map(|_| rng.random_range(1..=200)).collect())
}

#[test]
fn signed_decimals_loops_and_constraints_give_what_trying_every_set_gives() {
    let mut refused = 0;
    for (graph, mut rng) in small_graphs(500, 9) {
        let count = graph.vertex_count();
        let mut some = |chance| Vec::from_iter((0..count).filter(|_| rng.random_bool(chance)));
        let (loops, include, exclude) = (some(0.05), some(0.12), some(0.12));
        let edges = graph.edges().map(|(u, v)| (u as usize, v as usize));
        let bare = Graph::from_edges(count, edges.chain(loops.iter().map(|&v| (v, v)))).unwrap();
        let tenths = Vec::from_iter((0..count).map(|_| rng.random_range(-5..20)));
        let weights = tenths.iter().map(|tenths| decimal(&format!("{tenths}e-1")));
        let cases =
            [(bare.clone().with_weights(weights).unwrap(), tenths), (bare, vec![10; count])];
        for ((graph, tenths), problem) in
            cases.iter().flat_map(|case| PROBLEMS.map(|problem| (case, problem)))
        {
            let sets = (0..1 << count)
                .map(|bits| Vec::from_iter((0..count).filter(|v| bits >> v & 1 == 1)));
            let allowed = sets.filter(|set| {
                include.iter().all(|v| set.contains(v))
                    && !exclude.iter().any(|v| set.contains(v))
                    && graph.check(problem, set).is_ok()
            });
            let (sign, allowed) =
                (if problem == Problem::Cover { -1 } else { 1 }, Vec::from_iter(allowed));
            let best =
                allowed.iter().map(|set| sign * set.iter().map(|&v| tenths[v]).sum::<i64>()).max();
            let solved =
                Solver::new(graph, &config(problem, 5)).include(&include).exclude(&exclude).solve();
            let Some(best) = best.map(|best| decimal(&format!("{}e-1", sign * best))) else {
                assert!(matches!(solved, Err(Error::Input(cause)) if cause.contains("vert")));
                refused += 1;
                continue;
            };
            let outcome = solved.unwrap();
            assert!(outcome.optimal && allowed.contains(&outcome.solution));
            assert_eq!(
                outcome.weight.unwrap_or(outcome.size.into()),
                best,
                "{problem} of {graph:?}"
            );
            assert!(
                allowed.iter().all(|set| sign * set.len() as i64 <= sign * outcome.bound as i64)
            );
        }
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn the_islands_prove_the_weighted_optimum_with_and_without_reductions() {
    for (graph, mut rng) in small_weighted_graphs(120, 40) {
        let (reduces, total) = (rng.random::<bool>().to_string(), graph.total_weight());
        let cliques = total - optimum(&graph.complement()).weight();
        for (problem, best) in
            [(Problem::Cover, optimum(&graph).weight()), (Problem::Clique, cliques)]
        {
            let config = config(problem, 30).set("auto.reductions", &reduces).unwrap();
            let outcome = solve(&weighted(&graph), &config);
            assert_eq!(
                [outcome.weight, outcome.weight_bound],
                [(); 2].map(|()| Some(best.into())),
                "{graph:?}"
            );
        }
    }
}

#[test]
fn equal_weights_give_the_unweighted_optimum() {
    let graph = plain(&random_graph(120, 500, 1));
    for problem in PROBLEMS {
        let counted = solve(&graph, &config(problem, 100));
        let weighed = solve(
            &graph.clone().with_weights(vec![decimal("2.5"); 120]).unwrap(),
            &config(problem, 100),
        );
        assert!(counted.optimal && weighed.optimal && counted.weight.is_none());
        assert_eq!(weighed.weight, Some(decimal(&format!("{}e-1", 25 * counted.size))));
    }
}

#[test]
fn a_heavy_clique_is_found_in_a_sparse_graph_beside_a_larger_one() {
    let background = random_graph(3000, 15_000, 1);
    let clique = |range: std::ops::Range<u32>| {
        range.clone().flat_map(move |u| (range.start..u).map(move |v| (u, v)))
    };
    let edges = Vec::from_iter(background.edges().chain(clique(0..60)).chain(clique(100..104)));
    let weights =
        (0..3000).map(|v| if (100..104).contains(&v) { 5000 } else { background.weights().of(v) });
    let graph = hypercover_graph::Graph::from_edges(3000, &edges).weighted(weights.collect());
    let outcome = solve(&weighted(&graph), &config(Problem::Clique, 50));
    assert!(outcome.optimal && outcome.solution == [100, 101, 102, 103], "{:?}", outcome.solution);
}

#[test]
fn rounded_weights_claim_no_more_than_is_proven() {
    // After rounding the two light ends outweigh the middle, though in truth they do not.
    let weights = ["0.25", "0.75", "0.25", "3e25"].map(decimal);
    let graph = Graph::from_edges(4, [(0, 1), (1, 2)]).unwrap().with_weights(weights).unwrap();
    let (config, best) =
        (config(Problem::IndependentSet, 5), decimal("30000000000000000000000000.75"));
    let outcome = solve(&graph, &config);
    assert_eq!(outcome.weight, Some(decimal("30000000000000000000000000.5")));
    assert!(
        !outcome.optimal
            && outcome.weight_bound >= Some(best.clone())
            && outcome.weight_rounding.is_some()
    );
    assert_eq!(outcome.stop_reason, StopReason::Completed);
    assert!(
        serde_json::to_string(&outcome)
            .unwrap()
            .contains(r#""weight":30000000000000000000000000.5,"#)
    );
    assert_eq!(Solver::new(&graph, &config).initial(&[1, 3]).solve().unwrap().weight, Some(best));
}

#[test]
fn floating_point_weights_are_proven_to_a_stated_tolerance() {
    let (graph, mut rng) = (plain(&random_graph(60, 200, 1)), Rng::seed_from_u64(1));
    let duals = (0..60).map(|v| rng.random::<f64>() / f64::from(1 + v * v));
    let graph = graph.with_weights(duals.map(|dual| decimal(&dual.to_string()))).unwrap();
    let outcome = solve(&graph, &config(Problem::IndependentSet, 30));
    assert!(outcome.optimal && outcome.stop_reason == StopReason::Optimal);
    let tolerance = outcome.weight_tolerance.unwrap();
    assert!(tolerance.is_positive() && tolerance.to_f64() < 1e-14);
    assert_eq!(&outcome.weight_bound.unwrap() - &outcome.weight.unwrap(), tolerance);
}

#[test]
fn an_algorithm_takes_weights_or_refuses_by_name() {
    let graph = random_graph(24, 50, 1);
    let (best, graph, mut takers) =
        (Decimal::from(optimum(&graph).weight()), weighted(&graph), Vec::new());
    for &word in Algorithm::WORDS {
        match Solver::new(&graph, &config(Problem::Cover, 3).algorithm(word.parse().unwrap()))
            .solve()
        {
            Ok(outcome) => {
                let (weight, bound) = (outcome.weight.unwrap(), outcome.weight_bound.unwrap());
                assert!(weight >= best && bound <= best);
                takers.extend((weight == best).then_some(word));
            }
            Err(error) => {
                assert!(error.to_string().starts_with(&format!("{word} has no weighted form")))
            }
        }
    }
    assert!(
        ["auto", "hpga-hc", "hpga", "hill-climb", "och"].iter().all(|word| takers.contains(word)),
        "{takers:?}"
    );
}

#[test]
fn weighted_epochs_repeat_on_any_threads_and_across_a_checkpoint() {
    for graph in
        [random_graph(3000, 15_000, 1), random_graph(600, 18_000, 2)].map(|graph| weighted(&graph))
    {
        let (folder, config) =
            (tempfile::tempdir().unwrap(), config(Problem::IndependentSet, 8).islands(3));
        let straight = solve(&graph, &config.clone().threads(2));
        let config = config.checkpoint(folder.path().join("state"));
        solve(&graph, &config.clone().epochs(3));
        assert_eq!(solve(&graph, &config).solution, straight.solution);
        assert!(!straight.optimal);
    }
}

#[test]
fn the_checkpoint_of_format_2_resumes_only_on_its_own_terms() {
    let edges = (0..300).flat_map(|v| (1..=5).map(move |k| (v, (v * v * k + 7 * k + v) % 300)));
    let bare = Graph::from_edges(300, edges.filter(|(u, v)| u != v)).unwrap();
    let with = |first: i32| bare.clone().with_weights((0..300).map(|v| first + v % 17)).unwrap();
    let (folder, bytes) =
        (tempfile::tempdir().unwrap(), include_bytes!("fixtures/format-2.checkpoint"));
    let path = folder.path().join("state");
    let config = Config::default().time_limit(std::time::Duration::ZERO).checkpoint(&path);
    std::fs::write(&path, bytes).unwrap();
    for (graph, include) in
        [(with(2), &[5][..]), (with(1), &[]), (with(1), &[6]), (bare.clone(), &[5])]
    {
        let error = Solver::new(&graph, &config).include(include).solve().unwrap_err();
        assert!(matches!(error, Error::Checkpoint(cause) if cause.contains("other weights")));
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
    }
    let outcome = Solver::new(&with(1), &config).include(&[5]).solve().unwrap();
    assert_eq!((outcome.seed, outcome.weight), (11, Some(1607.into())));
}

#[test]
fn an_observer_sees_weights_and_a_target_is_one() {
    let (graph, mut seen) = (weighted(&random_graph(2000, 10_000, 1)), Vec::new());
    let target = solve(&graph, &config(Problem::IndependentSet, 3)).weight.unwrap();
    let outcome =
        Solver::new(&graph, &config(Problem::IndependentSet, 1000).target_weight(target.clone()))
            .on_improvement(|progress| seen.push((progress.weight(), progress.size())))
            .solve()
            .unwrap();
    assert!(outcome.stop_reason == StopReason::Target && outcome.weight >= Some(target));
    assert!(seen.is_sorted() && seen.last() == Some(&(outcome.weight, outcome.size)));
}
