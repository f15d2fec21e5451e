#!/usr/bin/env python3
"""Holds hypercover's proofs and bounds to HiGHS, on structured graphs of 50 to 400 vertices.

Every other run starts from a solution one vertex short of the optimum, which is where a false proof
would show. A third of the graphs have weights.
"""

import argparse
import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.spatial import Delaunay

LEAST_VERTICES, MOST_VERTICES = 50, 400
# Kinds without small separators are beyond HiGHS when they are larger.
MOST_EXPANDER_VERTICES = 110
VARIANTS = ("", "--set auto.reductions=false", "--set auto.proof=always --islands 5")
TIME_LIMIT = "2"
# Less than a release build proves, to leave room for a slow build on a busy machine.
LEAST_PROVEN_SHARE = 0.75


def mesh(size: int, rng: random.Random) -> nx.Graph:
    triangles = Delaunay([(rng.random(), rng.random()) for _ in range(size)]).simplices.tolist()
    return nx.Graph(edge for triangle in triangles for edge in itertools.combinations(triangle, 2))


def braced_grid(size: int, rng: random.Random) -> nx.Graph:
    width = rng.randint(4, 12)
    graph = nx.grid_2d_graph(width, math.ceil(size / width))
    graph.add_edges_from([((x, y), (x - 1, y - 1)) for x, y in graph if x and y and rng.random() < 0.4])
    return graph


def linked(piece: Callable[[random.Random], nx.Graph]) -> Callable[[int, random.Random], nx.Graph]:
    def build(size: int, rng: random.Random) -> nx.Graph:
        graph = piece(rng)
        while len(graph) < size:
            graph = nx.disjoint_union(graph, piece(rng))
        graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(size // 5))
        return graph

    return build


def planted(size: int, rng: random.Random) -> nx.Graph:
    graph = nx.caveman_graph(expander(size) // 5, 5)
    graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(3 * len(graph)))
    return graph


def expander(size: int) -> int:
    return LEAST_VERTICES + size % (MOST_EXPANDER_VERTICES - LEAST_VERTICES) // 2 * 2


KINDS: dict[str, Callable[[int, random.Random], nx.Graph]] = {
    "mesh": mesh,
    "braced grid": braced_grid,
    "geometric": lambda size, rng: nx.random_geometric_graph(size, math.sqrt(rng.uniform(2, 6) / size), seed=rng),
    "line graph": lambda size, rng: nx.line_graph(nx.gnm_random_graph(size // 2, size, seed=rng)),
    "small world": lambda size, rng: nx.watts_strogatz_graph(size, 6, 0.05, seed=rng),
    "clustered": lambda size, rng: nx.powerlaw_cluster_graph(size, 4, 0.6, seed=rng),
    "linked clusters": linked(lambda rng: nx.gnp_random_graph(rng.randint(8, 20), 0.6, seed=rng)),
    "linked Mycielski": linked(lambda rng: nx.mycielski_graph(rng.randint(3, 4))),
    "regular": lambda size, rng: nx.random_regular_graph(rng.randint(3, 5), expander(size), seed=rng),
    "circulant": lambda size, rng: nx.circulant_graph(expander(size), [1, *rng.sample(range(2, 9), 2)]),
    "planted": planted,
    "dense": lambda size, rng: nx.gnp_random_graph(LEAST_VERTICES + size % 15, rng.uniform(0.1, 0.6), seed=rng),
}


def conflicts(choices: list[set[int]]) -> nx.Graph:
    graph = nx.empty_graph(len(choices))
    graph.add_edges_from((u, v) for u, v in itertools.combinations(graph, 2) if choices[u] & choices[v])
    nx.set_node_attributes(graph, dict(enumerate(choices)), "items")
    return graph


def auction(size: int, rng: random.Random) -> nx.Graph:
    """Each bid is for a few lots of a short stretch."""
    firsts = [rng.randrange(size // 5) for _ in range(size)]
    return conflicts([set(rng.sample(range(first, first + 7), rng.randint(2, 4))) for first in firsts])


def jobs(size: int, rng: random.Random) -> nx.Graph:
    """Each job may run at one of four times."""
    starts = [rng.randrange(size // 2) for _ in range(size)]
    return conflicts([{-1 - v // 4, *range(start, start + rng.randint(4, 9))} for v, start in enumerate(starts)])


def intervals(size: int, rng: random.Random) -> nx.Graph:
    starts = [rng.randrange(size // 3) for _ in range(size)]
    return conflicts([set(range(start, start + rng.randint(2, 12))) for start in starts])


def pairs(size: int, rng: random.Random) -> nx.Graph:
    """A matching, which a few triples may spoil."""
    share = rng.choice([0, 0.05])
    return conflicts([set(rng.sample(range(11 + size // 12), 2 + (rng.random() < share))) for _ in range(size)])


def crowded(size: int, rng: random.Random) -> nx.Graph:
    """So many bids for so few lots that the groups stay groups."""
    return conflicts([set(rng.sample(range(14 + size % 10), 4)) for _ in range(1500 + size)])


# Unions of large cliques.
MODELS: dict[str, Callable[[int, random.Random], nx.Graph]] = {
    "auction": auction,
    "jobs": jobs,
    "intervals": intervals,
    "pairs": pairs,
    "crowded": crowded,
}


def sample(build: Callable[[int, random.Random], nx.Graph], rng: random.Random) -> nx.Graph:
    """A graph on the vertices from 0, in random order, with a weight for each."""
    graph = build(rng.randint(LEAST_VERTICES, MOST_VERTICES - 20), rng)
    heaviest = rng.choice([1, 1, 1, 1, 5, 1000])
    nx.set_node_attributes(graph, {v: rng.randint(1, heaviest) for v in graph}, "weight")
    return nx.relabel_nodes(graph, dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True)))


def weights(graph: nx.Graph) -> list[int]:
    return [graph.nodes[v]["weight"] for v in range(len(graph))]


def groups(graph: nx.Graph) -> list[list[int]]:
    """The takers of each item, or without items the maximal cliques."""
    takers = defaultdict(list)
    for v, items in nx.get_node_attributes(graph, "items").items():
        for item in items:
            takers[item].append(v)
    return list(takers.values() or nx.find_cliques(graph))


def write(graph: nx.Graph, number: int, folder: Path) -> tuple[Path, str]:
    """A file and its problem. Two in three models go by their groups, and one in five others as a clique problem."""
    if "items" in graph.nodes[0] and number // len(VARIANTS) % 3:
        rows = [" ".join(str(v + 1) for v in group) for group in groups(graph)]
        lines = [f"{len(rows)} {len(graph)} 10", *rows, *map(str, weights(graph))]
        file, problem = folder / "groups.hgr", "independent-set"
    else:
        problem, given = ("clique", nx.complement(graph)) if number % 5 == 0 else ("independent-set", graph)
        lines = [f"p edge {len(given)} {given.number_of_edges()}", *(f"e {u + 1} {v + 1}" for u, v in given.edges)]
        lines += [f"n {v} {weight}" for v, weight in enumerate(weights(graph), 1)]
        file = folder / "graph.clq"
    file.write_text("\n".join(lines) + "\n")
    return file, problem


def heaviest_set(graph: nx.Graph, seconds: float) -> list[int] | None:
    """By an integer programme with a row for each group, unless HiGHS runs out of time."""
    entries = np.array([(row, v) for row, clique in enumerate(groups(graph)) for v in clique])
    rows = LinearConstraint(coo_array((np.ones(len(entries)), entries.T)), ub=1)
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    result = milp(-np.array(weights(graph)), constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
    return np.flatnonzero(result.x > 0.5).tolist() if result.status == 0 else None


def solve(binary: Path, graph: nx.Graph, start: list[int], number: int, folder: Path) -> tuple[int, int]:
    """The weight and the bound of an independent set."""
    file, problem = write(graph, number, folder)
    (folder / "start.txt").write_text("".join(f"{v + 1}\n" for v in start))
    command: list[str | Path] = [binary, "solve", file, "--problem", problem, "--seed", str(number), "--json", "-q"]
    command += ["--initial", folder / "start.txt"] if start else []
    summary = json.loads(
        subprocess.check_output(
            [*command, "--weighted", "--time-limit", TIME_LIMIT, *VARIANTS[number % len(VARIANTS)].split()]
        )
    )
    return summary["weight"], summary["weight_bound"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--graphs", type=int, default=300)
    parser.add_argument("--highs-limit", type=float, default=5)
    parser.add_argument("--groups", action="store_true", help="take auctions, schedules and matchings instead")
    arguments = parser.parse_args()
    kinds = MODELS if arguments.groups else KINDS
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for number in range(arguments.graphs):
            rng = random.Random(number)
            kind = rng.choice(list(kinds))
            graph = sample(kinds[kind], rng)
            best = heaviest_set(graph, arguments.highs_limit)
            if best is None:
                tally["beyond HiGHS"] += 1
                continue
            best.sort(key=weights(graph).__getitem__)
            optimum = sum(weights(graph)[v] for v in best)
            weight, bound = solve(arguments.binary, graph, best[1:] if number % 2 else [], number, Path(folder))
            if not weight <= optimum <= bound:
                sys.exit(f"graph {number} ({kind}): {weight} with the bound {bound}, but HiGHS has {optimum}")
            tally["proven and equal" if weight == bound else "within the bound"] += 1
    print(", ".join(f"{count} {what}" for what, count in tally.most_common()))
    if tally["proven and equal"] < LEAST_PROVEN_SHARE * arguments.graphs:
        sys.exit("too few proofs to tell")


if __name__ == "__main__":
    main()
