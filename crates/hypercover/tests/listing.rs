//! Lists, counts and diverse solutions, held to brute force for every kind of input.

use std::time::Duration;

use hypercover::{Cancel, Config, Decimal, Graph, Outcome, Problem, Solver, StopReason};
use hypercover_graph::Rng;
use hypercover_graph::oracle::random_graph;
use rand::{RngExt, SeedableRng};

const PROBLEMS: [Problem; 3] = [Problem::Cover, Problem::IndependentSet, Problem::Clique];

/// A small problem with loops or groups, constraints, and weights in quarters that may be zero.
struct Case {
    graph: Graph,
    problem: Problem,
    quarters: Vec<i64>,
    include: Vec<usize>,
    exclude: Vec<usize>,
}

fn decimal(quarters: i64) -> Decimal {
    (quarters as f64 / 4.0).try_into().unwrap()
}

impl Case {
    fn new(rng: &mut Rng) -> Self {
        let count = rng.random_range(1..=9);
        let (has_groups, links) = (rng.random_bool(0.3), rng.random_range(0..3 * count));
        let mut vertex = || rng.random_range(0..count);
        let mut graph = match has_groups {
            true => Graph::from_groups(count, (0..links / 3).map(|_| [(); 3].map(|()| vertex()))),
            false => Graph::from_edges(count, (0..links).map(|_| (vertex(), vertex()))),
        }
        .unwrap();
        let mut quarters = vec![4; count];
        if rng.random() {
            quarters.fill_with(|| rng.random_range(0..6));
            graph.set_weights(quarters.iter().map(|&weight| decimal(weight))).unwrap();
        }
        let [include, exclude] =
            [(); 2].map(|()| (0..count).filter(|_| rng.random_bool(0.08)).collect());
        Self { graph, problem: PROBLEMS[rng.random_range(0..3)], quarters, include, exclude }
    }

    fn is_solution(&self, set: &[usize]) -> bool {
        self.graph.check(self.problem, set).is_ok()
            && self.include.iter().all(|v| set.contains(v))
            && !self.exclude.iter().any(|v| set.contains(v))
    }

    /// Lower is better.
    fn loss(&self, set: &[usize]) -> i64 {
        let weight: i64 = set.iter().map(|&v| self.quarters[v]).sum();
        if self.problem == Problem::Cover { weight } else { -weight }
    }

    /// The optimal solutions, or those that cannot be improved by a vertex and are so many quarters
    /// from them.
    fn brute_force(&self, within: Option<i64>) -> Vec<Vec<usize>> {
        let count = self.graph.vertex_count();
        let set = |bits: usize| Vec::from_iter((0..count).filter(|v| bits >> v & 1 == 1));
        let improved = |bits: usize, v: usize| match self.problem {
            Problem::Cover => bits & !(1 << v),
            _ => bits | 1 << v,
        };
        let is_extreme = |&bits: &usize| {
            (0..count)
                .map(|v| improved(bits, v))
                .all(|it| it == bits || !self.is_solution(&set(it)))
        };
        let all = (0..1 << count).filter(|&bits| self.is_solution(&set(bits)));
        let mut all =
            Vec::from_iter(all.filter(|bits| within.is_none() || is_extreme(bits)).map(set));
        let best = all.iter().map(|set| self.loss(set)).min().unwrap_or(0);
        all.retain(|set| self.loss(set) <= best + within.unwrap_or(0));
        all.sort();
        all
    }

    fn solve(&self, config: Config) -> Outcome {
        let config = config.problem(self.problem).threads(1).time_limit(Duration::from_secs(600));
        Solver::new(&self.graph, &config)
            .include(&self.include)
            .exclude(&self.exclude)
            .solve()
            .unwrap()
    }
}

/// Those that have a solution.
fn cases(count: u64) -> impl Iterator<Item = (Case, Rng)> {
    let case = |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        (Case::new(&mut rng), rng)
    };
    (0..count).map(case).filter(|(case, _)| !case.brute_force(None).is_empty())
}

#[test]
fn the_list_is_that_of_brute_force_with_the_best_first() {
    for (case, mut rng) in cases(1500) {
        let within = rng.random_bool(0.6).then(|| rng.random_range(0..9));
        let config = within.into_iter().map(decimal).fold(Config::default(), Config::within);
        let (all, outcome) = (case.brute_force(within), case.solve(config.clone().all_solutions()));
        let mut listed = outcome.solutions.clone();
        assert!(listed.is_sorted_by_key(|set| case.loss(set)));
        listed.sort();
        assert_eq!((listed, outcome.all_solutions), (all.clone(), Some(true)));

        let first = case.solve(config.solutions(3));
        let losses =
            |sets: &[Vec<usize>]| Vec::from_iter(sets.iter().take(3).map(|set| case.loss(set)));
        assert_eq!(losses(&first.solutions), losses(&outcome.solutions));
        assert_eq!(first.listed, Some(all.len().min(3) as u64));
        assert_eq!(first.all_solutions, Some(all.len() <= 3));
    }
}

#[test]
fn the_count_and_the_settled_vertices_are_those_of_brute_force() {
    for (case, _) in cases(1000) {
        let (all, outcome) = (case.brute_force(None), case.solve(Config::default().count()));
        let held_by = |sets| {
            let is_held = |v: &usize| all.iter().filter(|set| set.contains(v)).count() == sets;
            Some((0..case.graph.vertex_count()).filter(is_held).collect())
        };
        assert_eq!(outcome.optimum_count, Some(all.len().to_string()));
        assert_eq!(
            (outcome.in_every_optimum, outcome.in_no_optimum),
            (held_by(all.len()), held_by(0))
        );
    }
}

#[test]
fn diverse_solutions_are_good_and_as_far_apart_as_is_reported() {
    for (case, mut rng) in cases(300) {
        let within = rng.random_range(0..9);
        let outcome = case.solve(Config::default().diverse(3).within(decimal(within)));
        let (all, sets) = (case.brute_force(Some(within)), &outcome.solutions);
        assert!(sets.len() == all.len().min(3) && sets.iter().all(|set| all.contains(set)));
        let beyond = |a: usize, b: usize| sets[a].iter().filter(|v| !sets[b].contains(v)).count();
        let distances =
            (0..sets.len()).flat_map(|a| (0..a).map(move |b| beyond(a, b) + beyond(b, a)));
        assert_eq!(outcome.least_distance, distances.min());
        assert_ne!(outcome.least_distance, Some(0));
    }
}

#[test]
fn a_target_is_the_threshold_of_the_list() {
    let weights = ["1.5", "0.6", "0.5", "0.5", "0.2"].map(|text| text.parse::<Decimal>().unwrap());
    let edges = [(0, 1), (0, 2), (0, 3), (0, 4), (2, 3), (1, 4)];
    let graph = Graph::from_edges(5, edges).unwrap().with_weights(weights).unwrap();
    let list = |target| {
        let config = Config::default().problem(Problem::IndependentSet).target(target).solutions(9);
        let mut sets = Solver::new(&graph, &config).solve().unwrap().solutions;
        sets.sort();
        sets
    };
    assert_eq!(list(1), [vec![0], vec![1, 2], vec![1, 3]]);
    assert_eq!(list(2), [vec![0]], "the best stays, though it misses the target");
}

#[test]
fn rounded_weights_tie_only_where_the_true_ones_do() {
    let weights = ["1e30", "3", "2", "3"].map(|text| text.parse::<Decimal>().unwrap());
    let graph = Graph::from_groups(4, [[1, 2, 3]]).unwrap().with_weights(weights).unwrap();
    let config = Config::default().problem(Problem::IndependentSet).count().all_solutions();
    let mut outcome = Solver::new(&graph, &config).solve().unwrap();
    outcome.solutions.sort();
    assert_eq!(outcome.solutions, [[0, 1], [0, 3]]);
    assert_eq!((outcome.optimum_count, outcome.in_no_optimum), (Some("2".into()), Some(vec![2])));
}

fn triangles(count: usize) -> Graph {
    Graph::from_edges(3 * count, (0..3 * count).map(|v| (v, v - v % 3 + (v + 1) % 3))).unwrap()
}

#[test]
fn parts_multiply_and_a_cancel_ends_an_endless_list() {
    let (graph, cancel, mut heard) = (triangles(1000), Cancel::new(), 0);
    let config = Config::default().count().all_solutions().time_limit(Duration::from_secs(600));
    let hear = |_: &[usize]| {
        heard += 1;
        if heard == 500 {
            cancel.cancel();
        }
    };
    let outcome =
        Solver::new(&graph, &config).cancel_with(cancel.clone()).on_solution(hear).solve().unwrap();
    assert_eq!((heard, outcome.listed, outcome.all_solutions), (500, Some(500), Some(false)));
    assert!(
        outcome.stop_reason == StopReason::Interrupted
            && outcome.optimal
            && outcome.solutions.is_empty()
    );
    let count = outcome.optimum_count.unwrap();
    assert!(
        count.len() == 478 && count.starts_with("1322070819") && count.ends_with("220001"),
        "3^1000"
    );
}

fn random(vertices: usize, density: f64) -> Graph {
    let graph = random_graph(vertices, density, &mut Rng::seed_from_u64(1));
    Graph::from_edges(vertices, graph.edges().map(|(u, v)| (u as usize, v as usize))).unwrap()
}

#[test]
fn with_epochs_diverse_solutions_do_not_depend_on_the_threads() {
    let (graph, config) =
        (random(500, 0.02), Config::default().diverse(4).within(4).epochs(8).islands(2).seed(1));
    let [one, two] = [1, 2]
        .map(|threads| Solver::new(&graph, &config.clone().threads(threads)).solve().unwrap());
    assert!(
        one.solutions.len() == 4 && one.solutions.iter().all(|cover| cover.len() <= one.size + 4)
    );
    assert_eq!(one.solutions, two.solutions);
}

#[test]
fn an_easy_call_needs_no_islands_and_a_graph_takes_new_weights() {
    let (mut graph, mut rng) = (random(60, 0.4), Rng::seed_from_u64(2));
    for problem in PROBLEMS.into_iter().cycle().take(30) {
        let weights = Vec::from_iter((0..60).map(|_| rng.random_range(-2..50)));
        graph.set_weights(weights.clone()).unwrap();
        let (config, mut bounds) = (Config::default().problem(problem), Vec::new());
        let solver =
            Solver::new(&graph, &config).on_bound(|progress| bounds.push(progress.weight_bound()));
        let brief = solver.solve_briefly().unwrap().expect("it needs no threads");
        let fresh = random(60, 0.4).with_weights(weights).unwrap();
        let on_islands =
            Solver::new(&fresh, &config.set("auto.first_try", "false").unwrap()).solve().unwrap();
        assert!(brief.optimal && on_islands.optimal);
        assert_eq!((&brief.weight, bounds.last()), (&on_islands.weight, Some(&brief.weight)));
    }
    assert!(Solver::new(&random(400, 0.1), &Config::default()).solve_briefly().unwrap().is_none());
}
