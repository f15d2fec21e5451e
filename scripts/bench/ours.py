"""hypercover as a solver: through `sweep`, or through `solve` for the figures that a sweep does not keep."""

import json
import shlex
import subprocess
import sys
import time
from decimal import Decimal
from typing import Any

from . import results
from .cases import TOOLS
from .results import Figures
from .runner import CORES, Solver, Trial

Json = dict[str, Any]


def output(*words: object) -> str:
    return subprocess.check_output([str(word) for word in words], text=True)


def command(verb: str, trial: Trial, flags: str) -> list[object]:
    """It states every setting whose default may differ between builds."""
    case = trial.case
    words: list[object] = [trial.binary, verb, case.file, "--problem", case.problem, *case.flags, *shlex.split(flags)]
    words += ["--seed", trial.seed, "--json", "-q"]
    if "--threads" not in flags:
        words += ["--threads", CORES]
    if trial.limit:
        words += ["--time-limit", trial.limit]
    if case.target:
        words += ["--target", case.target]
    return words


def summary(trial: Trial, flags: str = "", launcher: str = "") -> Json:
    """The solver checks its solution against the input, and fails if that is wrong."""
    printed: Json = json.loads(output(*launcher.split(), *command("solve", trial, flags)), parse_float=Decimal)
    return printed


def figures(trial: Trial, run: Json) -> dict[str, object]:
    """Those that a summary and a row of a sweep both have."""
    finished = run["stop_reason"] in ("target", "optimal")
    to_best, seconds = (f"{float(run[key]):.3f}" for key in ("seconds_to_best", "seconds"))
    return {
        "value": str(run.get("weight", run["size"])).removesuffix(".0"),
        "bound": str(run.get("weight_bound", run["bound"])).removesuffix(".0"),
        "optimal": run["optimal"] in (True, "true"),
        "finished": finished,
        "epochs": run["epochs"],
        "seconds_to_best": to_best,
        "seconds_to_goal": to_best if finished and trial.case.target else seconds,
        "seconds": seconds,
    }


def sweep(flags: str = "") -> Solver:
    """A sweep of one seed, so that peers and other builds get their turns between the seeds."""

    def run(trial: Trial) -> Figures:
        output(*command("sweep", trial, flags), "--seeds", 1, "--out", trial.scratch / "sweep")
        [row] = results.read(trial.scratch / "sweep/runs.csv")
        return figures(trial, row)

    return run


def logged_run(trial: Trial, flags: str = "") -> tuple[dict[str, object], list[Json]]:
    """The figures and the events of a run. It leaves its `solution` in the scratch folder."""
    log, peak = trial.scratch / "log.jsonl", trial.scratch / "peak"
    files = ["--output", trial.scratch / "solution", "--log-file", log, "--log-format", "json"]
    started = time.monotonic()
    printed = output("/usr/bin/time", "-f", "%M", "-o", peak, *command("solve", trial, flags), *files)
    usage = {"wall_seconds": f"{time.monotonic() - started:.3f}", "peak_mb": int(peak.read_text()) * 1024 // 10**6}
    run = json.loads(printed, parse_float=Decimal)
    events = [json.loads(line) for line in log.read_text().splitlines()]
    row = figures(trial, run) | usage | {"migrant_mb": run["traffic"]["bytes"] // 10**6}
    for column, kind in (("seconds_to_read", "start"), ("seconds_to_first", "improvement")):
        row[column] = f"{next(event['seconds'] for event in events if event['event'] == kind):.3f}"
    gains = (event for event in events if event["event"] == "improvement")
    later = next((event for event in gains if event["operator"] not in ("greedy", "reductions")), None)
    row["seconds_to_gain"] = later and f"{later['seconds']:.3f}"
    operators = [event for event in events if event["event"] == "operator"]
    row["credited"] = " ".join(event["operator"] for event in operators if event["gains"] or event.get("bounds"))
    row["search_seconds"] = f"{float(run['seconds_to_best']) - events[0]['seconds']:.4f}"
    return row, events


def solve(flags: str = "") -> Solver:
    return lambda trial: logged_run(trial, flags)[0]


def without(subsolver: str) -> str:
    return f"--set 'auto.disable=[\"{subsolver}\"]'"


def against_chils(weight: str, is_checked: bool) -> Solver:
    """Also notes when the run had CHILS's `weight`. CHILS's times leave reading aside, so this one does too."""

    def run(trial: Trial) -> Figures:
        case, (row, events) = trial.case, logged_run(trial)
        if is_checked and trial.seed == 1:
            solution = trial.scratch / "solution"
            checked = output(sys.executable, TOOLS / "check.py", case.file, case.problem, solution, "--weighted")
            if Decimal(checked) != Decimal(str(row["value"])):
                sys.exit(f"{case.graph}: the independent checker finds another weight")
        sign = -1 if case.problem == "cover" else 1
        for event in events:
            if event["event"] == "improvement" and sign * event["weight"] >= sign * float(weight):
                return row | {"seconds_to_chils": f"{event['found_at'] - events[0]['seconds']:.4f}"}
        return row

    return run


def count(trial: Trial) -> Figures:
    """It counts as proven only with the count."""
    started, run = time.monotonic(), summary(trial, "--count")
    counted = {"optimal": "optimum_count" in run, "count": run.get("optimum_count")}
    return figures(trial, run) | counted | {"wall_seconds": f"{time.monotonic() - started:.3f}"}


def throughput(flags: str = "", launcher: str = "") -> Solver:
    def run(trial: Trial) -> Figures:
        ended = summary(trial, flags.format(scratch=trial.scratch), launcher)
        return {"evaluations_per_second": round(ended["evaluations"] / (ended["seconds"] - ended["seconds_to_search"]))}

    return run
