"""The parts on constraint problems, whose peers get a formula from the benchmark `cdcl` of the crate `exact`."""

import random
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from . import edges, ours
from .cases import Case, listed, public
from .peers import apart, limit_of
from .results import Figures
from .runner import Bench, Trial

FORMULAS = ("hanoi5", "logistics.a", "vc-exact_175", "vc-exact_189", "vc-exact_193")


def latin_cells(graph: edges.Graph) -> list[list[int]]:
    """The variables of a Latin square. An empty cell is a largest clique, and a filled one a single vertex."""
    starts, ends = graph.neighbour_lists()
    neighbours = {v + 1: set((ends[starts[v] : starts[v + 1]] + 1).tolist()) for v in range(graph.vertices)}
    cliques = list(nx.find_cliques(nx.Graph(neighbours)))
    order = max(map(len, cliques))
    empty = [clique for clique in cliques if len(clique) == order]
    cells = empty + [[v] for v in neighbours.keys() - {v for clique in empty for v in clique}]
    assert len(cells) == order**2 and sum(map(len, cells)) == graph.vertices, "the graph is no Latin square"
    return cells


def encode(binary: Path, case: Case, cnf: Path, limit: float) -> list[list[str]]:
    """Writes the formula, and gives the verdict and the seconds of each run of our clause learning on it."""
    words = [case.file, cnf, limit]
    if case.family == "latin":
        words.append(cliques := cnf.with_suffix(".cliques"))
        cliques.write_text("\n".join(" ".join(map(str, cell)) for cell in latin_cells(edges.read(binary, case))))
    printed = ours.output("cargo", "bench", "-q", "-p", "hypercover-exact", "--bench", "cdcl", "--", *words)
    return [line.split() for line in printed.splitlines()]


def sat_solver(name: str, cnf: Path, trial: Trial) -> Figures:
    def solve() -> Figures:
        clauses = CNF(from_file=cnf).clauses
        random.Random(trial.seed).shuffle(clauses)
        with Solver(name=name, bootstrap_with=clauses) as solver:
            started = time.monotonic()
            verdict = "satisfiable" if solver.solve() else "unsatisfiable"
            return {"verdict": verdict, "seconds": round(time.monotonic() - started, 3)}

    # It gets a second for loading.
    answers = apart([solve], limit_of(trial) + 1)
    return answers[0] if answers else {"verdict": "unknown", "seconds": trial.limit}


def rc2(trial: Trial) -> Figures:
    """The MaxSAT solver is told the variables, and its time leaves out finding and reading them."""
    encode(trial.binary, trial.case, cnf := trial.scratch / "formula.cnf", 0)
    groups = [[*map(int, line.split()[2:])] for line in cnf.read_text().splitlines() if line.startswith("c clique")]
    formula = WCNF()
    formula.extend((-1 - edges.read(trial.binary, trial.case).edges).tolist())
    formula.extend(groups, weights=[1] * len(groups))

    def solve() -> Figures:
        started = time.process_time()
        with RC2(formula, solver="cadical195") as solver:
            solver.compute()
            size = len(groups) - solver.cost
            return {"value": size, "bound": size, "seconds": round(time.process_time() - started, 3)}

    answers = apart([solve], limit_of(trial))
    return answers[0] if answers else {"value": 0, "bound": len(groups), "seconds": trial.limit}


def unpacked(is_shuffled: bool, trial: Trial) -> Figures:
    """Our run on the edges alone, from a file that is not compressed."""
    graph = edges.read(trial.binary, trial.case)
    if is_shuffled:
        graph = graph.in_order(random.Random(trial.seed).sample(range(graph.vertices), graph.vertices))
    case = replace(trial.case, file=graph.write_metis(trial.scratch / "problem.graph"))
    return ours.sweep()(replace(trial, case=case))


def constraints(bench: Bench) -> None:
    solvers = {"hypercover": partial(unpacked, False), "shuffled": partial(unpacked, True)}
    bench.compare(listed("constraints"), solvers, seeds=5, limit=60, peers={"RC2": rc2})
    for row in bench.rows:
        assert int(row["value"]) <= int(row["best_known"]) <= int(row["bound"]), f"a wrong answer: {row}"


def cdcl(bench: Bench) -> None:
    for case in bench.cases([*listed("constraints"), *map(public, FORMULAS)]):
        cnf, rows = bench.scratch / "formula.cnf", []
        for seed, (verdict, seconds) in enumerate(encode(bench.binary, case, cnf, bench.time_limit or 10), 1):
            rows.append(bench.add(graph=case.graph, solver="ours", seed=seed, verdict=verdict, seconds=seconds))
            for peer in ("cadical195", "kissat404"):
                rows.append(bench.run(case, peer, partial(sat_solver, peer, cnf), seed, 10))
        assert len({row["verdict"] for row in rows} - {"unknown"}) <= 1, f"the solvers disagree on {case.graph}"
