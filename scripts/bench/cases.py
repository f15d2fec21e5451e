"""The graphs that runs are made on, and the lists that name them."""

import csv
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("HYPERCOVER_SHARED", REPOSITORY.parent / "shared")).resolve()
GRAPHS, TOOLS = SHARED / "graphs", SHARED / "tools"
WORK = REPOSITORY / "target/benchmarks"
# Builds differ in whether a file's weights count by default, so every run says it.
WEIGHTED, UNWEIGHTED = ("--weighted",), ("--set", "input.weighted=false")


@dataclass(frozen=True)
class Case:
    """A run ends at the `target`, or without one at a proof. `draw` is the seed of a graph's generator."""

    graph: str
    family: str
    file: Path
    problem: str = "independent-set"
    best_known: str = ""
    target: str = ""
    flags: tuple[str | Path, ...] = UNWEIGHTED
    draw: str = ""


def read_list(file: Path) -> list[Case]:
    cases = []
    for row in csv.DictReader(file.read_text().splitlines()):
        expects_proof = "peer_seconds" in row or row.get("provable") == "yes"
        target = "" if expects_proof else row["best"]
        flags = WEIGHTED if file.stem == "weighted" else UNWEIGHTED
        path = file.parent / row["file"]
        cases.append(Case(row["name"], row["family"], path, row["problem"], row["best"], target, flags))
    return cases


def listed(*lists: str) -> list[Case]:
    return [case for name in lists for case in read_list(GRAPHS / f"{name}.csv")]


def best_known(name: str) -> dict[str, str]:
    """The values in a list of generated graphs, which names no files."""
    return {row["name"]: row["best"] for row in csv.DictReader((GRAPHS / f"{name}.csv").read_text().splitlines())}


def matching(pattern: str, cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if re.search(pattern, f"{case.family}/{case.graph}")]


def named(name: str, cases: Iterable[Case]) -> Case:
    return next(case for case in cases if case.graph == name)


def public(name: str) -> Case:
    return named(name, listed("index", "hard", "weighted", "proofs"))


def provable(name: str) -> Case:
    return named(name, listed("proofs", "constraints"))


def without_targets(cases: Iterable[Case]) -> list[Case]:
    return [replace(case, target="") for case in cases]
