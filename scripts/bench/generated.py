"""The generated graphs. Each is made on first use, and kept."""

import random
import shutil
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np

from . import edges
from .cases import TOOLS, UNWEIGHTED, WEIGHTED, WORK, Case, best_known, named, read_list
from .edges import Graph
from .ours import output

LARGE = [f"{kind}-1000000" for kind in ("geometric", "mesh", "powerlaw", "uniform")]


def made(name: str, make: Callable[[Path], object]) -> Path:
    """The folder of this name. It appears only once `make` has filled it."""
    folder, partial = WORK / "graphs" / name, WORK / "graphs" / f"{name}.partial"
    if not folder.exists():
        print(f"generating {name}", file=sys.stderr)
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        make(partial)
        partial.rename(folder)
    return folder


def tool(name: str, *words: object) -> None:
    output(sys.executable, TOOLS / f"make_{name}.py", *words)


def by_hypercover(binary: Path, file: Path, recipe: str, problem: str = "cover") -> Case:
    output(binary, "generate", *recipe.split(), "--output", file)
    return Case(file.stem, recipe.split()[0], file, problem)


def large(name: str) -> Case:
    return Case(name, "large", made("large", lambda folder: tool("large", folder)) / f"{name}.graph", "cover")


def large_weighted(name: str) -> Case:
    source = "labels:100000" if name == "labels-100000" else large(name.removesuffix("-w")).file
    folder = made(name, lambda folder: tool("weighted", source, folder / f"{name}.graph"))
    return Case(name, "large", folder / f"{name}.graph", flags=WEIGHTED)


def mixed(draw: int) -> list[Case]:
    folder = made(f"mixed-{draw}", lambda folder: tool("mixed", folder, draw))
    return [replace(case, draw=str(draw)) for case in read_list(folder / "index.csv")]


def almost_line_graph(binary: Path, scratch: Path) -> Case:
    """`matching` solves a line graph at once, so this one gets 100 more edges and is a line graph no longer."""
    line = edges.read(binary, named("line-graph", mixed(1)))
    more = [(v, line.vertices - 2 - v) for v in range(100)]
    file = Graph(line.vertices, np.r_[line.edges, more]).write_dimacs(scratch / "almost-line-graph.clq")
    return Case(file.stem, "mixed", file, best_known="50000", target="50000")


def model(name: str, draw: int = 1) -> Case:
    """A set-packing model by its edges. Its groups lie beside it, in NAME.sets."""
    folder = made(f"{name}-{draw}", lambda folder: tool("applications", folder, draw, name))
    best = best_known("applications")[name] if draw == 1 else ""
    return Case(name, "model", folder / f"{name}.graph", best_known=best, flags=WEIGHTED, draw=str(draw))


def model_weights(case: Case) -> list[int]:
    with case.file.with_suffix(".graph").open() as lines:
        return [int(line.split(maxsplit=1)[0]) for line in lines][1:]


def write_weights(file: Path, weights: list[int]) -> Path:
    file.write_text("".join(f"{v} {weight}\n" for v, weight in enumerate(weights, 1)))
    return file


def groups(name: str, draw: int = 1) -> Case:
    case = model(name, draw)
    table = write_weights(case.file.with_suffix(".weights"), model_weights(case))
    return replace(case, file=case.file.with_suffix(".sets"), flags=("--format", "groups", "--weight-file", table))


def auction(name: str) -> Case:
    """auction-BIDS-ITEMS-LEAST-MOST: a bid takes from LEAST to MOST items, and is worth about as much as those are."""
    bids, items, least, most = map(int, name.split("-")[1:])

    def make(folder: Path) -> None:
        rng = random.Random(1)
        values = [rng.uniform(50, 150) for _ in range(items)]
        with (folder / "bids").open("w") as out:
            for bid in range(bids):
                taken = rng.sample(range(items), rng.randint(least, most))
                price = round(sum(values[item] for item in taken) * rng.uniform(0.7, 1.3))
                print(f"bid{bid}", price, *taken, file=out)

    return Case(name, "auction", made(name, make) / "bids", flags=("--format", "sets", *WEIGHTED))


def network(name: str) -> Case:
    file = made(name, lambda folder: tool("networks", folder, name)) / f"{name}.graph"
    flags = WEIGHTED if name.endswith("-w") else UNWEIGHTED
    return Case(name, "network", file, "clique", best_known("networks")[name], flags=flags)


def symmetric(name: str) -> Case:
    folder, best = made(name, lambda folder: tool("symmetric", folder, name)), best_known("symmetric").get(name, "")
    return Case(name, "symmetric", folder / f"{name}.graph", best_known=best, target=best)


def record_entry(name: str) -> Case:
    folder, best = made(f"groups-{name}", lambda folder: tool("records", folder, name)), best_known("records")[name]
    return Case(name, "record", folder / f"{name}.groups", best_known=best, target=best, flags=("--format", "groups"))


def transitive_graph(name: str, rng: random.Random) -> nx.Graph:
    """A graph in which all vertices look alike.

    paley-P          numbers modulo the prime P are adjacent if they differ by a square
    circulant-N-K    numbers modulo N are adjacent if they differ by one of K random steps
    torus-A-B...     the grid that wraps around after so many vertices in each direction
    """
    kind, *words = name.split("-")
    sizes = [int(word) for word in words]
    if kind == "paley":
        return nx.circulant_graph(sizes[0], {root * root % sizes[0] for root in range(1, sizes[0])})
    if kind == "circulant":
        return nx.circulant_graph(sizes[0], rng.sample(range(1, sizes[0] // 2 + 1), sizes[1]))
    return nx.grid_graph(sizes, periodic=True)


def transitive(name: str) -> Case:
    def make(folder: Path) -> None:
        rng = random.Random(1)
        graph = transitive_graph(name, rng)
        numbers = {v: number for number, v in enumerate(rng.sample(list(graph), len(graph)))}
        pairs = np.array([(numbers[u], numbers[v]) for u, v in graph.edges])
        Graph(len(graph), pairs).write_metis(folder / f"{name}.graph")

    problem = "clique" if name.startswith("paley") else "independent-set"
    return Case(name, "transitive", made(name, make) / f"{name}.graph", problem)


def shuffled(binary: Path, case: Case, scratch: Path) -> Case:
    graph, rng = edges.read(binary, case), np.random.default_rng(1)
    pairs = rng.permutation(graph.vertices)[rng.permutation(graph.edges)]
    return replace(case, file=Graph(graph.vertices, pairs).write_dimacs(scratch / "shuffled.clq"))
