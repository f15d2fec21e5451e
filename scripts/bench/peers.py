"""The other solvers, each as a `Solver`. An environment variable of a peer's name in capitals names its binary.

Most peers have one thread, so a randomised one gets the cores as independent runs, and the best one counts.
"""

import multiprocessing
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import TypeVar

import highspy
import numpy as np

from . import edges, ours
from .cases import TOOLS
from .generated import model_weights
from .results import Figures
from .runner import CORES, Solver, Trial

Answer = TypeVar("Answer")

# Decimals are scaled to at most this total, which CHILS's integers hold.
MOST_TOTAL = 10**18
CHECK_LIMIT = 600


def program(name: str) -> str:
    return os.environ.get(name.upper()) or sys.exit(f"{name.upper()} must name that program's binary")


def limit_of(trial: Trial) -> float:
    assert trial.limit, "a peer cannot count epochs"
    return trial.limit


def apart(calls: Sequence[Callable[[], Answer]], patience: float) -> list[Answer]:
    """The answers that come in time. A library cannot be interrupted, so each call gets a process."""
    deadline, runs, answers = time.monotonic() + patience, [], []
    for call in calls:
        receiver, sender = multiprocessing.Pipe(duplex=False)
        process = multiprocessing.get_context("fork").Process(target=lambda f, to: to.send(f()), args=(call, sender))
        process.start()
        sender.close()
        runs.append((process, receiver))
    for process, receiver in runs:
        try:
            if receiver.poll(max(0, deadline - time.monotonic())):
                answers.append(receiver.recv())
        except EOFError:
            print("a peer ended without an answer", file=sys.stderr)
        process.kill()
        process.join()
    return answers


def libmvc(name: str, trial: Trial) -> Figures:
    """A standalone solver of LibMVC seeds itself from the clock, and times only its search."""
    case, limit = trial.case, limit_of(trial)
    form, forced = edges.read(trial.binary, case).cover_form(case.problem)
    target = 0
    if case.target:
        target = (int(case.target) if case.problem == "cover" else form.vertices - int(case.target)) - forced
    command = [program(name), str(form.write_dimacs(trial.scratch / "form.mis")), str(target), str(round(limit))]
    deadline, runs = time.monotonic() + 2 * limit + 10, []
    logs = [trial.scratch / f"log-{core}" for core in range(CORES)]
    for log in logs:
        with log.open("w") as out:
            runs.append(subprocess.Popen(command, stdout=out))

    def answers() -> list[tuple[int, float]]:
        found = (re.search(r"cover size = (\d+).*solveTime = (\d+)ms", log.read_text(), re.DOTALL) for log in logs)
        return [(int(match[1]), int(match[2]) / 1000) for match in found if match]

    while time.monotonic() < deadline and any(run.poll() is None for run in runs):
        if any(run.poll() is not None for run in runs) and any(cover <= target for cover, _ in answers()):
            break
        time.sleep(0.02)
    for run in runs:
        run.kill()
        run.wait()
    if not answers():
        return {}
    cover, seconds = min(answers())
    size = cover + forced if case.problem == "cover" else form.vertices - cover - forced
    return {"value": size, "seconds_to_best": seconds}


def chszlablib(name: str, trial: Trial) -> Figures:
    """A solver of that package does not tell when it found its answer."""
    form, forced = edges.read(trial.binary, trial.case).cover_form(trial.case.problem)
    (starts, ends), limit = form.neighbour_lists(), limit_of(trial)

    def solve(seed: int) -> int:
        os.environ["OMP_NUM_THREADS"] = "1"
        from chszlablib import Graph, IndependenceProblems

        graph = Graph.from_csr(starts, ends.astype(np.int32))
        # CHILS's authors advise its single-solution search for short runs.
        options = {"num_concurrent": 1} if name == "chils" else {}
        chosen = np.zeros(form.vertices, dtype=bool)
        chosen[getattr(IndependenceProblems, name)(graph, time_limit=limit, seed=seed, **options).vertices] = True
        if chosen[form.edges].all(axis=1).any():
            raise ValueError(f"{name} returned a set that is not independent")
        return int(chosen.sum()) - forced

    sizes = apart([partial(solve, trial.seed * CORES + core) for core in range(CORES)], 2 * limit + 10)
    if not sizes:
        return {}
    return {"value": form.vertices - max(sizes) if trial.case.problem == "cover" else max(sizes)}


def until(limit: float, *words: object, stdin: str = "") -> tuple[subprocess.CompletedProcess[str] | None, float]:
    """A run, unless it takes too long, and its seconds."""
    started, command = time.monotonic(), [str(word) for word in words]
    try:
        run = subprocess.run(command, input=stdin, capture_output=True, text=True, errors="replace", timeout=limit)
    except subprocess.TimeoutExpired:
        return None, limit
    return run, round(time.monotonic() - started, 3)


def momc(trial: Trial) -> Figures:
    """It ends only with a proof, and its exit status is 1 then, too."""
    file = edges.read(trial.binary, trial.case).write_dimacs(trial.scratch / "plain.clq")
    run, seconds = until(limit_of(trial), program("momc"), file)
    if run and (run.returncode < 0 or "NB_Branch" not in run.stdout):
        sys.exit(f"MoMC failed on {trial.case.graph}")
    return {"optimal": run is not None, "wall_seconds": seconds}


def wegotyoucovered(trial: Trial) -> Figures:
    """A crash counts as no proof."""
    ours.output(trial.binary, "convert", trial.case.file, copy := trial.scratch / "copy.gr")
    return answer_of(
        r"(?m)^s vc \d+ (\d+)", *until(limit_of(trial), program("wegotyoucovered"), stdin=copy.read_text())
    )


def mcbrb(trial: Trial) -> Figures:
    """It reads a folder with the degrees and the lists, as 32-bit numbers."""
    starts, ends = edges.read(trial.binary, trial.case).neighbour_lists()
    np.r_[4, len(starts) - 1, len(ends), np.diff(starts)].astype("int32").tofile(trial.scratch / "b_degree.bin")
    ends.astype("int32").tofile(trial.scratch / "b_adj.bin")
    return answer_of(r"Maximum Clique Size: (\d+)", *until(limit_of(trial), program("mcbrb"), "MC-BRB", trial.scratch))


def wlmc(trial: Trial) -> Figures:
    """It weighs each vertex by its number modulo 200, plus 1, as the networks do."""
    file = edges.read(trial.binary, trial.case).write_dimacs(trial.scratch / "plain.clq")
    return answer_of(r"Max_Weight (\d+)", *until(limit_of(trial), program("wlmc"), file))


def lattice_counter(trial: Trial) -> Figures:
    """It needs the side of the lattice, and the sites in their order."""
    file = trial.scratch / "lattice.txt"
    file.write_text(f"%% L={trial.case.graph.split('-')[1]}\n{trial.case.file.read_text()}")
    return answer_of(r" (\d+)\s*\Z", *until(limit_of(trial), program("gs_counter"), file))


def answer_of(pattern: str, run: subprocess.CompletedProcess[str] | None, seconds: float) -> Figures:
    answer = run and re.search(pattern, run.stdout)
    return {"value": answer[1] if answer else None, "optimal": bool(answer), "wall_seconds": seconds}


def weighted_chils(trial: Trial) -> Figures:
    graph = edges.read(trial.binary, trial.case)
    unit = Decimal(1).scaleb(min(int(weight.normalize().as_tuple().exponent) for weight in graph.weights))
    while sum(graph.weights) / unit > MOST_TOTAL:
        unit *= 10
    scaled = [max(1, round(weight / unit)) for weight in graph.weights]
    file = graph.cover_form(trial.case.problem)[0].write_metis(trial.scratch / "form.graph", scaled)
    command = [program("chils"), "-g", str(file), "-p", "1", "-c", "1", "-t", str(trial.limit)]
    runs, answers = {}, []
    for seed in range(1, CORES + 1):
        solution = trial.scratch / f"chils-{seed}"
        runs[solution] = subprocess.Popen([*command, "-r", str(seed), "-o", solution], stdout=subprocess.PIPE)
    for solution, run in runs.items():
        # Its line ends with the seconds to its best, and those of the whole run.
        seconds = float(run.communicate()[0].split(b",")[-2])
        answers.append((sum((graph.weights[int(v) - 1] for v in solution.read_text().split()), Decimal(0)), seconds))
    weight, seconds = min(answers, key=lambda answer: (-answer[0], answer[1]))
    value = sum(graph.weights) - weight if trial.case.problem == "cover" else weight
    return {"value": f"{value:f}", "search_seconds": seconds}


def general_solver(name: str, trial: Trial) -> Figures:
    """HiGHS or CP-SAT on a model's groups. The time leaves building the model aside."""
    printed = ours.output(sys.executable, TOOLS / "solve_sets.py", name, trial.limit, trial.case.file)
    weight, bound, seconds = printed.strip().split(",")
    return {"value": weight, "bound": bound, "optimal": weight == bound, "seconds": seconds}


def linear_programme(trial: Trial) -> Figures:
    """The optimum of the programme over a model's groups, by HiGHS's interior point method, if it comes in time."""
    solver, weights = highspy.Highs(), model_weights(trial.case)  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "ipm")
    solver.setOptionValue("run_crossover", "off")
    solver.setOptionValue("time_limit", float(limit_of(trial)))
    count = len(weights)
    solver.addCols(count, [-weight for weight in weights], [0] * count, [1] * count, 0, [], [], [])
    for line in trial.case.file.with_suffix(".sets").read_text().splitlines():
        group = [int(v) - 1 for v in line.split()]
        solver.addRow(-highspy.kHighsInf, 1, len(group), group, [1] * len(group))
    started = time.monotonic()
    solver.run()
    is_solved = solver.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
    bound = f"{-solver.getInfo().objective_function_value:.2f}" if is_solved else ""
    return {"bound": bound, "seconds": f"{time.monotonic() - started:.2f}"}


def certified(trial: Trial) -> Figures:
    """Our run with a certificate, and VeriPB's verdict on it."""
    veripb, run = program("veripb"), ours.summary(trial, f"--certificate '{trial.scratch}/stem'")
    files = {"opb_mb": trial.scratch / "stem.opb", "proof_mb": trial.scratch / "stem.pbp"}
    row = ours.figures(trial, run) | {column: round(file.stat().st_size / 1e6, 2) for column, file in files.items()}
    check, seconds = until(CHECK_LIMIT, veripb, *files.values())
    verdict = "unchecked"
    if check:
        verdict = "verified" if check.returncode == 0 and "s VERIFIED BOUNDS" in check.stdout else "REJECTED"
    return row | {"certified_bound": run["certified_bound"], "check_seconds": seconds, "verdict": verdict}


def heuristics(*names: str) -> dict[str, Solver]:
    return {name: partial(libmvc if name in ("numvc", "fastvc") else chszlablib, name) for name in names}
