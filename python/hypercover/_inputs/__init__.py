"""Takes a graph in whatever form the caller holds it. NumPy is imported only for what needs it."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .._native import Graph, has_ends
from .._source import Source, converts_to_array
from .frames import frame_in, frame_of, has_repeats
from .libraries import LIBRARIES
from .pairs import from_list, from_neighbours
from .reading import Reading, is_a
from .sets import from_sets
from .tables import from_frame, from_pandas

Converter = Callable[[Any, Reading], Source]
LAYOUTS = (None, "edges", "matrix")


def is_path(graph: object) -> bool:
    return isinstance(graph, str | bytes | os.PathLike)


def source_of(graph: Any, reading: Reading) -> Source:
    if reading.layout not in LAYOUTS:
        raise ValueError(f'`layout` is "edges" or "matrix", not {reading.layout!r}')
    if is_path(graph):
        return from_file(os.fsdecode(graph), reading)
    if frame := frame_of(graph):
        return from_pandas(graph, frame, reading) if is_a(graph, "pandas", "DataFrame") else from_frame(frame, reading)
    if isinstance(graph, dict) and (frame := frame_in(graph)):
        if reading.columns is not None or reading.layout == "edges" or has_ends(list(graph)):
            return from_frame(frame, reading)
        if has_repeats(frame) and reading.vertices is None:
            raise ValueError("this mapping may hold columns or neighbours; give `columns` or `vertices` to say which")
    for module, names, convert in LIBRARIES:
        if is_a(graph, module, *names):
            reading.refuse(f"a graph of {module}", "layout", "columns", "vertices")
            return convert(graph, reading)
    reading.refuse(f"a {type(graph).__name__}", "columns")
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        from .arrays import from_sparse

        return from_sparse(graph, reading)
    # A series or an index of pandas holds its pairs as objects.
    is_array = converts_to_array(graph) and not is_a(graph, "pandas", "Series", "Index")
    if is_array or (reading.layout == "matrix" and isinstance(graph, list | tuple)):
        from .arrays import from_array

        return from_array(graph, reading)
    if isinstance(graph, Mapping) and not is_a(graph, "networkx.classes.reportviews", "OutEdgeView"):
        return from_neighbours(graph, reading)
    if isinstance(graph, Iterable) and not hasattr(graph, "columns"):
        return from_list(list(graph), reading)
    raise TypeError(
        "expected a NetworkX, igraph or rustworkx graph, a matrix, a list, an array or a table of edges, "
        f"or a path, not {type(graph).__module__}.{type(graph).__name__}"
    )


def sets_of(sets: Any, reading: Reading) -> Source:
    return from_file(os.fsdecode(sets), reading, expects_sets=True) if is_path(sets) else from_sets(sets, reading)


def from_file(path: str, reading: Reading, *, expects_sets: bool = False) -> Source:
    reading.refuse("a file", "layout", "vertices")
    if path != "-":
        os.stat(path)  # Raises the usual exception for a missing file.
    graph = Graph.read(path, expects_sets, reading.config)
    return Source(graph, graph.labels(), is_named=True)
