"""The tables that compare hypercover with its peers and with its own variants."""

from collections.abc import Collection
from decimal import Decimal
from math import inf
from statistics import geometric_mean, median, median_high

from .noise import START_SECONDS
from .results import RECORDED, Row, cost, distinct, grouped, read, table

PEERS = {"numvc": "NuMVC", "fastvc": "FastVC", "redumis": "ReduMIS", "chils": "CHILS"}
NO_ANSWER = 10**9
LEAST_THREADED_SECONDS = 0.5
# The solver and the limit of each column.
LARGE_COLUMNS = {
    "hypercover, 3 s": ("hypercover", "3"),
    "hypercover, 10 s": ("hypercover", "10"),
    "FastVC, 30 s": ("fastvc", "30"),
    "CHILS, 30 s": ("chils", "30"),
}


def mean(ratios: Collection[float], digits: int) -> str:
    """A choice of few graphs may leave none."""
    return f"{geometric_mean(ratios):.{digits}f}" if ratios else ""


def shortfall(run: Row) -> int:
    """How far a run is from the best known size; without one, its cover."""
    if not run["value"]:
        return NO_ANSWER
    return int(cost(run) - cost(run, "best_known")) if run["best_known"] else int(run["value"])


def typical(runs: list[Row]) -> int:
    return median_high(map(shortfall, runs))


def seconds_to_best_known(runs: list[Row]) -> float:
    return median(float(run["seconds_to_best"]) if shortfall(run) <= 0 else inf for run in runs)


def quality(runs: list[Row]) -> None:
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
    headings = f"family | graphs | hypercover | {' | '.join(PEERS.values())} | proven"
    table("Graphs at the best known size", headings, rows)
    missed = {run["graph"] for run in runs if run["solver"] == "hypercover" and shortfall(run) > 0}
    shortfalls("Shortfall where a seed misses", [run for run in runs if run["graph"] in missed])


def shortfalls(title: str, runs: list[Row]) -> None:
    def of_peer(own: list[Row]) -> object:
        return "no answer" if typical(own) == NO_ANSWER else typical(own)

    cells, rows = grouped(runs, "graph", "solver"), []
    peers = {peer: name for peer, name in PEERS.items() if peer in distinct(runs, "solver")}
    for graph in distinct(runs, "graph"):
        own = cells[graph, "hypercover"]
        seeds, seconds = " ".join(str(shortfall(run)) for run in own), f"{seconds_to_best_known(own):.2f}"
        rows.append([graph, seeds, seconds.replace("inf", ""), *(of_peer(cells[graph, peer]) for peer in peers)])
    table(title, " | ".join(["graph", "hypercover, each seed", "seconds", *peers.values()]), rows)


def records(runs: list[Row]) -> None:
    rows = []
    for (graph,), own in grouped(runs, "graph").items():
        values, seconds = " ".join(run["value"] for run in own), f"{seconds_to_best_known(own):.1f}"
        peak = max(int(run["peak_mb"]) for run in own)
        rows.append([graph, own[0]["best_known"], values, seconds.replace("inf", ""), peak])
    table(f"Record tables in {runs[0]['limit']} s", "entry | the table | each seed | seconds to the table | MB", rows)


def efficiency(runs: list[Row]) -> None:
    cells, settings, rows = grouped(runs, "graph", "solver"), distinct(runs, "solver"), []
    starts = {row["graph"]: float(row["seconds"]) for row in read(RECORDED / "serial-start.csv")}
    for graph in distinct(runs, "graph"):
        most, covers = cells[graph, settings[-1]][0], (typical(cells[graph, setting]) for setting in settings)
        rows.append([graph, *covers, most["peak_mb"], most["migrant_mb"], f"{starts[graph]:.2f}"])
    table("Islands x epochs", f"graph | {' | '.join(settings)} | MB | migrants, MB | serial start, s", rows)


def seconds_beside_numvc(runs: list[Row]) -> dict[str, list[float]]:
    """NuMVC's and ours, on the graphs on which NuMVC needs between 0.1 and 10 s."""
    cells, times = grouped(runs, "graph", "solver"), {}
    for graph in distinct(runs, "graph"):
        times[graph] = [seconds_to_best_known(cells[graph, name]) for name in ("numvc", "hypercover")]
    return {graph: own for graph, own in sorted(times.items(), key=lambda item: item[1]) if 0.1 <= own[0] <= 10}


def speed(runs: list[Row]) -> None:
    times, families = seconds_beside_numvc(runs), {run["graph"]: run["family"] for run in runs}
    leads, rows = {graph: theirs / ours for graph, (theirs, ours) in times.items()}, []
    for family in [*dict.fromkeys(families[graph] for graph in times), "all"] if times else []:
        own = {graph: lead for graph, lead in leads.items() if family in (families[graph], "all")}
        least = min(own, key=own.__getitem__)
        rows.append([family, len(own), mean(own.values(), 1), f"{own[least]:.1f} ({least})"])
    table("Sooner than NuMVC", "family | graphs | geometric mean | least", rows)


def large(runs: list[Row]) -> None:
    cells = grouped((run for run in runs if run["problem"] == "cover"), "graph", "solver", "limit")
    graphs = sorted({graph for graph, _, _ in cells})

    def worst(graph: str, field: str) -> float:
        return max(float(run[field]) for run in cells[graph, "hypercover", "10"])

    rows = []
    for graph in graphs:
        covers = (typical(cells[graph, *column]) for column in LARGE_COLUMNS.values())
        costs = (f"{worst(graph, field):g}" for field in ("seconds_to_first", "wall_seconds", "peak_mb"))
        rows.append([graph, *covers, *costs])
    table("Large graphs", f"graph | {' | '.join(LARGE_COLUMNS)} | first cover, s | wall, s | MB", rows)


def seconds_to_proof(runs: list[Row]) -> float:
    return median(float(run["wall_seconds"]) if run["optimal"] == "True" else inf for run in runs)


def proofs(runs: list[Row]) -> None:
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
    rows.append(["geometric mean", "", "", mean([theirs / ours for theirs, ours in pairs.values()], 1)])
    table("Seconds to a proof", "graph | MoMC | hypercover | ratio", rows)


def beside_peer(runs: list[Row]) -> None:
    cells, solvers = grouped(runs, "graph", "solver"), distinct(runs, "solver")
    times = {graph: [seconds_to_proof(cells[graph, name]) for name in solvers] for graph in distinct(runs, "graph")}
    rows = ([graph, *(f"{time:.2f}".replace("inf", "") for time in own)] for graph, own in times.items())
    table("Seconds to a proof", f"graph | {' | '.join(solvers)}", rows)


def single_runs(runs: list[Row]) -> None:
    def row(run: Row) -> list[str]:
        moments = (f"{float(run[field] or inf):.1f}" for field in ("seconds_to_read", "seconds_to_gain", "seconds"))
        values = (f"{int(run[field]):,}" for field in ("value", "bound", "peak_mb"))
        return [run["graph"], run["limit"], *(moment.replace("inf", "") for moment in moments), *values]

    table("Single runs", "graph | limit, s | read, s | first gain, s | end, s | value | bound | MB", map(row, runs))


def clouds(runs: list[Row]) -> None:
    def cell(own: list[Row]) -> str:
        milliseconds = median(1000 * float(run["seconds"]) for run in own)
        return f"{median_high(int(run['value']) for run in own):,} in {milliseconds:.0f} ms"

    cells, solvers = grouped(runs, "graph", "solver"), distinct(runs, "solver")
    rows = ([graph, *(cell(cells[graph, name]) for name in solvers)] for graph in distinct(runs, "graph"))
    table("Cliques in 20 ms", f"matrix | {' | '.join(solvers)}", rows)


def modes(runs: list[Row]) -> None:
    def cell(own: list[Row]) -> str:
        return " / ".join(f"{float(run['seconds']):.2f}" if run["finished"] == "True" else "none" for run in own)

    cells, tasks = grouped(runs, "graph", "task"), distinct(runs, "task")
    rows = ([graph, *(cell(cells[graph, task]) for task in tasks)] for graph in distinct(runs, "graph"))
    table("Seconds through the command / Python / C", f"input | {' | '.join(tasks)}", rows)


def proof_threads(runs: list[Row]) -> None:
    def seconds(own: list[Row]) -> float:
        return geometric_mean(float(run["seconds_to_goal"]) + START_SECONDS for run in own)

    cells, rows = grouped(runs, "graph", "solver"), []
    for graph in distinct(runs, "graph"):
        one, two = (seconds(cells[graph, variant]) for variant in ("one thread", "two threads"))
        if one > LEAST_THREADED_SECONDS:
            rows.append([graph, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"])
    table("Proofs on two threads", "graph | one thread | two | ratio", rows)


def mixed(runs: list[Row]) -> None:
    def cell(own: list[Row]) -> str:
        proof = f", proven in {seconds_to_proof(own):.1f}" if seconds_to_proof(own) <= 10 else ""
        return f"{seconds_to_best_known(own):.2f}{proof}"

    cells, draws = grouped(runs, "graph", "draw"), distinct(runs, "draw")
    rows = ([graph, *(cell(cells[graph, draw]) for draw in draws)] for graph in distinct(runs, "graph"))
    table("Mixed graphs", "graph | " + " | ".join(f"draw {draw}" for draw in draws), rows)


def lead(run: Row, other: str) -> Decimal:
    """By how much a run's weight is better than another."""
    return (Decimal(run["value"]) - Decimal(other)) * (-1 if run["problem"] == "cover" else 1)


def weighted(runs: list[Row]) -> None:
    cells, rows = grouped(runs, "graph", "solver"), []
    for graph in distinct(runs, "graph"):
        [chils], own = cells[graph, "chils"], cells[graph, "hypercover"]
        best = chils["best_known"] or chils["value"]
        middle = sorted(own, key=lambda run: lead(run, best))[(len(own) - 1) // 2]
        proof = median(float(run["seconds"]) if run["optimal"] == "True" else inf for run in own)
        leads = (f"{float(lead(run, best)):+,.8g}" if lead(run, best) else "=" for run in (middle, chils))
        peak = max(int(run["peak_mb"]) for run in own)
        rows.append([graph, f"{float(best):,.13g}", *leads, f"{proof:.2f}".replace("inf", ""), peak])
    table("Weights", "graph | best | hypercover | CHILS | proven, s | MB", rows)


def weighted_race(runs: list[Row]) -> None:
    rows = []
    ratios: list[float] = []
    for (family,), own in grouped(runs, "family").items():
        cells, found = grouped(own, "graph", "solver"), {}
        for chils in (run for run in own if run["solver"] == "chils" and float(run["search_seconds"]) > 0.1):
            ours = median(float(run["seconds_to_chils"] or "inf") for run in cells[chils["graph"], "hypercover"])
            found[chils["graph"]] = float(chils["search_seconds"]) / min(max(ours, 0.001), float(chils["limit"]))
        if found:
            least = min(found, key=found.__getitem__)
            rows.append([family, len(found), mean(found.values(), 0), f"{found[least]:.1f} ({least})"])
            ratios += found.values()
    rows.append(["all", len(ratios), mean(ratios, 0), ""])
    table("Sooner than CHILS", "family | graphs | geometric mean | least", rows)


def switches(runs: list[Row]) -> None:
    cells, solvers = grouped(runs, "graph", "solver"), distinct(runs, "solver")

    def cell(own: list[Row]) -> str:
        if typical(own) == 0:
            return f"{seconds_to_best_known(own):.2f} s"
        return f"{'+' if own[0]['best_known'] else ''}{typical(own)}"

    rows = ([graph, *(cell(cells[graph, solver]) for solver in solvers)] for graph in distinct(runs, "graph"))
    table("What the islands add", f"graph | {' | '.join(solvers)}", rows)


def throughput(runs: list[Row]) -> None:
    rows = []
    for (study,), own in grouped(runs, "graph").items():
        baseline = None
        for (name,), cell in grouped(own, "solver").items():
            rates = [float(run["evaluations_per_second"]) for run in cell]
            baseline = baseline or rates
            ratios = [rate / base for rate, base in zip(rates, baseline, strict=True)]
            spread = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
            rows.append([study, name, f"{median(rates):,.0f}", spread])
    table("Throughput", "study | run | evaluations a second | against the first, seed by seed", rows)


def python(runs: list[Row]) -> None:
    def cell(own: list[Row]) -> str:
        if not all(run["seconds"] for run in own):
            return "no answer"
        seconds = f"{median(float(run['seconds']) for run in own):.3g} s"
        if own[0]["mean_shortfall"]:
            return f"{own[0]['mean_shortfall']} short, {seconds}"
        return f"{median_high(int(run['value']) for run in own)} in {seconds}"

    cells = grouped(runs, "graph", "solver")
    graphs = sorted(distinct(runs, "graph"), key=lambda name: int(name.split()[0]))
    solvers = distinct(runs, "solver")
    rows = ([solver, *(cell(cells[graph, solver]) for graph in graphs)] for solver in solvers)
    table("From Python", f"solver | {' | '.join(graphs)}", rows)


def models(runs: list[Row]) -> None:
    peers, own = ("highs", "cp-sat", "chils"), ("graph", "groups")
    cells = {key: same[0] for key, same in grouped(runs, "graph", "draw", "solver").items()}
    names, seeds = (sorted({key[at] for key in cells}) for at in (0, 1))

    def cell(run: Row) -> str:
        return f"{int(run['value']):,}" + (f" ({float(run['seconds']):.1f} s)" if run["optimal"] == "True" else "")

    def first_seed(name: str) -> list[str]:
        bound = f"{int(cells[name, seeds[0], 'groups']['bound']):,}"
        return [name, *(cell(cells[name, seeds[0], solver]) for solver in own + peers), bound]

    def spread(name: str, field: str, others: tuple[str, ...]) -> str:
        """By how many per cent each of our runs lies above the best of the `others`."""
        best = {seed: max(float(cells[name, seed, other][field]) for other in others) for seed in seeds}
        leads = [100 * (float(cells[name, seed, solver][field]) / best[seed] - 1) for seed in seeds for solver in own]
        least, most = (f"{round(lead, 2) or 0:+.2f}".replace("+0.00", "0") for lead in (min(leads), max(leads)))
        return least if least == most else f"{least} to {most}"

    table("Models", "model | from edges | from groups | HiGHS | CP-SAT | CHILS | our bound", map(first_seed, names))
    rivals = (("value", peers), ("bound", ("lp-ipm",)))
    rows = ([name, *(spread(name, *rival) for rival in rivals)] for name in names)
    table("All seeds", "model | weight over the best peer | bound over the LP", rows)


def median_seconds(runs: list[Row]) -> None:
    cells, solvers, medians = grouped(runs, "graph", "solver"), distinct(runs, "solver"), {}
    for graph in distinct(runs, "graph"):
        medians[graph] = [median(max(0.001, float(run["seconds"])) for run in cells[graph, name]) for name in solvers]
    medians["geometric mean"] = [geometric_mean(column) for column in zip(*medians.values(), strict=True)]
    rows = ([graph, *(f"{time:.3f}" for time in times)] for graph, times in medians.items())
    table("Median seconds", f"graph | {' | '.join(solvers)}", rows)
