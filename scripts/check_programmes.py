#!/usr/bin/env python3
"""Has HiGHS, CBC, GLPK, RC2 and `solve` itself solve the files that `convert` writes, and holds them to `solve`.

The graphs are small unions of cliques, some with self-loops. Weights may be absent, negative or fractional.
"""

import argparse
import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import highspy
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

VERTICES = 24
PROBLEMS = ("cover", "independent-set", "clique")


def write_graph(file: Path, rng: random.Random) -> list[float]:
    """Gives the weights that it has written."""
    groups = [sorted(rng.sample(range(1, VERTICES + 1), rng.randint(2, 12))) for _ in range(rng.randint(1, 8))]
    edges = {edge for group in groups for edge in itertools.combinations(group, 2)}
    edges |= {(v, v) for v in rng.sample(range(1, VERTICES + 1), rng.randint(0, 2))}
    weights = [rng.randint(-20, 100) / rng.choice([1, 8]) for _ in range(VERTICES)]
    lines = [f"p edge {VERTICES} {len(edges)}", *(f"e {u} {v}" for u, v in sorted(edges))]
    file.write_text("\n".join([*lines, *(f"n {v} {weight}" for v, weight in enumerate(weights, 1))]) + "\n")
    return weights


def by_highs(file: Path) -> list[int]:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(str(file)) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {file.name}")
    solver.run()
    columns = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
    return [int(name.removeprefix("x")) for name, value in columns if value > 0.5]


def by_cbc(file: Path) -> list[int]:
    found = file.with_name("cbc.txt")
    subprocess.run(["cbc", file, "solve", "solution", found], check=True, capture_output=True)
    status, *rows = found.read_text().splitlines()
    if not status.startswith("Optimal"):
        sys.exit(f"CBC says of {file.name}: {status}")
    return [int(name.removeprefix("x")) for _, name, value, _ in map(str.split, rows) if float(value) > 0.5]


def by_glpk(file: Path, flag: str) -> list[int]:
    found = file.with_name("glpk.txt")
    subprocess.run(["glpsol", flag, file, "--write", found], check=True, capture_output=True)
    columns = [row.split() for row in found.read_text().splitlines() if row.startswith("j ")]
    return [int(number) for _, number, value in columns if float(value) > 0.5]


def by_us(binary: Path, file: Path) -> list[int]:
    done = subprocess.run([binary, "solve", file, "--json-solution"], check=True, capture_output=True)
    return [int(name.removeprefix("x")) for name in json.loads(done.stdout)["solution"]]


def by_rc2(file: Path) -> list[int]:
    with RC2(WCNF(from_file=str(file))) as solver:
        return [literal for literal in solver.compute() if 0 < literal <= VERTICES]


def check(binary: Path, number: int, folder: Path) -> None:
    graph, solution = folder / "graph.clq", folder / "solution.txt"
    weights, is_weighted = write_graph(graph, random.Random(number)), number % 2 == 0
    flags = ["--problem", PROBLEMS[number % len(PROBLEMS)], "--weighted" if is_weighted else "--unweighted"]

    def run(*words: str | Path) -> bytes:
        return subprocess.run([binary, *words, *flags], check=True, capture_output=True).stdout

    summary = json.loads(run("solve", graph, "--json"))
    solvers: list[tuple[str, Callable[[Path], list[int]]]] = [
        *itertools.product(("lp", "mps"), (by_highs, by_cbc)),
        ("lp", partial(by_glpk, flag="--lp")),
        ("mps", partial(by_glpk, flag="--mps")),
        ("mps", partial(by_glpk, flag="--freemps")),
        ("mps", partial(by_us, binary)),
        ("wcnf", by_rc2),
    ]
    for extension, solver in solvers:
        run("convert", graph, folder / f"problem.{extension}")
        chosen = solver(folder / f"problem.{extension}")
        solution.write_text("".join(f"{v}\n" for v in chosen))
        run("verify", graph, solution)
        value = sum(weights[v - 1] for v in chosen) if is_weighted else len(chosen)
        if not summary["optimal"] or not math.isclose(value, summary.get("weight", summary["size"])):
            sys.exit(f"graph {number}: the {extension} file gives {value} in {solver}, but solve gives {summary}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--graphs", type=int, default=30)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for number in range(arguments.graphs):
            check(arguments.binary.resolve(), number, Path(folder))
    print(f"{arguments.graphs} problems agree in all three formats")


if __name__ == "__main__":
    main()
