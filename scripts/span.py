#!/usr/bin/env python3
"""Estimates how long reading and starting would take with a core for every thread. Needs an idle Linux machine.

A run of one epoch gets more threads than there are cores. While R of them can run on C cores, each has C / R of a
core, so that share of the time counts. R is sampled from /proc/loadavg.
"""

import argparse
import json
import os
import statistics
import subprocess
import time
from pathlib import Path

SAMPLE_SECONDS = 0.002


def span(binary: Path, graph: Path, threads: int) -> float:
    flags = ["--threads", str(threads), "--islands", "1", "--epochs", "1", "--json", "-q"]
    command = [str(binary), "solve", str(graph), *flags]
    cores, samples = len(os.sched_getaffinity(0)), []
    environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as run:
        started = time.monotonic()
        while run.poll() is None:
            time.sleep(SAMPLE_SECONDS)
            runnable = int(Path("/proc/loadavg").read_text().split()[3].partition("/")[0]) - 1
            samples.append((time.monotonic() - started, min(1, cores / max(runnable, 1))))
        end = json.loads(run.communicate()[0])["seconds_to_search"]
    moments = [0.0, *(moment for moment, _ in samples)]
    return sum((now - before) * share for before, (now, share) in zip(moments, samples, strict=False) if now <= end)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--builds", nargs="+", required=True, metavar="LABEL=BINARY")
    parser.add_argument("--threads", type=int, default=64)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    builds = dict(build.split("=", 1) for build in arguments.builds)
    print("graph,build,threads,seconds")
    for graph in arguments.graphs:
        rounds = [
            [span(Path(binary), graph, arguments.threads) for binary in builds.values()]
            for _ in range(arguments.repeats)
        ]
        for label, spans in zip(builds, zip(*rounds, strict=True), strict=True):
            print(f"{graph.stem},{label},{arguments.threads},{statistics.median(spans):.3f}")


if __name__ == "__main__":
    main()
