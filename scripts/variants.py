#!/usr/bin/env python3
"""Runs variants of hypercover side by side, one run at a time, and appends to a CSV file.

A variant is a binary with flags. A run stops at the best known value, unless its list expects a proof
or `--prove` is given. The graphs of a list called weighted.csv are read with their weights, and a graph
that is given as a file is solved for a cover and for a clique.
Runs that the file already holds are skipped, so the same command resumes.
"""

import argparse
import csv
import json
import math
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields
from decimal import Decimal
from pathlib import Path

# A time counts as worse from this factor on, and only if it is longer by more than the clock's noise.
SLOWER = 1.5
NOISE_SECONDS = 0.03
# Chance alone gives a lead of so many standard deviations about once in twenty times, or less often.
LEAST_DEVIATIONS = 1.9


@dataclass(frozen=True)
class Case:
    """A graph, and whether a run on it is timed to its proof or to the best known value."""

    graph: str
    family: str
    file: Path
    problem: str
    best: str
    task: str
    is_weighted: bool = False


@dataclass(frozen=True)
class Run:
    """A row of the CSV file. `credited` names the operators that found a better solution or bound."""

    graph: str
    family: str
    problem: str
    task: str
    variant: str
    seed: int
    value: Decimal
    bound: Decimal
    finished: bool
    seconds: float
    credited: str

    def cost(self) -> Decimal:
        return self.value if self.problem == "cover" else -self.value

    def gap(self) -> Decimal:
        return abs(self.value - self.bound)


Results = dict[tuple[str, str], dict[str, list[Run]]]


def read_cases(sources: list[Path], only: str, prove: bool) -> list[Case]:
    cases = []
    for source in sources:
        if source.suffix != ".csv":
            cases.append(Case(source.stem, "large", source, "cover", "", "proof"))
            cases.append(Case(f"{source.stem}-clique", "large", source, "clique", "", "proof"))
            continue
        for row in csv.DictReader(source.read_text().splitlines()):
            task = "proof" if prove or "peer_seconds" in row or row.get("provable") == "yes" else "target"
            file, is_weighted = source.parent / row["file"], source.stem == "weighted"
            cases.append(Case(row["name"], row["family"], file, row["problem"], row["best"], task, is_weighted))
    return [case for case in cases if re.search(only, f"{case.task}/{case.family}/{case.graph}")]


def read_results(file: Path) -> Results:
    """The runs of each graph and task, by variant."""
    results: Results = defaultdict(lambda: defaultdict(list))
    if not file.exists():
        return results
    for row in csv.reader(file.read_text().splitlines()[1:]):
        graph, family, problem, task, variant, seed, value, bound, finished, seconds, credited = row
        outcome = (Decimal(value), Decimal(bound), finished == "True", float(seconds), credited)
        results[graph, task][variant].append(Run(graph, family, problem, task, variant, int(seed), *outcome))
    return results


def solve(case: Case, variant: str, command: list[str], seed: int, time_limit: float) -> Run:
    """The solver checks its solution against the input, and fails if that is wrong."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch) / "log.jsonl"
        words = [command[0], "solve", case.file, "--problem", case.problem, "--seed", seed, "--json", "-q"]
        words += ["--time-limit", time_limit, "--log-file", log, "--log-format", "json", *command[1:]]
        words += ["--target", case.best] if case.task == "target" else []
        words += ["--weighted"] if case.is_weighted else []
        summary = json.loads(subprocess.check_output([str(word) for word in words]), parse_float=Decimal)
        events = [json.loads(line) for line in log.read_text().splitlines()]
    value, bound = summary.get("weight", summary["size"]), summary.get("weight_bound", summary["bound"])
    operators = [event for event in events if event["event"] == "operator"]
    credited = " ".join(event["operator"] for event in operators if event["gains"] or event.get("bounds"))
    finished = summary["stop_reason"] in ("target", "optimal")
    seconds = summary["seconds_to_best"] if finished and case.task == "target" else summary["seconds"]
    names = (case.graph, case.family, case.problem, case.task, variant)
    return Run(*names, seed, Decimal(value), Decimal(bound), finished, round(float(seconds), 3), credited)


def run_missing(case: Case, variants: dict[str, list[str]], arguments: argparse.Namespace, results: Results) -> None:
    if not arguments.out.exists():
        arguments.out.write_text(",".join(field.name for field in fields(Run)) + "\n")
    for seed in range(1, arguments.seeds + 1):
        for variant, command in variants.items():
            runs = results[case.graph, case.task][variant]
            if all(run.seed != seed for run in runs):
                runs.append(solve(case, variant, command, seed, arguments.time_limit))
                with arguments.out.open("a") as out:
                    csv.writer(out, lineterminator="\n").writerow(astuple(runs[-1]))
                print(case.graph, variant, seed, runs[-1].value, runs[-1].seconds, file=sys.stderr)


def exceeds(own: Sequence[Decimal | float], other: Sequence[Decimal | float]) -> bool:
    """Mann and Whitney's test. With three runs a side, each of `own` must exceed each of `other`."""
    lead = sum((a > b) - (a < b) for a in own for b in other)
    return lead >= LEAST_DEVIATIONS * math.sqrt(len(own) * len(other) * (len(own) + len(other) + 1) / 3)


def loss(runs: list[Run], reference: list[Run]) -> str | None:
    """Says how `runs` are worse than those of `reference`, if they are beyond noise."""

    def is_higher(key: Callable[[Run], Decimal | float]) -> bool:
        return exceeds([key(run) for run in runs], [key(run) for run in reference])

    def medians(key: str) -> tuple[float, float]:
        """The means stand in where the medians are equal."""
        sides = [[getattr(run, key) for run in side] for side in (runs, reference)]
        own, other = map(statistics.median_low, sides)
        if own == other:
            own, other = (round(statistics.fmean(side), 1) for side in sides)
        return own, other

    if is_higher(Run.cost):
        return "{:,} for {:,}".format(*medians("value"))
    if is_higher(lambda run: not run.finished):
        return "no proof"
    own, other = medians("seconds")
    if is_higher(lambda run: run.seconds) and own > SLOWER * other and own > other + NOISE_SECONDS:
        return f"{own / max(other, 0.001):.1f} times as long"
    if runs[0].task == "proof" and is_higher(lambda run: run.gap() - run.cost()):
        return "bound {:,} for {:,}".format(*medians("bound"))
    return None


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("graphs", nargs="+", type=Path, help="graph files, or CSV lists of graphs")
    parser.add_argument("--out", type=Path, required=True, help="the CSV file to append to")
    parser.add_argument("--only", default="", help="a regular expression for TASK/FAMILY/NAME")
    parser.add_argument("--prove", action="store_true", help="give no target, so that a run ends at its proof")
    parser.add_argument("--seeds", type=int, default=3, help="run seeds 1 to this")
    parser.add_argument("--time-limit", type=float, default=5)
    return parser


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--variants", nargs="+", required=True, metavar="LABEL=COMMAND", help="a binary and its flags")
    arguments = parser.parse_args()
    variants = {label: shlex.split(command) for label, _, command in (v.partition("=") for v in arguments.variants)}
    results = read_results(arguments.out)
    for case in read_cases(arguments.graphs, arguments.only, arguments.prove):
        run_missing(case, variants, arguments, results)


if __name__ == "__main__":
    main()
