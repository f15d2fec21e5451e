#!/usr/bin/env python3
"""Prints the tables of bench-results/tables.md from the CSV files beside it, and draws its plots."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean, median, median_high

import matplotlib.pyplot as plt

from paper_tables import table

REPOSITORY = Path(__file__).resolve().parent.parent
PEERS = {"numvc": "NuMVC", "fastvc": "FastVC", "redumis": "ReduMIS", "chils": "CHILS"}
NO_ANSWER = 10**9
# Added to every time, so that runs of a millisecond do not decide a ratio.
START_SECONDS = 0.005
LEAST_THREADED_SECONDS = 0.5

Run = dict[str, str]


def read(name: str) -> list[Run]:
    return list(csv.DictReader((REPOSITORY / "bench-results" / f"{name}.csv").read_text().splitlines()))


def grouped(runs: Iterable[Run], *keys: str) -> dict[tuple[str, ...], list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[tuple(run[key] for key in keys)].append(run)
    return groups


def shortfall(run: Run) -> int:
    """How far a run is from the best known size; without one, its cover."""
    if not run["size"]:
        return NO_ANSWER
    difference = int(run["size"]) - int(run["best_known"] or 0)
    return difference if run["problem"] == "cover" else -difference


def typical(runs: list[Run]) -> int:
    return median_high(map(shortfall, runs))


def seconds_to_best_known(runs: list[Run]) -> float:
    return median(float(run["seconds_to_size"]) if shortfall(run) <= 0 else float("inf") for run in runs)


def quality(runs: list[Run]) -> None:
    cells, solvers = grouped(runs, "graph", "solver"), ["hypercover", *PEERS]
    families = {family: sorted({run["graph"] for run in own}) for (family,), own in grouped(runs, "family").items()}
    families["all"] = [graph for graphs in families.values() for graph in graphs]

    def hits(graphs: list[str], solver: str) -> int:
        return sum(typical(cells[graph, solver]) <= 0 for graph in graphs)

    def proofs(graphs: list[str]) -> int:
        return sum(median_high(run["optimal"] == "True" for run in cells[graph, "hypercover"]) for graph in graphs)

    rows = (
        [family, len(graphs), *(hits(graphs, solver) for solver in solvers), proofs(graphs)]
        for family, graphs in families.items()
    )
    table(
        "Graphs at the best known size",
        f"family | graphs | hypercover | {' | '.join(PEERS.values())} | proven",
        rows,
    )
    shortfalls("Shortfall where a seed misses", runs, PEERS, lambda cells: any(shortfall(run) > 0 for run in cells))


def shortfalls(title: str, runs: list[Run], peers: dict[str, str], is_shown: Callable[[list[Run]], bool]) -> None:
    def of_peer(own: list[Run]) -> object:
        return "no answer" if typical(own) == NO_ANSWER else typical(own)

    cells, rows = grouped(runs, "graph", "solver"), []
    for graph in dict.fromkeys(run["graph"] for run in runs):
        own = cells[graph, "hypercover"]
        if is_shown(own):
            seeds, seconds = " ".join(str(shortfall(run)) for run in own), f"{seconds_to_best_known(own):.2f}"
            rows.append([graph, seeds, seconds.replace("inf", ""), *(of_peer(cells[graph, peer]) for peer in peers)])
    table(title, " | ".join(["graph", "hypercover, each seed", "seconds", *peers.values()]), rows)


def efficiency(runs: list[Run], spans: list[Run]) -> None:
    cells, settings, rows = grouped(runs, "graph", "solver"), ("2 x 800", "2 x 1300", "32 x 100", "64 x 100"), []
    for span in spans:
        [most] = cells[span["graph"], settings[-1]]
        covers = (typical(cells[span["graph"], setting]) for setting in settings)
        rows.append([span["graph"], *covers, most["peak_mb"], most["migrant_mb"], f"{float(span['seconds']):.2f}"])
    table("Islands x epochs", f"graph | {' | '.join(settings)} | MB | migrants, MB | serial start, s", rows)


def simulated() -> None:
    def epochs(own: list[Run]) -> float:
        return median(int(run["epochs"]) if run["reached"] == "true" else float("inf") for run in own)

    rows, ratios = [], []
    for folder in sorted((REPOSITORY / "bench-results/simulated").iterdir()):
        cells = grouped(read(f"simulated/{folder.name}/runs"), "islands")
        few, many = epochs(cells["4",]), epochs(cells["64",])
        ratios.append(few / many)
        rows.append([folder.name, few, many, f"{few / many:.1f}"])
    rows.append(["geometric mean", "", "", f"{geometric_mean(ratios):.1f}"])
    table("Epochs to a target", "graph | 4 islands | 64 islands | ratio", rows)


def speed(runs: list[Run]) -> None:
    cells, families = grouped(runs, "graph", "solver"), {run["graph"]: run["family"] for run in runs}
    times = {
        graph: [seconds_to_best_known(cells[graph, name]) for name in ("numvc", "hypercover")] for graph in families
    }
    times = {graph: own for graph, own in sorted(times.items(), key=lambda item: item[1]) if 0.1 <= own[0] <= 10}
    leads, rows = {graph: theirs / ours for graph, (theirs, ours) in times.items()}, []
    for family in [*dict.fromkeys(families[graph] for graph in times), "all"]:
        own = {graph: lead for graph, lead in leads.items() if family in (families[graph], "all")}
        least = min(own, key=own.__getitem__)
        rows.append([family, len(own), f"{geometric_mean(own.values()):.1f}", f"{own[least]:.1f} ({least})"])
    table("Sooner than NuMVC", "family | graphs | geometric mean | least", rows)

    figure, axes = plt.subplots(figsize=(7, 4.4), layout="constrained")
    for index, name in enumerate(("NuMVC", "hypercover")):
        axes.plot([pair[index] for pair in times.values()], list(times), "o", label=name, color=f"C{1 - index}")
    axes.set(xscale="log", xlabel="median seconds to the best known size")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(REPOSITORY / "docs/images/time-to-target.png", dpi=100)


def large(runs: list[Run]) -> None:
    cells = grouped((run for run in runs if run["problem"] == "cover"), "graph", "solver", "limit")
    graphs = sorted({graph for graph, _, _ in cells})
    columns = {
        "hypercover, 3 s": ("hypercover", "3"),
        "hypercover, 10 s": ("hypercover", "10"),
        "FastVC, 30 s": ("fastvc", "30"),
        "CHILS, 30 s": ("chils", "30"),
    }

    def worst(graph: str, field: str) -> float:
        return max(float(run[field]) for run in cells[graph, "hypercover", "10"])

    rows = (
        [
            graph,
            *(typical(cells[graph, *column]) for column in columns.values()),
            *(f"{worst(graph, field):g}" for field in ("seconds_to_first", "wall_seconds", "peak_mb")),
        ]
        for graph in graphs
    )
    table("Large graphs", f"graph | {' | '.join(columns)} | first cover, s | wall, s | MB", rows)

    figure, axes = plt.subplots(figsize=(7, 3.2), layout="constrained")
    drawn = {name: column for name, column in columns.items() if column[0] in ("hypercover", "chils")}
    for index, (name, column) in enumerate(drawn.items()):
        excess = [
            100 * (typical(cells[graph, *column]) / typical(cells[graph, "fastvc", "30"]) - 1) for graph in graphs
        ]
        axes.bar([place + 0.25 * (index - 1) for place in range(len(graphs))], excess, 0.25, label=name)
    axes.set_xticks(range(len(graphs)), graphs)
    axes.set(ylabel="% larger than FastVC's cover in 30 s")
    axes.axhline(0, color="grey")
    axes.legend()
    figure.savefig(REPOSITORY / "docs/images/large-graphs.png", dpi=100)


def seconds_to_proof(runs: list[Run]) -> float:
    return median(float(run["wall_seconds"]) if run["optimal"] == "True" else float("inf") for run in runs)


def proofs(runs: list[Run]) -> None:
    times = {key: seconds_to_proof(own) for key, own in grouped(runs, "graph", "solver").items()}

    def counts(graphs: list[str], solver: str) -> str:
        return ", ".join(str(sum(times[graph, solver] <= limit for graph in graphs)) for limit in (1, 10))

    rows = []
    for (family,), own in grouped(runs, "family").items():
        ours = {run["graph"]: times[run["graph"], "hypercover"] for run in own}
        peer = "momc" if own[0]["problem"] == "clique" else "wegotyoucovered"
        rest = (f"{graph} ({time:.0f} s)" if time < 60 else graph for graph, time in ours.items() if time > 10)
        rows.append([family, len(ours), *(counts(list(ours), name) for name in ("hypercover", peer)), ", ".join(rest)])
    table("Proofs in 1 s and in 10 s", "family | graphs | hypercover | the peer | what takes hypercover longer", rows)
    pairs = {graph: (time, times[graph, "hypercover"]) for (graph, solver), time in times.items() if solver == "momc"}
    pairs = {graph: pair for graph, pair in sorted(pairs.items(), key=lambda item: item[1]) if 0.1 < pair[0] <= 30}
    rows = [[graph, f"{theirs:.2f}", f"{ours:.3f}", f"{theirs / ours:.1f}"] for graph, (theirs, ours) in pairs.items()]
    mean = geometric_mean(theirs / ours for theirs, ours in pairs.values())
    table("Seconds to a proof", "graph | MoMC | hypercover | ratio", [*rows, ["geometric mean", "", "", f"{mean:.1f}"]])


def seconds(runs: list[Run]) -> float:
    return geometric_mean(float(run["seconds"]) + START_SECONDS for run in runs)


def proof_threads(runs: list[Run]) -> None:
    cells, rows = grouped(runs, "graph", "variant"), []
    for graph in dict.fromkeys(run["graph"] for run in runs):
        one, two = (seconds(cells[graph, variant]) for variant in ("one thread", "two threads"))
        if one > LEAST_THREADED_SECONDS:
            rows.append([graph, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"])
    table("Proofs on two threads", "graph | one thread | two | ratio", rows)


def release(runs: list[Run]) -> None:
    cells, rows = grouped(runs, "graph", "task", "variant"), []
    for (task, family), own in grouped(runs, "task", "family").items():
        graphs = dict.fromkeys(run["graph"] for run in own)
        ratios = [seconds(cells[graph, task, "default"]) / seconds(cells[graph, task, "195cfb5"]) for graph in graphs]
        rows.append([family, task, len(graphs), f"{geometric_mean(ratios):.2f}"])
    table("Against the last release", "family | time to | graphs | ratio", rows)


def mixed(folders: list[list[Run]]) -> None:
    def cell(own: list[Run]) -> str:
        proof = f", proven in {seconds_to_proof(own):.1f}" if seconds_to_proof(own) <= 10 else ""
        return f"{seconds_to_best_known(own):.2f}{proof}"

    cells = [grouped(runs, "graph") for runs in folders]
    rows = ([key[0], *(cell(own[key]) for own in cells)] for key in cells[0])
    table("Mixed graphs", "graph | " + " | ".join(f"draw {number + 1}" for number in range(len(cells))), rows)


def additions(runs: list[Run]) -> None:
    def seconds(own: list[Run]) -> float:
        return seconds_to_best_known(own) - median(float(run["seconds_to_read"]) for run in own)

    rows = []
    for (family,), own in grouped(runs, "family").items():
        alone, *others = map(seconds, grouped(own, "graph").values())
        rows.append([family, f"{alone:.3f}", *(f"{time / alone:.2f}" for time in others)])
    table("Easy additions", "graph | alone, s | isolated vertex | pendant path | lattice", rows)


def cliques(runs: list[Run]) -> None:
    rows = []
    for (graph,), own in grouped(runs, "graph").items():
        percent = int(graph.removeprefix("gnm-").removesuffix(".clq"))
        late = max(float(run["wall_seconds"]) - max(float(run["limit"]), float(run["seconds_to_read"])) for run in own)
        peak, loaded = max(int(run["peak_mb"]) for run in own), 16 * percent
        sizes = (median_high(int(run[field]) for run in own) for field in ("size", "bound"))
        rows.append([percent / 100, *sizes, f"{max(late, 0):.2f}", peak, f"{peak / loaded:.1f}"])
    table("Cliques in G(n, m)", "density | size | bound | past the limit, s | MB | against the graph", rows)


def lead(run: Run, other: str) -> Decimal:
    """By how much a run's weight is better than another."""
    return (Decimal(run["weight"]) - Decimal(other)) * (-1 if run["problem"] == "cover" else 1)


def weighted(runs: list[Run]) -> None:
    cells, rows = grouped(runs, "graph", "solver"), []
    for graph in dict.fromkeys(run["graph"] for run in runs):
        [chils], own = cells[graph, "chils"], cells[graph, "hypercover"]
        best = chils["best_known"] or chils["weight"]
        middle = sorted(own, key=lambda run: lead(run, best))[(len(own) - 1) // 2]
        proof = median(float(run["seconds"]) if run["optimal"] == "True" else float("inf") for run in own)
        leads = (f"{float(lead(run, best)):+,.8g}" if lead(run, best) else "=" for run in (middle, chils))
        peak = max(int(run["peak_mb"]) for run in own)
        rows.append([graph, f"{float(best):,.13g}", *leads, f"{proof:.2f}".replace("inf", ""), peak])
    table("Weights", "graph | best | hypercover | CHILS | proven, s | MB", rows)


def weighted_race(runs: list[Run]) -> None:
    rows = []
    ratios: list[float] = []
    for (family,), own in grouped(runs, "family").items():
        cells, found = grouped(own, "graph", "solver"), {}
        for chils in (run for run in own if run["solver"] == "chils" and float(run["seconds_to_weight"]) > 0.1):
            ours = median(float(run["seconds_to_chils"] or "inf") for run in cells[chils["graph"], "hypercover"])
            found[chils["graph"]] = float(chils["seconds_to_weight"]) / min(max(ours, 0.001), float(chils["limit"]))
        if found:
            least = min(found, key=found.__getitem__)
            rows.append([family, len(found), f"{geometric_mean(found.values()):.0f}", f"{found[least]:.1f} ({least})"])
            ratios += found.values()
    rows.append(["all", len(ratios), f"{geometric_mean(ratios):.0f}", ""])
    table("Sooner than CHILS", "family | graphs | geometric mean | least", rows)


def switches(runs: list[Run]) -> None:
    cells, solvers = grouped(runs, "graph", "solver"), list(dict.fromkeys(run["solver"] for run in runs))

    def cell(own: list[Run]) -> str:
        return (
            f"{seconds_to_best_known(own):.2f} s"
            if typical(own) == 0
            else f"{'+' if own[0]['best_known'] else ''}{typical(own)}"
        )

    rows = (
        [graph, *(cell(cells[graph, solver]) for solver in solvers)]
        for graph in dict.fromkeys(run["graph"] for run in runs)
    )
    table("What the islands add", f"graph | {' | '.join(solvers)}", rows)


def throughput(runs: list[Run]) -> None:
    rows = []
    for (study,), own in grouped(runs, "study").items():
        rates = {
            label: [float(run["evaluations_per_second"]) for run in cell]
            for (label,), cell in grouped(own, "label").items()
        }
        for label, cell in rates.items():
            ratios = [rate / base for rate, base in zip(cell, next(iter(rates.values())), strict=True)]
            rows.append(
                [study, label, f"{median(cell):,.0f}", f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"]
            )
    table("Throughput", "study | run | evaluations a second | against the first, seed by seed", rows)


def python(runs: list[Run]) -> None:
    def cell(own: list[Run]) -> str:
        if not all(run["seconds"] for run in own):
            return "no answer"
        seconds = f"{median(float(run['seconds']) for run in own):.3g} s"
        if own[0]["mean_shortfall"]:
            return f"{own[0]['mean_shortfall']} short, {seconds}"
        return f"{median_high(int(run['size']) for run in own)} in {seconds}" if own[0]["size"] else seconds

    cells = grouped(runs, "graph", "solver")
    graphs = sorted({graph for graph, _ in cells if graph.endswith("vertices")}, key=lambda name: int(name.split()[0]))
    solvers = dict.fromkeys(solver for _, solver in cells)
    rows = ([solver, *(cell(cells[graph, solver]) for graph in graphs)] for solver in solvers)
    table("From Python", f"solver | {' | '.join(graphs)}", rows)
    table("To the solver", "matrix | time", ([key[0], cell(own)] for key, own in cells.items() if key[0] not in graphs))


def models(runs: list[Run]) -> None:
    peers, own = ("highs", "cp-sat", "chils"), ("graph", "groups")
    cells = {key: same[0] for key, same in grouped(runs, "model", "seed", "solver").items()}
    names, seeds = (sorted({key[at] for key in cells}) for at in (0, 1))

    def cell(run: Run) -> str:
        return f"{int(run['weight']):,}" + (f" ({float(run['seconds']):.1f} s)" if run["optimal"] == "True" else "")

    def first_seed(name: str) -> list[str]:
        bound = f"{int(cells[name, seeds[0], 'groups']['bound']):,}"
        return [name, *(cell(cells[name, seeds[0], solver]) for solver in own + peers), bound]

    def spread(name: str, field: str, others: tuple[str, ...]) -> str:
        """By how many per cent each of our runs lies above the best of the `others`."""
        if (name, seeds[0], others[0]) not in cells:
            return ""
        best = {seed: max(float(cells[name, seed, other][field]) for other in others) for seed in seeds}
        leads = [100 * (float(cells[name, seed, solver][field]) / best[seed] - 1) for seed in seeds for solver in own]
        least, most = (f"{round(lead, 2) or 0:+.2f}".replace("+0.00", "0") for lead in (min(leads), max(leads)))
        return least if least == most else f"{least} to {most}"

    def programmes(name: str) -> list[str]:
        timed = (cells[name, seeds[0], f"lp-{method}"] for method in ("own", "ipm", "simplex", "pdlp"))
        return [name, *(run["seconds"] if run["bound"] else f"over {run['limit']}" for run in timed)]

    table("Models", "model | from edges | from groups | HiGHS | CP-SAT | CHILS | our bound", map(first_seed, names))
    rivals = (("weight", peers), ("weight", ("195cfb5",)), ("bound", ("lp-ipm",)))
    rows = ([name, *(spread(name, *rival) for rival in rivals)] for name in names)
    table("All seeds", "model | weight over the best peer | weight over 195cfb5 in 100 s | bound over the LP", rows)
    table("Programmes", "model | ours | interior point | simplex | PDLP", map(programmes, names))


def main() -> None:
    quality(read("public"))
    shortfalls("Hard graphs", read("hard"), {peer: PEERS[peer] for peer in ("numvc", "redumis", "chils")}, bool)
    shortfalls("In 60 s", read("longer"), {}, bool)
    speed(read("speed"))
    large(read("large"))
    efficiency(read("efficiency"), read("span"))
    simulated()
    proofs(read("proofs"))
    proof_threads(read("proof-threads"))
    mixed([read("mixed-1"), read("mixed-2")])
    additions(read("additions"))
    cliques(read("cliques"))
    weighted(read("weighted"))
    weighted_race(read("weighted-race"))
    weighted(read("weighted-large"))
    models(read("models"))
    python(read("python"))
    release(read("release"))
    switches(read("switches"))
    throughput(read("throughput"))


if __name__ == "__main__":
    main()
