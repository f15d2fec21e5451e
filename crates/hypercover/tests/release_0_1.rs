//! A program against all of the first release's documented API, with its types spelt out. It is a
//! fixture: never change it.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use hypercover::{
    Algorithm, Cancel, Config, Error, Graph, Outcome, Problem, Progress, Solver, StopReason,
    Traffic,
};

fn is_plain<T: Clone + Debug + Send + Sync + Unpin + 'static>(_: &T) {}

fn is_named<T, const N: usize>(variants: [T; N], words: &[&str])
where
    T: Copy + Debug + Display + Eq + Hash + FromStr<Err = String> + Into<&'static str>,
{
    for variant in variants {
        assert!(words.contains(&variant.into()));
        assert_eq!(variant.to_string().parse(), Ok(variant));
    }
}

#[test]
fn the_enums_have_their_variants() {
    use Algorithm::*;
    use StopReason::*;
    is_named([Problem::Cover, Problem::IndependentSet, Problem::Clique], Problem::WORDS);
    is_named([Optimal, Target, TimeLimit, Epochs, Completed, Interrupted], StopReason::WORDS);
    is_named([Auto, HpgaHc, Hpga, IslandGa, Bddga, MutationEa, RecombinationGa], Algorithm::WORDS);
    is_named([HillClimb, Obig, Greedy, Matching, LocalRatioTriangles], Algorithm::WORDS);
    is_named([LocalRatioCycles, PenaltyGa, RepairGa, RandomKeyGa, Och, Grasp], Algorithm::WORDS);
    assert_eq!((Problem::default().word(), Algorithm::default().word()), ("cover", "auto"));
}

#[test]
fn errors_have_their_causes() {
    fn cause(error: Error) -> (String, Option<Box<Outcome>>) {
        match error {
            Error::Input(cause) | Error::Config(cause) | Error::Checkpoint(cause) => (cause, None),
            Error::Refused(cause) | Error::Unsound(cause) => (cause, None),
            Error::Failed { cause, outcome, .. } => (cause, Some(outcome)),
            other => (Box::<dyn std::error::Error + Send + Sync>::from(other).to_string(), None),
        }
    }
    assert!(cause(Graph::read("missing.gr").unwrap_err()).0.contains("missing.gr"));
    assert!(matches!(Config::default().set("seed", "many"), Err(Error::Config(_))));
}

#[test]
fn a_run_has_its_settings_observers_and_fields() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let [graph_file, config_file, checkpoint]: [PathBuf; 3] =
        ["path.txt", "run.toml", "state"].map(|name| folder.path().join(name));
    let config = Config::from_toml("[ga]\npopulation = 6")?
        .set("ga.mutation", "0.1")?
        .problem(Problem::IndependentSet)
        .algorithm(Algorithm::Hpga)
        .time_limit(Duration::from_secs(600))
        .epochs(3u64)
        .target(3usize)
        .threads(1usize)
        .islands(2usize)
        .seed(7u64)
        .checkpoint(checkpoint);
    std::fs::write(&config_file, config.to_toml()).unwrap();
    assert!(Config::read(config_file)? == config);

    std::fs::write(&graph_file, "a b\nb c\nc d\nd e\n").unwrap();
    let graph = Graph::read_with(graph_file, &config)?;
    let twin = Graph::from_edges(5usize, (1..5usize).map(|v| (v - 1, v)))?;
    assert_eq!((graph.vertex_count(), graph.edge_count()), (twin.vertex_count(), 4usize));
    assert_eq!((graph.name(4usize), graph.notes()), (Some("e".to_owned()), &[] as &[String]));

    let (cancel, mut seen) = (Cancel::from(Arc::new(AtomicBool::new(false))), Vec::<usize>::new());
    let outcome: Outcome = Solver::new(&graph, &config)
        .initial(&[1usize])
        .cancel_with(cancel.clone())
        .started_at(Instant::now())
        .on_improvement(|progress: &Progress| seen = progress.solution().unwrap())
        .on_progress(|progress: &Progress| {
            let _: [usize; 2] = [progress.size(), progress.bound()];
            let _: (f64, u64, u64) =
                (progress.seconds(), progress.evaluations(), progress.epochs());
        })
        .solve()?;
    graph.check(Problem::IndependentSet, &outcome.solution)?;
    assert_eq!((&seen, &outcome.solution), (&vec![0, 2, 4], &vec![0, 2, 4]));
    Cancel::new().cancel();
    assert!(!cancel.is_cancelled() && !Cancel::default().is_cancelled());

    let Outcome { vertices, edges, size, threads, islands, ranks, .. } = outcome;
    assert_eq!([vertices, edges, size, threads, islands, ranks], [5usize, 4, 3, 1, 2, 1]);
    assert_eq!((outcome.problem, outcome.algorithm), (Problem::IndependentSet, Algorithm::Hpga));
    let _: (usize, bool, StopReason) = (outcome.bound, outcome.optimal, outcome.stop_reason);
    let _: [f64; 3] = [outcome.seconds, outcome.seconds_to_best, outcome.seconds_to_search];
    let _: [u64; 3] = [outcome.evaluations, outcome.epochs, outcome.seed];
    let _: ([&'static str; 2], &Config) =
        ([outcome.instructions, outcome.version], &outcome.config);
    let Traffic { migrations, accepted, dropped, bytes, pot_share, .. } = outcome.traffic;
    let _: ([u64; 4], f64) = ([migrations, accepted, dropped, bytes], pot_share);
    assert_eq!(serde_json::to_value(&outcome).unwrap()["config"]["seed"], 7);
    is_plain(&(graph, config, cancel, outcome));
    Ok(())
}
