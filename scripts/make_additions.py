#!/usr/bin/env python3
"""Writes hard graphs, alone and with something easy added, and an index of them for compare.py."""

import argparse
import csv
import subprocess
from pathlib import Path

import numpy as np

import peers

HARD = ("keller6", "C1000.9", "MANN_a45", "frb50-23-1", "vc-exact_175")
PATH_VERTICES = 100
LATTICE_SIDE = 100


def isolated_vertex(first: int) -> tuple[int, np.ndarray, int]:
    """Each addition gives its vertices, its edges, and by how much it grows the largest independent set."""
    return 1, np.empty((0, 2), dtype=np.int64), 1


def pendant_path(first: int) -> tuple[int, np.ndarray, int]:
    """An even path can take its free end, so the vertex that it hangs from stays free."""
    path = np.r_[0, first + np.arange(PATH_VERTICES)]
    return PATH_VERTICES, np.c_[path[:-1], path[1:]], PATH_VERTICES // 2


def lattice(first: int) -> tuple[int, np.ndarray, int]:
    grid = first + np.arange(LATTICE_SIDE**2).reshape(LATTICE_SIDE, LATTICE_SIDE)
    edges = np.r_[np.c_[grid[:-1].ravel(), grid[1:].ravel()], np.c_[grid[:, :-1].ravel(), grid[:, 1:].ravel()]]
    return grid.size, edges, (grid.size + 1) // 2


def nothing(first: int) -> tuple[int, np.ndarray, int]:
    return 0, np.empty((0, 2), dtype=np.int64), 0


ADDITIONS = {"alone": nothing, "isolated vertex": isolated_vertex, "pendant path": pendant_path, "lattice": lattice}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, help="the index of the public graphs")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    rows = {row["name"]: row for row in csv.DictReader(arguments.index.read_text().splitlines())}
    index = ["name,family,file,problem,best"]
    for name in HARD:
        row, copy = rows[name], arguments.folder / "copy.gr"
        convert = [arguments.hypercover, "convert", arguments.index.parent / row["file"], copy]
        subprocess.run(convert, check=True, capture_output=True)
        vertices, edges = peers.read_pace(copy)
        copy.unlink()
        for label, addition in ADDITIONS.items():
            added, more_edges, left_out = addition(vertices)
            gain = {"clique": 0, "independent-set": left_out, "cover": added - left_out}[row["problem"]]
            file = f"{name}-{addition.__name__}.clq"
            peers.write_dimacs(arguments.folder / file, vertices + added, np.r_[edges, more_edges])
            index.append(f"{name}+{label},{name},{file},{row['problem']},{int(row['best']) + gain}")
    (arguments.folder / "index.csv").write_text("\n".join(index) + "\n")


if __name__ == "__main__":
    main()
