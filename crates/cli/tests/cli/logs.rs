//! What a log tells.

use serde_json::Value;

use crate::{Desk, number, text};

const JSON_LOG: &str = "--log-file log --log-format json";

fn total(events: &[Value], field: &str) -> u64 {
    events.iter().map(|event| event[field].as_u64().unwrap()).sum()
}

#[test]
fn the_log_names_the_graph_the_topology_the_parts_and_the_operators() {
    let desk = Desk::new();
    desk.succeeds(&format!("solve hard.clq --epochs 10 --set topology.shape=torus {JSON_LOG}"));
    let (start, reduction) = (&desk.events("log", "start")[0], &desk.events("log", "reduction")[0]);
    assert!(start["graph"] == "hard.clq" && start["topology"] == "torus" && start["pots"] == 3);
    assert_eq!(reduction["vertices"], total(&desk.events("log", "part"), "vertices"));
    let operators = desk.events("log", "operator");
    let shares: f64 = operators.iter().map(|row| row["share"].as_f64().unwrap()).sum();
    assert!((shares - 1.0).abs() < 1e-3 && total(&operators, "records") > 0);
    assert!(operators.iter().all(|row| row["operator"] != "other"), "{operators:?}");
}

#[test]
fn the_log_names_the_subgroup_behind_a_solution() {
    let desk = Desk::new();
    // The words of 14 bits with 5 ones clash if they share 4.
    let words = Vec::from_iter((0..1u32 << 14).filter(|word| word.count_ones() == 5));
    let pairs = words.iter().flat_map(|a| words.iter().map(move |b| (a, b)));
    let clashes = pairs.filter(|&(a, b)| a < b && (a & b).count_ones() == 4);
    desk.write("code.txt", &String::from_iter(clashes.map(|(a, b)| format!("w{a} w{b}\n"))));
    let limits = "--islands 2 --epochs 100 --seed 1 --target 169";
    desk.succeeds(&format!("solve code.txt --problem independent-set {limits} {JSON_LOG}"));
    let last = desk.events("log", "improvement").pop().unwrap();
    let subgroup = last["subgroup"].as_str().unwrap();
    assert!(subgroup.starts_with("a subgroup of order "), "{last}");
    assert!(desk.succeeds("report log --output -").contains(subgroup));
}

#[test]
fn every_event_can_be_logged_and_the_counts_add_up() {
    let desk = Desk::new();
    let busy = "solve hard.clq --algorithm island-ga --set migration.interval=1 --set topology.shape=complete --islands 16 --epochs 30";
    for cap in ["", "--log-all"] {
        desk.succeeds(&format!("{busy} {JSON_LOG} {cap}"));
        let finish = desk.events("log", "finish");
        let count = |field| total(&finish, field);
        assert_eq!(count("sent"), count("accepted") + count("rejected") + count("dropped"));
        assert_eq!(count("migrations"), total(&desk.events("log", "link"), "link_arrived"));
        let logged = desk.events("log", "migration").len() as u64;
        assert_eq!(count("migrations"), logged + count("omitted_migrations"));
        assert_eq!(count("omitted") == 0, cap == "--log-all");
    }
}

#[test]
fn times_run_forwards_and_ends_say_what_they_are() {
    let desk = Desk::new();
    desk.succeeds(&format!("solve hard.clq --islands 5 --epochs 20 {JSON_LOG}"));
    let seconds = |line: &str| serde_json::from_str::<Value>(line).unwrap()["seconds"].as_f64();
    let times = Vec::from_iter(desk.read("log").lines().filter_map(seconds));
    assert!(times.is_sorted() && times.first() < times.last());
    let migrations = desk.events("log", "migration");
    assert!(migrations.iter().any(|migration| migration["to_kind"] == "pot"));
    for (migration, end) in migrations.iter().flat_map(|event| [(event, "from"), (event, "to")]) {
        let kind = if number(&migration[end]) < 5 { "island" } else { "pot" };
        assert_eq!(migration[format!("{end}_kind")], kind);
    }
}

#[test]
fn the_line_of_descent_follows_real_migrations_to_the_result() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 4000 12000 -o large.clq");
    // Local search needs so little help here that the best solution seldom leaves its island.
    count_checked_stays(&desk, "large.clq --seed 1");
    for run in ["large.clq --set auto.local_search=false", "hard.clq --algorithm island-ga"] {
        let has_hops = |seed| count_checked_stays(&desk, &format!("{run} --seed {seed}")) > 1;
        assert!((1..=4).any(has_hops), "{run}");
    }
}

/// Checks the line of descent of `run`.
fn count_checked_stays(desk: &Desk, run: &str) -> usize {
    let summary = desk.summary(&format!("{run} --islands 4 --epochs 30 --log-all {JSON_LOG}"));
    let (mut line, migrations) = (desk.events("log", "descent"), desk.events("log", "migration"));
    line.drain(..line.iter().rposition(|stay| stay["step"] == 0).unwrap());
    assert_eq!(line.last().unwrap()["size"], summary["size"], "{run}");
    let has_migrated = |hop: &[Value]| {
        let way = [&hop[0]["island"], &hop[1]["island"], &hop[0]["size"]];
        migrations.iter().any(|event| [&event["from"], &event["to"], &event["size"]] == way)
    };
    let is_climb = |hop: &&[Value]| hop[1]["operator"] == "swaps";
    assert!(line.windows(2).filter(|hop| !is_climb(hop)).all(has_migrated), "{line:?}");
    line.len()
}

#[test]
fn settings_and_threads_that_are_of_no_use_get_a_warning() {
    let desk = Desk::new();
    let warnings =
        |flags: &str| text(&desk.run(&format!("solve hard.clq -q --epochs 1 {flags}")).stderr);
    for (flags, warning) in [
        ("--set ga.population=9", "`ga.population` has no effect on auto"),
        ("--algorithm hpga --set ga.mutation=0.5", "`ga.mutation` has no effect on hpga"),
        ("--algorithm grasp --set topology.shape=star", "`topology.shape` has no effect"),
        ("--threads 9", "1 of 9 threads will idle"),
    ] {
        assert!(warnings(flags).contains(warning), "{flags}");
    }
    assert_eq!(warnings("--threads 2 --algorithm island-ga --set ga.population=9"), "");
    for entry in std::fs::read_dir(crate::repository().join("configs")).unwrap() {
        std::fs::copy(entry.unwrap().path(), desk.path("run.toml")).unwrap();
        assert!(!warnings("--config run.toml").contains("no effect"), "{}", desk.read("run.toml"));
    }
}

#[test]
fn json_in_a_file_leaves_room_for_text_on_standard_error() {
    let desk = Desk::new();
    let console = |flags: &str| {
        text(&desk.run(&format!("solve hard.clq --epochs 2 {JSON_LOG} {flags}")).stderr)
    };
    assert!(console("").starts_with('{'));
    let readable = console("--console-format text");
    assert!(!readable.contains('{') && readable.contains("effort"), "{readable}");
    assert_eq!(desk.events("log", "finish").len(), 1);
}

#[test]
fn a_hopeless_proof_takes_little_from_local_search() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 900 40000 --seed 1 -o dense.gr");
    let share = |effort: &str| {
        let log = format!("{effort}.json");
        let flags = format!("--islands 2 --epochs 60 --seed 1 --set auto.proof={effort}");
        desk.summary(&format!("dense.gr {flags} --log-file {log}"));
        let mut operators = desk.events(&log, "operator");
        operators.retain(|it| it["operator"] == "tabu" || it["operator"] == "penalties");
        operators.iter().map(|it| it["share"].as_f64().unwrap()).sum::<f64>()
    };
    let [never, balanced, always] = ["never", "balanced", "always"].map(share);
    assert!(balanced > 0.93 * never && always < 0.2 * never, "{never}, {balanced}, {always}");
}
