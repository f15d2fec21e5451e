#!/usr/bin/env python3
"""Compares 16 cooperating islands with 16 isolated ones on a fixed dozen of unproven graphs.

The runs count epochs, so their results do not depend on the machine. Isolated islands have no migration and no
pots, and go on to four times the epochs. Runs that the CSV file already holds are skipped.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from variants import Case, exceeds, read_cases

ISLANDS = 16
SHORT, LONG = 100, 400
PUBLIC = ["frb59-26-1", "1zc.4096", "C2000.9", "vc-exact_183", "wing", "labels-10000", "fe_pwt-w"]
MODELS = ["atoms", "auction", "routes", "trains", "wind_farm"]
ISOLATED = ["--set", "topology.shape=isolated"]
ARMS = {"cooperating": ([], [SHORT]), "isolated": (ISOLATED, [SHORT, LONG])}

# The values of a graph, a build, an arm and a number of epochs, by seed.
Results = dict[tuple[str, str, str, int], dict[int, int]]


def dozen(graphs: Path, models: Path) -> list[Case]:
    listed = read_cases([graphs / f"{name}.csv" for name in ("index", "hard", "weighted")], "", False)
    cases = [next(case for case in listed if case.graph == name) for name in PUBLIC]
    for name in MODELS:
        cases.append(Case(name, "model", models / f"{name}.graph", "independent-set", "", "", name != "atoms"))
    return cases


def read_results(file: Path) -> Results:
    results: Results = defaultdict(dict)
    for row in csv.DictReader(file.read_text().splitlines()):
        results[row["graph"], row["build"], row["arm"], int(row["epochs"])][int(row["seed"])] = int(row["value"])
    return results


def solve(binary: Path, case: Case, arm: str, seed: int, extra: list[str]) -> dict[int, int]:
    """The value after each of the arm's numbers of epochs. A longer run resumes the shorter one."""
    flags, stops = ARMS[arm]
    values: dict[int, int] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for epochs in stops:
            words = [binary, "solve", case.file, "--problem", case.problem, "--seed", seed, "--json", "-q"]
            words += ["--islands", ISLANDS, "--epochs", epochs, "--checkpoint", Path(scratch) / "state"]
            words += [*flags, *extra, *["--weighted"] * case.is_weighted, *["--resume"] * bool(values)]
            summary = json.loads(subprocess.check_output([str(word) for word in words]))
            values[epochs] = summary.get("weight", summary["size"])
    return values


def print_table(cases: list[Case], build: str, results: Results) -> None:
    print(f"| graph | cooperating, {SHORT} | isolated, {SHORT} | isolated, {LONG} | reached |")
    print("| --- | --- | --- | --- | --- |")
    for case in cases:
        columns = [("cooperating", SHORT), ("isolated", SHORT), ("isolated", LONG)]
        values = [list(results[case.graph, build, arm, epochs].values()) for arm, epochs in columns]
        if all(values):
            sign = 1 if case.problem == "cover" else -1
            together, short, long = ([sign * value for value in column] for column in values)
            verdict = "yes" if statistics.median(together) <= statistics.median(long) else "no"
            verdict += ", and worse in equal epochs" if exceeds(together, short) else ""
            medians = " | ".join(f"{statistics.median(column):,.0f}" for column in values)
            print(f"| {case.graph} | {medians} | {verdict} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="the folder with index.csv, hard.csv and weighted.csv")
    parser.add_argument("models", type=Path, help="a folder of set-packing models as METIS files")
    parser.add_argument("--out", type=Path, required=True, help="the CSV file to append to")
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    parser.add_argument("--build", default="default", help="the label of these runs")
    parser.add_argument("--arms", nargs="*", choices=ARMS, default=list(ARMS))
    parser.add_argument("--only", nargs="+", help="these graphs, and not all")
    parser.add_argument("--seeds", type=int, default=5, help="run seeds 1 to this")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting for all runs")
    arguments = parser.parse_args()
    cases = dozen(arguments.graphs, arguments.models)
    cases = [case for case in cases if not arguments.only or case.graph in arguments.only]
    extra = [word for setting in arguments.set for word in ("--set", setting)]
    if not arguments.out.exists():
        arguments.out.write_text("graph,build,arm,epochs,seed,value\n")
    results = read_results(arguments.out)
    for seed in range(1, arguments.seeds + 1):
        for case in cases:
            for arm in arguments.arms:
                if seed in results[case.graph, arguments.build, arm, SHORT]:
                    continue
                for epochs, value in solve(arguments.hypercover, case, arm, seed, extra).items():
                    row = f"{case.graph},{arguments.build},{arm},{epochs},{seed},{value}"
                    with arguments.out.open("a") as out:
                        print(row, file=out)
                    print(row, file=sys.stderr)
    print_table(cases, arguments.build, read_results(arguments.out))


if __name__ == "__main__":
    main()
