//! Tests on public graphs, which are not in the repository. They are expected in `../shared`, or
//! where `HYPERCOVER_SHARED` says.

use std::collections::HashMap;
use std::path::PathBuf;

use hypercover_graph::{Graph, generate};

use crate::{Desk, repository, text};

fn shared(name: &str) -> PathBuf {
    std::env::var_os("HYPERCOVER_SHARED")
        .map_or(repository().join("../shared"), PathBuf::from)
        .join(name)
}

fn table(name: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(shared(name)).unwrap().deserialize().map(Result::unwrap).collect()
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
    let desk = Desk::new();
    for row in table("graphs/index.csv") {
        let (file, problem) = (shared("graphs").join(&row["file"]), &row["problem"]);
        let summary = desk.summary(&format!(
            "'{}' --problem {problem} --epochs 2 --islands 2 --seed 1 --output out.txt",
            file.display()
        ));
        let checked = desk
            .shell(&format!(
                "python3 '{}' '{}' {problem} out.txt",
                shared("tools/check.py").display(),
                file.display()
            ))
            .output()
            .unwrap();
        assert_eq!(
            text(&checked.stdout).trim(),
            summary["size"].to_string(),
            "{}: {}",
            row["name"],
            text(&checked.stderr)
        );
        let (best, bound) = (row["best"].parse::<u64>().ok(), summary["bound"].as_u64());
        assert!(
            if problem == "cover" { bound <= best } else { bound >= best },
            "{}: the bound passes a known solution",
            row["name"]
        );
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
            assert!(
                summary["size"].as_u64() == row["minimum_cover"].parse().ok()
                    && summary["optimal"] == true,
                "{source}"
            );
            desk.succeeds(&format!("verify {file} out.txt"));
        }
    }
}
