//! What becomes of the files of an earlier run.

use super::{Desk, number, text};

/// The names in the folder that begin with `prefix`.
fn files(desk: &Desk, prefix: &str) -> Vec<String> {
    let names = std::fs::read_dir(desk.path("")).unwrap().map(|it| it.unwrap().file_name());
    let mut names = Vec::from_iter(names.map(|name| name.into_string().unwrap()));
    names.retain(|name| name.starts_with(prefix));
    names.sort();
    names
}

fn with_pairs(count: usize) -> Desk {
    let desk = Desk::new();
    desk.write("pairs.edges", &String::from_iter((0..count).map(|v| format!("a{v} b{v}\n"))));
    desk
}

#[test]
fn a_worse_solution_or_another_problem_leaves_a_copy_and_a_better_one_does_not() {
    let desk = Desk::new();
    let (good, bad) =
        ("hard.clq -o out --epochs 3 --seed 1", "hard.clq -o out --algorithm matching");
    desk.summary(bad);
    for _ in 0..2 {
        assert_eq!(desk.summary(good)["warnings"], serde_json::json!([]));
    }
    let best = desk.read("out");
    assert_eq!(files(&desk, "out"), ["out"]);
    let worse = desk.summary(bad);
    assert!(worse["warnings"][0].as_str().unwrap().contains("out.1"), "{worse}");
    assert_eq!(desk.read("out").lines().count() as u64, number(&worse["size"]));
    let cover = desk.read("out");
    desk.summary("hard.clq -o out --problem clique");
    assert_eq!([desk.read("out.1"), desk.read("out.2")], [best, cover]);
}

#[test]
fn copies_are_few_and_the_best_is_among_them() {
    let desk = Desk::new();
    let mut best = String::new();
    for run in 0..12 {
        let flags = if run == 6 { "--epochs 3" } else { "--algorithm matching" };
        desk.summary(&format!("hard.clq -o out --checkpoint state {flags}"));
        if run == 6 {
            best = desk.read("out");
        }
    }
    assert_eq!([files(&desk, "out").len(), files(&desk, "state").len()], [6, 6]);
    assert_eq!(desk.read("out.~best~"), best);
    desk.succeeds("verify hard.clq out.~last~");
    let resumed = desk.summary("hard.clq --checkpoint state.~best~ --resume --time-limit 0");
    assert_eq!(number(&resumed["size"]), best.lines().count() as u64);
}

#[test]
fn a_resumed_run_that_lists_less_keeps_the_earlier_list() {
    for flags in ["--diverse 10", "--solutions 300"] {
        let desk = Desk::new();
        let command = format!("hard.clq -o out --checkpoint state --resume --within 9 {flags}");
        let first = desk.summary(&format!("{command} --epochs 6 --seed 1"));
        let list = desk.read("out");
        desk.write("out", &format!("{list}1\t2"));
        let second = desk.summary(&format!("{command} --time-limit 0"));
        assert!(
            number(&first["solutions"]) > 5 && first["solutions"] == second["solutions"],
            "{second}"
        );
        assert!(desk.read("out") == list && files(&desk, "out") == ["out"]);
    }
}

#[test]
fn a_list_leaves_a_copy_unless_the_next_has_all_its_lines() {
    let desk = with_pairs(4);
    desk.summary("pairs.edges -o out --solutions 3");
    desk.summary("pairs.edges -o out --solutions all");
    assert_eq!(files(&desk, "out"), ["out"]);
    desk.summary("pairs.edges -o out");
    assert_eq!(desk.read("out.1").lines().count(), 16);
}

#[test]
fn a_full_disk_leaves_whole_lines_and_the_summary_counts_those() {
    let desk = with_pairs(30);
    let line = "ulimit -f 200; hypercover solve pairs.edges -o out --solutions all --json";
    let output = desk.shell(line).output().unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let list = desk.read("out");
    assert_eq!(output.status.code(), Some(1), "{}", text(&output.stderr));
    assert!(list.ends_with('\n') && list.lines().all(|line| line.split('\t').count() == 30));
    assert!(list.len() > 100_000 && list.lines().count() as u64 == number(&summary["solutions"]));
}

#[test]
fn a_certificate_leaves_a_copy_unless_the_same_optimum_is_proven_again() {
    let desk = with_pairs(3);
    for _ in 0..2 {
        desk.summary("pairs.edges --certificate proof");
    }
    let earlier = desk.read("proof.pbp");
    desk.summary("pairs.edges --certificate proof --problem clique");
    assert_eq!(files(&desk, "proof"), ["proof.opb", "proof.opb.1", "proof.pbp", "proof.pbp.1"]);
    assert_eq!(desk.read("proof.pbp.1"), earlier);
}
