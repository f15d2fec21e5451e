//! Tests on public graphs, which are not in the repository. They are expected in `../shared`, or
//! where `HYPERCOVER_SHARED` says.

use std::collections::HashMap;
use std::path::PathBuf;

use hypercover_graph::{Decimal, Graph, generate};
use serde_json::value::RawValue;

use crate::{Desk, repository, text};

fn shared(name: &str) -> PathBuf {
    std::env::var_os("HYPERCOVER_SHARED")
        .map_or(repository().join("../shared"), PathBuf::from)
        .join(name)
}

fn table(name: &str) -> Vec<HashMap<String, String>> {
    let rows: Vec<_> =
        csv::Reader::from_path(shared(name)).unwrap().deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty(), "{name} has no rows");
    rows
}

#[test]
#[ignore = "needs the public graphs"]
fn generated_graphs_match_the_published_ones() {
    let degrees = |graph: &Graph| {
        let mut degrees: Vec<_> = graph.vertices().map(|v| graph.degree(v)).collect();
        degrees.sort_unstable();
        degrees
    };
    let keller =
        [4, 5, 6].map(|dimension| (format!("keller{dimension}"), generate::keller(dimension)));
    for (name, generated) in keller
        .into_iter()
        .chain([9, 27, 81].map(|points| (format!("MANN_a{points}"), generate::mann(points))))
    {
        let published = hypercover_formats::read(
            &shared(&format!("graphs/paper/{name}.clq.b")),
            &Default::default(),
        )
        .unwrap();
        assert!(degrees(&generated.unwrap()) == degrees(&published.instance.graph), "{name}");
    }
}

#[test]
#[ignore = "needs the public graphs"]
fn every_graph_gets_a_solution_that_an_independent_checker_accepts() {
    check_solutions("graphs/index.csv", "", ["size", "bound"]);
}

#[test]
#[ignore = "needs the public graphs"]
fn every_weighted_graph_gets_the_weight_that_an_independent_checker_finds() {
    check_solutions("graphs/weighted.csv", "--weighted", ["weight", "weight_bound"]);
}

fn check_solutions(list: &str, flag: &str, fields: [&str; 2]) {
    let desk = Desk::new();
    for row in table(list) {
        let (file, problem) = (shared("graphs").join(&row["file"]), &row["problem"]);
        let summary = desk.succeeds(&format!(
            "solve '{}' --problem {problem} {flag} --epochs 2 --islands 2 --seed 1 --output out.txt --json",
            file.display()
        ));
        // A JSON value would round a long weight.
        let summary: HashMap<&str, &RawValue> = serde_json::from_str(&summary).unwrap();
        let [value, bound] = fields.map(|field| summary[field].get().parse::<Decimal>().unwrap());
        let checker = shared("tools/check.py");
        let check = format!(
            "python3 '{}' '{}' {problem} out.txt {flag}",
            checker.display(),
            file.display()
        );
        let checked = desk.shell(&check).output().unwrap();
        assert_eq!(
            text(&checked.stdout).trim().parse(),
            Ok(value),
            "{}: {}",
            row["name"],
            text(&checked.stderr)
        );
        let best: Decimal = row["best"].parse().unwrap();
        assert!(
            if problem == "cover" { bound <= best } else { bound >= best },
            "{}: the bound passes a known solution",
            row["name"]
        );
    }
}

#[test]
#[ignore = "needs the public graphs"]
fn no_sample_of_another_layout_is_misread() {
    let desk = Desk::new();
    for row in table("inputs/misread/expected.csv") {
        let file = format!("'{}'", shared("inputs/misread").join(&row["file"]).display());
        let flags = row["flags"].replace('>', "\\>");
        for (source, name) in
            [(file.clone(), &row["file"][..]), (format!("- < {file}"), "standard input")]
        {
            let arguments = format!("{source} {flags}");
            let may_refuse = row["may_refuse"] == "yes";
            if row["minimum_cover"] == "error"
                || (may_refuse && !desk.run(&format!("info {arguments}")).status.success())
            {
                desk.fails(&format!("solve {arguments}"), 1, name);
                continue;
            }
            let summary = desk.summary(&format!("{arguments} --output out.txt"));
            let found = ["vertices", "edges", "size"].map(|field| summary[field].to_string());
            assert_eq!(
                found,
                ["vertices", "edges", "minimum_cover"].map(|column| row[column].clone()),
                "{source}"
            );
            desk.succeeds(&format!("verify {file} {flags} out.txt"));
        }
    }
}

#[test]
#[ignore = "needs the public graphs"]
fn every_sample_input_gives_what_is_expected() {
    let desk = Desk::new();
    for row in table("inputs/expected.csv") {
        let file = format!("'{}'", shared("inputs").join(&row["file"]).display());
        if row["minimum_cover"] == "error" {
            desk.fails(&format!("solve {file}"), 1, &row["file"]);
            continue;
        }
        for source in [file.clone(), format!("- < {file}")] {
            let summary = desk.summary(&format!("{source} --output out.txt"));
            let minimum: u64 = row["minimum_cover"].parse().unwrap();
            assert!(summary["size"] == minimum && summary["optimal"] == true, "{source}");
            desk.succeeds(&format!("verify {file} out.txt"));
        }
    }
}

#[test]
#[ignore = "needs the public graphs"]
fn the_tables_of_scientists_give_what_is_expected() {
    check_samples("inputs/tables");
}

#[test]
#[ignore = "needs the public graphs"]
fn every_file_is_solved_as_the_problem_of_its_owner_or_refused() {
    check_samples("inputs/problems");
}

fn check_samples(folder: &str) {
    let desk = Desk::new();
    let copy = format!("cp '{}'/* .", shared(folder).display());
    assert!(desk.shell(&copy).status().unwrap().success());
    for row in table(&format!("{folder}/expected.csv")) {
        let arguments = format!("{} {}", row["file"], row["flags"]);
        let is_read = || desk.run(&format!("solve {arguments}")).status.success();
        if row["may_refuse"] == "must" || (row["may_refuse"] == "yes" && !is_read()) {
            desk.fails(&format!("solve {arguments}"), 1, "error: ");
            continue;
        }
        let summary = desk.summary(&arguments);
        for (column, expected) in row.iter().filter(|(_, expected)| !expected.is_empty()) {
            let field = if column == "minimum_cover" { "size" } else { column };
            if ["vertices", "edges", "size", "weight"].contains(&field) {
                assert_eq!(summary[field].to_string(), *expected, "{field} of {arguments}");
            }
        }
    }
}
