"""Regenerates the three tables of Evans (1998) as Markdown, our figures beside the published ones.

The graphs of Tables 1 and 2 were never published, so stand-ins take their place.
"""

import json
from pathlib import Path

from checkpoint import read_checkpoint

from .cases import GRAPHS
from .generated import by_hypercover
from .ours import Json, output
from .results import table
from .runner import Bench

# For each graph: GH, PDI and OBIG from Table 1, then NN, KGA and BDDGA from Table 2.
PUBLISHED = {
    "sg269": (190, "177-189", "173-178", 174, 172, 172),
    "irand500": (402, "369-304", "353-360", 381, "-", 350),
    "sg698": (494, "465-492", "450-452", 426, 404, 446),
    "sg821": (465, "433-465", "392-394", 418, 394, 391),
    "irand1000a": (688, "627-701", "591-599", 648, "-", 588),
    "irand1000b": (795, "723-800", "698-708", 753, "-", 694),
    "irand1300": (1110, "1045-1048", "1014-1023", 1076, "-", 1009),
    "sg1742": (1206, "1124-1202", "1108-1111", 1170, 1109, 1100),
    "sg1770": (1114, "1049-1129", "1063-1077", 1180, 1018, 1047),
    "sg2083": (1246, "1157-1291", "1149-1155", 1272, 1158, 1139),
}
# A circuit, or the vertices and edges of a random graph whose OBIG cover is near the published one.
STAND_INS = {
    "sg269": "s298",
    "irand500": "gnm 500 2900",
    "sg698": "s713",
    "sg821": "s1488",
    "irand1000a": "gnm 1000 2800",
    "irand1000b": "gnm 1000 5400",
    "irand1300": "gnm 1300 12500",
    "sg1742": "s1423",
    "sg1770": "s5378",
    "sg2083": "s38417",
}
# Best known, OCH2, OCH20, GMCA, OBIG, HPGA+HC.
TABLE_3 = {
    "MANN_a9": (16, "-", "-", "-", 16, "-"),
    "MANN_a27": (126, 126, 126, 125, 126, "-"),
    "MANN_a45": (345, 343, 345, 337, 343, 345),
    "MANN_a81": (1100, "-", "-", "-", 1097, 1099),
    "keller4": (11, 11, 11, 11, 11, "-"),
    "keller5": (27, 25, 27, 18, 26, 26),
    "keller6": (59, "-", "-", "-", 52, 54),
}
PAPER_BUDGET = "--set ga.generations=20 --islands 1"
# The processors of the published runs, and epochs enough for their first few covers.
PDI_BUDGET = "--islands 14 --epochs 5"


def runs(bench: Bench, graph: Path, algorithm: str, seeds: int, flags: str = "") -> list[Json]:
    command = [bench.binary, "solve", graph, "--json", "-q", "--algorithm", algorithm, *flags.split()]
    return [json.loads(output(*command, "--seed", seed)) for seed in bench.seeds(seeds)]


def sizes(bench: Bench, graph: Path, algorithm: str, seeds: int, flags: str = "") -> list[int]:
    return [run["size"] for run in runs(bench, graph, algorithm, seeds, flags)]


def generate(bench: Bench, recipe: str) -> Path:
    return by_hypercover(bench.binary, bench.scratch / f"{recipe.replace(' ', '-')}.clq", recipe).file


def stand_in(bench: Bench, name: str) -> Path:
    choice = STAND_INS[name]
    return generate(bench, choice) if choice.startswith("gnm") else GRAPHS / "iscas89" / f"{choice}.bench"


def table_1_row(bench: Bench, name: str) -> list[object]:
    graph, methods = stand_in(bench, name), ("greedy", "matching", "local-ratio-triangles", "local-ratio-cycles")
    classical = [min(sizes(bench, graph, method, 10)) for method in methods]
    pdi, obig = sizes(bench, graph, "pdi", 10, PDI_BUDGET), sizes(bench, graph, "obig", 10)
    return [name, *PUBLISHED[name][:3], graph.stem, *classical, *(f"{min(own)}-{max(own)}" for own in (pdi, obig))]


def table_2_row(bench: Bench, name: str) -> list[object]:
    graph, (_, _, obig, network, kommu, bddga) = stand_in(bench, name), PUBLISHED[name]
    ours = [min(sizes(bench, graph, "hopfield", 10, "--islands 1 --epochs 1"))]
    for method in ("penalty-ga", "repair-ga", "obig", "bddga"):
        ours.append(min(sizes(bench, graph, method, 10, PAPER_BUDGET)))
    ours.append(min(sizes(bench, graph, "auto", 1, "--time-limit 0.5")))
    return [name, network, kommu, obig.split("-")[0], bddga, graph.stem, *ours]


def table_3_row(bench: Bench, name: str) -> list[object]:
    graph, flags = GRAPHS / "paper" / f"{name}.clq.b", f"--problem clique --threads 2 --target {TABLE_3[name][0]}"
    methods = [(method, 2, "--time-limit 1") for method in ("random-key-ga", "och", "gmca", "grasp")]
    methods += [("obig", 10, ""), ("hpga-hc", 2, "--set climb.exchange_share=0 --time-limit 3"), ("hpga-hc", 2, "")]
    ours = [max(sizes(bench, graph, method, seeds, f"{flags} {more}")) for method, seeds, more in methods]
    return [name, *TABLE_3[name], *ours]


def misp_row(bench: Bench, vertices: int, evaluations: int) -> list[object]:
    graph, flags = generate(bench, f"misp {vertices}"), "--problem independent-set --islands 1"
    budget = f"--set ga.population=50 --set ga.generations={evaluations // 50}"
    penalty, optimum = sizes(bench, graph, "penalty-ga", 20, f"{flags} {budget}"), vertices // 2 + 1
    proven = sum(run["optimal"] for run in runs(bench, graph, "obig", 20, flags))
    reached = f"{penalty.count(optimum)} of 20, best {max(penalty)}"
    return [f"misp{vertices}", optimum, "0 of 100", reached, f"{proven} of 20"]


def chromosome_row(bench: Bench) -> list[object]:
    path = bench.scratch / "keller6.checkpoint"
    runs(bench, GRAPHS / "paper/keller6.clq.b", "hpga", 1, f"--problem clique --epochs 30 --checkpoint {path}")
    lengths = read_checkpoint(path).chromosome_lengths
    return ["keller6", 3361, "40-60", f"{min(lengths)}-{max(lengths)}"]


def print_tables(bench: Bench) -> None:
    print("# The paper's tables\n\nWritten by `scripts/benchmark.py paper`.")
    print("Columns in capitals are published; the others are ours.")
    print("Stand-ins test the ranking of the methods, not the published numbers.")
    table(
        "Table 1 on stand-ins: covers, best of 10 runs",
        "graph | GH | PDI | OBIG | stand-in | greedy | matching | "
        "local-ratio-triangles | local-ratio-cycles | pdi, 14 workers | obig",
        (table_1_row(bench, name) for name in PUBLISHED),
    )
    print("\nPDI's range for irand500 is as the paper's text gives it.")
    table(
        "Table 2 on stand-ins: covers, best of 10 runs of 20 generations",
        "graph | NN | KGA | OBIG | BDDGA | stand-in | hopfield, an epoch | "
        "penalty-ga | repair-ga | obig | bddga | auto, 0.5 s",
        (table_2_row(bench, name) for name in PUBLISHED),
    )
    table(
        "Table 3: cliques, best of 2 runs on two threads (obig: of 10)",
        "graph | best known | OCH2 | OCH20 | GMCA | OBIG | HPGA+HC | "
        "random-key-ga, 1 s | och, 1 s | gmca, 1 s | grasp, 1 s | obig | "
        "hpga-hc, bit flips only, 3 s | hpga-hc, 10 s",
        (table_3_row(bench, name) for name in TABLE_3),
    )
    table(
        "The misp graphs: runs that reach the optimum",
        "graph | optimum | PENALTY GA | penalty-ga, same evaluations | obig, proven",
        [misp_row(bench, 102, 20_000), misp_row(bench, 202, 40_000)],
    )
    table("Bits in good chromosomes", "graph | vertices | PUBLISHED | hpga's elites", [chromosome_row(bench)])
