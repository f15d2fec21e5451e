"""The parts that switch off one subsolver at a time, to see which graphs get worse without it."""

import json
from dataclasses import replace
from statistics import median

from . import generated
from .cases import GRAPHS, Case, listed, matching, public, without_targets
from .noise import loss
from .ours import output, solve, sweep, without
from .results import Row, distinct, grouped, table
from .runner import Bench

LIMIT = 5
# So many graphs must get worse.
ENOUGH = 2


def large_clique(name: str) -> Case:
    return replace(generated.large(name), graph=f"{name}-clique", problem="clique")


def runs_of(bench: Bench, case: Case, name: str, flags: str = "") -> list[Row]:
    return [bench.run(case, name, solve(flags), seed, LIMIT) for seed in bench.seeds(3)]


def candidates(subsolver: str, defaults: dict[Case, list[Row]]) -> list[Case]:
    """Those on which it found a better solution or bound in most runs. In a long, finished run a loss shows best."""
    ranks = {}
    for case, runs in defaults.items():
        if 2 * sum(subsolver in run["credited"].split() for run in runs) > len(runs):
            are_finished = all(run["finished"] == "True" for run in runs)
            ranks[case] = (are_finished, median(float(run["seconds_to_goal"]) for run in runs))
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def every_subsolver(bench: Bench) -> None:
    cases = listed("index", "hard", "proofs", "weighted") + generated.mixed(1)
    cases += [source(name) for name in generated.LARGE for source in (generated.large, large_clique)]
    defaults = {case: runs_of(bench, case, "default") for case in bench.cases(cases)}
    for subsolver in (row["name"] for row in json.loads(output(bench.binary, "subsolvers", "--json"))):
        losses = 0
        for case in candidates(subsolver, defaults):
            losses += bool(loss(runs_of(bench, case, f"no {subsolver}", without(subsolver)), defaults[case]))
            if losses == ENOUGH:
                break


def switch_off(bench: Bench, subsolver: str, cases: list[Case], seeds: int = 3, limit: float = LIMIT) -> None:
    bench.compare(cases, {"default": sweep(), f"no {subsolver}": sweep(without(subsolver))}, seeds, limit)


def close_calls(bench: Bench) -> None:
    """These need more seeds, or show only in a run without a target."""
    switch_off(bench, "expansion", [public("t60k")], seeds=16)
    switch_off(bench, "neighbourhoods", [large_clique("powerlaw-1000000")], seeds=16)
    switch_off(bench, "clique-partition", without_targets([public("C2000.9")]))


def on_models(bench: Bench) -> None:
    model = generated.model
    switch_off(bench, "ejection-chains", [model("routes"), model("timetable")])
    switch_off(bench, "branch-and-cut", without_targets([public("kidney-073")]))
    switch_off(bench, "sweep", [Case("disk-21", "lattice", GRAPHS / "lattices/disk-21.graph")])
    switch_off(bench, "chordal", [model("bookings")])
    switch_off(bench, "matching", [model("pairs")])
    switch_off(bench, "diving", [model("auction"), model("satellites")], seeds=10)


def on_auctions(bench: Bench) -> None:
    names = bench.chosen("auction", ["auction-100000-20000-5-5", "auction-1000000-200000-3-7"])
    switch_off(bench, "beliefs-on-groups", [generated.auction(name) for name in names])


def on_plateau(bench: Bench) -> None:
    switch_off(bench, "plateau", [generated.almost_line_graph(bench.binary, bench.scratch)], seeds=10)


def on_constraints(bench: Bench) -> None:
    switch_off(bench, "cdcl-on-groups", matching("/(qcp-20-187-02|ehi.*)$", listed("constraints")))


def losses_table(runs: list[Row]) -> None:
    cells, rows = grouped(runs, "graph", "task", "solver"), []
    for name in (name for name in distinct(runs, "solver") if name.startswith("no ")):
        losses = []
        for (graph, task), own in grouped((run for run in runs if run["solver"] == name), "graph", "task").items():
            if how := loss(own, cells[graph, task, "default"]):
                losses.append(f"{graph} ({how})")
        rows.append([f"`{name.removeprefix('no ')}`", ", ".join(losses) or "none"])
    table("Ablation", "without | these get worse", rows)
