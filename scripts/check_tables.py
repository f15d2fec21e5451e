#!/usr/bin/env python3
"""Writes random graphs as other programs save their tables, and checks what is read: check_tables.py BINARY

It also follows the advice that the errors for binary files give.
"""

import itertools
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy
import pandas
import scipy.io
import scipy.sparse

GRAPHS = 24
THRESHOLD = 0.3
NAMINGS: list[Callable[[int], str]] = [
    lambda v: f"S{v + 1}",
    lambda v: f"rs{7919 * (v + 3)}",
    lambda v: f"sp|Q{v:05}|P{v}_HUMAN",
    lambda v: str(v + 1),
]


def text(rows: Iterable[Iterable[object]], separator: str) -> str:
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


class Study:
    """Items with a distance between each two. Those closer than the threshold clash."""

    def __init__(self, seed: int) -> None:
        chance = random.Random(seed)
        self.names = [NAMINGS[seed % len(NAMINGS)](v) for v in range(chance.choice([5, 6, 9, 14, 30]))]
        self.order = range(len(self.names))
        self.distances = numpy.zeros((len(self.names),) * 2)
        for u, v in itertools.combinations(self.order, 2):
            near = v == u + 1 or chance.random() < 0.25
            self.distances[u, v] = self.distances[v, u] = chance.randint(*((0, 290) if near else (310, 999))) / 1000
        self.pairs = [(u, v, self.distances[u, v]) for u, v in itertools.combinations(self.order, 2)]
        self.edges = {frozenset((self.names[u], self.names[v])) for u, v, far in self.pairs if far < THRESHOLD}
        self.weights = {name: chance.randint(1, 40) for name in chance.sample(self.names, len(self.names))}

    def edge_tables(self) -> Iterator[tuple[str, str, str]]:
        """Each with its kind and the column to test."""
        names, pairs = self.names, [(self.names[u], self.names[v], far) for u, v, far in self.pairs]
        linked = [(2, 900 + 71 * u, names[u], 2, 900 + 71 * v, names[v], far) for u, v, far in self.pairs]
        everyone = [(names[u], names[v], self.distances[u, v], 0, "9/10") for u in self.order for v in self.order]
        numbered = [(3 * row + 2, *pair) for row, pair in enumerate(pairs)]
        yield "PLINK", text([["CHR_A", "BP_A", "SNP_A", "CHR_B", "BP_B", "SNP_B", "D"], *linked], "   "), "D"
        yield "PLINK 2", text([["#CHROM_A", "POS_A", "ID_A", "CHROM_B", "POS_B", "ID_B", "D"], *linked], "\t"), "D"
        yield "Mash", text(everyone, "\t"), "3"
        yield "BLAST", text([("qseqid", "sseqid", "d", "gaps", "hits"), *everyone], ","), "d"
        for separator in " \t,":
            yield "R's write.table", text([("Var1", "Var2", "value"), *numbered], separator), "value"
        yield "pandas' stack", self.frame().stack().reset_index().rename(columns={0: "d"}).to_csv(), "d"

    def frame(self) -> pandas.DataFrame:
        return pandas.DataFrame(self.distances, self.names, self.names)

    def matrices(self) -> Iterator[tuple[str, str]]:
        rows = [[name, *(f"{far:.4f}" for far in row)] for name, row in zip(self.names, self.distances, strict=True)]
        lower = [row[: at + 1] for at, row in enumerate(rows)]
        wrapped = [[*row[:4], "\n", *row[4:]] for row in rows]
        yield "pandas", self.frame().to_csv()
        yield "pandas' lower triangle", self.frame().where(numpy.tri(len(rows), k=-1, dtype=bool)).to_csv()
        yield "R's matrix", text([self.names, *rows], "\t")
        yield "Mash's table", text([["#query", *self.names], *rows], "\t")
        yield "PHYLIP", text([["  ", len(rows)], *wrapped], " ")
        yield "PHYLIP's lower triangle", text([["", len(rows)], *lower], "\t")
        yield "Clustal", "#\n# Identity\n\n" + text(([f"  {at + 1}:", *row] for at, row in enumerate(rows)), "  ")

    def weight_tables(self) -> Iterator[tuple[str, str]]:
        rows = list(self.weights.items())
        numbered = [(row + 1, *pair) for row, pair in enumerate(rows)]
        for separator in " \t,":
            yield "R's weights", text([("id", "score"), *numbered], separator)
        yield "R's named rows", text([["x"], *rows], "\t")
        yield "pandas' series", pandas.Series(self.weights).to_csv()
        yield "pandas' frame", pandas.DataFrame(rows, columns=["gene", "priority"]).to_csv()
        yield "a year's values", text([("Region", 2031), *rows], ";")


def run(binary: Path, folder: Path, arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([binary, *shlex.split(arguments)], cwd=folder, capture_output=True, text=True)


def edges_read(binary: Path, folder: Path, arguments: str) -> set[frozenset[str]] | str:
    done = run(binary, folder, f"convert {arguments} - --to tsv")
    rows = done.stdout.replace('"', "").splitlines()[1:]
    return done.stderr if done.returncode else {frozenset(row.split("\t")) for row in rows}


def faults(binary: Path, folder: Path, study: Study) -> Iterator[str]:
    for kind, content, column in [*study.edge_tables(), *((*matrix, "weight") for matrix in study.matrices())]:
        (folder / "table").write_text(content)
        if (found := edges_read(binary, folder, f"table --where '{column}<{THRESHOLD}'")) != study.edges:
            yield f"{kind}: {str(found)[:300]}\n{content[:200]}"
    (folder / "edges").write_text(text([("from", "to"), *study.edges], "\t"))
    for kind, content in study.weight_tables():
        (folder / "table").write_text(content)
        for flags in ("", "--vertices table"):
            done = run(binary, folder, f"convert edges - --to gml --weight-file table {flags}")
            if dict(re.findall(r'"(.*)" weight (\d+)', done.stdout)) != {k: str(w) for k, w in study.weights.items()}:
                yield f"{kind} {flags}: {done.stderr}\n{content[:200]}"


def advice_faults(binary: Path, folder: Path) -> Iterator[str]:
    matrix, table = numpy.eye(5, k=1), pandas.DataFrame({"from": [0, 1, 2, 3], "to": [1, 2, 3, 4]})
    writers: dict[str, Callable[[Path], object]] = {
        "g.npy": lambda path: numpy.save(path, matrix),
        "arrays.npz": lambda path: numpy.savez(path, A=matrix),
        "sparse.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csr_array(matrix)),
        "g.mat": lambda path: scipy.io.savemat(path, {"A": scipy.sparse.csr_array(matrix)}),
        "g.parquet": table.to_parquet,
        "g.feather": table.to_feather,
    }
    for name, write in writers.items():
        write(folder / name)
        advice = re.findall(r"`(.*)`", run(binary, folder, f"info {name}").stderr)[0]
        program = f"import numpy, pandas, scipy; FILE = {name!r}; {advice}"
        subprocess.run([sys.executable, "-c", program], cwd=folder, check=True)
        first = int("mtx" in advice)
        path = {frozenset((str(v + first), str(v + first + 1))) for v in range(4)}
        if (found := edges_read(binary, folder, re.findall(r"graph\.\w+", advice)[0])) != path:
            yield f"{name}: the advice leads to {found}"


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        found = [fault for seed in range(GRAPHS) for fault in faults(binary, Path(name), Study(seed))]
        found += advice_faults(binary, Path(name))
    if found:
        sys.exit("\n".join(found))
    print(f"the tables of {GRAPHS} graphs were read, and all advice for binary files holds")


if __name__ == "__main__":
    main()
