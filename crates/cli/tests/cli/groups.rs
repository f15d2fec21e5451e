//! Every command on choices and groups.

use serde_json::Value;

use crate::Desk;

const BIDS: &str =
    "bid,lot,price\nann,north,3\nbo,north,4\ncy,north,8\ncy,south,8\ndi,south,5\ned,east,1\n";
const READ: &str = "bids.csv --format memberships --weighted";
const TAKE: &str = "--problem independent-set";

#[test]
fn an_auction_is_solved_verified_and_described() {
    let desk = Desk::new();
    desk.write("bids.csv", BIDS);
    let summary = desk.summary(&format!("{READ} {TAKE} --output won.txt"));
    assert_eq!(["weight", "groups", "edges"].map(|field| &summary[field]), [10, 3, 4]);
    assert_eq!(desk.read("won.txt"), "bo\ndi\ned\n");
    assert!(desk.succeeds(&format!("verify {READ} won.txt {TAKE}")).contains("weight 10"));
    desk.write("clash.txt", "cy\ndi\n");
    desk.fails(&format!("verify {READ} clash.txt {TAKE}"), 1, "cy -- di");
    desk.write("sure.txt", "cy\n");
    assert_eq!(desk.summary(&format!("{READ} {TAKE} --include sure.txt"))["weight"], 9);
    let info: Value = serde_json::from_str(&desk.succeeds(&format!("info {READ} --json"))).unwrap();
    assert_eq!(["memberships", "max_group", "isolated"].map(|field| &info[field]), [6, 3, 1]);
    let losers = desk.summary(&format!("{READ} --problem cover"));
    assert!(losers["warnings"][0].as_str().unwrap().contains("choices that are left out"));
    desk.succeeds(&format!("sweep {READ} {TAKE} --threads 1 --seeds 1 --epochs 1 --out study"));
    assert!(desk.read("study/runs.csv").contains(",10"));
}

#[test]
fn groups_convert_to_edges_and_programmes_and_back() {
    let desk = Desk::new();
    desk.write("bids.csv", BIDS);
    desk.succeeds(&format!("convert {READ} model.mps {TAKE}"));
    desk.succeeds(&format!("convert {READ} edges.graph"));
    desk.succeeds("convert edges.graph recovered.hgr");
    for file in ["model.mps", "edges.graph", "recovered.hgr"] {
        assert_eq!(desk.summary(&format!("{file} --weighted {TAKE}"))["weight"], 10, "{file}");
    }
    assert_eq!(desk.summary(&format!("model.mps {TAKE}"))["weight"], 10);
}

#[test]
fn a_choice_that_only_the_weights_name_clashes_with_nothing() {
    let desk = Desk::new();
    desk.write("lots.txt", "10 2 3\n3 4\n");
    desk.write("prices.txt", "2 3\n3 8\n4 5\n7 1\n10 4\n");
    let summary = desk
        .summary(&format!("lots.txt --format groups --weight-file prices.txt {TAKE} -o won.txt"));
    assert_eq!((&summary["weight"], &desk.read("won.txt")[..]), (&10.into(), "4\n7\n10\n"));
}
