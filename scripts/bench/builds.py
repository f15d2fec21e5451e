"""The quick tier, which compares two builds over every family of graphs."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from statistics import geometric_mean, median_low

from . import generated
from .cases import Case, named, provable, public
from .noise import START_SECONDS, exceeds, loss
from .ours import sweep
from .results import Row, cost, grouped, table
from .runner import Bench

# A graph that uses up its limit costs about 80 s, so there is room for some fifteen of those in half an hour.
FAMILIES: dict[str, tuple[Callable[[str], Case], str]] = {
    "dense": (public, "keller6 MANN_a45 MANN_a81 brock800_4 C1000.9 C2000.9"),
    "hard": (public, "frb50-23-1 frb59-26-1 1dc.4096 1zc.2048 1zc.4096"),
    "sparse": (public, "star vc-exact_183 hanoi5 f2000 NY t60k"),
    "large": (generated.large, "mesh-1000000 uniform-1000000"),
    "proofs": (provable, "vc-exact_085 vc-exact_091 vc-exact_161 brock400_4 p_hat500-3 monoton-7"),
    "evil": (provable, "evil-N200-p98-s3m25x8 evil-N230-p98-myc23x10 evil-N240-p98-chv12x20 evil-N253-p98-myc11x23"),
    "constraints": (provable, "qcp-20-187-02 qwh-20-166-0 ehi-90-315-00"),
    "weighted": (public, "C500.9-w in401 kidney-089 Grids_20 fe_pwt-w star-w labels-10000"),
    "models": (generated.groups, "trains wind_farm routes auction pairs"),
    "auctions": (generated.auction, "auction-100000-20000-5-5"),
    "symmetric": (generated.symmetric, "code-3-8-3 weight-14-4-5 permutation-7-5"),
    "transitive": (generated.transitive, "paley-1009 torus-5-5-5"),
    "mixed": (lambda name: named(name, generated.mixed(1)), "planted-copies planted-in-lattice three-kinds line-graph"),
}
LIMIT = 10


def race(bench: Bench, case: Case, seed: int) -> None:
    """Runs both builds, and makes the goal of each the proof, or else the value that both reach."""
    runs = {build: bench.run(case, "hypercover", sweep(), seed, LIMIT, build) for build in bench.turns(seed)}
    finished = [run["finished"] == "True" for run in runs.values()]
    if all(finished) or (any(finished) and not case.target):
        return
    worse = max(runs.values(), key=cost)
    for build, run in runs.items():
        run["seconds_to_goal"] = run["seconds_to_best"]
        if cost(run) < cost(worse):
            # Not every build's sweep keeps curves, so the better build runs again, to the other's value.
            again = bench.run(replace(case, target=worse["value"]), "again", sweep(), seed, LIMIT, build)
            run["seconds_to_goal"] = again["seconds_to_goal"]


def measure(bench: Bench) -> None:
    for family, (source, names) in FAMILIES.items():
        for name in bench.chosen(family, names.split()):
            case = replace(source(name), family=family)
            for seed in bench.seeds(3):
                race(bench, case, seed)


def verdict_on(new: list[Row], old: list[Row]) -> str:
    """A better value outweighs a longer time."""
    worse, better = loss(new, old), loss(old, new)
    if worse and not exceeds(old, new, cost):
        return f"loss (new: {worse})"
    return f"win (old: {better})" if better else ""


def tables(runs: list[Row]) -> None:
    def value(own: list[Row]) -> Decimal:
        return median_low(Decimal(run["value"]) for run in own)

    def seconds(own: list[Row]) -> float:
        return geometric_mean(float(run["seconds_to_goal"]) + START_SECONDS for run in own)

    rows = []
    outcomes: dict[str, list[tuple[str, float, float]]] = {}
    for (family, graph), own in grouped((run for run in runs if run["solver"] != "again"), "family", "graph").items():
        old, new = (grouped(own, "build")[build,] for build in ("old", "new"))
        gain = float(value(new) / value(old)) ** (-1 if own[0]["problem"] == "cover" else 1)
        ratio, verdict = seconds(new) / seconds(old), verdict_on(new, old)
        outcomes.setdefault(family, []).append((verdict, gain, ratio))
        times = (f"{figure:.2f}" for figure in (seconds(old), seconds(new), ratio))
        rows.append([family, graph, f"{value(old):,}", f"{value(new):,}", *times, verdict])
    table("Two builds, by graph", "family | graph | old | new | old, s | new, s | time | verdict on new", rows)

    rows = []
    outcomes["all"] = [outcome for family_outcomes in outcomes.values() for outcome in family_outcomes]
    for family, family_outcomes in outcomes.items():
        verdicts, gains, ratios = zip(*family_outcomes, strict=True)
        wins, losses = (str(sum(verdict.startswith(word) for verdict in verdicts)) for word in ("win", "loss"))
        means = f"{geometric_mean(gains):.5f}", f"{geometric_mean(ratios):.2f}"
        rows.append([family, str(len(verdicts)), wins, losses, *means])
    headings = "family | graphs | wins | losses | value (above 1 is better) | time (below 1 is better)"
    table("The new build against the old", headings, rows)
