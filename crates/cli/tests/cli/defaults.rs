//! The problem and the weights follow from the input, unless the user or an earlier run says otherwise.

use crate::{Desk, repository};

const BIDS: &str = "bid,lot,price\nann,north,3\nbo,north,4\nbo,south,4\ncy,south,5\n";
const AUCTION: &str = "bids.csv --format memberships";

#[test]
fn solve_verify_and_convert_agree_on_the_problem() {
    let desk = Desk::new();
    desk.write("bids.csv", BIDS);
    let summary = desk.summary(&format!("{AUCTION} -o won.txt"));
    assert!(summary["problem"] == "independent-set" && summary["weight"] == 8);
    assert_eq!(summary["warnings"], serde_json::json!([]));
    assert_eq!(
        desk.succeeds(&format!("verify {AUCTION} won.txt")),
        "valid independent-set of size 2 and weight 8\n"
    );
    for (flags, problem, weight) in [("", "independent-set", 8), ("--problem cover", "cover", 4)] {
        desk.succeeds(&format!("convert {AUCTION} model.mps {flags}"));
        let summary = desk.summary("model.mps");
        assert!(summary["problem"] == problem && summary["weight"] == weight, "{summary}");
    }
    desk.write("stated.toml", "problem = 'cover'\ninput.weighted = false\n");
    let stated = desk.summary(&format!("{AUCTION} --config stated.toml"));
    assert!(stated["problem"] == "cover" && stated["size"] == 1 && stated["weight"].is_null());
}

#[test]
fn a_fixed_variable_stays_fixed() {
    let desk = Desk::new();
    desk.write("bids.csv", BIDS);
    desk.succeeds(&format!("convert {AUCTION} model.mps"));
    desk.write("fixed.mps", &desk.read("model.mps").replace("ENDATA", " FX bound x2 1\nENDATA"));
    desk.succeeds("convert fixed.mps again.mps");
    for file in ["fixed.mps", "again.mps"] {
        let line = desk.succeeds(&format!("solve {file} -o {file}.txt"));
        assert!(line.contains("weight 4") && line.contains("objective is -4"), "{line}");
    }
    desk.write("better.txt", "x1\nx3\n");
    desk.fails("verify fixed.mps better.txt", 1, "lacks the included vertex x2");
    desk.fails("convert fixed.mps plain.graph", 1, "cannot hold");
}

#[test]
fn an_independent_set_of_pairs_says_whom_it_cannot_know() {
    let desk = Desk::new();
    desk.write("pairs.csv", "from,to\na,b\nb,c\n");
    desk.write("all.txt", "a\nb\nc\nd\n");
    let says = |flags: &str| {
        desk.succeeds(&format!("solve pairs.csv {flags}"))
            .ends_with("3 vertices, and items in no pair need --vertices)\n")
    };
    assert!(says("--problem independent-set") && says("--problem independent-set --count"));
    assert!(!says("") && !says("--problem independent-set --vertices all.txt"));
}

/// The release that made these took a cover without weights by default.
#[test]
fn what_began_under_earlier_defaults_resumes_as_the_problem_that_it_was() {
    let desk = Desk::new();
    let fixture = repository().join("crates/cli/tests/fixtures/defaults-1c060b1");
    assert!(desk.shell(&format!("cp -r '{}'/* .", fixture.display())).status().unwrap().success());
    let resumed = desk.summary("bids.hgr --checkpoint bids.checkpoint --resume");
    assert!(resumed["problem"] == "cover" && resumed["weight"].is_null() && resumed["seed"] == 5);
    desk.fails(
        "solve bids.hgr --checkpoint bids.checkpoint --resume --weighted",
        1,
        "other weights",
    );

    let before = desk.read("study/runs.csv");
    desk.succeeds("sweep bids.hgr --threads 1 --seeds 2 --epochs 1 --out study");
    let after = desk.read("study/runs.csv");
    let size = |rows: &str| rows.lines().last().unwrap().split(',').nth(5).map(String::from);
    assert!(
        after.starts_with(&before) && after.lines().count() == 3 && size(&after) == size(&before)
    );
    desk.succeeds("sweep auction.cats --threads 1 --seeds 2 --epochs 1 --out priced");
    assert!(desk.read("priced/runs.csv").lines().skip(1).all(|row| row.contains(",4.0,4.0,")));
}

#[test]
fn a_sweep_takes_graphs_with_and_without_weights() {
    let desk = Desk::new();
    desk.write("heavy.clq", "p edge 2 1\nn 1 5\nn 2 7\ne 1 2\n");
    desk.succeeds("sweep hard.clq --threads 1 --seeds 1 --epochs 1 --out study");
    desk.succeeds("sweep hard.clq heavy.clq --threads 1 --seeds 2 --epochs 1 --out study");
    assert!(desk.succeeds("report study --output -").contains("4 of 4 runs"));
}
