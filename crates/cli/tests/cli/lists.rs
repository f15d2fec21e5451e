//! Several solutions, and jobs that one file describes.

use serde_json::json;

use super::{Desk, text};

const PENTAGON: &str = "from,to\na,b\nb,c\nc,d\nd,e e\ne e,a\n";

#[test]
fn each_solution_takes_a_line_with_tabs_between_its_names() {
    let desk = Desk::new();
    desk.write("ring.csv", PENTAGON);
    let summary =
        desk.summary("ring.csv --problem independent-set --solutions all --count -o sets.tsv");
    let sets = desk.read("sets.tsv");
    let mut lines = Vec::from_iter(sets.lines());
    lines.sort_unstable();
    assert_eq!(lines, ["a\tc", "a\td", "b\td", "b\te e", "c\te e"]);
    let fields =
        ["solutions", "all_solutions", "optimum_count", "in_no_optimum"].map(|key| &summary[key]);
    assert_eq!(json!(fields), json!([5, true, "5", []]));
    assert!(
        desk.succeeds("solve ring.csv --diverse 2")
            .contains("listed: 2, at least 4 vertices apart")
    );
    assert!(desk.hidden_files().is_empty());

    desk.fails("solve ring.csv --within 1", 2, "`within` needs `solutions` or `diverse`");
    desk.fails("solve ring.csv --solutions 0", 2, "neither a positive whole number nor `all`");
    desk.fails("solve ring.csv --solutions 2 --output-format pace", 2, "cannot hold several");
    desk.write("tabs.csv", "from,to\n\"a\tb\",c\n");
    desk.fails(
        "solve tabs.csv --separator , --solutions 2 -o sets.tsv",
        1,
        "has a tab in its name",
    );
}

#[test]
fn an_endless_list_ends_with_the_time_or_its_reader_and_keeps_what_it_has() {
    let desk = Desk::new();
    desk.write("pairs.txt", &String::from_iter((0..200).map(|pair| format!("a{pair} b{pair}\n"))));
    let summary = desk.summary("pairs.txt --solutions all --time-limit 0.3 -o sets.tsv");
    assert_eq!(
        json!([&summary["stop_reason"], &summary["all_solutions"]]),
        json!(["time_limit", false])
    );
    assert_eq!(summary["solutions"], desk.read("sets.tsv").lines().count());

    let piped =
        desk.run("solve pairs.txt --solutions all --header no --time-limit 1h -q -o - | head -n 3");
    assert_eq!((text(&piped.stdout).lines().count(), text(&piped.stderr)), (3, String::new()));
}

#[test]
fn a_config_names_its_graph_relative_to_its_folder() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("job")).unwrap();
    desk.write("job/path.txt", "a b\nb c\n");
    desk.write("job/job.toml", "graph = 'path.txt'\njson_solution = true\n");
    assert!(desk.succeeds("solve --config job/job.toml").ends_with("\"solution\":[\"b\"]}\n"));
    assert_eq!(desk.summary("hard.clq --config job/job.toml --epochs 1")["vertices"], 600);
    desk.succeeds("sweep --config job/job.toml --seeds 1 --threads 1 --out study");
    assert!(desk.read("study/runs.csv").contains("path.txt"));
    desk.fails(
        "solve --config job/job.toml --output job/path.txt",
        1,
        "both the output and the input graph",
    );
    desk.fails("solve", 2, "name a GRAPH");
}

#[test]
fn a_start_that_is_not_maximal_does_not_lower_the_bar() {
    let desk = Desk::new();
    desk.write("edge.edges", "a b\n");
    let list = desk.succeeds("solve edge.edges --algorithm matching --solutions all -o -");
    assert!(list == "a\nb\n" || list == "b\na\n", "{list}");
}

#[test]
fn rounded_weights_list_only_what_is_truly_best() {
    let desk = Desk::new();
    for [light, heavy] in [[1, 2], [2, 1]] {
        let weights = format!("n {light} 100000000000000000001\nn {heavy} 100000000000000000002");
        desk.write("tie.clq", &format!("p edge 2 1\n{weights}\ne 1 2\n"));
        for flags in ["--solutions all", "--solutions 2", "--diverse 2"] {
            let list = desk.succeeds(&format!("solve tie.clq {flags} -o -"));
            assert_eq!(list, format!("{light}\n"), "{flags}");
        }
    }
}

#[test]
fn epochs_and_a_stall_end_a_list_that_has_no_end() {
    let desk = Desk::new();
    desk.write("pairs.edges", &String::from_iter((0..60).map(|v| format!("a{v} b{v}\n"))));
    for (flags, reason) in [("--epochs 1", "epochs"), ("--stall 0.2", "stall")] {
        let summary = desk.summary(&format!("pairs.edges --solutions all {flags}"));
        assert!(summary["stop_reason"] == reason && summary["all_solutions"] == false, "{summary}");
    }
}
