"""Graphs as arrays of edges, for the generators and for peers that read only their own format."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

import numpy as np

from .cases import UNWEIGHTED, Case
from .ours import output


@dataclass(frozen=True)
class Graph:
    """The vertices count from 0."""

    vertices: int
    edges: np.ndarray
    weights: Sequence[Decimal] = ()

    def neighbour_lists(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each vertex's list starts, and the ascending lists end to end."""
        arcs = np.vstack([self.edges, self.edges[:, ::-1]])
        arcs = arcs[np.argsort(arcs[:, 0] * self.vertices + arcs[:, 1])]
        return np.searchsorted(arcs[:, 0], np.arange(self.vertices + 1)), arcs[:, 1]

    def cover_form(self, problem: str) -> tuple["Graph", int]:
        """A simple graph whose covers stand for the solutions, and how many vertices self-loops force into those."""
        first, second = self.edges.T
        if problem == "clique":
            absent = np.ones((self.vertices, self.vertices), dtype=bool)
            absent[first, second] = absent[second, first] = False
            return Graph(self.vertices, np.argwhere(np.triu(absent, 1))), 0
        looped = np.unique(first[first == second])
        return Graph(self.vertices, self.edges[~np.isin(self.edges, looped).any(axis=1)]), len(looped)

    def in_order(self, order: Sequence[int]) -> "Graph":
        return Graph(self.vertices, np.argsort(order)[self.edges])

    def write_dimacs(self, file: Path) -> Path:
        with file.open("w") as out:
            out.write(f"p edge {self.vertices} {len(self.edges)}\n")
            out.writelines(f"e {u} {v}\n" for u, v in (self.edges + 1).tolist())
        return file

    def write_metis(self, file: Path, weights: Sequence[int] = ()) -> Path:
        starts, ends = self.neighbour_lists()
        with file.open("w") as out:
            out.write(f"{self.vertices} {len(self.edges)}{' 10' if weights else ''}\n")
            for v in range(self.vertices):
                print(*weights[v : v + 1], *(ends[starts[v] : starts[v + 1]] + 1).tolist(), file=out)
        return file


@lru_cache(maxsize=1)
def read(binary: Path, case: Case) -> Graph:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.clq")
        output(binary, "convert", case.file, copy, *(() if case.flags == UNWEIGHTED else case.flags))
        preamble, _, edges = copy.read_text().partition("\ne ")
    header, *weights = (line.split() for line in preamble.splitlines())
    pairs = np.fromstring(edges.replace("e", ""), dtype=np.int64, sep=" ").reshape(-1, 2) - 1
    return Graph(int(header[2]), pairs, [Decimal(line[2]) for line in weights])
