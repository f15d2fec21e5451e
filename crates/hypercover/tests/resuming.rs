//! A run is stopped, one thing is changed, and it is resumed.

use std::fs;
use std::path::Path;
use std::time::Duration;

use hypercover::{Config, Decimal, Error, Graph, Outcome, Problem, Solver};
use hypercover_engine::checkpoint::{Checkpoint, PROOF_VERSION};
use hypercover_graph::oracle::{optimum, small_graphs};
use hypercover_graph::{Rng, Vertex};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// All that a user may change between two processes of a run.
#[derive(Clone, Debug)]
struct Run {
    graph: hypercover_graph::Graph,
    weights: Vec<u64>,
    /// A vertex that may not be in the independent set or clique.
    barred: Option<Vertex>,
    problem: Problem,
    config: Config,
}

impl Run {
    fn solve(&self, epochs: u64) -> Result<Outcome, Error> {
        let edges = self.graph.edges().map(|(u, v)| (u as usize, v as usize));
        let graph = Graph::from_edges(self.weights.len(), edges)?;
        let graph = graph.with_weights(self.weights.iter().copied())?;
        let config = self.config.clone().problem(self.problem).epochs(epochs);
        let barred = Vec::from_iter(self.barred.map(|v| v as usize));
        Solver::new(&graph, &config).exclude(&barred).solve()
    }

    fn best(&self) -> Decimal {
        let mut graph = self.graph.clone();
        if self.problem == Problem::Clique {
            graph = graph.complement();
        }
        let kept = Vec::from_iter(graph.vertices().filter(|&v| Some(v) != self.barred));
        let graph = graph.weighted(self.weights.iter().copied().collect()).induced(&kept);
        (graph.total_weight() - optimum(&graph).weight()).into()
    }

    /// Changes one thing, and gives the words in which a refusal must name it.
    fn change(&mut self, rng: &mut Rng) -> Option<&'static str> {
        let count = self.weights.len() as Vertex;
        let v = rng.random_range(0..count);
        let settings = [
            ("islands", "3"),
            ("seed", "2"),
            ("auto.reductions", "true"),
            ("auto.proof", "always"),
            ("algorithm", "hpga"),
            ("target", "40"),
        ];
        match rng.random_range(0..8) {
            0 => {
                let flipped = (0, v.max(1));
                let mut edges = Vec::from_iter(self.graph.edges().filter(|&edge| edge != flipped));
                edges.extend((edges.len() == self.graph.edge_count()).then_some(flipped));
                self.graph = hypercover_graph::Graph::from_edges(count as usize, &edges);
                Some("a different graph")
            }
            1 => {
                self.weights[v as usize] += 1;
                Some("other weights")
            }
            2 => {
                self.barred = Some(v).filter(|&v| Some(v) != self.barred);
                Some("other included or excluded vertices")
            }
            3 => {
                let is_clique = self.problem == Problem::Clique;
                self.problem = if is_clique { Problem::IndependentSet } else { Problem::Clique };
                Some("the problem")
            }
            _ => {
                let (key, value) = settings.choose(rng).unwrap();
                self.config = self.config.clone().set(key, value).unwrap();
                None
            }
        }
    }
}

#[test]
fn a_changed_run_is_refused_by_name_or_agrees_with_brute_force() {
    let (mut refused, mut proven) = (0, 0);
    for (graph, mut rng) in small_graphs(200, 36).filter(|(graph, _)| graph.vertex_count() > 2) {
        let folder = tempfile::tempdir().unwrap();
        let config = Config::default().seed(1).islands(2).threads(1);
        let config = config.set("auto.reductions", "false").unwrap();
        let heaviest = *[1, 20].choose(&mut rng).unwrap();
        let mut run = Run {
            weights: graph.vertices().map(|_| rng.random_range(1..=heaviest)).collect(),
            barred: rng.random_bool(0.5).then_some(1),
            problem: *[Problem::IndependentSet, Problem::Clique].choose(&mut rng).unwrap(),
            config: config.checkpoint(folder.path().join("state")),
            graph,
        };
        let first = run.solve(1).unwrap();
        let change = run.change(&mut rng);
        match (run.solve(4), change) {
            (Err(Error::Checkpoint(cause)), Some(change)) if cause.contains(change) => refused += 1,
            (Ok(second), None) => {
                let best = Some(run.best());
                assert!(first.weight <= second.weight && second.weight <= best, "{run:?}");
                assert!(best <= second.weight_bound, "{run:?}");
                proven += usize::from(second.optimal);
            }
            (result, _) => panic!("{run:?} gave {result:?} after {change:?}"),
        }
    }
    assert!(refused > 50 && proven > 50, "{refused} and {proven}");
}

#[test]
fn rounded_weights_never_make_a_resumed_run_worse() {
    let mut rounded = 0;
    for (graph, mut rng) in small_graphs(100, 12) {
        // The last vertex is so heavy that all others are rounded up to the same.
        let count = graph.vertex_count();
        let light = (0..count).map(|_| format!("{}e-2", rng.random_range(1..100)));
        let weights = light.chain(["3e25".into()]).map(|text| text.parse::<Decimal>().unwrap());
        let edges = graph.edges().map(|(u, v)| (u as usize, v as usize));
        let graph = Graph::from_edges(count + 1, edges).unwrap().with_weights(weights).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let config = Config::default().problem(Problem::IndependentSet).threads(1);
        let config = config.checkpoint(folder.path().join("state"));
        let mut best = None;
        for (seed, algorithm) in (1..).zip(["hill-climb", "auto", "hpga", "auto"]) {
            let config = config.clone().seed(seed).islands(1).epochs(seed);
            let outcome = Solver::new(&graph, &config.set("algorithm", algorithm).unwrap()).solve();
            let outcome = outcome.unwrap();
            assert!(outcome.weight >= best, "{graph:?}");
            rounded += usize::from(outcome.weight_rounding.is_some());
            best = outcome.weight;
        }
    }
    assert!(rounded > 100, "{rounded}");
}

/// Eleven disjoint edges, one of them at vertex 63. Format 2 hashes the inclusion of that vertex and
/// of the isolated vertex 86 alike.
fn pairs() -> Graph {
    Graph::from_edges(128, (0..10).map(|k| (2 * k + 1, 2 * k + 2)).chain([(0, 63)])).unwrap()
}

fn resume(bytes: &[u8], include: usize, path: &Path) -> Result<Outcome, Error> {
    fs::write(path, bytes).unwrap();
    let config = Config::default().time_limit(Duration::from_secs(600)).checkpoint(path);
    Solver::new(&pairs(), &config).include(&[include]).solve()
}

#[test]
fn an_old_bound_that_may_belong_to_other_constraints_is_proven_again() {
    let (folder, bytes) =
        (tempfile::tempdir().unwrap(), include_bytes!("fixtures/format-2-constrained.checkpoint"));
    let outcome = resume(bytes, 63, &folder.path().join("state")).unwrap();
    assert_eq!((outcome.size, outcome.optimal, outcome.seed), (11, true, 11));
}

#[test]
fn the_checkpoint_of_format_3_resumes_only_on_its_own_terms() {
    let (folder, bytes) =
        (tempfile::tempdir().unwrap(), include_bytes!("fixtures/format-3.checkpoint"));
    let path = folder.path().join("state");
    let outcome = resume(bytes, 86, &path).unwrap();
    assert_eq!((outcome.size, outcome.optimal, outcome.seed), (12, true, 11));
    let refusal = resume(bytes, 63, &path).unwrap_err().to_string();
    assert!(refusal.contains("other included or excluded vertices"), "{refusal}");
}

#[test]
fn a_bound_of_another_version_of_proofs_is_not_trusted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    let mut stored =
        Checkpoint::read(std::io::Cursor::new(include_bytes!("fixtures/format-3.checkpoint")))
            .unwrap();
    // A false proof that the worst cover is the best.
    stored.best = hypercover_graph::Cover::full(stored.best.len());
    stored.bound = hypercover_graph::Cost::new(stored.best.len());
    stored.elites.clear();
    stored.proof_version = PROOF_VERSION + 1;
    let mut file = std::io::Cursor::new(Vec::new());
    stored.write(&mut file, |_| Ok(())).unwrap();
    assert_eq!(resume(file.get_ref(), 86, &path).unwrap().size, 12);
}
