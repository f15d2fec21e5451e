"""The graphs of NetworkX, igraph and rustworkx."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from .._source import Source, numbering
from .pairs import from_ends
from .reading import Reading


def from_networkx(graph: Any, reading: Reading) -> Source:
    labels = list(graph)
    source = from_ends(labels, map(numbering(labels).__getitem__, chain.from_iterable(graph.edges())), reading)
    return replace(source, attribute=lambda name: [graph.nodes[label].get(name) for label in labels])


def from_igraph(graph: Any, reading: Reading) -> Source:
    def attribute(name: str) -> list[Any]:
        return list(graph.vs[name]) if name in graph.vs.attributes() else [None] * graph.vcount()

    labels = graph.vs["name"] if graph.is_named() else range(graph.vcount())
    if graph.is_named():
        numbering(labels)
    return replace(from_ends(labels, chain.from_iterable(graph.get_edgelist()), reading), attribute=attribute)


def from_rustworkx(graph: Any, reading: Reading) -> Source:
    def attribute(name: str) -> list[Any]:
        payloads = (graph[label] for label in labels)
        return [own.get(name) if isinstance(own, Mapping) else getattr(own, name, None) for own in payloads]

    labels = list(graph.node_indices())
    ends = map(numbering(labels).__getitem__, chain.from_iterable(graph.edge_list()))
    return replace(from_ends(labels, ends, reading), attribute=attribute)


LIBRARIES = (
    ("networkx", ("Graph",), from_networkx),
    ("igraph", ("Graph",), from_igraph),
    ("rustworkx", ("PyGraph", "PyDiGraph"), from_rustworkx),
)
