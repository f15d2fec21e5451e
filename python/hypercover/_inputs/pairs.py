"""Edges in Python's own collections."""

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from .._native import Graph
from .._source import Source, converts_to_array, is_array, listed, numbering
from .reading import BE_EXPLICIT, Reading, is_a, is_missing


def from_ends(labels: Sequence[Hashable], ends: Iterable[int], reading: Reading) -> Source:
    return Source(Graph.from_ends(len(labels), array("I", ends).tobytes(), reading.config), labels)


def refuse_arrays(ends: list[Hashable]) -> None:
    """An element of a tensor equals no other as a key, so each would be a vertex of its own."""
    for end in {type(end): end for end in ends}.values():
        if converts_to_array(end) and not is_a(end, "numpy", "generic"):
            raise TypeError(f"the vertex {end!r} is an array or a tensor; give plain numbers, as from .tolist()")


def refuse_coordinates(labels: list[Hashable], reading: Reading) -> None:
    fraction = next((label for label in labels if isinstance(label, float) and not label.is_integer()), None)
    if fraction is not None and reading.layout is None:
        raise ValueError(
            f"{fraction} is more like a coordinate or a time than a vertex; give the pairs of points that are too "
            'close, as from scipy.spatial.KDTree.query_pairs, or of intervals that overlap, or else layout="edges"'
        )


def from_pairs(pairs: Iterable[Iterable[Hashable]], reading: Reading) -> Source:
    ends, labels = list(chain.from_iterable(pairs)), reading.edge_vertices()
    refuse_arrays(ends)
    if labels is None:
        labels = list(dict.fromkeys(ends))
        if any(is_missing(label) or label != label for label in labels):
            raise ValueError("an edge has a missing end")
        refuse_coordinates(labels, reading)
    try:
        source = from_ends(labels, map(numbering(labels).__getitem__, ends), reading)
    except KeyError as error:
        raise reading.stray(error.args[0]) from None
    is_listed = reading.edge_vertices() is not None
    return replace(source, is_ordered=is_listed, has_only_pairs=not is_listed)


def from_neighbours(neighbours: Mapping[Hashable, Any], reading: Reading) -> Source:
    reading.refuse("a mapping of neighbours", "layout")
    for label, own in neighbours.items():
        if isinstance(own, str | bytes) or not isinstance(own, Iterable):
            raise TypeError(f"a mapping gives each vertex its neighbours, but {label!r} has {own!r}")
    pairs = [(label, other) for label, own in neighbours.items() for other in listed(own)]
    vertices = list(dict.fromkeys(chain(neighbours, (other for _, other in pairs))))
    return from_pairs(pairs, replace(reading, vertices=vertices if reading.vertices is None else reading.vertices))


def from_list(rows: list[Any], reading: Reading) -> Source:
    if any(map(converts_to_array, {type(row): row for row in rows}.values())):
        rows = [listed(row) if converts_to_array(row) and is_array(row) else row for row in rows]
    is_square = all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    if len(rows) > 1 and is_square and reading.layout is None and all(x in (0, 1) for row in rows for x in row):
        raise ValueError(f"{len(rows)} lists of as many bits could be a matrix or edges; {BE_EXPLICIT}")
    for index, row in enumerate(rows):
        length = len(row) if hasattr(row, "__len__") and not isinstance(row, str | bytes | Mapping) else 0
        if length == 3 and (isinstance(row[2], Mapping) or reading.layout == "edges"):
            rows[index] = row[:2]
        elif length != 2:
            hint = '; with layout="edges" a third entry is ignored, and layout="matrix" reads rows' if length else ""
            raise ValueError(f"edge {index} is {row!r}, not a pair of vertices{hint}")
    return from_pairs(rows, reading)
