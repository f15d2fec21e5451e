"""The parts on what islands add. Their runs count epochs, so the results do not depend on the machine."""

import math
from dataclasses import replace
from statistics import geometric_mean, median

from .cases import UNWEIGHTED, public, without_targets
from .generated import LARGE, large, model
from .ours import sweep
from .results import Row, cost, distinct, grouped, table
from .runner import Bench

PUBLIC = ["frb59-26-1", "1zc.4096", "C2000.9", "vc-exact_183", "wing", "labels-10000", "fe_pwt-w"]
MODELS = ["atoms", "auction", "routes", "trains", "wind_farm"]
# Both have the same work.
ARMS = {"16 islands": "--islands 16 --epochs 500", "one island": "--islands 1 --epochs 8000 --threads 1"}
TARGETS = {
    "1zc.4096": 379,
    "C2000.9": 79,
    "frb56-25-1": 56,
    "mesh-1000000": 684950,
    "uniform-1000000": 644400,
    "vc-exact_183": 45342,
}
ISLANDS = (4, 64)


def cooperation(bench: Bench) -> None:
    cases = without_targets(map(public, PUBLIC))
    for case in map(model, bench.chosen("model", MODELS)):
        cases.append(replace(case, flags=UNWEIGHTED) if case.graph == "atoms" else case)
    bench.compare(cases, {name: sweep(flags) for name, flags in ARMS.items()}, limit=None)


def cooperation_table(runs: list[Row]) -> None:
    """The first arm is held against the last, by the median seed."""
    arms = distinct(runs, "solver")
    for (build,), of_build in grouped(runs, "build").items():
        rows = []
        for (graph,), own in grouped(of_build, "graph").items():
            costs = {arm: median(map(cost, cell)) for (arm,), cell in grouped(own, "solver").items()}
            first, last = costs[arms[0]], costs[arms[-1]]
            ahead = "neither" if first == last else arms[0] if first < last else arms[-1]
            reached = [arm for arm in arms if costs[arm] <= cost(own[0], "best_known")]
            medians = (f"{abs(costs[arm]):,.0f}" for arm in arms)
            rows.append([graph, *medians, ahead, f"{int(own[0]['best_known']):,}", "; ".join(reached) or "none"])
        table(f"Cooperation {build}".strip(), f"graph | {' | '.join(arms)} | ahead | best known | reached by", rows)


def span(bench: Bench) -> None:
    flags = "--epochs 1500 --set auto.climb_share=0"
    solvers = {f"{count} islands": sweep(f"--islands {count} {flags}") for count in ISLANDS}
    for name in bench.chosen("span", TARGETS):
        case = replace(large(name) if name in LARGE else public(name), family="span", target=str(TARGETS[name]))
        bench.compare([case], solvers, seeds=10, limit=None)


def span_table(runs: list[Row]) -> None:
    """A run that misses its target counts as infinitely long, and a graph with such a median has no ratio."""
    counts = distinct(runs, "solver")
    for (build,), of_build in grouped(runs, "build").items():
        rows, ratios = [], []
        for (graph,), own in grouped(of_build, "graph").items():
            cells = [grouped(own, "solver")[count,] for count in counts]
            epochs = [median(int(run["epochs"]) if run["finished"] == "True" else math.inf for run in c) for c in cells]
            ratio = epochs[0] / max(epochs[-1], 1)
            if 0 < ratio < math.inf:
                ratios.append(ratio)
            rows.append([graph, *epochs, f"{ratio:.1f}" if 0 < ratio < math.inf else "none"])
        if ratios:
            rows.append(["geometric mean", *[""] * len(counts), f"{geometric_mean(ratios):.1f}"])
        table(f"Epochs to a target {build}".strip(), f"graph | {' | '.join(counts)} | ratio", rows)
