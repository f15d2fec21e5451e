"""What the caller has said about a graph, besides giving it."""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from .._native import Config

BE_EXPLICIT = 'say which with layout="matrix" or layout="edges"'


@dataclass(frozen=True)
class Reading:
    config: Config
    layout: str | None
    columns: Sequence[Hashable] | None
    vertices: Sequence[Hashable] | None
    # The length of an array of weights. Edges have no order of vertices, so it stands for 0, 1, 2...
    weight_count: int | None
    # The column of a table that holds the weights, if the caller has named one.
    weight_name: str | None
    # Whether the caller has left the weights to such a column.
    takes_own_weights: bool

    def refuse(self, kind: str, *options: str) -> None:
        for option in options:
            if getattr(self, option) is not None:
                raise TypeError(f"`{option}` does not apply to {kind}")

    def edge_vertices(self) -> Sequence[Hashable] | None:
        return range(self.weight_count) if self.vertices is None and self.weight_count is not None else self.vertices

    def stray(self, end: Hashable) -> ValueError:
        if self.vertices is not None:
            return ValueError(f"an edge ends at {end!r}, which is not among `vertices`")
        return ValueError(
            f"an edge ends at {end!r}, but {self.weight_count} weights stand for as many vertices from 0; "
            "give their labels as `vertices`, or the weights as a mapping"
        )


def is_missing(cell: object) -> bool:
    """What pads a short row: None, NaN, or the like from pandas."""
    return cell is None or (isinstance(cell, float) and cell != cell) or type(cell).__name__ in ("NAType", "NaTType")


def is_a(value: object, module: str, *names: str) -> bool:
    """A value can be of a package's class only if the caller has imported that."""
    return module in sys.modules and isinstance(value, tuple(getattr(sys.modules[module], name) for name in names))
