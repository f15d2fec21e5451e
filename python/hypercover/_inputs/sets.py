"""Takes the choices of a set packing, and the items that each of them takes."""

import sys
from array import array
from collections.abc import Hashable, Iterable, Sequence, Set
from typing import Any

from .._native import Graph
from .._source import Source, converts_to_array, is_mapping, listed, numbering
from .reading import Reading, is_a


def from_sets(sets: Any, reading: Reading) -> Source:
    reading.refuse("a set packing", "layout")
    if is_a(sets, "pandas", "DataFrame"):
        return from_memberships(sets, reading)
    reading.refuse(f"a {type(sets).__name__}", "columns")
    if is_mapping(sets):
        reading.refuse("a mapping", "vertices")
        pairs = list(sets.items())
        return from_collections([label for label, _ in pairs], [items for _, items in pairs], reading)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(sets):
        matrix = sets.tocsc(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return from_matrix(matrix.shape, matrix.indptr, matrix.indices, matrix.data, reading)
    if converts_to_array(sets) and getattr(sets, "ndim", None) == 2:
        import numpy

        choices, items = numpy.asarray(sets).T.nonzero()
        starts = numpy.searchsorted(choices, numpy.arange(sets.shape[1] + 1))
        return from_matrix(sets.shape, starts, items, numpy.asarray(sets)[items, choices], reading)
    if not isinstance(sets, Iterable) or isinstance(sets, Set):
        raise TypeError(
            "expected a mapping from choices to their items, a sequence of collections of items, a matrix, "
            f"a table or a path, not {type(sets).__name__}"
        )
    collections = list(sets)
    return from_collections(labels_of(len(collections), reading), collections, reading)


def labels_of(count: int, reading: Reading) -> Sequence[Hashable]:
    if reading.vertices is not None and len(reading.vertices) != count:
        raise ValueError(f"there are {len(reading.vertices)} labels in `vertices` for {count} choices")
    return range(count) if reading.vertices is None else reading.vertices


def from_collections(labels: Sequence[Hashable], collections: list[Any], reading: Reading) -> Source:
    numbering(labels)
    numbers: dict[Hashable, int] = {}
    starts, items = array("I", [0]), array("I")
    for label, collection in zip(labels, collections, strict=True):
        if isinstance(collection, str | bytes) or not (
            isinstance(collection, Iterable) or converts_to_array(collection)
        ):
            raise TypeError(f"the choice {label!r} needs a collection of items, such as [{collection!r}]")
        items.extend(numbers.setdefault(item, len(numbers)) for item in listed(collection))
        starts.append(len(items))
    return Source(Graph.from_sets(len(numbers), starts.tobytes(), items.tobytes(), reading.config), labels)


def from_matrix(shape: tuple[int, int], starts: Any, items: Any, entries: Any, reading: Reading) -> Source:
    """The arrays are those of compressed columns."""
    if (entries != 1).any():
        raise ValueError(
            f"the matrix holds {entries[entries != 1][0]}, but a choice takes an item or does not; "
            "give rows of items as a list"
        )
    labels = labels_of(shape[1], reading)
    numbering(labels)
    packed = (numbers.astype("uint32").tobytes() for numbers in (starts, items))
    return Source(Graph.from_sets(shape[0], next(packed), next(packed), reading.config), labels)


def from_memberships(table: Any, reading: Reading) -> Source:
    """A row without an item still makes a choice."""
    reading.refuse("a table", "vertices")
    columns = list(table.columns if reading.columns is None else reading.columns)
    if len(columns) != 2 or any(column not in table.columns for column in columns):
        raise ValueError(
            f"name the choices' and the items' columns with `columns`; the table has {list(table.columns)}"
        )
    choices, items = (table[column] for column in columns)
    if choices.isna().any():
        raise ValueError(f"the row {choices.isna().idxmax()!r} has no choice")
    taken: dict[Hashable, list[Hashable]] = {}
    for choice, item, is_missing in zip(listed(choices), listed(items), listed(items.isna()), strict=True):
        taken.setdefault(choice, []).extend([] if is_missing else [item])

    def attribute(name: str) -> list[Any]:
        if name not in table.columns:
            raise ValueError(f"the table has no column {name!r}")
        weights: dict[Hashable, Any] = {}
        known = table[name].notna()
        for choice, weight in zip(listed(choices[known]), listed(table[name][known]), strict=True):
            if weights.setdefault(choice, weight) != weight:
                raise ValueError(f"the choice {choice!r} has a second weight, {weight} after {weights[choice]}")
        return [weights.get(choice) for choice in taken]

    source = from_collections(list(taken), list(taken.values()), reading)
    return Source(source.graph, source.labels, attribute)
