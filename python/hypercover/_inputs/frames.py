"""Tables in memory, whichever library holds them. The reader of files says what their columns are."""

import csv
import io
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .. import _native
from .._source import converts_to_array, is_array, listed
from .reading import is_a, is_missing

# The reader sees so many rows.
SAMPLED_ROWS = 2000


@dataclass(frozen=True)
class Frame:
    headings: list[Hashable]
    # Each can be sliced, and is a list, an array or a series.
    columns: list[Any]

    def find(self, wanted: Sequence[Hashable], what: str) -> list[int]:
        if isinstance(wanted, str) or len(set(wanted)) < 2 or any(self.headings.count(it) != 1 for it in wanted):
            raise ValueError(f"`columns` must name {what} among {self.headings}, but is {wanted!r}")
        return [self.headings.index(heading) for heading in wanted]

    def values(self, column: int, rows: int | None = None) -> list[Any]:
        """Python's own values, with None for all that are missing."""
        cells = self.columns[column]
        cells = cells if rows is None else getattr(cells, "iloc", cells)[:rows]
        own = next((getattr(cells, name)() for name in ("to_pylist", "to_list") if hasattr(cells, name)), None)
        return [None if is_missing(cell) else cell for cell in (listed(cells) if own is None else own)]

    def roles(self, advice: str, *, expects_sets: bool = False, weight: str | None = None) -> list[str]:
        text = io.StringIO()
        columns = (map(as_text, self.values(column, SAMPLED_ROWS)) for column in range(len(self.columns)))
        rows = [[str(heading) for heading in self.headings], *zip(*columns, strict=True)]
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
        try:
            return _native.roles(text.getvalue(), expects_sets, weight)
        except ValueError as error:
            raise ValueError(f"{error}; {advice}. The table has the columns {self.headings}") from None


def as_text(cell: object) -> str:
    # A name stands for itself here, whatever marks it holds.
    if isinstance(cell, str):
        return "".join(c if c.isalnum() or c in ".-:" else f"_{ord(c):x}" if c != " " else "_" for c in cell)
    return "" if cell is None else str(listed(cell) if is_collection(cell) and not isinstance(cell, tuple) else cell)


def is_collection(cell: object) -> bool:
    return is_array(cell) or isinstance(cell, set | frozenset)


def frame_of(table: Any) -> Frame | None:
    """That of pandas, polars or Arrow."""
    if is_a(table, "pandas", "DataFrame"):
        return Frame(list(table.columns), [column for _, column in table.items()])
    if hasattr(table, "column_names"):
        return Frame(list(table.column_names), list(table.columns))
    if hasattr(table, "collect_schema") and not hasattr(table, "get_columns"):
        raise TypeError("a lazy table has no rows yet; give its .collect()")
    if hasattr(table, "get_columns"):
        return Frame(list(table.columns), table.get_columns())
    return None


def frame_in(mapping: Mapping[Any, Any]) -> Frame | None:
    """A mapping of headings to columns. Its lists are equally long, and hold none of its keys."""
    columns = list(mapping.values())
    are_columns = all(isinstance(it, list | tuple) or converts_to_array(it) for it in columns)
    if len(columns) < 2 or not are_columns or not all(isinstance(key, str) for key in mapping):
        return None
    if len({len(column) for column in columns}) > 1:
        return None
    frame = Frame(list(mapping), columns)
    cells = (cell for column in range(len(columns)) for cell in frame.values(column))
    return None if any(isinstance(cell, str) and cell in mapping for cell in cells) else frame


def has_repeats(frame: Frame) -> bool:
    """A list of neighbours or of items names nothing twice, but a column mostly does."""
    columns = (frame.values(column) for column in range(len(frame.columns)))
    return any(len(set(map(repr, cells))) < len(cells) for cells in columns)
