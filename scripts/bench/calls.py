"""The parts that time calls of the Python package."""

import itertools
import random
import runpy
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import Any

import igraph
import networkx as nx
import numpy as np
from networkx.algorithms import approximation

import hypercover

from . import edges
from .cases import REPOSITORY, TOOLS, public
from .generated import transitive_graph
from .peers import Answer, apart
from .runner import Bench

LIMIT = 2
# A method without a time limit is stopped after this many seconds.
PATIENCE = 20
SMALL_GRAPHS = 200
DIVERSE_GRAPHS = """MANN_a45 keller5 keller6 C1000.9 C2000.9 frb40-19-1 frb53-24-1 vc-exact_153 vc-exact_183 power
    star s5378"""
SOLUTIONS = 10
FUNCTIONS = {
    "cover": hypercover.minimum_vertex_cover,
    "independent-set": hypercover.maximum_independent_set,
    "clique": hypercover.maximum_clique,
}


def timed(call: Callable[[], Answer]) -> tuple[Answer, float]:
    started = time.perf_counter()
    return call(), time.perf_counter() - started


def small_graph(number: int, seed: int) -> Any:
    return nx.gnp_random_graph(30, 0.1 + 0.1 * (number % 8), seed)


def libraries(graph: Any, seed: int) -> dict[str, Callable[[], int]]:
    """Each gives the size of an independent set. Only hypercover's time includes converting the graph."""
    import chszlablib

    own, rows = igraph.Graph(len(graph), list(graph.edges)), nx.to_scipy_sparse_array(graph, format="csr")
    kamis = chszlablib.Graph.from_csr(rows.indptr.astype(np.int64), rows.indices.astype(np.int32))
    problems = chszlablib.IndependenceProblems
    return {
        "hypercover": lambda: hypercover.maximum_independent_set(graph, time_limit=LIMIT, seed=seed).size,
        "NetworkX exact": lambda: int(nx.max_weight_clique(nx.complement(graph), None)[1]),
        "NetworkX approximate": lambda: len(approximation.maximum_independent_set(graph)),
        "igraph": lambda: int(own.independence_number()),
        "ReduMIS": lambda: len(problems.redumis(kamis, time_limit=LIMIT, seed=seed).vertices),
        "CHILS": lambda: len(problems.chils(kamis, time_limit=LIMIT, seed=seed, num_concurrent=1).vertices),
    }


def small_graphs(bench: Bench) -> None:
    runs = defaultdict(list)
    for seed in range(SMALL_GRAPHS):
        for name, solver in libraries(small_graph(seed, seed), seed).items():
            # These two may run to their limit, so they get only a few.
            if name not in ("ReduMIS", "CHILS") or seed < 3:
                runs[name].append(timed(solver))
    for name, own in runs.items():
        shortfall = sum(best[0] - run[0] for best, run in zip(runs["hypercover"], own, strict=False)) / len(own)
        seconds = median(seconds for _, seconds in own)
        bench.add(graph="30 vertices", solver=name, mean_shortfall=f"{shortfall:.2f}", seconds=f"{seconds:.5f}")


def larger_graphs(bench: Bench) -> None:
    for vertices, edge_count in ((80, 600), (400, 4000), (20_000, 80_000)):
        graph, failed = nx.gnm_random_graph(vertices, edge_count, 1), {"NetworkX exact"} if vertices > 10_000 else set()
        for seed in bench.seeds(3):
            for name, solver in libraries(graph, seed).items():
                row = bench.add(graph=f"{vertices} vertices", solver=name, seed=seed)
                if name not in failed and (answers := apart([partial(timed, solver)], PATIENCE)):
                    row["value"], row["seconds"] = str(answers[0][0]), f"{answers[0][1]:.4f}"
                else:
                    failed.add(name)


def beside_libraries(bench: Bench) -> None:
    larger_graphs(bench)
    small_graphs(bench)


def clique_graphs(bench: Bench) -> Iterator[tuple[str, Any]]:
    """Apart from the first, they take igraph between 0.1 and 30 seconds."""
    for name in ("paley-101", "paley-197", "paley-257"):
        yield name, igraph.Graph(transitive_graph(name, random.Random(1)).edges)
    for vertices, density in [(70, 0.9), (150, 0.7), (300, 0.5), (700, 0.3), (3000, 0.1), (10000, 0.02)]:
        yield f"gnp-{vertices}-{density}", igraph.Graph(nx.fast_gnp_random_graph(vertices, density, 1).edges)
    for name in ("brock200_2", "keller4", "MANN_a9", "johnson16-2-4"):
        yield name, igraph.Graph(edges.read(bench.binary, public(name)).edges.tolist())


def all_cliques(bench: Bench) -> None:
    for name, graph in clique_graphs(bench):
        for seed in bench.seeds(3) if bench.chosen("lists", [name]) else ():
            theirs, their_seconds = timed(graph.largest_cliques)
            ours, seconds = timed(partial(hypercover.maximum_clique, graph, solutions="all", threads=1, seed=seed))
            if not ours.all_solutions or sorted(map(sorted, ours.solutions or [])) != sorted(map(sorted, theirs)):
                raise SystemExit(f"the cliques of {name} differ")
            times = {"igraph_seconds": their_seconds, "solver_seconds": ours.seconds, "python_seconds": seconds}
            bench.add(graph=name, seed=seed, cliques=len(theirs), **{key: f"{it:.4f}" for key, it in times.items()})
            del theirs, ours


def diverse(bench: Bench) -> None:
    """The diverse solutions get the time that ten seeds took, and must be as good as the worst of those."""
    for case in bench.cases(map(public, DIVERSE_GRAPHS.split())):
        solve = partial(FUNCTIONS[case.problem], hypercover.Graph(case.file))
        for seed in bench.seeds(3):
            runs = [solve(time_limit=1, seed=100 * seed + run) for run in range(SOLUTIONS)]
            worst = (max if case.problem == "cover" else min)(run.size for run in runs)
            total = sum(run.seconds for run in runs)
            spread = solve(time_limit=total, seed=seed, diverse=SOLUTIONS, target=worst)
            for method, solutions, seconds in (
                ("ten seeds", [run.vertices for run in runs], total),
                ("diverse", spread.solutions or [], spread.seconds),
            ):
                sizes = sorted(map(len, solutions), reverse=case.problem != "cover")
                least = min((len(one ^ other) for one, other in itertools.combinations(solutions, 2)), default=0)
                found = {"solutions": len(sizes), "best": sizes[0], "worst": sizes[-1], "least_distance": least}
                bench.add(graph=case.graph, seed=seed, method=method, **found, seconds=f"{seconds:.2f}")


def greedy_clique(matrix: np.ndarray) -> int:
    fits, size = np.ones(len(matrix), dtype=bool), 0
    for v in np.argsort(-matrix.sum(axis=1)):
        if fits[v]:
            fits, size = fits & matrix[v], size + 1
    return size


def clouds(bench: Bench) -> None:
    """Matches between two clouds of points, and a random matrix as dense as the first of those."""
    matches = runpy.run_path(str(TOOLS / "make_networks.py"))["matches"]
    matrices = {f"matches-5000-{false}": matches(5000, false, 1) for false in (10, 50, 95)}
    upper = np.triu(np.random.default_rng(1).random((5000, 5000)) < 0.8)
    for name, matrix in (matrices | {"random-5000-0.8": upper | upper.T}).items():
        np.fill_diagonal(matrix, False)
        graphs = {"from the array": matrix, "from a `Graph`": hypercover.Graph(matrix)}
        for seed in bench.seeds(9):
            size, seconds = timed(partial(greedy_clique, matrix))
            bench.add(graph=name, solver="greedy, in NumPy", seed=seed, value=size, seconds=f"{seconds:.4f}")
            for way, graph in graphs.items():
                result, seconds = timed(partial(hypercover.maximum_clique, graph, time_limit=0.02, seed=seed))
                bench.add(graph=name, solver=way, seed=seed, value=result.size, seconds=f"{seconds:.4f}")


def brief_calls(bench: Bench) -> None:
    """The time of a call in an inner loop."""
    example = runpy.run_path(str(REPOSITORY / "examples/fractional_colouring.py"))
    for seed in bench.seeds(3):
        seconds: dict[str, list[float]] = defaultdict(list)
        graph = hypercover.Graph(nx.gnp_random_graph(125, 0.5, seed))
        example["fractional_chromatic_number"](graph, seconds["colouring 125 vertices"])

        graph, chance = hypercover.Graph(nx.gnp_random_graph(1000, 0.5, seed)), random.Random(seed)
        for _ in range(200):
            weights = [chance.random() / 5 for _ in graph.vertices]
            result, total = timed(partial(hypercover.maximum_independent_set, graph, weight=weights, target=1))
            seconds["1000 vertices without the search"].append(total - (result.seconds - result.seconds_to_search))
            seconds["1000 vertices"].append(total)

        for number in range(SMALL_GRAPHS):
            small = small_graph(number, 1000 * seed + number)
            own = igraph.Graph(30, list(small.edges))
            for case, call in {
                "30 vertices in igraph": own.independence_number,
                "30 vertices from igraph": partial(hypercover.maximum_independent_set, own),
                "30 vertices from NetworkX": partial(hypercover.maximum_independent_set, small),
            }.items():
                seconds[case].append(timed(call)[1])
        for case, times in seconds.items():
            bench.add(case=case, seed=seed, median_milliseconds=f"{1000 * median(times):.3f}")
