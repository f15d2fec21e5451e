//! Reports on single runs.

use crate::{Desk, number, text};

const HPGA: &str = "solve hard.clq --algorithm hpga --seed 1 --log-file log --log-format json";

#[test]
fn a_report_opens_with_the_answer_and_tells_the_story() {
    let desk = Desk::new();
    let size =
        &desk.summary(&format!("{} --islands 2 --epochs 20", &HPGA["solve ".len()..]))["size"];
    let page = desk.succeeds("report log --output -");
    let heading = format!("<h1>Cover of size {size} in hard.clq</h1>");
    for part in [&heading, "Finished", "hypergamous", "pot 0", "Line of descent", "crossover"] {
        assert!(page.contains(part), "{part}");
    }
    desk.fails("report hard.clq", 1, "hard.clq, line 1");
    desk.fails("report log --output log", 1, "both");
}

#[test]
fn a_distant_bound_gets_a_chart_of_its_own() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 60 300 -o easy.clq");
    for (graph, is_distant) in [("hard.clq", true), ("easy.clq", false)] {
        desk.succeeds(&format!(
            "solve {graph} --epochs 3 --log-file {graph}.log --log-format json"
        ));
        let page = desk.succeeds(&format!("report {graph}.log --output -"));
        assert_eq!(page.contains("<figcaption>Bound<"), is_distant);
        assert_eq!(page.contains("Best solution and bound"), !is_distant);
    }
}

#[test]
fn torn_lines_are_skipped_with_a_warning() {
    let desk = Desk::new();
    desk.succeeds(&format!("{HPGA} --islands 2 --epochs 5"));
    let log = desk.read("log");
    desk.write("growing", &log[..log.len() - 20]);
    assert!(desk.succeeds("report growing --output -").contains("died before it finished"));
    let (first, rest) = log.split_once('\n').unwrap();
    for tear in [&b"{\"event\":\"migra\n"[..], b"{\"event\":\"migra", b"\0\0\0\xC3\n"] {
        std::fs::write(
            desk.path("torn"),
            [first.as_bytes(), b"\n", tear, rest.as_bytes()].concat(),
        )
        .unwrap();
        let output = desk.run("report torn --output -");
        assert!(text(&output.stderr).contains("warning: torn, line 2"));
        assert_eq!(
            text(&output.stdout).replace("run: torn", "run: log"),
            desk.succeeds("report log --output -")
        );
    }
}

#[test]
fn a_pot_stays_a_pot_when_a_resumed_run_has_more_islands() {
    let desk = Desk::new();
    let solve = "solve hard.clq --checkpoint state --resume --log-file log --log-format json";
    desk.succeeds(&format!("{solve} --islands 2 --time-limit 0.6"));
    desk.succeeds(&format!("{solve} --islands 3 --time-limit 0"));
    let page = desk.succeeds("report log --output -");
    assert!(page.contains("> pot 0</span>") && !page.contains("> island 2</span>"));
}

#[test]
fn the_totals_of_a_resumed_run_are_those_of_all_its_processes() {
    let desk = Desk::new();
    for epochs in [20, 25] {
        desk.succeeds(&format!("{HPGA} --islands 2 --checkpoint state --resume --epochs {epochs}"));
    }
    let finishes = desk.events("log", "finish");
    let total = |field: &str| finishes.iter().map(|event| number(&event[field])).sum::<u64>();
    let kept = format!("{} of {}", total("accepted"), total("migrations") + total("dropped"));
    assert!(finishes.len() == 2 && number(&finishes[0]["migrations"]) > 0);
    assert!(desk.succeeds("report log --output -").contains(&kept), "{kept}");
}

#[test]
fn many_islands_are_drawn_as_a_band() {
    let desk = Desk::new();
    desk.succeeds(&format!("{HPGA} --islands 13 --epochs 30"));
    let page = desk.succeeds("report log --output -");
    assert!(page.contains("13 islands: median and range") && !page.contains("> island 2</span>"));
}

#[test]
fn a_log_of_release_0_1_opens() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-0.1.jsonl");
    let output = Desk::new().run(&format!("report '{fixture}' --output -"));
    let page = text(&output.stdout);
    assert!(
        output.stderr.is_empty() && page.contains("Finished") && page.contains("pot 0 to island 1")
    );
}

#[test]
fn a_log_with_the_operators_of_the_second_release_opens() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/release-195cfb5.jsonl");
    let output = Desk::new().run(&format!("report '{fixture}' --output -"));
    let page = text(&output.stdout);
    assert!(output.stderr.is_empty() && page.contains("Finished") && page.contains("ensemble"));
}
