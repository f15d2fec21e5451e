"""Tables of edges, and those of pandas that are matrices."""

from dataclasses import replace
from typing import Any

from .._source import Source, converts_to_array, listed
from .frames import Frame
from .pairs import from_pairs
from .reading import Reading

NAME_THE_ENDS = "keep only the rows that are edges, and name their ends with columns=(first, second)"


def from_pandas(table: Any, frame: Frame, reading: Reading) -> Source:
    from .arrays import from_dense, layout_of

    is_square = 0 < len(table) == len(table.columns) and set(table.index) == set(table.columns)
    if reading.layout is None and reading.columns is None and is_square:
        is_numbered = list(table.columns) == list(range(len(table)))
        reading = replace(reading, layout=layout_of(table.to_numpy()) if is_numbered else "matrix")
    if reading.layout != "matrix":
        return from_frame(frame, reading)
    reading.refuse("a table that is a matrix", "columns", "vertices")
    if not is_square:
        raise ValueError("as a matrix, a table needs the same labels for its rows and its columns")
    return from_dense(table[table.index.tolist()].to_numpy(), replace(reading, vertices=listed(table.index)))


def from_frame(frame: Frame, reading: Reading) -> Source:
    if reading.layout == "matrix":
        raise TypeError("only a table of pandas has the labels of a matrix's rows; give this one's .to_numpy()")
    ends = end_columns(frame, reading)
    reading = replace(reading, layout="edges")
    if all(converts_to_array(frame.columns[end]) for end in ends):
        import numpy

        from .arrays import from_edge_array

        arrays = [numpy.asarray(frame.columns[end]) for end in ends]
        if arrays[0].dtype == arrays[1].dtype and arrays[0].dtype.kind in "iu" and arrays[0].ndim == 1:
            return from_edge_array(numpy.column_stack(arrays), reading)
    pairs = list(zip(*map(frame.values, ends), strict=True))
    for row, pair in enumerate(pairs):
        if pair[0] is None or pair[1] is None:
            raise ValueError(f"the edge in row {row} has a missing end")
    return from_pairs(pairs, reading)


def end_columns(frame: Frame, reading: Reading) -> list[int]:
    if reading.columns is not None:
        ends = frame.find(reading.columns, "the two ends")
    elif len(frame.columns) == 2 and (reading.layout == "edges" or reading.vertices is not None):
        ends = [0, 1]
    else:
        ends = [column for column, role in enumerate(frame.roles(NAME_THE_ENDS)) if role == "end"]
    if len(ends) != 2:
        raise ValueError(f"an edge has two ends; {NAME_THE_ENDS}. The table has the columns {frame.headings}")
    return ends
