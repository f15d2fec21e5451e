#!/usr/bin/env python3
"""Computes the fractional chromatic number of a random graph by column generation. It needs `highspy`.

The linear programme covers each vertex with as few independent sets as it can. Its dual values weigh the vertices,
and any independent set that weighs more than 1 improves it. So each round asks hypercover for a few such sets, until
it proves that there is none.
"""

import argparse
import itertools
import random
import statistics
import time
from collections.abc import Collection

import highspy

import hypercover

# A set must weigh this much, which leaves room for the errors in the dual values.
THRESHOLD = 1 + 1e-6
SETS_PER_ROUND = 3


def fractional_chromatic_number(graph: hypercover.Graph, call_seconds: list[float]) -> float:
    """The vertices of `graph` are 0, 1, 2 and so on. The time of each call is added to `call_seconds`."""
    programme = highspy.Highs()  # type: ignore[no-untyped-call]
    programme.setOptionValue("output_flag", False)

    def add_column(vertices: Collection[int]) -> None:
        programme.addCol(1, 0, highspy.kHighsInf, len(vertices), list(vertices), [1] * len(vertices))

    for vertex in range(len(graph.vertices)):
        programme.addRow(1, highspy.kHighsInf, 0, [], [])
        add_column([vertex])
    while True:
        programme.run()
        duals = programme.getSolution().row_dual
        started = time.perf_counter()
        result = hypercover.maximum_independent_set(
            graph, weight=duals, target=THRESHOLD, solutions=SETS_PER_ROUND, time_limit="1h"
        )
        call_seconds.append(time.perf_counter() - started)
        if result.stop_reason == "target_unreachable":
            return float(programme.getObjectiveValue())
        if result.weight < THRESHOLD:
            raise SystemExit(f"no answer: {result}")
        for vertices in result.solutions or []:
            add_column(vertices)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=125)
    parser.add_argument("--density", type=float, default=0.5)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    chance, vertices = random.Random(arguments.seed), range(arguments.vertices)
    edges = [pair for pair in itertools.combinations(vertices, 2) if chance.random() < arguments.density]
    seconds: list[float] = []
    number = fractional_chromatic_number(hypercover.Graph(edges, vertices=vertices), seconds)
    print(f"fractional chromatic number {number:.4f}")
    print(f"{len(seconds)} calls, with a median of {1000 * statistics.median(seconds):.3f} ms")


if __name__ == "__main__":
    main()
