"""A graph that is converted once, for many calls."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any, Literal

from . import _native
from ._inputs import Converter, is_path, sets_of, source_of
from ._inputs.reading import Reading
from ._settings import config_of
from ._source import Source, is_array, listed


class Graph:
    """A graph that is converted once. The four functions take it, each time with other weights or settings.

    >>> import hypercover
    >>> path = Graph([(0, 1), (1, 2)])
    >>> [hypercover.maximum_independent_set(path, weight=[1, middle, 1]).vertices for middle in (1, 3)]
    [{0, 2}, {1}]

    The arguments are those of the functions. Its `weight` holds for calls that give none, and of `config` and
    `settings` it takes those that say how to read a graph. It may be used from several threads at once.
    """

    def __init__(
        self,
        graph: Any,
        *,
        weight: Any = None,
        layout: Literal["edges", "matrix"] | None = None,
        columns: Sequence[Hashable] | None = None,
        vertices: Iterable[Hashable] | None = None,
        config: str | PathLike[str] | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        graph = list(graph) if isinstance(graph, Iterator) else graph
        options = {"layout": layout, "columns": columns, "vertices": None if vertices is None else listed(vertices)}
        own_settings, weight = reading_settings(graph, weight, options)
        self._input = (graph, weight, config_of(config, settings or {}, own_settings), options)
        self._sources: dict[Converter, Source] = {}
        try:
            self._labels = self._source(source_of).labels
        except (TypeError, ValueError) as error:
            # What is no graph may still be the sets of a packing.
            if is_path(graph) or layout is not None:
                raise
            try:
                self._labels = self._source(sets_of).labels
            except (TypeError, ValueError):
                raise error from None
        if is_path(graph):
            self._sources[sets_of] = self._sources[source_of]

    @classmethod
    def from_sets(
        cls,
        sets: Any,
        *,
        weight: Any = None,
        columns: Sequence[Hashable] | None = None,
        vertices: Iterable[Hashable] | None = None,
    ) -> Graph:
        """The graph of what `maximum_set_packing` takes, in which choices that share an item are adjacent."""
        options = {"columns": columns, "vertices": vertices}
        settings, weight = reading_settings(sets, weight, options)
        own, source = cls.__new__(cls), replace(converted(sets, weight, config_of(None, settings), options, sets_of))
        source.graph = source.weighted(weight)
        own._labels, own._sources = source.labels, {source_of: source, sets_of: source}
        return own

    @property
    def vertices(self) -> Sequence[Hashable]:
        """The labels of the vertices, in the order of an array of weights."""
        return self._labels if isinstance(self._labels, range) else tuple(self._labels)

    def __repr__(self) -> str:
        return f"<hypercover.Graph of {len(self._labels)} vertices>"

    def _source(self, convert: Converter) -> Source:
        """A mapping or a matrix means one thing as a graph and another as sets, so each has its own conversion."""
        if convert not in self._sources:
            graph, weight, config, options = self._input
            source = replace(converted(graph, weight, config, options, convert))
            numbers = range(len(source.labels))
            if not source.is_ordered and all(type(label) is int and label in numbers for label in source.labels):
                source = converted(graph, weight, config, {**options, "vertices": numbers}, convert)
            source.graph = source.weighted(weight)
            self._sources[convert] = source
        return self._sources[convert]


def reading_settings(graph: Any, weight: Any, options: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """A file's reader takes its weights and picks its columns. Also gives the weights that are left to Python."""
    if isinstance(graph, Graph) and (weight is None or type(weight) is list):
        return {}, weight  # The checks below would take a tenth of a brief call.
    if not is_path(graph):
        weight = "weight" if weight is True else weight
        return {}, listed(weight) if is_array(weight) else weight
    columns = options.get("columns")
    settings = {
        "weighted": weight if isinstance(weight, bool) else None,
        "weight_attribute": weight if isinstance(weight, str) else None,
        "columns": columns if columns is None or isinstance(columns, str) else ",".join(map(str, columns)),
    }
    return {"input": settings}, None if isinstance(weight, bool | str) else reading_settings(None, weight, {})[1]


def converted(
    graph: Any, weight: Any, config: _native.Config, options: Mapping[str, Any], convert: Converter
) -> Source:
    """The graph without `weight`, which only tells how many vertices a list of edges has."""
    vertices = None if options.get("vertices") is None else listed(options["vertices"])
    weight_count = len(weight) if isinstance(weight, list) else None
    weight_name = weight if isinstance(weight, str) else None
    layout, columns = options.get("layout"), options.get("columns")
    reading = Reading(config, layout, columns, vertices, weight_count, weight_name, takes_own_weights=weight is None)
    if isinstance(graph, Graph):
        reading.refuse("a hypercover.Graph", "layout", "columns", "vertices")
        return graph._source(convert)
    return convert(graph, reading)
