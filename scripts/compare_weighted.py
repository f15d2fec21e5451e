#!/usr/bin/env python3
"""Runs CHILS and hypercover on weighted graphs, one after the other, and appends to a CSV file.

CHILS gets the cores as independent runs of its single-solution search, and the best one counts. Its
times leave reading aside, so hypercover's do too. Graphs that the file already holds are skipped.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from decimal import Decimal, getcontext
from pathlib import Path

import numpy as np

import peers

COLUMNS = ["graph", "family", "problem", "best_known", "solver", "seed", "limit", "weight", "bound", "optimal"]
COLUMNS += ["seconds_to_weight", "seconds_to_chils", "seconds", "peak_mb"]
# Decimals are scaled to at most this total, which CHILS's integers hold.
MOST_TOTAL = 10**18

Row = dict[str, object]


@dataclass
class Case:
    name: str
    family: str
    file: Path
    problem: str
    best: str


def read_weighted(arguments: argparse.Namespace, case: Case, scratch: Path) -> tuple[list[Decimal], np.ndarray]:
    copy = scratch / "copy.clq"
    subprocess.run([arguments.hypercover, "convert", case.file, copy, "--weighted"], check=True, capture_output=True)
    preamble, _, edges = copy.read_text().partition("\ne ")
    weights = [Decimal(line.split()[2]) for line in preamble.splitlines()[1:]]
    return weights, np.fromstring(edges.replace("e", ""), dtype=np.int64, sep=" ").reshape(-1, 2) - 1


def write_metis(path: Path, weights: list[Decimal], edges: np.ndarray) -> None:
    unit = Decimal(1).scaleb(min(int(weight.normalize().as_tuple().exponent) for weight in weights))
    while sum(weights) / unit > MOST_TOTAL:
        unit *= 10
    starts, ends = (array.tolist() for array in peers.neighbour_lists(len(weights), edges))
    with path.open("w") as out:
        out.write(f"{len(weights)} {len(edges)} 10\n")
        for weight, start, end in zip(weights, starts, starts[1:], strict=False):
            out.write(" ".join(map(str, [max(1, round(weight / unit)), *(v + 1 for v in ends[start:end])])) + "\n")


def best_of_chils(
    binary: Path, graph: Path, weights: list[Decimal], limit: float, cores: int, scratch: Path
) -> tuple[Decimal, float]:
    """The heaviest independent set of one run on each core, and the seconds that it took to find."""
    command: list[str | Path] = [binary, "-g", graph, "-p", "1", "-c", "1", "-t", str(limit)]
    outputs = [scratch / f"chils-{seed}" for seed in range(1, cores + 1)]
    runs = [
        subprocess.Popen([*command, "-r", str(seed), "-o", output], stdout=subprocess.PIPE, text=True)
        for seed, output in enumerate(outputs, 1)
    ]
    # Its line ends with the seconds to its best, and those of the whole run.
    times = [float(run.communicate()[0].split(",")[-2]) for run in runs]
    left_out = [sum((weights[int(v) - 1] for v in output.read_text().split()), Decimal(0)) for output in outputs]
    return min(zip(left_out, times, strict=True), key=lambda answer: (-answer[0], answer[1]))


def run_chils(arguments: argparse.Namespace, case: Case, scratch: Path) -> tuple[Decimal, float]:
    """The best weight, in the terms of the problem, and the seconds that CHILS took to find it."""
    (weights, edges), graph = read_weighted(arguments, case, scratch), scratch / "form.graph"
    write_metis(graph, weights, peers.cover_form(len(weights), edges, case.problem).edges)
    best, seconds = best_of_chils(arguments.chils, graph, weights, arguments.chils_limit, arguments.cores, scratch)
    return sum(weights) - best if case.problem == "cover" else best, seconds


def run_hypercover(arguments: argparse.Namespace, case: Case, seed: int, rival: Decimal, scratch: Path) -> Row:
    solution, log, peak = scratch / "solution.txt", scratch / "log.jsonl", scratch / "peak.txt"
    command = ["/usr/bin/time", "-f", "%M", "-o", peak, arguments.hypercover, "solve", case.file, "--weighted"]
    command += ["--problem", case.problem, "--seed", seed, "--threads", arguments.cores, "--json", "-q"]
    command += ["--time-limit", arguments.time_limit, "--output", solution, "--log-file", log, "--log-format", "json"]
    command += ["--target", f"{rival:f}"] if arguments.race else []
    summary = json.loads(subprocess.check_output([str(word) for word in command]), parse_float=Decimal)
    if arguments.checker and seed == 1:
        check = [sys.executable, arguments.checker, case.file, case.problem, solution, "--weighted"]
        if Decimal(subprocess.check_output(check, text=True)) != summary["weight"]:
            sys.exit(f"{case.name}: the checker finds another weight")
    events = [json.loads(line) for line in log.read_text().splitlines()]
    read, sign = events[0]["seconds"], -1 if case.problem == "cover" else 1
    improvements = (event for event in events if event["event"] == "improvement")
    ahead = [event["found_at"] for event in improvements if sign * event["weight"] >= sign * float(rival)]
    return {
        "weight": summary["weight"],
        "bound": summary["weight_bound"],
        "optimal": summary["optimal"],
        "seconds_to_weight": f"{float(summary['seconds_to_best']) - read:.4f}",
        "seconds_to_chils": f"{ahead[0] - read:.4f}" if ahead else "",
        "seconds": f"{summary['seconds']:.3f}",
        "peak_mb": int(peak.read_text()) * 1024 // 10**6,
    }


def cases(arguments: argparse.Namespace) -> list[Case]:
    found = []
    for source in arguments.graphs:
        if source.suffix != ".csv":
            found.append(Case(source.stem, "large", source, "independent-set", ""))
            continue
        for row in csv.DictReader(source.read_text().splitlines()):
            found.append(Case(row["name"], row["family"], source.parent / row["file"], row["problem"], row["best"]))
    return [case for case in found if re.search(arguments.only, f"{case.family}/{case.name}")]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path, help="graph files for independent sets, or a CSV index")
    parser.add_argument("--out", type=Path, required=True, help="the CSV file to append to")
    parser.add_argument("--chils", type=Path, required=True, help="CHILS's binary")
    parser.add_argument("--checker", type=Path, help="an independent script that prints a solution's weight")
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    parser.add_argument("--only", default="", help="a regular expression for FAMILY/NAME")
    parser.add_argument("--race", action="store_true", help="stop hypercover at the weight that CHILS reached")
    parser.add_argument("--seeds", type=int, default=3, help="run seeds 1 to this")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--chils-limit", type=float, default=10)
    parser.add_argument("--cores", type=int, default=2)
    return parser.parse_args()


def main() -> None:
    arguments, getcontext().prec = parse_arguments(), 80
    if not arguments.out.exists():
        arguments.out.write_text(",".join(COLUMNS) + "\n")
    done = {row["graph"] for row in csv.DictReader(arguments.out.read_text().splitlines())}
    with tempfile.TemporaryDirectory() as folder, arguments.out.open("a", buffering=1) as out:
        for case in (case for case in cases(arguments) if case.name not in done):
            rival, seconds = run_chils(arguments, case, Path(folder))
            rows: list[Row] = [
                {
                    "solver": "chils",
                    "limit": arguments.chils_limit,
                    "weight": f"{rival:f}",
                    "seconds_to_weight": seconds,
                }
            ]
            for seed in range(1, arguments.seeds + 1):
                run = run_hypercover(arguments, case, seed, rival, Path(folder))
                rows.append(run | {"solver": "hypercover", "seed": seed, "limit": arguments.time_limit})
            about = {"graph": case.name, "family": case.family, "problem": case.problem, "best_known": case.best}
            csv.DictWriter(out, COLUMNS, lineterminator="\n").writerows(row | about for row in rows)
            print(case.name, *(row["weight"] for row in rows), file=sys.stderr)


if __name__ == "__main__":
    main()
