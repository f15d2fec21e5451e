//! What a run tells of itself while no terminal shows it.

use serde_json::{Value, json};

use super::{Desk, eventually, number, text};

fn status(desk: &Desk, file: &str) -> Value {
    serde_json::from_slice(&desk.run(&format!("status {file} --json")).stdout).unwrap_or_default()
}

#[test]
fn status_and_report_tell_a_live_run_from_a_dead_and_a_finished_one() {
    let desk = Desk::new();
    desk.write(
        "run.toml",
        "graph = 'hard.clq'\nlog_file = 'run.jsonl'\nislands = 3\ntime_limit = '1h'",
    );
    let mut run = desk.start("exec hypercover solve --config run.toml", "start");
    eventually("all islands have reported", || {
        let standing = status(&desk, "run.toml");
        standing["islands"].as_array().is_some_and(|it| it.len() == 3)
            && standing["seconds_left"].is_f64()
    });
    let live = status(&desk, "run.jsonl");
    assert!(live["state"] == "running" && number(&live["bound"]) < number(&live["size"]), "{live}");
    assert!(desk.succeeds("report run.jsonl -o -").contains("is still running"));
    run.kill().unwrap();
    eventually("the run is dead", || status(&desk, "run.jsonl")["state"] == "dead");
    run.wait().unwrap();
    assert!(desk.succeeds("status run.jsonl --follow").starts_with("dead"));
    assert!(desk.succeeds("report run.jsonl -o -").contains("died before it finished"));

    // Of a run on another host, only the age of its last event tells.
    let mut beat = desk.events("run.jsonl", "heartbeat").swap_remove(0);
    for (time, state) in [("2020-01-01T00:00:00Z", "dead"), ("2999-01-01T00:00:00Z", "running")] {
        (beat["host"], beat["time"]) = ("elsewhere".into(), time.into());
        desk.write("copy.jsonl", &format!("{beat}\n"));
        assert_eq!(status(&desk, "copy.jsonl")["state"], state);
    }
    let summary = desk.summary("--config run.toml --epochs 2");
    let finished = status(&desk, "run.jsonl");
    assert!(finished["state"] == "finished" && finished["size"] == summary["size"], "{finished}");
    desk.fails("status hard.clq", 1, "no event");
}

#[test]
fn events_carry_the_time_the_epoch_and_the_changed_settings() {
    let desk = Desk::new();
    desk.summary("hard.clq --epochs 6 --islands 2 --set topology.shape=star --log-file run.json");
    let expected = json!({
        "graph": "hard.clq", "epochs": 6, "islands": 2, "log_file": "run.json", "topology": {"shape": "star"}
    });
    assert_eq!(desk.events("run.json", "start")[0]["config"], expected);
    for name in ["improvement", "migration", "restart", "filling"] {
        let events = desk.events("run.json", name);
        assert!(
            events.iter().all(|it| humantime::parse_rfc3339(it["time"].as_str().unwrap()).is_ok())
        );
        let latest = events.iter().map(|event| number(&event["epoch"])).max();
        assert!((Some(1)..=Some(7)).contains(&latest), "{name}: {latest:?}");
    }
}

#[test]
fn each_kind_of_event_has_a_target() {
    let desk = Desk::new();
    let told = |filter: &str| {
        let line = format!("RUST_LOG={filter} hypercover solve hard.clq --epochs 6 --islands 2");
        text(&desk.shell(&line).output().unwrap().stderr)
    };
    let lines = told("hypercover::migration=debug");
    assert!(!lines.is_empty() && lines.lines().all(|line| line.contains(" migration ")), "{lines}");
    assert!(told("hypercover::migrants=debug").contains("matches no target"));
}

#[test]
fn an_algorithm_without_a_bound_shows_none() {
    let desk = Desk::new();
    let summary =
        desk.succeeds("solve hard.clq --algorithm hpga-hc --epochs 1 --log-file run.jsonl");
    let status = desk.succeeds("status run.jsonl");
    assert!(!summary.contains("gap") && !status.contains("gap"), "{summary}{status}");
    assert!(!desk.succeeds("report run.jsonl -o -").contains("<dt>Gap"));
}
