#!/usr/bin/env python3
"""Checks the formats against NetworkX and its neighbours: check_networkx.py BINARY

NetworkX must read what we write. What it, igraph, pandas, NumPy and SciPy write must come back as
the same graph, or be refused.
"""

import itertools
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx

from writers import WRITERS, Writer

FORMATS = {
    "graphml": (nx.write_graphml, nx.read_graphml),
    "gml": (nx.write_gml, nx.read_gml),
    "g6": (nx.write_graph6, nx.read_graph6),
    "s6": (nx.write_sparse6, nx.read_sparse6),
    "edgelist": (nx.write_edgelist, nx.read_edgelist),
}


def sample(vertices: int, seed: int, suffix: str) -> nx.Graph:
    """A random graph with all that the format can hold: loops, awkward names and attributes."""
    graph = nx.gnm_random_graph(vertices, seed * vertices // 2, seed=seed)
    if suffix != "g6" and seed % 2 == 0:
        graph.add_edge(vertices // 2, vertices // 2)
    nx.set_edge_attributes(graph, 1.5, "weight")
    if suffix in ("graphml", "gml"):
        nx.set_node_attributes(graph, "a [b] <c>", "note")
        return nx.relabel_nodes(graph, lambda v: f'Zoë & "{v}" <東>')
    if suffix == "edgelist":
        graph.add_edge(0, 1)
        graph.remove_nodes_from(list(nx.isolates(graph)))
    return graph


def shape(graph: nx.Graph) -> tuple[set[str], set[frozenset[str]]]:
    return set(map(str, graph.nodes)), {frozenset(map(str, edge)) for edge in graph.edges()}


def check_round_trips(binary: str) -> None:
    cases = list(itertools.product(FORMATS, (1, 2, 4, 8, 16, 17, 62, 63, 300), (1, 2, 3)))
    with tempfile.TemporaryDirectory() as folder:
        for suffix, vertices, seed in cases:
            graph, (write, read) = sample(vertices, seed, suffix), FORMATS[suffix]
            theirs = Path(folder, "without-extension")
            write(graph, theirs)
            # Through GraphML too, so that a reader's mistake cannot cancel its writer's.
            for ours, read_back in (
                (Path(folder, f"ours.{suffix}"), read),
                (Path(folder, "via.graphml"), nx.read_graphml),
            ):
                subprocess.run([binary, "convert", theirs, ours], check=True, capture_output=True)
                if shape(read_back(ours)) != shape(graph):
                    sys.exit(f"{suffix} with {vertices} vertices and seed {seed} differs in {ours.name}")
    print(f"{len(cases)} graphs agree with NetworkX")


def weighted(graph: nx.Graph, weights: list[float]) -> nx.Graph:
    nx.set_edge_attributes(graph, dict(zip(graph.edges, itertools.cycle(weights))), "weight")
    return graph


def with_isolated(graph: nx.Graph, *vertices: object) -> nx.Graph:
    graph.add_nodes_from(vertices)
    return graph


def graphs() -> dict[str, nx.Graph]:
    names = ["ant", "bee", "cat", "dog", "eel", "fox", "gnu", "hen", "Zoë", "yak"]
    places = ["North Gate", "South Gate", "Old Mill", "New Mill", "Town Hall"]
    return {
        "triangle": nx.complete_graph(3),
        "path": nx.path_graph(4),
        "star": nx.star_graph(6),
        "star with its centre last": nx.Graph((leaf, 9) for leaf in range(1, 6)),
        "complete": nx.complete_graph(5),
        "named": nx.relabel_nodes(nx.petersen_graph(), dict(enumerate(names))),
        "named and weighted": weighted(nx.relabel_nodes(nx.wheel_graph(7), dict(enumerate(names))), [0.5, 2]),
        "named and isolated": with_isolated(nx.Graph([("ant", "bee"), ("bee", "cat")]), "dog", "eel"),
        "isolated": with_isolated(nx.cycle_graph(range(1, 6)), 0, 8),
        "tuples": nx.grid_2d_graph(3, 3),
        "triples": nx.hypercube_graph(3),
        "bipartite": nx.bipartite.random_graph(6, 8, 0.4, seed=1),
        "bipartite with spaces": nx.davis_southern_women_graph(),
        "two words each": nx.relabel_nodes(nx.cycle_graph(5), dict(enumerate(places))),
        "spaces in some": nx.relabel_nodes(nx.path_graph(4), dict(enumerate(["Rome", "New York", "Oslo", "Lima"]))),
        "weighted": nx.karate_club_graph(),
        "weighted cycle": weighted(nx.cycle_graph(6), [1, 2, 3]),
        "large": nx.gnm_random_graph(230, 260, seed=1),
    }


def is_same(graph: nx.Graph, back: nx.Graph, writer: Writer) -> bool:
    if not writer.keeps_isolated:
        graph = graph.subgraph(v for v in graph if graph.degree(v) > 0)
    if writer.keeps_names:
        return shape(graph) == shape(back)
    # Where the writer numbers the vertices, it does so in their order or in that of the edges.
    orders = (list(graph), list(dict.fromkeys(v for edge in graph.edges for v in edge)))
    renamed = (nx.relabel_nodes(back, dict(zip(back, order, strict=False))) for order in orders)
    return len(graph) == len(back) and (
        any(shape(it) == shape(graph) for it in renamed) or nx.vf2pp_is_isomorphic(graph, back)
    )


def outcome(binary: str, graph: nx.Graph, writer: Writer, file: Path) -> str:
    """`same`, `refused`, or what is wrong."""
    back = file.with_name("back.graphml")
    run = subprocess.run([binary, "convert", file, back], capture_output=True, text=True, check=False)
    if run.returncode == 0:
        return "same" if is_same(graph, nx.read_graphml(back), writer) else "came back different"
    has_spaces = any(isinstance(v, str) and " " in v for v in graph)
    is_clear = run.returncode == 1 and file.name in run.stderr
    return "refused" if is_clear and (has_spaces or not writer.is_read) else run.stderr.strip()


def check_writers(binary: str) -> None:
    tally: Counter[str] = Counter()
    written = set()
    with tempfile.TemporaryDirectory() as folder:
        for (name, graph), writer in itertools.product(graphs().items(), WRITERS):
            file = Path(folder, f"graph.{writer.suffix}")
            try:
                writer.write(graph, str(file))
            except ImportError:
                raise
            except Exception:  # Not every writer takes every graph.
                continue
            written.add(writer.name)
            for copy in (file, file.with_suffix("")):
                copy.write_bytes(file.read_bytes())
                result = outcome(binary, graph, writer, copy)
                if result not in ("same", "refused"):
                    print(f"{writer.name}, {name}, as {copy.name}: {result}")
                    result = "wrong"
                tally[result] += 1
    print(f"{len(written)} writers: {tally['same']} files came back the same, {tally['refused']} were refused")
    if tally["wrong"] or len(written) < len(WRITERS):
        sys.exit(f"{tally['wrong']} wrong; never ran: {[it.name for it in WRITERS if it.name not in written]}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    check_round_trips(sys.argv[1])
    check_writers(sys.argv[1])
