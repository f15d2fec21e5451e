//! Many graphs in one command.

use super::{Desk, eventually, repository, text};

#[test]
fn a_bad_file_is_a_row_and_every_other_graph_keeps_its_files() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("more")).unwrap();
    desk.write("more/hard.clq", "p edge 2 1\nn 1 2.5\nn 2 4\ne 1 2\n");
    desk.write("bad.clq", "p edge 2 1\ne 1 7\n");
    let command = "batch hard.clq bad.clq more/hard.clq --epochs 1 --out night";
    let table = text(&desk.fails(command, 1, "1 of 3 graphs").stdout);
    assert!(table.lines().count() == 5 && table.contains("line 2"), "{table}");
    let rows = desk.rows("night/results.csv");
    let column = |name: &str| Vec::from_iter(rows.iter().map(|row| &*row[name]));
    assert_eq!(column("status"), ["solved", "error", "solved"]);
    assert_eq!(column("weight"), ["", "", "2.5"]);
    for row in [&rows[0], &rows[2]] {
        desk.succeeds(&format!("verify {} night/{}", row["graph"], row["solution"]));
    }
    // Only the file that has been mended is run again.
    desk.write("bad.clq", "p edge 2 1\ne 1 2\n");
    desk.succeeds(command);
    assert_eq!(desk.events("night/hard.clq.jsonl", "start").len(), 1);
    assert_eq!(desk.rows("night/results.csv")[1]["optimal"], "true");
}

#[test]
fn after_a_signal_or_a_kill_the_same_command_goes_on() {
    for signal in ["TERM", "KILL"] {
        let desk = Desk::new();
        desk.write("easy.edges", "a b\n");
        let command = "batch easy.edges hard.clq --out night --threads 1 --checkpoint-every 0";
        let mut batch =
            desk.start(&format!("exec hypercover {command} --total-time 1h"), "easy.edges");
        eventually("there is a checkpoint", || desk.path("night/hard.clq.checkpoint").exists());
        desk.signal(signal, batch.id());
        assert_eq!(batch.wait().unwrap().success(), signal == "TERM");
        eventually("its run has ended", || {
            !desk.succeeds("status night/hard.clq.jsonl").starts_with("running")
        });
        desk.succeeds(&format!("{command} --total-time 3"));
        assert!(desk.rows("night/results.csv").iter().all(|row| row["status"] == "solved"));
        assert_eq!(desk.events("night/easy.edges.jsonl", "start").len(), 1);
        assert!(desk.read("night/hard.clq.jsonl").contains(r#""action":"resumed""#));
    }
}

#[test]
fn the_folder_of_format_1_goes_on() {
    let desk = Desk::new();
    let fixture = repository().join("crates/cli/tests/fixtures/batch-1");
    assert!(desk.shell(&format!("cp -r {} night", fixture.display())).status().unwrap().success());
    desk.succeeds("batch hard.clq --out night --time-limit 0");
    let (stored, now) = (fixture.join("hard.clq.solution"), &desk.rows("night/results.csv")[0]);
    assert_eq!(std::fs::read_to_string(stored).unwrap().lines().count().to_string(), now["size"]);
    assert_eq!(now["solution"], "hard.clq.solution");
}
