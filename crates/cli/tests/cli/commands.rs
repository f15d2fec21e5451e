//! The contract that scripts depend on.

use serde_json::Value;

use crate::{Desk, number, repository, text};

#[test]
fn the_summary_holds_the_promised_fields() {
    let desk = Desk::new();
    let summary = desk.summary(
        "hard.clq --problem independent-set --epochs 2 --seed 5 --threads 2 --output set.txt",
    );
    let expected = serde_json::json!({"problem": "independent-set", "algorithm": "auto", "vertices": 600, "edges": 3000, "optimal": false, "stop_reason": "epochs", "threads": 2, "islands": 8, "seed": 5});
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&summary[key], value, "{key}"));
    assert!(
        ["seconds", "seconds_to_best", "evaluations"]
            .iter()
            .all(|key| summary[key].as_f64() > Some(0.0))
    );
    assert!(number(&summary["bound"]) > number(&summary["size"]) && summary["version"].is_string());
    assert_eq!(summary["config"]["ga"]["population"], 20);
    assert_eq!(
        desk.succeeds("verify hard.clq set.txt --problem independent-set"),
        format!("valid independent-set of size {}\n", summary["size"])
    );
}

#[test]
fn each_limit_gives_its_stop_reason() {
    let desk = Desk::new();
    for (flags, reason) in [
        ("--target 500", "target"),
        ("--time-limit 0.2", "time_limit"),
        ("--time-limit 0", "time_limit"),
        ("--algorithm bddga", "completed"),
    ] {
        assert_eq!(desk.summary(&format!("hard.clq {flags}"))["stop_reason"], reason);
    }
    desk.succeeds("generate misp 102 -o misp.graph");
    assert_eq!(desk.summary("misp.graph --algorithm obig")["stop_reason"], "optimal");
}

#[test]
fn flags_win_over_the_file_and_the_file_over_the_defaults() {
    let desk = Desk::new();
    desk.write("run.toml", "seed = 1\nepochs = 1\nislands = 3\n[migration]\ncount = 2\n");
    let config =
        &desk.summary("hard.clq --config run.toml --islands 2 --set topology.shape=star")["config"];
    assert_eq!([&config["seed"], &config["islands"], &config["migration"]["count"]], [1, 2, 2]);
    assert_eq!(config["topology"]["shape"], "star");
    desk.succeeds(
        "config > all.toml && hypercover solve hard.clq --config all.toml --epochs 1 --islands 1",
    );
}

#[test]
fn the_shipped_configs_run() {
    let desk = Desk::new();
    for config in std::fs::read_dir(repository().join("configs")).unwrap() {
        let config = config.unwrap();
        std::fs::copy(config.path(), desk.path("copy.toml")).unwrap();
        desk.succeeds("solve hard.clq --config copy.toml --epochs 1 --islands 2");
    }
}

#[test]
fn every_instruction_set_gives_the_same_solution() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 700 40000 -o dense.clq");
    for flags in ["hard.clq", "dense.clq", "dense.clq --algorithm hpga-hc"] {
        let solve = |isa| {
            desk.shell(&format!(
                "HYPERCOVER_ISA={isa} hypercover solve {flags} --epochs 2 --islands \
                 3 --seed 1 --output -"
            ))
            .output()
            .unwrap()
            .stdout
        };
        let portable = solve("portable");
        assert!(
            !portable.is_empty() && portable == solve("avx2") && portable == solve("avx512"),
            "{flags}"
        );
    }
}

#[test]
fn migrants_follow_the_listed_edges_and_are_logged() {
    let desk = Desk::new();
    desk.write(
        "edges.toml",
        "[topology]\nshape = \"edges\"\nedges = [[0, 2], [2, 1]]\n[migration]\ninterval = 1\n",
    );
    desk.succeeds(
        "solve hard.clq --algorithm island-ga --config edges.toml --islands \
         3 --epochs 4 --log-file log --log-format json -q",
    );
    let links: std::collections::BTreeSet<_> = desk
        .events("log", "migration")
        .iter()
        .map(|event| {
            (
                event["from"].as_u64(),
                event["to"].as_u64(),
                event["accepted"].is_boolean() && event["size"].is_u64(),
            )
        })
        .collect();
    assert_eq!(Vec::from_iter(links), [(Some(0), Some(2), true), (Some(2), Some(1), true)]);
    let (improvements, finish) =
        (desk.events("log", "improvement"), &desk.events("log", "finish")[0]);
    assert!(
        improvements.iter().all(|event| event["island"].is_u64() && event["operator"].is_string())
    );
    assert_eq!(improvements.last().unwrap()["size"], finish["size"]);
    desk.fails("solve hard.clq --config edges.toml --islands 2", 1, "names island 2");
}

#[test]
fn standard_error_is_all_json_when_asked_and_obeys_the_verbosity() {
    let desk = Desk::new();
    let log = |prefix: &str, flags: &str| {
        text(
            &desk
                .shell(&format!(
                    "{prefix} hypercover solve hard.clq --algorithm hpga --epochs 9 \
             --islands 2 {flags}"
                ))
                .output()
                .unwrap()
                .stderr,
        )
    };
    assert!(
        log("", "--log-format json")
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap())
            .all(|event| event["event"].is_string())
    );
    assert!(
        !log("", "").contains("convergence")
            && log("", "-v").contains("convergence")
            && log("RUST_LOG=debug", "").contains("convergence")
    );
    assert_eq!(log("", "-q"), "");
}

#[test]
fn names_pass_from_standard_input_to_standard_output() {
    let desk = Desk::new();
    desk.write("star.csv", "from;to\nSão Paulo;007\nSão Paulo;7\nx;x\n");
    assert_eq!(desk.succeeds("solve - --output - < star.csv"), "São Paulo\nx\n");
    assert_eq!(desk.succeeds("solve - --output - --self-loops ignore < star.csv"), "São Paulo\n");
    assert!(
        text(&desk.run("solve star.csv").stderr)
            .contains("self-loops force their vertices into the cover")
    );
}

#[test]
fn solutions_in_every_format_verify_and_seed_a_run() {
    let desk = Desk::new();
    for (format, problem) in [("kamis", "independent-set"), ("pace", "cover"), ("dimacs", "clique")]
    {
        let first = desk.summary(&format!(
            "hard.clq --problem {problem} --epochs 1 --output s.txt --output-format {format}"
        ));
        desk.succeeds(&format!("verify hard.clq s.txt --problem {problem}"));
        assert_eq!(
            desk.summary(&format!(
                "hard.clq --problem {problem} --initial s.txt --output s.txt \
             --algorithm hill-climb --time-limit 0"
            ))["size"],
            first["size"]
        );
    }
}

#[test]
fn bad_input_exits_with_1_and_bad_usage_with_2() {
    let desk = Desk::new();
    desk.write("path.txt", "a b\nb c\n");
    desk.write("a.txt", "a\n");
    desk.write("typo.toml", "thraeds = 2\n");
    desk.fails("verify path.txt a.txt", 1, "b -- c is not covered");
    desk.fails("solve path.txt --initial a.txt", 1, "a.txt: not a valid cover");
    desk.fails("solve missing.clq", 1, "missing.clq");
    desk.fails(
        "solve path.txt --config typo.toml",
        1,
        "typo.toml, line 1: unknown key `thraeds`; did you mean `threads`?",
    );
    for flags in [
        "--threads 0",
        "--time-limit soon",
        "--algorithm magic",
        "--resume",
        "--json --output -",
        "--output-format dimacs",
        "--weighted --unweighted",
        "--encoding klingon",
        "--set islands",
    ] {
        desk.fails(&format!("solve path.txt {flags}"), 2, "error");
    }
    desk.fails("generate gnm 3 9", 2, "room for 3 edges");
    desk.fails("convert path.txt path.unknown", 2, "--to");
}

#[test]
fn convert_writes_a_row_for_each_group() {
    let desk = Desk::new();
    desk.write("clashes.txt", "a b\nb c\na c\nc d\nd d\n");
    let set = desk.succeeds("convert clashes.txt - --to lp --problem independent-set");
    assert!(set.contains("x4 is the vertex d") && set.contains("Maximize"), "{set}");
    assert!(
        set.contains(" g1: + x1 + x2 + x3 <= 1\n g2: + x3 + x4 <= 1\n g3: + x4 <= 0\n"),
        "{set}"
    );
    desk.succeeds("convert clashes.txt cover.lp");
    assert!(desk.read("cover.lp").contains(" g1: + x1 + x2 + x3 >= 2\n"));
    desk.fails("convert clashes.txt copy.clq --problem clique", 2, "needs lp, mps or wcnf");
    desk.write("wide.clq", "p edge 2 1\ne 1 2\nn 1 1e-20\nn 2 5\n");
    desk.fails("convert wide.clq wide.wcnf --weighted", 1, "scale to 63 bits");
}

#[test]
fn info_convert_and_completions_work() {
    let desk = Desk::new();
    desk.succeeds("convert hard.clq hard.graph.gz");
    let info: Value = serde_json::from_str(&desk.succeeds("info hard.graph.gz --json")).unwrap();
    assert_eq!(
        (&info["format"], [&info["vertices"], &info["edges"]]),
        (&"metis".into(), [&600.into(), &3000.into()])
    );
    assert!(desk.succeeds("completions bash").contains("hpga-hc"));
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_fit_in_memory_is_refused() {
    let desk = Desk::new();
    desk.write("header.clq", "p edge 1900000000 0\n");
    desk.succeeds("generate gnm 100000 400000 -o large.graph");
    for arguments in [
        "info header.clq",
        "solve large.graph --threads 1 --islands 60000",
        "solve large.graph --problem clique --algorithm obig",
    ] {
        let output =
            desk.shell(&format!("ulimit -v 8000000; hypercover {arguments}")).output().unwrap();
        let message = text(&output.stderr);
        assert!(
            output.status.code() == Some(1)
                && (message.contains("MB is available") || message.contains("over the limit")),
            "{message}"
        );
    }
}

#[test]
fn the_log_follows_the_bound_and_the_proof() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 260 7400 --seed 1 -o dense.clq");
    let summary = desk
        .summary("dense.clq --epochs 5000 --islands 1 --seed 1 --log-file log --log-format json");
    let events = desk.events("log", "bound");
    let bounds: Vec<_> = events.iter().map(|event| event["bound"].as_u64()).collect();
    assert!(bounds.is_sorted() && bounds[0] < summary["size"].as_u64(), "{bounds:?}");
    let last = &events[events.len() - 1];
    assert_eq!(
        [&last["bound"], &last["parts"], &last["parts_solved"]],
        [&summary["size"], &1.into(), &1.into()]
    );
    assert_eq!(last["proof_share"], 1.0);
}

#[test]
fn an_unreachable_target_is_told_in_a_sentence() {
    let told = Desk::new().succeeds("solve hard.clq --problem clique --target 9");
    assert!(told.ends_with("The target is unreachable: no clique has size 9 or more.\n"), "{told}");
}

#[test]
fn subsolvers_are_listed_and_switched_by_name() {
    let desk = Desk::new();
    let listed: Vec<Value> = serde_json::from_str(&desk.succeeds("subsolvers --json")).unwrap();
    let (names, page) = (listed.iter().map(|row| &row["name"]), desk.succeeds("subsolvers"));
    assert!(names.clone().all(|name| page.contains(name.as_str().unwrap())));

    let used = |setting: &str| {
        let log = "--log-file log --log-format json";
        desk.succeeds(&format!("solve hard.clq --epochs 3 {log} --set '{setting}'"));
        let operators = desk.events("log", "operator").into_iter();
        std::fs::remove_file(desk.path("log")).unwrap();
        let operators = operators.map(|event| event["operator"].clone());
        Vec::from_iter(operators.filter(|operator| names.clone().any(|name| name == operator)))
    };
    assert_eq!(used(r#"auto.only=["breeding"]"#), ["breeding"]);
    let others = used(r#"auto.disable=["breeding"]"#);
    assert!(others.len() > 1 && !others.contains(&"breeding".into()), "{others:?}");
    desk.fails(r#"solve hard.clq --set 'auto.only=["tabbu"]'"#, 2, "did you mean `tabu`");
}

#[test]
fn tests_and_vertices_come_from_flags_or_a_config_and_the_reading_is_told() {
    let desk = Desk::new();
    desk.write("pairs.csv", "from,to,r,n\na,b,-0.9,50\nb,c,0.9,5\n");
    desk.write("items.txt", "a\nb\nc\nd\n");
    desk.write("job.toml", "[input]\nwhere = ['abs(r)>0.8', 'n>10']\nvertices = 'items.txt'\n");
    let flags = "--where 'abs(r)>0.8' --where 'n>10' --vertices items.txt";
    let told = "1 of 2 rows were dropped for not having abs(r)>0.8 and n>10";
    for settings in [flags, "--config job.toml"] {
        let summary =
            desk.summary(&format!("pairs.csv {settings} --log-file log --log-format json"));
        assert_eq!([&summary["vertices"], &summary["edges"]], [4, 1]);
        assert_eq!(summary["config"]["input"]["where"][1], "n>10");
        assert!(desk.events("log", "start")[0]["reading"].as_str().unwrap().contains(told));
    }
    assert!(desk.succeeds(&format!("info pairs.csv {flags}")).contains(told));
    assert_eq!(desk.summary("pairs.csv --where 'n>10'")["config"]["input"]["where"], "n>10");
    desk.fails("solve pairs.csv --where 'n>10' --where r", 2, "expected a column");
    desk.fails("solve pairs.csv --vertices items.txt --output items.txt", 1, "list of vertices");
}
