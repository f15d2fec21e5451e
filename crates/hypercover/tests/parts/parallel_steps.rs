//! On a large graph without locality, the islands' efforts add up.

use std::time::Duration;

use hypercover::{Config, Problem, StopReason};
use hypercover_graph::{Graph, generate};

use crate::graphs::{config, rng, solve};

fn tangle() -> Graph {
    generate::gnm(90_000, 360_000, &mut rng()).unwrap()
}

#[test]
fn many_islands_for_few_epochs_do_about_as_well_as_few_for_many() {
    let graph = tangle();
    let run =
        |islands, epochs| solve(&graph, &config(Problem::Cover, epochs).islands(islands)).size;
    // Many islands lose a tenth of a percent at most beside few that have the same work.
    let (many, few) = (run(16, 6), run(2, 48));
    assert!(many < run(2, 6) && 1000 * many <= 1001 * few, "{few} {many}");
}

#[test]
fn a_run_of_parallel_steps_ends_alike_on_any_threads_and_after_a_resume() {
    let (graph, folder) = (tangle(), tempfile::tempdir().unwrap());
    let run = |epochs| config(Problem::Cover, epochs).islands(5);
    let whole = solve(&graph, &run(9).threads(1));
    let saved = |epochs| {
        run(epochs)
            .threads(3)
            .checkpoint(folder.path().join("state"))
            .set("resume", "true")
            .unwrap()
    };
    solve(&graph, &saved(3));
    assert!(solve(&graph, &saved(9)).solution == whole.solution);
}

#[test]
fn a_timed_run_reaches_its_target_by_parallel_steps_alone() {
    // On a part of this size, belief propagation runs in no other way.
    let only = |config: Config| config.set("auto.only", r#"["belief-propagation"]"#).unwrap();
    let graph = tangle();
    let start = solve(&graph, &Config::default().time_limit(Duration::ZERO)).size;
    let target = solve(&graph, &only(config(Problem::Cover, 20))).size + 50;
    let timed = Config::default().seed(1).threads(3).time_limit(Duration::from_secs(3600));
    let outcome = solve(&graph, &only(timed).target(target));
    assert!(target < start && outcome.stop_reason == StopReason::Target, "{outcome:?}");
}
