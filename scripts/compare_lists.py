#!/usr/bin/env python3
"""Measures lists of solutions and brief calls with the installed Python package, and prints CSV.

all      every maximum clique, beside igraph's `largest_cliques`
diverse  ten solutions that are far apart, beside ten seeds in the same total time
calls    the time of a call in an inner loop
"""

import argparse
import csv
import itertools
import random
import runpy
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

import igraph
import networkx as nx

import hypercover
from make_transitive import build

Answer = TypeVar("Answer")

# Apart from the first, the graphs for `all` take igraph between 0.1 and 30 seconds.
PALEY_PRIMES = [101, 197, 257]
RANDOM_GRAPHS = [(70, 0.9), (150, 0.7), (300, 0.5), (700, 0.3), (3000, 0.1), (10000, 0.02)]
CLIQUE_FILES = ["brock200_2", "keller4", "MANN_a9", "johnson16-2-4"]
DIVERSE_GRAPHS = [
    *("keller5", "keller6", "MANN_a45", "C1000.9", "frb40-19-1", "frb53-24-1", "C2000.9"),
    *("vc-exact_153", "vc-exact_183", "power", "star", "s5378"),
]
SOLUTIONS = 10
SECONDS = 10
FUNCTIONS = {
    "cover": hypercover.minimum_vertex_cover,
    "independent-set": hypercover.maximum_independent_set,
    "clique": hypercover.maximum_clique,
}


def timed(call: Callable[[], Answer]) -> tuple[Answer, float]:
    started = time.perf_counter()
    return call(), time.perf_counter() - started


def index_of(folder: Path) -> dict[str, tuple[Path, str]]:
    rows = [row for name in ("index", "proofs") for row in csv.DictReader((folder / f"{name}.csv").open())]
    return {row["name"]: (folder / row["file"], row["problem"]) for row in rows}


def clique_graphs(folder: Path) -> Iterator[tuple[str, Any]]:
    for prime in PALEY_PRIMES:
        yield f"paley-{prime}", igraph.Graph(build("paley", [prime], random.Random(1)).edges)
    for vertices, density in RANDOM_GRAPHS:
        yield f"gnp-{vertices}-{density}", igraph.Graph(nx.fast_gnp_random_graph(vertices, density, 1).edges)
    for name in CLIQUE_FILES:
        text = subprocess.check_output(
            [sys.executable, "-m", "hypercover", "convert", index_of(folder)[name][0], "-", "--to", "dimacs"], text=True
        )
        edges = (line.split()[1:] for line in text.splitlines() if line.startswith("e "))
        yield name, igraph.Graph([(int(u) - 1, int(v) - 1) for u, v in edges])


def all_cliques(folder: Path, seeds: range) -> None:
    print("graph,seed,cliques,igraph_seconds,solver_seconds,python_seconds")
    for name, graph in clique_graphs(folder):
        for seed in seeds:
            theirs, their_seconds = timed(graph.largest_cliques)
            ours, seconds = timed(partial(hypercover.maximum_clique, graph, solutions="all", threads=1, seed=seed))
            if not ours.all_solutions or sorted(map(sorted, ours.solutions or [])) != sorted(map(sorted, theirs)):
                raise SystemExit(f"the cliques of {name} differ")
            print(f"{name},{seed},{len(theirs)},{their_seconds:.4f},{ours.seconds:.4f},{seconds:.4f}", flush=True)
            del theirs, ours


def diverse(folder: Path, seeds: range) -> None:
    """The diverse solutions get the time that the ten seeds took, and must be as good as the worst of those."""
    print("graph,seed,method,solutions,best,worst,least_distance,seconds")
    for name, (path, problem) in index_of(folder).items():
        if name not in DIVERSE_GRAPHS:
            continue
        solve = partial(FUNCTIONS[problem], hypercover.Graph(path))
        for seed in seeds:
            runs = [solve(time_limit=SECONDS / SOLUTIONS, seed=100 * seed + run) for run in range(SOLUTIONS)]
            worst = (max if problem == "cover" else min)(run.size for run in runs)
            total = sum(run.seconds for run in runs)
            spread = solve(time_limit=total, seed=seed, diverse=SOLUTIONS, target=worst)
            for method, solutions, seconds in (
                ("ten seeds", [run.vertices for run in runs], total),
                ("diverse", spread.solutions or [], spread.seconds),
            ):
                sizes = sorted(map(len, solutions), reverse=problem != "cover")
                least = min((len(one ^ other) for one, other in itertools.combinations(solutions, 2)), default=0)
                print(f"{name},{seed},{method},{len(sizes)},{sizes[0]},{sizes[-1]},{least},{seconds:.2f}", flush=True)


def calls(_: Path, seeds: range) -> None:
    print("case,seed,median_milliseconds")
    example = runpy.run_path(str(Path(__file__).parent.parent / "examples/fractional_colouring.py"))
    for seed in seeds:
        seconds: dict[str, list[float]] = {}
        graph = hypercover.Graph(nx.gnp_random_graph(125, 0.5, seed))
        example["fractional_chromatic_number"](graph, seconds.setdefault("colouring 125 vertices", []))

        graph, chance = hypercover.Graph(nx.gnp_random_graph(1000, 0.5, seed)), random.Random(seed)
        for _call in range(200):
            weights = [chance.random() / 5 for _vertex in graph.vertices]
            result, total = timed(partial(hypercover.maximum_independent_set, graph, weight=weights, target=1))
            before_search = total - (result.seconds - result.seconds_to_search)
            seconds.setdefault("1000 vertices without the search", []).append(before_search)
            seconds.setdefault("1000 vertices", []).append(total)

        for number in range(200):
            small = nx.gnp_random_graph(30, 0.1 + 0.1 * (number % 8), 1000 * seed + number)
            own = igraph.Graph(30, list(small.edges))
            for case, call in {
                "30 vertices in igraph": own.independence_number,
                "30 vertices from igraph": partial(hypercover.maximum_independent_set, own),
                "30 vertices from NetworkX": partial(hypercover.maximum_independent_set, small),
            }.items():
                seconds.setdefault(case, []).append(timed(call)[1])
        for case, times in seconds.items():
            print(f"{case},{seed},{1000 * median(times):.3f}", flush=True)


def main() -> None:
    studies = {"all": all_cliques, "diverse": diverse, "calls": calls}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", choices=studies)
    parser.add_argument("graphs", type=Path, help="the folder with index.csv and proofs.csv")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    studies[arguments.study](arguments.graphs, range(1, arguments.seeds + 1))


if __name__ == "__main__":
    main()
