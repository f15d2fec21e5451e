//! Signals, failing disks and closed pipes must not cost a result.

use std::os::unix::process::ExitStatusExt;

use serde_json::Value;

use crate::{Desk, eventually, text};

const ENDLESS: &str = "hypercover solve hard.clq --time-limit 100h --output out.txt \
     --checkpoint state --resume --json";

#[test]
fn a_gap_or_a_stall_ends_a_run() {
    let desk = Desk::new();
    assert_eq!(desk.summary("hard.clq --gap 50%")["stop_reason"], "gap");
    let stalled = desk.summary("hard.clq --stall 0.2");
    let seconds = |field: &str| stalled[field].as_f64().unwrap();
    assert!(stalled["stop_reason"] == "stall" && stalled["config"]["time_limit"].is_null());
    assert!(seconds("seconds") >= seconds("seconds_to_best") + 0.2, "{stalled}");
    desk.fails("solve hard.clq --gap -1%", 2, "is negative");
    desk.fails("solve hard.clq --gap small", 2, "such as 3 or 0.5%");
}

#[test]
fn signals_end_the_run_with_a_solution_and_a_checkpoint() {
    let desk = Desk::new();
    let mut best = u64::MAX;
    for (signal, sign) in
        [("INT", "starts afresh"), ("TERM", "resumed"), ("HUP", "resumed"), ("XCPU", "resumed")]
    {
        // The test itself may run under nohup.
        let child = desk.start(
            &format!("exec perl -e '$SIG{{HUP}} = \"DEFAULT\"; exec @ARGV' {ENDLESS}"),
            sign,
        );
        desk.signal(signal, child.id());
        let output = child.wait_with_output().unwrap();
        let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(output.status.success() && summary["stop_reason"] == "interrupted");
        let size = summary["size"].as_u64().unwrap();
        assert!(size <= std::mem::replace(&mut best, size));
        assert!(desk.succeeds("verify hard.clq out.txt").contains(&size.to_string()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn under_nohup_a_hangup_is_ignored() {
    let desk = Desk::new();
    let child = desk.start(
        "exec nohup hypercover solve hard.clq --epochs 20 --islands 2 --json",
        "improvement",
    );
    desk.signal("HUP", child.id());
    assert!(text(&child.wait_with_output().unwrap().stdout).contains(r#""stop_reason":"epochs""#));
}

#[test]
fn a_second_interrupt_ends_even_a_blocked_run() {
    let desk = Desk::new();
    let mut child = desk.start(
        "mkfifo unread; exec hypercover solve hard.clq --time-limit 100h --output unread",
        "improvement",
    );
    while child.try_wait().unwrap().is_none() {
        desk.signal("INT", child.id());
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}

#[test]
fn a_killed_run_resumes_to_the_same_end() {
    let desk = Desk::new();
    let flags = "hard.clq --algorithm hpga-hc --epochs 20 --islands 2 --seed 1";
    let mut child = desk.start(
        &format!("exec hypercover solve {flags} --checkpoint state --checkpoint-every 0.03"),
        "written",
    );
    child.kill().unwrap();
    child.wait().unwrap();
    let resumed =
        desk.succeeds(&format!("solve {flags} --checkpoint state --resume --threads 3 --output -"));
    assert_eq!(resumed, desk.succeeds(&format!("solve {flags} --output -")));
}

#[test]
fn an_interrupt_that_is_delivered_twice_counts_once() {
    let desk = Desk::new();
    // The unread pipe keeps the run from ending between the two.
    let line = "mkfifo pipe; exec hypercover solve hard.clq --time-limit 100h --output pipe --checkpoint state";
    let mut child = desk.start(line, "improvement");
    let twice = format!("kill -s INT {0}; sleep 0.02; kill -s INT {0}", child.id());
    assert!(desk.shell(&twice).status().unwrap().success());
    desk.shell("timeout 30 cat pipe > out.txt").status().unwrap();
    assert!(child.wait().unwrap().success() && desk.path("state").exists());
    desk.succeeds("verify hard.clq out.txt");
}

#[test]
fn sigusr1_writes_a_checkpoint_and_the_run_goes_on() {
    let desk = Desk::new();
    // The second is in its hill climb at once.
    for flags in [
        "",
        "--algorithm hpga-hc --set ga.generations=1000000 --set climb.share=0.99 --time-limit 60",
    ] {
        let line = format!(
            "rm -f state; exec {} --checkpoint-every 100h {flags}",
            ENDLESS.replace("--time-limit 100h", "")
        );
        let limit = if flags.is_empty() { " --time-limit 100h" } else { "" };
        let mut child =
            desk.start(&(line + limit), if flags.is_empty() { "improvement" } else { "written" });
        let _ = std::fs::remove_file(desk.path("state"));
        desk.signal("USR1", child.id());
        eventually("a checkpoint was written", || desk.path("state").exists());
        assert!(child.try_wait().unwrap().is_none());
        desk.signal("TERM", child.id());
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_second_run_on_the_same_files_is_refused_until_the_first_is_gone() {
    let desk = Desk::new();
    let mut first = desk.start(&format!("exec {ENDLESS} --log-file log"), "migration");
    let holder = format!("process {}", first.id());
    for flags in ["--checkpoint state", "--output out.txt", "--log-file ./log"] {
        desk.fails(&format!("solve hard.clq --epochs 1 {flags}"), 1, &holder);
    }
    assert!(desk.read("log").contains("start") && !desk.path("state.1").exists());
    first.kill().unwrap();
    first.wait().unwrap();
    desk.succeeds("solve hard.clq --epochs 1 --checkpoint state --resume");
    assert_eq!(desk.hidden_files(), [""; 0]);
}

#[test]
fn a_run_that_cannot_start_touches_no_file() {
    let desk = Desk::new();
    let files = "--output out.txt --log-file log --checkpoint state";
    desk.succeeds(&format!(
        "solve hard.clq --epochs 1 {files} && hypercover generate gnm 9 9 -o other.clq"
    ));
    let contents =
        || ["out.txt", "log", "state"].map(|name| std::fs::read(desk.path(name)).unwrap());
    let before = contents();
    for (start, cause) in [
        ("hypercover solve typo.gr", "typo.gr"),
        ("hypercover solve other.clq", "different graph"),
        ("hypercover solve hard.clq --initial other.clq", "other.clq"),
        #[cfg(target_os = "linux")]
        (
            "ulimit -v 2000000; hypercover solve hard.clq --threads 2 --islands 60000",
            "fewer --islands",
        ),
    ] {
        let output = desk.shell(&format!("{start} {files}")).output().unwrap();
        assert!(text(&output.stderr).contains(cause), "{start}: {}", text(&output.stderr));
        assert!(contents() == before && desk.hidden_files().is_empty(), "{start}");
    }
}

#[test]
fn forgetting_to_resume_keeps_the_earlier_run() {
    let desk = Desk::new();
    let solve = "solve hard.clq --checkpoint state --output out.txt --log-file log --epochs";
    desk.succeeds(&format!("{solve} 3"));
    desk.write("log.1", "in the way");
    let contents = |suffix| {
        ["state", "out.txt", "log"]
            .map(|name| std::fs::read(desk.path(&format!("{name}{suffix}"))).unwrap())
    };
    let earlier = contents("");
    desk.succeeds(&format!("{solve} 1"));
    assert!(contents(".2") == earlier && desk.read("log.1") == "in the way");
}

#[test]
fn an_output_that_is_ahead_of_its_checkpoint_is_not_lost() {
    let desk = Desk::new();
    desk.succeeds("solve hard.clq --algorithm matching --checkpoint state");
    let ahead = desk.summary("hard.clq --epochs 5 --output out.txt");
    let resumed =
        desk.summary("hard.clq --time-limit 0 --checkpoint state --resume --output out.txt");
    assert_eq!(resumed["size"], ahead["size"]);
}

#[cfg(target_os = "linux")]
#[test]
fn after_a_full_disk_the_output_and_the_log_catch_up() {
    let desk = Desk::new();
    // It starts from a cover that it will not improve, so only a retry can write the output.
    desk.succeeds("solve hard.clq --epochs 10 --output good.txt");
    let mut child = desk.start(
        "ulimit -S -f 1; exec hypercover solve hard.clq --algorithm penalty-ga --initial good.txt \
         --time-limit 100h --output out.txt --log-file log --log-format json",
        "cannot write out.txt",
    );
    assert!(
        desk.shell(&format!("prlimit --pid {} --fsize=unlimited", child.id()))
            .status()
            .unwrap()
            .success()
    );
    eventually("the output was written", || desk.path("out.txt").exists());
    desk.signal("TERM", child.id());
    assert!(child.wait().unwrap().success());
    assert_eq!([desk.events("log", "start").len(), desk.events("log", "finish").len()], [1, 1]);
}

#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    use std::os::unix::fs::MetadataExt;
    let desk = Desk::new();
    // Root may give the file away, and anyone else may choose among their groups.
    let give =
        "touch out.txt; chown 12345:54321 out.txt || chgrp $(id -G | awk '{print $NF}') out.txt";
    assert!(desk.shell(give).output().unwrap().status.success());
    let owner = || desk.path("out.txt").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    desk.succeeds("solve hard.clq --epochs 1 --output out.txt");
    assert_eq!(owner(), before);
}

#[cfg(target_os = "linux")]
#[test]
fn pinned_runs_do_not_share_a_core() {
    let desk = Desk::new();
    let pinned_core = |child: &std::process::Child| {
        let tasks =
            format!("cat $(dirname $(grep -l worker-0 /proc/{}/task/*/comm))/status", child.id());
        let status = text(&desk.shell(&tasks).output().unwrap().stdout);
        let cores = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
        cores.unwrap().trim().parse::<usize>().ok()
    };
    let line = "exec hypercover solve hard.clq --pin --threads 1 --time-limit 100h";
    let runs = [(); 2].map(|()| desk.start(line, "migration"));
    let cores = runs.each_ref().map(pinned_core);
    for mut run in runs {
        run.kill().unwrap();
        run.wait().unwrap();
    }
    let has_choice = std::thread::available_parallelism().unwrap().get() > 1;
    assert!(cores[0].is_some() && (cores[0] != cores[1] || !has_choice), "{cores:?}");
}

#[test]
fn unusable_paths_are_refused_before_the_search() {
    let desk = Desk::new();
    let graph = desk.read("hard.clq");
    desk.succeeds("info hard.clq && ln -s hard.clq soft && ln hard.clq hard && mkdir folder");
    for flag in ["--output", "--log-file", "--checkpoint"] {
        for (path, message) in [
            ("nowhere/file", "cannot write"),
            ("folder", "cannot write"),
            ("hard.clq", "input graph"),
            ("soft", "input graph"),
            ("hard", "input graph"),
        ] {
            desk.fails(&format!("solve hard.clq --time-limit 100h {flag} {path}"), 1, message);
        }
    }
    desk.fails(
        "solve hard.clq --output same --checkpoint ./same",
        1,
        "both the checkpoint and the output",
    );
    assert_eq!(desk.read("hard.clq"), graph);
}

#[test]
fn links_pipes_and_devices_work_as_output() {
    let desk = Desk::new();
    let solve = "solve hard.clq --epochs 1 --islands 1 --seed 1 --output";
    let expected = desk.succeeds(&format!("{solve} -"));
    desk.succeeds(&format!("{solve} /dev/null && ln -s real link && hypercover {solve} link"));
    assert!(desk.path("link").is_symlink() && desk.read("real") == expected);
    desk.succeeds(&format!(
        "info hard.clq && mkfifo pipe && (hypercover {solve} pipe & cat pipe > piped; wait)"
    ));
    assert_eq!(desk.read("piped"), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn on_a_full_disk_the_solution_still_arrives() {
    let desk = Desk::new();
    let output = desk.fails("solve hard.clq --epochs 1 --output /dev/full", 1, "No space left");
    desk.write("rescued", &text(&output.stdout));
    desk.succeeds("verify hard.clq rescued && hypercover verify hard.clq hypercover-solution-*");

    desk.fails(
        "solve hard.clq --epochs 2 --log-file /dev/full --output out.txt",
        1,
        "the run goes on",
    );
    desk.succeeds("verify hard.clq out.txt");

    // No file may grow: the earlier output stays whole, and the summary carries the solution.
    let output = desk
        .shell(
            "ulimit -f 0; hypercover solve hard.clq --epochs 4 --output out.txt \
         --checkpoint state --checkpoint-every 0.01 --json",
        )
        .output()
        .unwrap();
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(
        output.status.code() == Some(1)
            && text(&output.stderr).contains("cannot write the checkpoint")
    );
    assert!(
        summary["stop_reason"] == "epochs"
            && summary["size"] == summary["solution"].as_array().unwrap().len()
    );
    desk.succeeds("verify hard.clq out.txt");
}

#[test]
fn a_closed_or_unread_log_pipe_does_not_stop_the_run() {
    let desk = Desk::new();
    let line = "exec hypercover solve hard.clq -v --log-format json --algorithm island-ga --set \
         migration.interval=1 --set topology.shape=complete --islands 16 --epochs 8 --json";
    for closes in [true, false] {
        let mut child = desk.start(line, "start");
        let _unread = child.stderr.take().filter(|_| !closes);
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && text(&output.stdout).contains(r#""epochs":8"#));
    }
}
