"""The tables of pandas."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from .._source import Source, listed
from .arrays import from_dense, from_edge_array, layout_of
from .pairs import from_pairs
from .reading import Reading

END_COLUMNS = (("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"))


def from_table(table: Any, reading: Reading) -> Source:
    is_square = 0 < len(table) == len(table.columns) and set(table.index) == set(table.columns)
    if reading.layout is None and reading.columns is None and is_square:
        is_numbered = list(table.columns) == list(range(len(table)))
        reading = replace(reading, layout=layout_of(table.to_numpy()) if is_numbered else "matrix")
    if reading.layout == "matrix":
        reading.refuse("a table that is a matrix", "columns", "vertices")
        if not is_square:
            raise ValueError("as a matrix, a table needs the same labels for its rows and its columns")
        return from_dense(table[table.index.tolist()].to_numpy(), replace(reading, vertices=listed(table.index)))
    pairs = table[end_columns(table, reading.columns)]
    if pairs.isna().any(axis=None):
        raise ValueError(f"the edge in row {pairs.index[pairs.isna().any(axis=1)].tolist()[0]!r} has a missing end")
    if pairs.dtypes.iloc[0] == pairs.dtypes.iloc[1] and pairs.to_numpy().dtype.kind in "iu":
        return from_edge_array(pairs.to_numpy(), reading)
    return from_pairs(zip(pairs.iloc[:, 0].tolist(), pairs.iloc[:, 1].tolist(), strict=True), reading)


def end_columns(table: Any, given: Sequence[Hashable] | None) -> list[Hashable]:
    names = list(table.columns)
    if given is not None:
        if isinstance(given, str) or len(set(given)) != 2 or any(names.count(name) != 1 for name in given):
            raise ValueError(f"`columns` must name two of the table's columns {names}, but is {given!r}")
        return list(given)
    if len(set(names)) == len(names) == 2:
        return names
    for pair in END_COLUMNS:
        found = [name for name in names if str(name).lower() in pair]
        if sorted(str(name).lower() for name in found) == sorted(pair):
            return found
    raise ValueError(f"say which two of the columns {names} hold an edge's ends, with columns=(first, second)")
