//! What is easy in a graph does not get in the way of what is hard.

use std::time::Duration;

use hypercover::{Config, Problem, StopReason};
use hypercover_graph::oracle::{optimum, random_graph, small_graphs};
use hypercover_graph::{Graph, Rng, Vertex, generate};
use rand::{RngExt, SeedableRng};

use crate::graphs::{SQUARE, TRIANGULAR, config, isolated, path, rng, solve, torus, union};

#[test]
fn an_easy_addition_changes_nothing_on_the_hard_part() {
    let hard = [
        generate::planted(50, None, &mut rng()).unwrap(),
        random_graph(600, 0.1, &mut rng()),
        generate::gnm(3000, 12_000, &mut rng()).unwrap(),
        generate::mann(27).unwrap().complement(),
        generate::keller(5).unwrap().complement(),
    ];
    let config = config(Problem::IndependentSet, 3).set("auto.climb_share", "0").unwrap();
    for graph in &hard {
        let (alone, count) = (solve(graph, &config), graph.vertex_count());
        for (addition, more) in [(isolated(1), 1), (torus(60, SQUARE), 1800)] {
            let outcome = solve(&union(&[graph, &addition], []), &config);
            assert_eq!(outcome.solution[..alone.size], alone.solution, "{count} and {more}");
            assert_eq!(
                (outcome.size, outcome.bound, outcome.evaluations),
                (alone.size + more, alone.bound + more, alone.evaluations)
            );
        }
        // A path folds into its host, which may renumber the kernel and so change its course.
        let tailed = union(&[graph, &path(200)], [(0, count as Vertex)]);
        assert_ne!(
            solve(&tailed, &config.clone().epochs(6).target(alone.size + 100)).stop_reason,
            StopReason::Epochs,
            "{count}"
        );
    }
}

#[test]
fn a_dense_core_in_a_lattice_is_searched_as_a_dense_graph() {
    let (core, lattice) = (generate::planted(40, None, &mut rng()).unwrap(), torus(30, TRIANGULAR));
    let count = core.vertex_count() as Vertex;
    // The lattice's best set that leaves the core alone has the vertices where this is 0.
    let spare = lattice.vertices().filter(|v| (v / 30 + v) % 3 > 0 && v % 7 == 0);
    let ties = core.vertices().zip(spare.cycle().map(|v| count + v));
    let outcome = solve(
        &union(&[&core, &lattice], ties),
        &config(Problem::IndependentSet, 60).target(40 + 300),
    );
    assert_eq!(outcome.size, 340);
}

#[test]
fn more_parts_than_an_island_holds_at_once_are_each_solved_and_their_bounds_add_up() {
    let part = generate::planted(20, None, &mut rng()).unwrap();
    let outcome = solve(&union(&[&part; 150], []), &config(Problem::IndependentSet, 60));
    assert_eq!((outcome.size, outcome.stop_reason), (20 * 150, StopReason::Optimal));
}

#[test]
fn unions_and_joins_of_small_graphs_come_to_their_optimum() {
    let graphs: Vec<_> = small_graphs(120, 24).map(|(graph, _)| graph).collect();
    for (index, parts) in graphs.chunks(6).enumerate() {
        let whole = union(&Vec::from_iter(parts), []);
        let left_out = |graph: &Graph| graph.vertex_count() - optimum(graph).size();
        let sum = parts.iter().map(left_out).sum::<usize>();
        let most = parts.iter().map(|part| left_out(&part.complement())).max().unwrap();
        let cases = [
            (&whole, Problem::IndependentSet, sum),
            (&whole.complement(), Problem::Clique, sum),
            (&whole, Problem::Clique, most),
        ];
        for (graph, problem, best) in cases {
            let reductions = (index % 2 == 0).to_string();
            let outcome =
                solve(graph, &config(problem, 2).set("auto.reductions", &reductions).unwrap());
            assert!(outcome.size == best && outcome.optimal, "{problem} on union {index}");
        }
    }
}

#[test]
fn a_crown_that_the_reductions_left_is_found_later() {
    let mut rng = rng();
    let edges: Vec<_> =
        (0..30_000).map(|_| (rng.random_range(0..9000), rng.random_range(9000..20_000))).collect();
    let (graph, config) = (Graph::from_edges(20_000, &edges), config(Problem::Cover, 20));
    let [reduced, late] = ["true", "false"]
        .map(|value| solve(&graph, &config.clone().set("auto.reductions", value).unwrap()));
    assert!(reduced.optimal && late.optimal && late.epochs > 0 && late.size == reduced.size);
}

#[test]
fn a_clique_in_sparse_noise_is_proven() {
    let noise = generate::gnm(200_000, 400_000, &mut rng()).unwrap();
    let planted = (0..12).flat_map(|u| (0..u).map(move |v| (u * 1000, v * 1000)));
    let outcome = solve(&union(&[&noise], planted), &config(Problem::Clique, 5));
    assert_eq!((outcome.solution, outcome.optimal), ((0..12).map(|v| v * 1000).collect(), true));
}

#[test]
fn an_embedded_clique_takes_no_more_epochs_than_alone() {
    let (core, config) = (generate::keller(5).unwrap(), config(Problem::Clique, 40).target(27));
    let alone = solve(&core, &config.clone().set("auto.first_try", "false").unwrap());
    // The first fringe peels off by degree, and the second is too deep for that.
    for degree in [3, 40] {
        let mut rng = rng();
        let ties = (776..6000)
            .flat_map(|v| (0..degree).map(move |_| v))
            .map(|v| (v, rng.random_range(0..v)));
        let outcome = solve(&union(&[&core, &isolated(6000 - 776)], ties), &config);
        assert_eq!(outcome.size, 27);
        assert!(outcome.epochs <= 2 * alone.epochs && outcome.bound < 100, "{outcome:?}");
    }
}

#[test]
fn a_clique_across_two_dense_cores_is_found() {
    let [a, b] = [1, 2].map(|seed| random_graph(200, 0.45, &mut Rng::seed_from_u64(seed)));
    let members = || (0..7).chain(200..207);
    let clique = members().flat_map(|u| members().map(move |v| (u, v)));
    let noise = generate::gnm(3000, 40_000, &mut rng()).unwrap();
    let outcome = solve(&union(&[&a, &b, &noise], clique), &config(Problem::Clique, 50));
    assert_eq!(
        (outcome.solution, outcome.optimal),
        (members().map(|v| v as usize).collect(), true)
    );
}

#[test]
fn what_is_found_before_the_search_counts_without_any_time() {
    let config = Config::default().problem(Problem::Clique).time_limit(Duration::ZERO);
    for size in [300, 900] {
        let outcome =
            solve(&union(&[&isolated(20_000), &isolated(size).complement()], []), &config);
        assert_eq!((outcome.size, outcome.optimal), (size, true));
    }
}

#[test]
fn many_small_parts_have_a_matchings_bound_without_any_time() {
    let links = (0..13).flat_map(|v| [(v, (v + 1) % 13), (v, (v + 5) % 13)]);
    let circulant = Graph::from_edges(13, &Vec::from_iter(links));
    let graph = union(&[&circulant; 20_000], []);
    let hasty = solve(&graph, &Config::default().time_limit(Duration::ZERO));
    let whole = solve(&graph, &config(Problem::Cover, 1));
    assert!(hasty.bound >= 6 * 20_000 && hasty.bound <= whole.size, "{}", hasty.bound);
    assert_eq!((whole.size, whole.optimal), (9 * 20_000, true));
}

#[test]
fn the_bound_on_a_dense_graph_is_no_worse_than_a_greedy_colouring() {
    let outcome = solve(&random_graph(1500, 0.25, &mut rng()), &config(Problem::Clique, 1));
    assert!(outcome.bound < 110, "{}", outcome.bound);
}
