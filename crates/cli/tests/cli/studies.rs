//! Sweeps, and their reports.

use serde_json::Value;

use crate::{Desk, eventually, text};

const STRONG: &str = "sweep hard.clq --threads 1,2 --seeds 2 --epochs 1 --islands 2 --out study";

#[test]
fn a_sweep_resumes_and_refuses_another_plan() {
    let desk = Desk::new();
    assert!(desk.succeeds(STRONG).contains("strong scaling"));
    let runs = desk.read("study/runs.csv");
    assert_eq!(runs.lines().count(), 5);
    desk.write("study/runs.csv", &runs[..runs.len() - 9]);
    desk.succeeds(STRONG);
    let resumed = desk.read("study/runs.csv");
    assert!(resumed.lines().count() == 5 && resumed.lines().take(4).eq(runs.lines().take(4)));
    desk.fails(&STRONG.replace("--epochs 1", "--epochs 2"), 1, "different plan");
    desk.fails(&format!("generate gnm 9 9 -o hard.clq && hypercover {STRONG}"), 1, "graphs differ");
    assert_eq!(desk.read("study/runs.csv"), resumed);
}

#[test]
fn missed_targets_are_censored_and_settings_vary() {
    let desk = Desk::new();
    desk.write("vary.toml", "target = [1, 590]\n[topology]\nshape = [\"ring\", \"star\"]\n");
    let output = desk.run(
        "sweep hard.clq --threads 1,4096 --seeds 1 --epochs 1 --out unused --vary missing.toml",
    );
    assert_eq!(output.status.code(), Some(1));
    let rows: Vec<Value> = serde_json::from_str(&desk.succeeds(
        "sweep hard.clq --threads 1 --seeds 2 --epochs 1 --islands 1 --vary \
         vary.toml --out study --json",
    ))
    .unwrap();
    assert_eq!(rows.len(), 4);
    assert!(desk.read("study/runs.csv").contains("target_unreachable"));
    for row in rows {
        let is_reachable = row["variant"].as_str().unwrap().contains("target=590");
        assert_eq!(
            (&row["success_rate"], row["median"].is_null(), &row["runs"]),
            (&f64::from(u8::from(is_reachable)).into(), !is_reachable, &2.into())
        );
    }
    assert!(desk.succeeds("report study --output -").contains("Time to target"));
}

#[test]
fn varied_settings_are_ranked_and_noise_is_called_so() {
    let desk = Desk::new();
    let sweep = |vary: &str, more: &str| {
        desk.write("vary.toml", vary);
        desk.succeeds(&format!(
            "sweep hard.clq --threads 1 --islands 2 --epochs 6 --vary vary.toml {more}"
        ))
    };
    let table = sweep("algorithm = [\"matching\", \"auto\"]", "--out clear");
    let lines = Vec::from_iter(table.lines());
    assert!(lines.len() == 5 && lines[0].ends_with("ranked by size"), "{table}");
    assert!(lines[2].ends_with("=auto") && lines[4].contains("auto is best"), "{table}");
    let ranking = desk.read("clear/ranking.csv");
    let sent = |row: usize| ranking.lines().nth(row).unwrap().split(',').nth(9).unwrap();
    assert!(sent(0) == "sent" && sent(1) != "0.0" && sent(2) == "0.0", "{ranking}");
    let page = desk.succeeds("report clear --output -");
    assert!(
        page.matches("<svg").count() == 2
            && page.contains("Best size so far on hard.clq by algorithm")
    );

    let table = sweep("[topology]\nchannel_capacity = [100, 200]", "--out level");
    assert!(table.contains("cannot tell these settings apart"), "{table}");
    let flags = "--problem independent-set --target 150 --out timed";
    let table = sweep("algorithm = [\"matching\", \"auto\"]", flags);
    assert!(table.contains("time to target") && table.contains("auto is best"), "{table}");
}

#[test]
fn too_many_threads_get_a_warning() {
    let more = std::thread::available_parallelism().unwrap().get() + 1;
    let output = Desk::new()
        .run(&format!("sweep hard.clq --threads {more} --seeds 1 --time-limit 0.1 --out study"));
    assert!(
        text(&output.stderr).contains("exceed")
            && text(&output.stdout).contains("evaluations a second")
    );
}

#[test]
fn more_seeds_threads_or_graphs_extend_a_finished_sweep() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 500 2500 -o other.clq");
    desk.succeeds("sweep hard.clq --threads 1 --seeds 1 --epochs 1 --islands 2 --out study");
    let first = desk.read("study/runs.csv");
    let table = desk.succeeds(&STRONG.replace("hard.clq", "hard.clq other.clq"));
    let runs = desk.read("study/runs.csv");
    assert!(runs.starts_with(&first) && runs.lines().count() == 9 && table.contains("other.clq"));
    assert!(desk.succeeds("report study --output -").contains("8 of 8 runs"));
}

#[test]
fn a_sweep_of_epochs_has_islands_for_its_most_threads() {
    let desk = Desk::new();
    let sweep = |threads| {
        text(
            &desk
                .run(&format!(
                    "sweep hard.clq --threads {threads} --seeds 1 --epochs 1 --out study"
                ))
                .stderr,
        )
    };
    assert!(sweep("1,12").contains("have 12 islands"));
    assert!(sweep("1,12,13").contains("12 islands leave threads idle"));
    let runs = desk.read("study/runs.csv");
    assert_eq!(
        runs.lines().skip(1).map(|run| run.split(',').nth(4).unwrap()).collect::<Vec<_>>(),
        ["12"; 3]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_sweep_takes_its_run_along() {
    let desk = Desk::new();
    let line = "exec hypercover sweep hard.clq --threads 1 --seeds 1 --time-limit 300 --out study";
    let (mut sweep, mut run) = (desk.shell(line).spawn().unwrap(), String::new());
    eventually("the run started", || {
        let children = format!("grep -ls 'PPid:.{}$' /proc/[0-9]*/status", sweep.id());
        run = text(&desk.shell(&children).output().unwrap().stdout);
        !run.is_empty()
    });
    sweep.kill().unwrap();
    sweep.wait().unwrap();
    eventually("the run ended", || {
        std::fs::read_to_string(run.trim()).ok().is_none_or(|status| status.contains("zombie"))
    });
}

#[test]
fn proofs_are_no_strong_scaling_and_few_seeds_no_confidence() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 60 300 -o easy.clq");
    for (seeds, interval) in [(1, None), (2, Some("[range]")), (5, Some("[95%]"))] {
        let table = desk.succeeds(&format!(
            "sweep easy.clq --threads 1,2 --seeds {seeds} --time-limit 100 --out study"
        ));
        assert!(
            table.contains("time to proof") && table.lines().all(|line| line.len() <= 80),
            "{table}"
        );
        assert!(interval.map_or(!table.contains('['), |name| table.contains(name)), "{table}");
        let page = desk.succeeds("report study --output -");
        assert_eq!(page.contains(r#"class="whisker""#), interval.is_some());
    }
}

#[test]
fn a_list_of_islands_makes_a_simulated_study() {
    let desk = Desk::new();
    let sweep = "sweep hard.clq --islands 1,4 --seeds 2 --epochs 20 --out study --json";
    desk.fails(sweep, 2, "need a --target");
    desk.fails("solve hard.clq --islands 1,4", 2, "only a sweep");
    let rows: Vec<Value> =
        serde_json::from_str(&desk.succeeds(&format!("{sweep} --target 420"))).unwrap();
    assert!(
        rows.iter().map(|row| &row["islands"]).eq([1, 4])
            && rows[1]["measure"] == "epochs_to_target"
    );
    assert!(desk.succeeds("report study --output -").contains("Epochs to target, simulated"));
}

#[test]
fn names_stay_text_in_csv_and_html() {
    let desk = Desk::new();
    let name = "=1+1<script>&.clq";
    std::fs::copy(desk.path("hard.clq"), desk.path(name)).unwrap();
    let sweep = STRONG.replace("hard.clq", &format!("'{name}'"));
    desk.succeeds(&format!("{sweep} && hypercover {sweep}"));
    for (file, rows) in [("study/runs.csv", 4), ("study/summary.csv", 2)] {
        assert_eq!(
            desk.read(file).lines().skip(1).map(|row| row.starts_with("'=1+1")).collect::<Vec<_>>(),
            vec![true; rows]
        );
    }
    let page = desk.succeeds("report study --output -");
    assert!(
        page.contains("=1+1&lt;script&gt;&amp;.clq")
            && !page.contains("<script")
            && page.matches("<svg").count() == 3
    );
}

#[test]
fn the_sweep_folder_of_every_format_opens_and_resumes() {
    let (target, epochs) = ("--threads 1,2 --target 50", "--threads 1,9 --epochs 1");
    for (format, flags) in [(1, target), (2, epochs), (3, epochs), (4, epochs)] {
        let desk = Desk::new();
        let fixture = format!("{}/tests/fixtures/sweep-{format}", env!("CARGO_MANIFEST_DIR"));
        desk.succeeds(&format!(
            "generate misp 102 -o misp.clq && cp -r '{fixture}' study && \
             hypercover sweep misp.clq --seeds 2 --out study {flags}"
        ));
        assert_eq!(desk.read("study/runs.csv"), desk.read(&format!("{fixture}/runs.csv")));
        assert!(desk.succeeds("report study --output -").contains("4 of 4 runs"));
        desk.succeeds(&format!("sweep misp.clq --seeds 3 --out study {flags}"));
        assert!(desk.succeeds("report study --output -").contains("6 of 6 runs"));
    }
}

const STUDY: &str = r#"
problem = "independent-set"
epochs = 1
islands = 2
threads = 1

[sweep]
graphs = ["../hard.clq", "../small.clq"]
seeds = 3
out = "results"

[sweep.vary]
algorithm = ["island-ga", "auto"]
"topology.shape" = ["ring", "isolated"]
migration.interval = [1]
"#;

#[test]
fn a_study_is_one_file_and_can_be_extended_by_a_value() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 300 1500 --output small.clq");
    std::fs::create_dir(desk.path("paper")).unwrap();
    desk.write("paper/study.toml", STUDY);
    let table = desk.succeeds("sweep --config paper/study.toml");
    assert!(table.contains("ranked over all graphs") && table.contains("auto is best"), "{table}");
    assert!(
        !table.contains("speed-up") && !desk.read("paper/results/summary.csv").contains("speed_up")
    );
    let before = desk.read("paper/results/runs.csv");
    desk.write("paper/study.toml", &STUDY.replace("[1]", "[1, 9]"));
    let warning = text(&desk.run("sweep --config paper/study.toml -q").stderr);
    assert!(
        warning.contains("`migration.interval` has no effect with topology.shape=isolated"),
        "{warning}"
    );
    let runs = desk.rows("paper/results/runs.csv");
    assert!(runs.len() == 48 && desk.read("paper/results/runs.csv").starts_with(&before));
    for run in &runs {
        let [solution, curve] =
            ["solution", "curve"].map(|file| format!("paper/results/{}", run[file]));
        assert_eq!(desk.read(&solution).lines().count().to_string(), run["size"]);
        assert_eq!(desk.rows(&curve).last().unwrap()["value"], format!("{}.0", run["size"]));
        assert!(run["threads"] == "1" && (run["topology.shape"] == "ring" || run["sent"] == "0"));
    }

    desk.fails("report paper/results --output figure.svg", 2, "--figures");
    desk.succeeds("report paper/results --figures figures");
    assert!(desk.read("figures/mean-score-by-algorithm.svg").starts_with("<svg xmlns"));
    let scores = desk.rows("figures/mean-score-by-algorithm.csv");
    assert!(scores[1]["algorithm"] == "auto" && scores[1]["high"].starts_with('-'), "{scores:?}");
    let latex = desk.read("figures/settings-ranked-over-all-graphs.tex");
    assert!(latex.starts_with("\\begin{tabular}") && latex.contains("95\\%"), "{latex}");
}

#[test]
fn a_factor_without_any_effect_is_refused() {
    let desk = Desk::new();
    desk.write("vary.toml", "migration.interval = [1, 9]");
    desk.fails(
        "sweep hard.clq --algorithm hpga-hc --vary vary.toml --out study",
        2,
        "has no effect",
    );
    assert!(!desk.path("study").exists());
}
