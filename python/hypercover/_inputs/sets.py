"""Takes the choices of a set packing, and the items that each of them takes."""

import sys
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import pairwise
from typing import Any

from .._native import WEIGHTS, Graph, has_sets
from .._source import Source, converts_to_array, is_array, is_mapping, listed, numbering
from .frames import Frame, frame_in, frame_of, has_repeats, is_collection
from .reading import Reading, is_missing

NAME_THE_COLUMNS = "name the choices' column and then the items' with `columns`"


def from_sets(sets: Any, reading: Reading) -> Source:
    reading.refuse("a set packing", "layout")
    if frame := frame_of(sets):
        return from_frame(frame, reading)
    if isinstance(sets, dict) and (frame := frame_in(sets)):
        if reading.columns is not None or has_sets(list(sets)):
            return from_frame(frame, reading)
        refuse_bits(frame.columns)
        if has_repeats(frame):
            raise ValueError(f"this mapping may hold columns; {NAME_THE_COLUMNS}, or give each choice a set of items")
    reading.refuse(f"a {type(sets).__name__}", "columns")
    if is_mapping(sets):
        reading.refuse("a mapping", "vertices")
        pairs = list(sets.items())
        refuse_bits([items for _, items in pairs])
        return from_collections([label for label, _ in pairs], [items for _, items in pairs], reading)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(sets):
        matrix = sets.tocsc(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return from_matrix(matrix.shape, matrix.indptr, matrix.indices, matrix.data, reading)
    if converts_to_array(sets) and getattr(sets, "ndim", None) == 2:
        import numpy

        sets = numpy.ma.filled(sets, 0) if numpy.ma.isMaskedArray(sets) else sets
        choices, items = numpy.asarray(sets).T.nonzero()
        starts = numpy.searchsorted(choices, numpy.arange(sets.shape[1] + 1))
        return from_matrix(sets.shape, starts, items, numpy.asarray(sets)[items, choices], reading)
    if not isinstance(sets, Iterable) or isinstance(sets, Set):
        raise TypeError(
            "expected a mapping from choices to their items, a sequence of collections of items, a matrix, "
            f"a table or a path, not {type(sets).__name__}"
        )
    collections = list(sets)
    refuse_bits(collections)
    return from_collections(labels_of(len(collections), reading), collections, reading)


def labels_of(count: int, reading: Reading) -> Sequence[Hashable]:
    if reading.vertices is not None and len(reading.vertices) != count:
        raise ValueError(f"there are {len(reading.vertices)} labels in `vertices` for {count} choices")
    return range(count) if reading.vertices is None else reading.vertices


def refuse_bits(rows: list[Any]) -> None:
    """Rows of a matrix, which may stand for choices as well as for items."""
    if len(rows) < 2 or not all(is_array(row) and hasattr(row, "__len__") for row in rows):
        return
    is_even = all(len(row) == len(rows[0]) > 1 for row in rows)
    if is_even and all(isinstance(cell, int | float) and cell in (0, 1) for row in rows for cell in listed(row)):
        raise ValueError(
            "rows of 0 and 1 may stand for choices or for items; give a NumPy array with a row for each item and "
            "a column for each choice, or give each choice a set of items"
        )


def from_collections(labels: Sequence[Hashable], collections: list[Any], reading: Reading) -> Source:
    numbering(labels)
    numbers: dict[Hashable, int] = {}
    starts, items = array("I", [0]), array("I")
    for label, collection in zip(labels, collections, strict=True):
        if isinstance(collection, Mapping):
            collection = [item for item, count in collection.items() if count]
        elif isinstance(collection, str | bytes) or not (
            isinstance(collection, Iterable) or converts_to_array(collection)
        ):
            raise TypeError(f"the choice {label!r} needs a collection of items, such as [{collection!r}]")
        items.extend(numbers.setdefault(item, len(numbers)) for item in listed(collection))
        starts.append(len(items))
    # Padding is rare, so it is looked for among the distinct items alone.
    if any(map(is_missing, numbers)):
        named = list(numbers)
        rows = ([named[item] for item in items[start:end]] for start, end in pairwise(starts))
        return from_collections(labels, [[item for item in row if not is_missing(item)] for row in rows], reading)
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


def from_frame(frame: Frame, reading: Reading) -> Source:
    """A choice may have several rows. One without an item still makes a choice."""
    reading.refuse("a table", "vertices")
    if reading.columns is None:
        roles = frame.roles(NAME_THE_COLUMNS, expects_sets=True, weight=reading.weight_name)
        if "item" not in roles:
            raise ValueError(f"{NAME_THE_COLUMNS}; the table has {frame.headings}")
        choice, *holders = (at for role in ("choice", "item") for at, own in enumerate(roles) if own == role)
        weights = [at for at, role in enumerate(roles) if role == "weight"]
    else:
        choice, *holders = frame.find(reading.columns, "the choices and their items")
        others = [at for at in range(len(frame.columns)) if at != choice and at not in holders]
        weights = [at for at in others if str(frame.headings[at]).lower() in WEIGHTS]
    choices = frame.values(choice)
    if any(label is None for label in choices):
        raise ValueError(f"the row {choices.index(None)} has no choice")
    taken: dict[Hashable, list[Any]] = {label: [] for label in choices}
    are_bits = is_one_hot(frame, holders)
    for column in holders:
        cells = item_lists(frame, column, are_bits, has_one_row_each=len(taken) == len(choices))
        for label, items in zip(choices, cells, strict=True):
            taken[label] += items

    def attribute(name: Hashable) -> list[Any]:
        if name not in frame.headings:
            raise ValueError(f"the table has no column {name!r}")
        known: dict[Hashable, Any] = {}
        for label, weight in zip(choices, frame.values(frame.headings.index(name)), strict=True):
            if weight is not None and known.setdefault(label, weight) != weight:
                raise ValueError(f"the choice {label!r} has a second weight, {weight} after {known[label]}")
        return [known.get(label) for label in taken]

    source = replace(from_collections(list(taken), list(taken.values()), reading), attribute=attribute)
    if weights and reading.takes_own_weights:
        if len(weights) > 1:
            raise ValueError(f"name the column of weights among {frame.headings} with `weight`, or give False")
        source.graph = source.weighted(source.complete(attribute(frame.headings[weights[0]]), "has no weight"))
    return source


def is_one_hot(frame: Frame, holders: list[int]) -> bool:
    cells = (cell for column in holders for cell in frame.values(column))
    return len(holders) > 1 and all(
        cell is None or (isinstance(cell, int | float) and cell in (0, 1)) for cell in cells
    )


def item_lists(frame: Frame, column: int, are_bits: bool, *, has_one_row_each: bool) -> list[list[Any]]:
    """The items in each cell of `column`."""
    cells, heading = frame.values(column), frame.headings[column]
    if are_bits:
        return [[heading] if cell else [] for cell in cells]
    lengths = {len(cell) for cell in cells if isinstance(cell, tuple)}
    if has_one_row_each and len(lengths) == 1 and lengths != {1}:
        raise ValueError(f"each tuple in {heading!r} may be one item or several; make each a list of its items")
    if has_one_row_each and any(isinstance(cell, str) and (";" in cell or cell.startswith("[")) for cell in cells):
        raise ValueError(f"the texts in {heading!r} seem to list items; make each a list, as .str.split does")
    # One tuple in each of several rows is one item, such as a cell of a grid.
    is_item = tuple if len(lengths) == 1 and not has_one_row_each else ()
    return [listed(cell) if is_collection(cell) and not isinstance(cell, is_item) else [cell] for cell in cells]
