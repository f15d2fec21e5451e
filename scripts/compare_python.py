#!/usr/bin/env python3
"""Times the installed Python package beside NetworkX, igraph and chszlablib, in turn, and prints CSV."""

import argparse
import logging
import multiprocessing
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import chszlablib
import igraph
import networkx as nx
import numpy as np
from networkx.algorithms import approximation
from scipy import sparse

import hypercover

LIMIT = 2
# A method without a time limit is stopped after this many seconds.
PATIENCE = 20
SMALL_GRAPHS = 200

Solver = Callable[[], int]


def solvers(graph: Any, seed: int) -> dict[str, Solver]:
    """Each gives the size of an independent set. Only hypercover's time includes converting the graph."""
    own, complement = igraph.Graph(len(graph), list(graph.edges)), partial(nx.complement, graph)
    rows = nx.to_scipy_sparse_array(graph, format="csr")
    kamis = chszlablib.Graph.from_csr(rows.indptr.astype(np.int64), rows.indices.astype(np.int32))
    problems = chszlablib.IndependenceProblems
    return {
        "hypercover": lambda: hypercover.maximum_independent_set(graph, time_limit=LIMIT, seed=seed).size,
        "NetworkX exact": lambda: int(nx.max_weight_clique(complement(), None)[1]),
        "NetworkX approximate": lambda: len(approximation.maximum_independent_set(graph)),
        "igraph": lambda: int(own.independence_number()),
        "ReduMIS": lambda: len(problems.redumis(kamis, time_limit=LIMIT, seed=seed).vertices),
        "CHILS": lambda: len(problems.chils(kamis, time_limit=LIMIT, seed=seed, num_concurrent=1).vertices),
    }


def timed(solver: Solver) -> tuple[int, float]:
    started = time.perf_counter()
    return solver(), time.perf_counter() - started


def timed_apart(solver: Solver) -> tuple[int, float] | None:
    """In a process of its own, so that it can be stopped."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=lambda: sender.send(timed(solver)))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(PATIENCE) else None
    except EOFError:
        return None
    finally:
        process.kill()
        process.join()


def small_graphs() -> None:
    runs: dict[str, list[tuple[int, float]]] = {}
    for seed in range(SMALL_GRAPHS):
        for name, solver in solvers(nx.gnp_random_graph(30, 0.1 + 0.1 * (seed % 8), seed), seed).items():
            # These two may run to their limit, so they get only a few.
            if name not in ("ReduMIS", "CHILS") or seed < 3:
                runs.setdefault(name, []).append(timed(solver))
    for name, own in runs.items():
        shortfall = sum(best[0] - run[0] for best, run in zip(runs["hypercover"], own, strict=False)) / len(own)
        print(f"30 vertices,{name},,,{shortfall:.2f},{median(seconds for _, seconds in own):.5f}")


def larger_graphs(seeds: int) -> None:
    for vertices, edges in ((80, 600), (400, 4000), (20_000, 80_000)):
        graph, failed = nx.gnm_random_graph(vertices, edges, 1), {"NetworkX exact"} if vertices > 10_000 else set()
        for seed in range(1, seeds + 1):
            for name, solver in solvers(graph, seed).items():
                run = None if name in failed else timed_apart(solver)
                failed |= set() if run else {name}
                print(f"{vertices} vertices,{name},{seed}," + (f"{run[0]},,{run[1]:.4f}" if run else ",,"), flush=True)


class Stopwatch(logging.Handler):
    """Notes when the solver has the graph."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.__dict__["event"] == "start":
            self.moment = time.perf_counter()


def large_matrix(seeds: int) -> None:
    ends = np.random.default_rng(1).integers(0, 10**6, (2, 5 * 10**6), dtype=np.int32)
    upper = sparse.triu(sparse.coo_array((np.ones(len(ends[0])), np.sort(ends, axis=0)), (10**6, 10**6)), 1)
    forms = {"symmetric CSR": (upper + upper.T).tocsr(), "triangular CSR": upper.tocsr()}
    forms["symmetric COO"] = forms["symmetric CSR"].tocoo()
    stopwatch, logger = Stopwatch(), logging.getLogger("hypercover")
    logger.addHandler(stopwatch)
    logger.setLevel(logging.INFO)
    for seed in range(1, seeds + 1):
        for name, matrix in forms.items():
            started = time.perf_counter()
            hypercover.minimum_vertex_cover(matrix, time_limit=0.01)
            print(f"5 million edges as {name},hypercover,{seed},,,{stopwatch.moment - started:.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = parser.parse_args().seeds
    print("graph,solver,seed,size,mean_shortfall,seconds", flush=True)
    larger_graphs(seeds)
    small_graphs()
    large_matrix(seeds)


if __name__ == "__main__":
    main()
