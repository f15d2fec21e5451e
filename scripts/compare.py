#!/usr/bin/env python3
"""Runs hypercover and its peers on the same cores, one run at a time, and appends to a CSV file.

Runs that the file already holds are skipped, so the same command resumes. Unless proofs are asked
for, every solver that can is told to stop at the best known size. Needs numpy, and chszlablib for
CHILS and KaMIS.
"""

import argparse
import csv
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

import peers

COLUMNS = ["graph", "family", "problem", "best_known", "solver", "seed", "limit", "size", "bound", "optimal"]
COLUMNS += ["seconds_to_read", "seconds_to_first", "seconds_to_size", "wall_seconds", "peak_mb", "migrant_mb"]
LIBMVC = ("numvc", "fastvc")
CHSZLABLIB = ("chils", "redumis", "online_mis")
BINARIES = {
    "baseline": "another build of hypercover",
    "numvc": "LibMVC's standalone binary",
    "fastvc": "LibMVC's standalone binary",
    "momc": "MoMC's binary",
    "wegotyoucovered": "the binary of the PACE 2019 winner",
}

Row = dict[str, object]


@dataclass
class Case:
    """One graph, and its copies for the solvers, which are made on first use."""

    name: str
    family: str
    source: Path
    problem: str
    best: int | None
    arguments: argparse.Namespace
    scratch: Path

    @cached_property
    def pace_file(self) -> Path:
        copy = self.scratch / "copy.gr"
        subprocess.run([self.arguments.hypercover, "convert", self.source, copy], check=True, capture_output=True)
        return copy

    @cached_property
    def edges(self) -> tuple[int, np.ndarray]:
        vertices, edges = peers.read_pace(self.pace_file)
        if self.arguments.shuffle:
            rng = np.random.default_rng(self.arguments.shuffle)
            edges = rng.permutation(vertices)[rng.permutation(edges)]
        return vertices, edges

    @cached_property
    def file(self) -> Path:
        if not self.arguments.shuffle:
            return self.source
        peers.write_dimacs(self.scratch / "shuffled.clq", *self.edges)
        return self.scratch / "shuffled.clq"

    @cached_property
    def form(self) -> peers.CoverForm:
        return peers.cover_form(*self.edges, self.problem)

    @cached_property
    def form_file(self) -> Path:
        peers.write_dimacs(self.scratch / "form.mis", self.form.vertices, self.form.edges)
        return self.scratch / "form.mis"

    @cached_property
    def clique_file(self) -> Path:
        peers.write_dimacs(self.scratch / "plain.clq", *self.edges)
        return self.scratch / "plain.clq"


def run_hypercover(case: Case, binary: Path, flags: str, seed: int) -> Row:
    arguments, solution, log = case.arguments, case.scratch / "solution.txt", case.scratch / "log.jsonl"
    peak = case.scratch / "peak.txt"
    command = ["/usr/bin/time", "-f", "%M", "-o", peak, binary.resolve(), "solve", case.file]
    command += ["--problem", case.problem, "--seed", seed]
    command += [] if "--threads" in flags else ["--threads", arguments.cores]
    command += ["--time-limit", arguments.time_limit, "--output", solution, "--json", "-q"]
    command += ["--log-file", log, "--log-format", "json", *shlex.split(flags)]
    command += ["--target", case.best] if case.best and not arguments.prove else []
    log.unlink(missing_ok=True)
    started = time.monotonic()
    summary = json.loads(subprocess.check_output([str(word) for word in command]))
    wall = time.monotonic() - started
    verify = [arguments.hypercover, "verify", case.file, solution, "--problem", case.problem]
    subprocess.run(verify, check=True, capture_output=True)
    events = [json.loads(line) for line in log.read_text().splitlines()]

    def first(kind: str) -> str:
        return f"{next(event['seconds'] for event in events if event['event'] == kind):.3f}"

    return {
        "size": summary["size"],
        "bound": summary["bound"],
        "optimal": summary["optimal"],
        "seconds_to_read": first("start"),
        "seconds_to_first": first("improvement"),
        "seconds_to_size": f"{summary['seconds_to_best']:.3f}",
        "wall_seconds": f"{wall:.3f}",
        "peak_mb": int(peak.read_text()) * 1024 // 10**6,
        "migrant_mb": summary["traffic"]["bytes"] // 10**6,
    }


def run_peer(case: Case, solver: str, seed: int) -> Row:
    arguments, form = case.arguments, case.form
    if solver in LIBMVC:
        file, target = case.form_file, form.cover_of(case.best) if case.best else 0
        started = time.monotonic()
        answers = peers.run_libmvc(getattr(arguments, solver), file, target, arguments.time_limit, arguments.cores)
    else:
        started = time.monotonic()
        answers = peers.run_chszlablib(solver, form, arguments.time_limit, arguments.cores, seed)
    row: Row = {"wall_seconds": f"{time.monotonic() - started:.3f}"}
    if answers:
        best = min(answers, key=lambda answer: (answer.cover, answer.seconds or 0))
        row |= {"size": form.size_of(best.cover), "seconds_to_size": best.seconds}
    return row


def run_momc(case: Case) -> Row:
    seconds = peers.run_momc(case.arguments.momc, case.clique_file, case.arguments.exact_limit)
    return {"optimal": seconds is not None, "wall_seconds": f"{seconds or case.arguments.exact_limit:.3f}"}


def run_pace_winner(case: Case) -> Row:
    answer = peers.run_pace_winner(case.arguments.wegotyoucovered, case.pace_file, case.arguments.exact_limit)
    size, seconds = answer or (None, case.arguments.exact_limit)
    return {"size": size, "optimal": answer is not None, "wall_seconds": f"{seconds:.3f}"}


def run(case: Case, solver: str, seed: int) -> Row:
    if solver == "momc":
        return run_momc(case)
    if solver == "wegotyoucovered":
        return run_pace_winner(case)
    if solver in LIBMVC + CHSZLABLIB:
        return run_peer(case, solver, seed)
    binary = case.arguments.baseline if solver == "baseline" else case.arguments.hypercover
    return run_hypercover(case, binary, solver.partition("=")[2], seed)


def cases(arguments: argparse.Namespace, scratch: Path) -> list[Case]:
    found = []
    for source in arguments.graphs:
        if source.suffix != ".csv":
            found.append(Case(source.stem, "large", source, arguments.problem, None, arguments, scratch))
            continue
        for row in csv.DictReader(source.read_text().splitlines()):
            file, family = source.parent / row["file"], row.get("family", source.parent.name)
            found.append(Case(row["name"], family, file, row["problem"], int(row["best"]), arguments, scratch))
    return [case for case in found if re.search(arguments.only, f"{case.family}/{case.name}")]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", nargs="+", type=Path, help="graph files, or a CSV index with name, family, file, problem and best"
    )
    parser.add_argument("--out", type=Path, required=True, help="the CSV file to append to")
    parser.add_argument(
        "--solvers",
        nargs="+",
        default=["hypercover"],
        help=f"hypercover, {', '.join([*BINARIES, *CHSZLABLIB])}, or LABEL=FLAGS for hypercover with more flags",
    )
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    for solver, meaning in BINARIES.items():
        parser.add_argument(f"--{solver}", type=Path, help=meaning)
    parser.add_argument("--prove", action="store_true", help="give no target, so that a run ends at its proof")
    parser.add_argument("--exact-limit", type=float, default=30, help="the seconds that an exact peer gets")
    parser.add_argument("--only", default="", help="a regular expression for FAMILY/NAME")
    parser.add_argument("--problem", default="cover", help="for graphs without an index")
    parser.add_argument("--seeds", type=int, default=5, help="run seeds 1 to this")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--shuffle", type=int, default=0, help="renumber the vertices with this seed")
    arguments = parser.parse_args()
    arguments.hypercover = arguments.hypercover.resolve()
    for solver in arguments.solvers:
        if solver in BINARIES and not getattr(arguments, solver):
            parser.error(f"--{solver} must name the binary")
        if solver not in ("hypercover", *BINARIES, *CHSZLABLIB) and "=" not in solver:
            parser.error(f"unknown solver {solver}")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: arguments.cores])
    os.environ["OMP_NUM_THREADS"] = "1"
    if not arguments.out.exists():
        arguments.out.write_text(",".join(COLUMNS) + "\n")
    rows = csv.DictReader(arguments.out.read_text().splitlines())
    done = {(r["graph"], r["problem"], r["solver"], int(r["seed"]), float(r["limit"])) for r in rows}
    with tempfile.TemporaryDirectory() as scratch, arguments.out.open("a", buffering=1) as out:
        pending = cases(arguments, Path(scratch))
        while pending:
            case = pending.pop(0)
            for seed in range(1, arguments.seeds + 1):
                for solver in arguments.solvers:
                    label = solver.partition("=")[0]
                    if (case.name, case.problem, label, seed, arguments.time_limit) in done:
                        continue
                    row = run(case, solver, seed)
                    row |= {"graph": case.name, "family": case.family, "problem": case.problem, "best_known": case.best}
                    row |= {"solver": label, "seed": seed, "limit": f"{arguments.time_limit:g}"}
                    csv.DictWriter(out, COLUMNS, lineterminator="\n").writerow(row)
                    print(case.name, label, seed, row.get("size"), row.get("seconds_to_size"), file=sys.stderr)


if __name__ == "__main__":
    main()
