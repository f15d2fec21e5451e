"""The two plots of the manual."""

import matplotlib.pyplot as plt

from .cases import REPOSITORY
from .results import Row, distinct, grouped
from .tables import LARGE_COLUMNS, seconds_beside_numvc, typical

IMAGES = REPOSITORY / "docs/images"


def time_to_target(runs: list[Row]) -> None:
    times = seconds_beside_numvc(runs)
    figure, axes = plt.subplots(figsize=(7, 4.4), layout="constrained")
    for index, name in enumerate(("NuMVC", "hypercover")):
        axes.plot([pair[index] for pair in times.values()], list(times), "o", label=name, color=f"C{1 - index}")
    axes.set(xscale="log", xlabel="median seconds to the best known size")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(IMAGES / "time-to-target.png", dpi=100)


def large_graphs(runs: list[Row]) -> None:
    cells = grouped((run for run in runs if run["problem"] == "cover"), "graph", "solver", "limit")
    graphs = distinct(runs, "graph")
    figure, axes = plt.subplots(figsize=(7, 3.2), layout="constrained")
    for index, name in enumerate(name for name in LARGE_COLUMNS if name != "FastVC, 30 s"):
        shares = [typical(cells[it, *LARGE_COLUMNS[name]]) / typical(cells[it, "fastvc", "30"]) for it in graphs]
        places = [place + 0.25 * (index - 1) for place in range(len(graphs))]
        axes.bar(places, [100 * (share - 1) for share in shares], 0.25, label=name)
    axes.set_xticks(range(len(graphs)), graphs)
    axes.set(ylabel="% larger than FastVC's cover in 30 s")
    axes.axhline(0, color="grey")
    axes.legend()
    figure.savefig(IMAGES / "large-graphs.png", dpi=100)
