"""The parts on what a run costs: throughput, and the serial start."""

import json
import os
import statistics
import subprocess
import time
from dataclasses import replace
from pathlib import Path

from . import generated
from .cases import WORK, Case, public
from .ours import output, throughput
from .runner import Bench, Solver

SAMPLE_SECONDS = 0.002
MANY_THREADS = 64


def study(title: str, case: Case, problem: str = "cover") -> list[Case]:
    return [Case(title, "throughput", case.file, problem)]


def on_two_ranks() -> Solver:
    root = WORK / "mpi"
    cargo = ["cargo", "install", "-q", "--locked", "--path", "crates/cli", "--features", "mpi"]
    output(*cargo, "--target-dir", WORK / "target", "--root", root)
    solver = throughput("--mpi --threads 1", "mpirun -n 2 --bind-to none")
    return lambda trial: solver(replace(trial, binary=root / "bin/hypercover"))


def throughputs(bench: Bench) -> None:
    """The first solver of each study is its baseline."""
    threads = {"one thread": "--threads 1", "two threads": "--threads 2"}
    hpga = {name: throughput(f"--algorithm hpga {flags}") for name, flags in threads.items()}
    bench.compare(study("hpga on keller6", public("keller6"), "clique"), hpga, seeds=5, limit=2)
    auto = {name: throughput(flags) for name, flags in threads.items()}
    bench.compare(study("auto on mesh", generated.large("mesh-1000000")), auto, seeds=5, limit=4)
    files = "--log-file {scratch}/log --output {scratch}/out --checkpoint {scratch}/state"
    overheads = {
        "two threads": throughput(),
        "one thread": throughput("--threads 1"),
        "64 islands": throughput("--islands 64"),
        "two MPI ranks": on_two_ranks(),
        "log, output and checkpoint": throughput(files),
        "AVX2": throughput(launcher="env HYPERCOVER_ISA=avx2"),
        "portable": throughput(launcher="env HYPERCOVER_ISA=portable"),
    }
    bench.compare(study("auto on C2000.9", public("C2000.9")), overheads, seeds=5, limit=4)
    proofs = {"never": throughput("--set auto.proof=never"), "balanced": throughput()}
    for name in ("C2000.9", "vc-exact_183"):
        bench.compare(study(f"proofs on {name}", public(name)), proofs)


def seconds_to_start(binary: Path, graph: Path) -> float:
    """Estimates how long reading and starting would take with a core for every thread. Needs an idle machine.

    A run of one epoch gets more threads than there are cores. While R of them can run on C cores, each has C / R of a
    core, so that share of the time counts. R is sampled from /proc/loadavg.
    """
    flags = f"--threads {MANY_THREADS} --islands 1 --epochs 1 --json -q".split()
    cores, samples = len(os.sched_getaffinity(0)), []
    environment = os.environ | {"RAYON_NUM_THREADS": str(MANY_THREADS)}
    with subprocess.Popen([binary, "solve", graph, *flags], stdout=subprocess.PIPE, env=environment) as run:
        started = time.monotonic()
        while run.poll() is None:
            time.sleep(SAMPLE_SECONDS)
            runnable = int(Path("/proc/loadavg").read_text().split()[3].partition("/")[0]) - 1
            samples.append((time.monotonic() - started, min(1, cores / max(runnable, 1))))
        end = json.loads(run.communicate()[0])["seconds_to_search"]
    moments = [0.0, *(moment for moment, _ in samples)]
    return sum((now - before) * share for before, (now, share) in zip(moments, samples, strict=False) if now <= end)


def serial_start(bench: Bench) -> None:
    for case in map(generated.large, bench.chosen("large", generated.LARGE)):
        seconds = statistics.median(seconds_to_start(bench.binary, case.file) for _ in bench.seeds(3))
        bench.add(graph=case.graph, threads=MANY_THREADS, seconds=f"{seconds:.3f}")
