#!/usr/bin/env python3
"""Regenerates the three tables of Evans (1998) as Markdown, our figures beside the published ones.

The graphs of Tables 1 and 2 were never published, so stand-ins take their place.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from checkpoint import read_checkpoint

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
STAND_INS: dict[str, str | tuple[int, int]] = {
    "sg269": "s298",
    "irand500": (500, 2900),
    "sg698": "s713",
    "sg821": "s1488",
    "irand1000a": (1000, 2800),
    "irand1000b": (1000, 5400),
    "irand1300": (1300, 12500),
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


class Bench:
    def __init__(self, binary: Path, graphs: Path, scratch: Path) -> None:
        self.binary, self.graphs, self.scratch = binary, graphs, scratch

    def runs(self, graph: Path, algorithm: str, seeds: int, flags: str = "") -> list[dict[str, Any]]:
        command: list[str | Path] = [
            self.binary,
            "solve",
            graph,
            "--json",
            "-q",
            "--algorithm",
            algorithm,
            *flags.split(),
        ]
        return [json.loads(subprocess.check_output([*command, "--seed", str(seed)])) for seed in range(1, seeds + 1)]

    def sizes(self, graph: Path, algorithm: str, seeds: int, flags: str = "") -> list[int]:
        return [run["size"] for run in self.runs(graph, algorithm, seeds, flags)]

    def generate(self, *family: object) -> Path:
        path = self.scratch / f"{'-'.join(map(str, family))}.clq"
        subprocess.run([self.binary, "generate", *map(str, family), "--output", path], check=True)
        return path

    def stand_in(self, name: str) -> Path:
        choice = STAND_INS[name]
        return self.graphs / "iscas89" / f"{choice}.bench" if isinstance(choice, str) else self.generate("gnm", *choice)


def table(title: str, headings: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n## {title}\n\n| {headings} |\n|{' --- |' * (headings.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def table_1_row(bench: Bench, name: str) -> list[object]:
    graph = bench.stand_in(name)
    classical = [
        min(bench.sizes(graph, method, 10))
        for method in ("greedy", "matching", "local-ratio-triangles", "local-ratio-cycles")
    ]
    obig = bench.sizes(graph, "obig", 10)
    pdi = bench.sizes(graph, "pdi", 10, PDI_BUDGET)
    ranges = (f"{min(sizes)}-{max(sizes)}" for sizes in (pdi, obig))
    return [name, *PUBLISHED[name][:3], graph.stem, *classical, *ranges]


def table_2_row(bench: Bench, name: str) -> list[object]:
    graph, (_, _, obig, network, kommu, bddga) = bench.stand_in(name), PUBLISHED[name]
    ours = [
        min(bench.sizes(graph, method, 10, PAPER_BUDGET)) for method in ("penalty-ga", "repair-ga", "obig", "bddga")
    ]
    return [
        name,
        network,
        kommu,
        obig.split("-")[0],
        bddga,
        graph.stem,
        min(bench.sizes(graph, "hopfield", 10, "--islands 1 --epochs 1")),
        *ours,
        *bench.sizes(graph, "auto", 1, "--time-limit 0.5"),
    ]


def table_3_row(bench: Bench, name: str) -> list[object]:
    graph, flags = bench.graphs / "paper" / f"{name}.clq.b", f"--problem clique --threads 2 --target {TABLE_3[name][0]}"
    others = [
        max(bench.sizes(graph, method, 2, f"{flags} --time-limit 1"))
        for method in ("random-key-ga", "och", "gmca", "grasp")
    ]
    return [
        name,
        *TABLE_3[name],
        *others,
        max(bench.sizes(graph, "obig", 10, flags)),
        max(bench.sizes(graph, "hpga-hc", 2, f"{flags} --set climb.exchange_share=0 --time-limit 3")),
        max(bench.sizes(graph, "hpga-hc", 2, flags)),
    ]


def misp_row(bench: Bench, vertices: int, evaluations: int) -> list[object]:
    graph, flags = bench.generate("misp", vertices), "--problem independent-set --islands 1"
    budget = f"--set ga.population=50 --set ga.generations={evaluations // 50}"
    penalty, obig = bench.sizes(graph, "penalty-ga", 20, f"{flags} {budget}"), bench.runs(graph, "obig", 20, flags)
    optimum = vertices // 2 + 1
    proven = sum(run["optimal"] for run in obig)
    return [
        f"misp{vertices}",
        optimum,
        "0 of 100",
        f"{penalty.count(optimum)} of 20, best {max(penalty)}",
        f"{proven} of 20",
    ]


def chromosome_lengths(bench: Bench) -> list[int]:
    path = bench.scratch / "keller6.checkpoint"
    bench.runs(bench.graphs / "paper/keller6.clq.b", "hpga", 1, f"--problem clique --epochs 30 --checkpoint {path}")
    return read_checkpoint(path).chromosome_lengths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder with paper/*.clq.b and iscas89/*.bench")
    parser.add_argument("--hypercover", type=Path, default=Path("target/release/hypercover"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.hypercover, arguments.graphs, Path(scratch))
        print(
            "# The paper's tables\n\nWritten by `scripts/paper_tables.py`.\n"
            "Columns in capitals are published; the others are ours."
        )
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
        lengths = chromosome_lengths(bench)
        table(
            "Bits in good chromosomes",
            "graph | vertices | PUBLISHED | hpga's elites",
            [["keller6", 3361, "40-60", f"{min(lengths)}-{max(lengths)}"]],
        )


if __name__ == "__main__":
    main()
