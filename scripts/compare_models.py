#!/usr/bin/env python3
"""Runs hypercover and its peers on set-packing models, one after the other, and appends to a CSV file.

A model is NAME.graph, in weighted METIS, beside NAME.sets, which has a group on each line. Its folder's name
is the generator's seed. The general solvers get the groups, and their times leave building the model aside.
hypercover's times include reading. Runs that the file already holds are skipped.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

import highspy

from compare_weighted import Row, best_of_chils

COLUMNS = ["model", "seed", "solver", "limit", "weight", "bound", "optimal", "seconds", "peak_mb"]
# The last release gets this many times as long.
RELEASE_FACTOR = 10
# A bound is near the optimum of the programme within this factor.
NEAR = 1.001

Solver = Callable[[argparse.Namespace, Path, Path], Row]


def weights_of(model: Path) -> list[int]:
    with model.open() as lines:
        return [int(line.split(maxsplit=1)[0]) for line in lines][1:]


def run_hypercover(binary: Path, source: list[object], limit: float, scratch: Path) -> Row:
    peak = scratch / "peak.txt"
    command = ["/usr/bin/time", "-f", "%M", "-o", peak, binary, "solve", *source, "--problem", "independent-set"]
    command += ["--seed", 1, "--threads", 2, "--time-limit", limit, "--json", "-q"]
    summary = json.loads(subprocess.check_output([str(word) for word in command]))
    row = {"weight": summary["weight"], "bound": summary["weight_bound"], "optimal": summary["optimal"]}
    return row | {"limit": limit, "seconds": f"{summary['seconds']:.2f}", "peak_mb": int(peak.read_text()) // 977}


def from_graph(arguments: argparse.Namespace, model: Path, scratch: Path) -> Row:
    return run_hypercover(arguments.hypercover, [model, "--weighted"], arguments.time_limit, scratch)


def groups_of(model: Path, scratch: Path) -> list[object]:
    table = scratch / "weights.txt"
    table.write_text("".join(f"{v} {weight}\n" for v, weight in enumerate(weights_of(model), 1)))
    return [model.with_suffix(".sets"), "--format", "groups", "--weight-file", table]


def from_groups(arguments: argparse.Namespace, model: Path, scratch: Path) -> Row:
    return run_hypercover(arguments.hypercover, groups_of(model, scratch), arguments.time_limit, scratch)


def release(arguments: argparse.Namespace, model: Path, scratch: Path) -> Row:
    return run_hypercover(arguments.release, [model, "--weighted"], RELEASE_FACTOR * arguments.time_limit, scratch)


def general_solver(name: str) -> Solver:
    def run(arguments: argparse.Namespace, model: Path, _: Path) -> Row:
        command = [sys.executable, arguments.solve_sets, name, str(arguments.time_limit), model]
        weight, bound, seconds = subprocess.check_output(command, text=True).strip().split(",")
        return {"weight": weight, "bound": bound, "optimal": weight == bound, "seconds": seconds}

    return run


def chils(arguments: argparse.Namespace, model: Path, scratch: Path) -> Row:
    weights = list(map(Decimal, weights_of(model)))
    return {"weight": best_of_chils(arguments.chils, model, weights, arguments.time_limit, 2, scratch)[0]}


def linear_programme(method: str) -> Solver:
    """The optimum of the programme over the given groups, by one of HiGHS's methods, if it comes in time."""

    def run(arguments: argparse.Namespace, model: Path, _: Path) -> Row:
        solver, weights = highspy.Highs(), weights_of(model)  # type: ignore[no-untyped-call]
        limit = RELEASE_FACTOR * arguments.time_limit if method == "ipm" else arguments.time_limit
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("solver", method)
        solver.setOptionValue("run_crossover", "off")
        solver.setOptionValue("time_limit", float(limit))
        count = len(weights)
        solver.addCols(count, [-weight for weight in weights], [0] * count, [1] * count, 0, [], [], [])
        for line in model.with_suffix(".sets").read_text().splitlines():
            group = [int(v) - 1 for v in line.split()]
            solver.addRow(-highspy.kHighsInf, 1, len(group), group, [1] * len(group))
        started = time.monotonic()
        solver.run()
        is_solved = solver.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
        bound = f"{-solver.getInfo().objective_function_value:.2f}" if is_solved else ""
        return {"limit": limit, "bound": bound, "seconds": f"{time.monotonic() - started:.2f}"}

    return run


def own_programme(arguments: argparse.Namespace, model: Path, scratch: Path) -> Row:
    """The time, reading aside, until `clique-lp` alone is near the optimum that an earlier run of `lp-ipm` gave."""
    runs = csv.DictReader(arguments.out.read_text().splitlines())
    optimum = next(float(run["bound"]) for run in runs if key(run) == (model.stem, model.parent.name, "lp-ipm"))
    command = [arguments.hypercover, "solve", *groups_of(model, scratch), "--problem", "independent-set", "--json"]
    command += ["--threads", 1, "--target", int(NEAR * optimum) + 1, "--time-limit", arguments.time_limit, "-q"]
    command += ["--set", 'auto.only=["clique-lp"]', "--set", "auto.reductions=false"]
    summary = json.loads(subprocess.check_output([str(word) for word in command]))
    return {"bound": summary["weight_bound"], "seconds": f"{summary['seconds'] - summary['seconds_to_search']:.2f}"}


def key(run: dict[str, str]) -> tuple[str, str, str]:
    return run["model"], run["seed"], run["solver"]


SOLVERS: dict[str, Solver] = {"lp-own": own_programme}
SOLVERS |= {"graph": from_graph, "groups": from_groups, "195cfb5": release, "chils": chils}
SOLVERS |= {name: general_solver(name) for name in ("highs", "cp-sat")}
SOLVERS |= {f"lp-{method}": linear_programme(method) for method in ("ipm", "simplex", "pdlp")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="a folder of models for each seed")
    parser.add_argument("--out", type=Path, required=True, help="the CSV file to append to")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=["graph", "groups"])
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    parser.add_argument("--release", type=Path, help="a build of 195cfb5")
    parser.add_argument("--chils", type=Path, help="CHILS's binary")
    parser.add_argument("--solve-sets", type=Path, help="a script that runs HiGHS or CP-SAT on a model")
    parser.add_argument("--only", default="", help="a regular expression for the models' names")
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    if not arguments.out.exists():
        arguments.out.write_text(",".join(COLUMNS) + "\n")
    done = {key(run) for run in csv.DictReader(arguments.out.read_text().splitlines())}
    models = [model for folder in arguments.folders for model in sorted(folder.glob("*.graph"))]
    with tempfile.TemporaryDirectory() as scratch, arguments.out.open("a", buffering=1) as out:
        for model in (model for model in models if re.search(arguments.only, model.stem)):
            for solver in (name for name in arguments.solvers if (model.stem, model.parent.name, name) not in done):
                about = {"model": model.stem, "seed": model.parent.name, "solver": solver}
                row = {"limit": arguments.time_limit} | SOLVERS[solver](arguments, model, Path(scratch)) | about
                csv.DictWriter(out, COLUMNS, lineterminator="\n").writerow(row)


if __name__ == "__main__":
    main()
