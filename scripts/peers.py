"""Runs NuMVC, FastVC, ReduMIS, OnlineMIS and CHILS on a graph in cover form, and two exact solvers.

Each peer is single-threaded, so a randomised one gets the cores as independent runs and the best one counts.
"""

import multiprocessing
import queue
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass
class CoverForm:
    """A simple graph whose vertex covers stand for the solutions of a problem."""

    vertices: int
    edges: np.ndarray
    problem: str
    forced: int

    def size_of(self, cover: int) -> int:
        """The size, in the problem's terms, that a cover of this graph stands for."""
        total = cover + self.forced
        return total if self.problem == "cover" else self.vertices - total

    def cover_of(self, size: int) -> int:
        return (size if self.problem == "cover" else self.vertices - size) - self.forced


@dataclass
class Answer:
    cover: int
    seconds: float | None


def read_pace(path: Path) -> tuple[int, np.ndarray]:
    header, _, body = path.read_text().partition("\n")
    edges = np.fromstring(body, dtype=np.int64, sep=" ").reshape(-1, 2) - 1
    return int(header.split()[2]), edges


def write_dimacs(path: Path, vertices: int, edges: np.ndarray) -> None:
    with path.open("w") as out:
        out.write(f"p edge {vertices} {len(edges)}\n")
        out.writelines(f"e {u} {v}\n" for u, v in (edges + 1).tolist())


def cover_form(vertices: int, edges: np.ndarray, problem: str) -> CoverForm:
    if problem == "clique":
        absent = np.ones((vertices, vertices), dtype=bool)
        absent[edges[:, 0], edges[:, 1]] = absent[edges[:, 1], edges[:, 0]] = False
        return CoverForm(vertices, np.argwhere(np.triu(absent, 1)), problem, 0)
    looped = np.unique(edges[edges[:, 0] == edges[:, 1], 0])
    return CoverForm(vertices, edges[~np.isin(edges, looped).any(axis=1)], problem, len(looped))


def neighbour_lists(vertices: int, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each vertex's list starts, and the ascending lists end to end."""
    arcs = np.vstack([edges, edges[:, ::-1]])
    arcs = arcs[np.argsort(arcs[:, 0] * vertices + arcs[:, 1])]
    return np.searchsorted(arcs[:, 0], np.arange(vertices + 1)), arcs[:, 1]


def run_libmvc(binary: Path, graph: Path, target: int, limit: float, cores: int) -> list[Answer]:
    """Runs a standalone LibMVC solver, which seeds itself from the clock and times only its search."""
    command = [str(binary.resolve()), str(graph), str(target), str(round(limit))]
    deadline = time.monotonic() + 2 * limit + 10
    with tempfile.TemporaryDirectory() as folder:
        logs = [Path(folder, str(core)) for core in range(cores)]
        runs = []
        for log in logs:
            with log.open("w") as out:
                runs.append(subprocess.Popen(command, stdout=out))

        def answers() -> list[Answer]:
            pattern = r"cover size = (\d+).*solveTime = (\d+)ms"
            found = (re.search(pattern, log.read_text(), re.DOTALL) for log in logs)
            return [Answer(int(match[1]), int(match[2]) / 1000) for match in found if match]

        while time.monotonic() < deadline and any(run.poll() is None for run in runs):
            if any(run.poll() is not None for run in runs) and any(a.cover <= target for a in answers()):
                break
            time.sleep(0.02)
        for run in runs:
            run.kill()
            run.wait()
        return answers()


def run_momc(binary: Path, graph: Path, limit: float) -> float | None:
    """The seconds that MoMC takes to end, which it does only with a proof."""
    started = time.monotonic()
    try:
        run = subprocess.run([binary.resolve(), graph], capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    # Its exit status is 1 after a search, too.
    if run.returncode < 0 or b"NB_Branch" not in run.stdout:
        raise RuntimeError(f"MoMC failed on {graph}")
    return time.monotonic() - started


def run_pace_winner(binary: Path, graph: Path, limit: float) -> tuple[int, float] | None:
    """WeGotYouCovered's minimum cover and its seconds, unless it takes too long or crashes."""
    started = time.monotonic()
    try:
        with graph.open() as source:
            run = subprocess.run([binary.resolve()], stdin=source, capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    answer = re.search(rb"^s vc \d+ (\d+)", run.stdout, re.MULTILINE)
    return (int(answer[1]), time.monotonic() - started) if answer else None


def run_chszlablib(solver: str, form: CoverForm, limit: float, cores: int, seed: int) -> list[Answer]:
    """Runs a solver from the `chszlablib` package, which does not tell when it found its answer."""
    context = multiprocessing.get_context("fork")
    results: multiprocessing.Queue[int] = context.Queue()
    starts, ends = neighbour_lists(form.vertices, form.edges)

    def solve(own_seed: int) -> None:
        from chszlablib import Graph, IndependenceProblems

        graph = Graph.from_csr(starts, ends.astype(np.int32))
        # CHILS's authors advise its single-solution search for short runs.
        options = {"num_concurrent": 1} if solver == "chils" else {}
        result = getattr(IndependenceProblems, solver)(graph, time_limit=limit, seed=own_seed, **options)
        chosen = np.zeros(form.vertices, dtype=bool)
        chosen[result.vertices] = True
        if chosen[form.edges].all(axis=1).any():
            raise ValueError(f"{solver} returned a set that is not independent")
        results.put(form.vertices - int(chosen.sum()))

    runs = [context.Process(target=solve, args=(seed * cores + core,)) for core in range(cores)]
    deadline = time.monotonic() + 2 * limit + 10
    answers = []
    for run in runs:
        run.start()
    try:
        for _ in runs:
            answers.append(Answer(results.get(timeout=max(0.0, deadline - time.monotonic())), None))
    except queue.Empty:
        pass
    for run in runs:
        run.kill()
        run.join()
    return answers
