//! Real MPI jobs on this machine. They need Open MPI's `mpirun`.

use serde_json::Value;

use crate::{Desk, number, text};

const MPIRUN: &str = "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 exec mpirun --oversubscribe \
     --bind-to none --timeout 60 --mca btl self,vader --mca oob_tcp_if_include lo";
const SOLVE: &str = "hypercover solve --mpi --threads 1 --json";

fn job(desk: &Desk, ranks: usize, flags: &str) -> Value {
    let output = desk.shell(&format!("{MPIRUN} -n {ranks} {SOLVE} {flags}")).output().unwrap();
    assert!(output.status.success(), "{}", text(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn migrants_cross_ranks_into_one_log() {
    let desk = Desk::new();
    for ranks in [2, 4] {
        let summary = job(
            &desk,
            ranks,
            "hard.clq --algorithm island-ga --set ga.generations=2000 \
             --time-limit 100 --output out.txt --log-file log --log-format json",
        );
        assert_eq!([&summary["ranks"], &summary["islands"], &summary["threads"]], [ranks; 3]);
        assert!(desk.events("log", "migration").iter().any(|event| event["to"] != 0));
        assert_eq!(summary["stop_reason"], "completed");
        assert!(desk.succeeds("verify hard.clq out.txt").contains(&summary["size"].to_string()));
    }
}

#[test]
fn epochs_give_one_result_on_any_number_of_ranks() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 1500 9000 --weights 1..200 --output heavy.clq");
    desk.succeeds("generate gnm 90000 360000 --output tangled.clq");
    for run in ["hard.clq", "hard.clq --algorithm hpga-hc", "heavy.clq --weighted", "tangled.clq"] {
        let flags = format!("{run} --epochs 8 --islands 6 --seed 2 --output");
        let alone = desk.summary(&format!("{flags} alone.txt"));
        for ranks in [2, 4] {
            assert_eq!(
                job(&desk, ranks, &format!("{flags} shared.txt"))["evaluations"],
                alone["evaluations"]
            );
            assert_eq!(desk.read("shared.txt"), desk.read("alone.txt"));
        }
    }
}

#[test]
fn a_target_or_a_proof_stops_all_ranks() {
    let desk = Desk::new();
    desk.succeeds("generate planted 30 -o planted.mis");
    for ranks in [2, 4] {
        assert_eq!(
            job(&desk, ranks, "planted.mis --time-limit 100h --problem independent-set")["stop_reason"],
            "optimal"
        );
        assert_eq!(
            job(&desk, ranks, "hard.clq --time-limit 100h --target 420")["stop_reason"],
            "target"
        );
    }
}

#[test]
fn a_killed_rank_leaves_a_checkpoint_that_resumes_on_any_number() {
    let desk = Desk::new();
    let flags = "hard.clq --checkpoint state --checkpoint-every 0.1 --resume";
    let child = desk.start(
        &format!(
            "{MPIRUN} -n 4 sh -c 'echo $$ > rank-$OMPI_COMM_WORLD_RANK; exec \
         {SOLVE} {flags} --time-limit 100h'"
        ),
        "written",
    );
    desk.signal("KILL", desk.read("rank-2").trim());
    assert!(!child.wait_with_output().unwrap().status.success());
    let stored = desk.summary(&format!("{flags} --time-limit 0"));
    let resumed =
        job(&desk, 2, &format!("{flags} --time-limit 2 --log-file log --log-format json"));
    assert!(
        number(&resumed["size"]) <= number(&stored["size"]) && resumed["seed"] == stored["seed"]
    );
    assert_eq!(desk.events("log", "checkpoint")[0]["action"], "reseeded");
}

#[test]
fn ranks_that_differ_are_refused() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 600 3000 --seed 2 -o other.clq");
    for (other, message) in [
        ("other.clq", "different graph"),
        ("hard.clq --seed 9", "different configuration"),
        ("missing.clq", "rank 1: missing.clq"),
    ] {
        let output = desk
            .shell(&format!("{MPIRUN} -n 1 {SOLVE} hard.clq : -n 1 {SOLVE} {other}"))
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(1) && text(&output.stderr).contains(message),
            "{}",
            text(&output.stderr)
        );
    }
}

#[test]
fn tasks_that_would_each_run_alone_are_refused() {
    let output =
        Desk::new().shell(&format!("SLURM_STEP_NUM_TASKS=4 {SOLVE} hard.clq")).output().unwrap();
    assert!(
        output.status.code() == Some(1) && text(&output.stderr).contains("--mpi=pmix"),
        "{}",
        text(&output.stderr)
    );
}

#[test]
fn ranks_share_a_proof() {
    let desk = Desk::new();
    desk.succeeds("generate gnm 220 5800 --seed 1 -o dense.clq");
    let flags = "dense.clq --islands 4 --seed 1 --set auto.proof=always";
    let [single, alone] = ["--islands 1", "--islands 4"].map(|islands| {
        desk.summary(&format!("dense.clq --seed 1 --set auto.proof=always --epochs 500 {islands}"))
    });
    let shared = job(&desk, 2, &format!("{flags} --epochs 500"));
    assert!(shared["optimal"] == true && shared["epochs"] == alone["epochs"]);
    assert!(number(&shared["epochs"]) < number(&single["epochs"]) / 2);
    assert_eq!(job(&desk, 2, &format!("{flags} --time-limit 100"))["optimal"], true);
}
