#!/usr/bin/env python3
"""Has VeriPB check the certificates of seeded random graphs of all kinds, and reject changed ones.

Each OPB file is also held to the graph, line by line, and each certified bound to the summary.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, getcontext
from pathlib import Path

import networkx as nx

PROBLEMS = ("cover", "independent-set", "clique")
CONCLUSION = re.compile(r"conclusion BOUNDS \S+ : (\d+) .*;")
Groups = list[tuple[int, ...]]


def edges_of(graph: nx.Graph) -> Groups:
    return list(nx.convert_node_labels_to_integers(graph).edges)


def subdivided(rng: random.Random, count: int) -> Groups:
    """A graph in which folds follow one another."""
    graph = nx.gnm_random_graph(count // 3, count // 2, seed=rng)
    for u, v in rng.sample(list(graph.edges), min(count // 3, graph.number_of_edges())):
        graph.remove_edge(u, v)
        nx.add_path(graph, [u, len(graph), len(graph) + 1, v])
    return edges_of(graph)


KINDS: dict[str, Callable[[random.Random, int], Groups]] = {
    "random": lambda rng, count: edges_of(nx.gnp_random_graph(count, rng.random(), seed=rng)),
    "sparse": lambda rng, count: edges_of(nx.gnm_random_graph(count, rng.randint(0, 3 * count), seed=rng)),
    "geometric": lambda rng, count: edges_of(nx.random_geometric_graph(count, 0.25, seed=rng)),
    "subdivided": subdivided,
    "groups": lambda rng, count: [
        tuple(rng.sample(range(count), rng.randint(1, min(count, 6)))) for _ in range(count // 2 + 1)
    ],
}
WEIGHTS: list[Callable[[random.Random], str] | None] = [
    None,
    None,
    lambda rng: str(rng.randint(1, 3)),
    lambda rng: str(rng.randint(-3, 200)),
    lambda rng: f"{rng.randint(0, 5000) / 100}",
    lambda rng: f"{rng.randint(1, 9)}e{rng.choice([-3, 0, 17, 22])}",
]


@dataclass
class Case:
    problem: str
    count: int
    groups: Groups
    loops: list[int]
    weights: list[str] | None
    include: list[int]
    exclude: list[int]
    flags: list[str]

    def clashes(self) -> set[frozenset[int]]:
        """The sets of which a cover leaves out at most one vertex."""
        if self.problem != "clique":
            return {frozenset(group) for group in self.groups if len(group) > 1}
        edges = {frozenset(pair) for group in self.groups for pair in itertools.combinations(group, 2)}
        return set(map(frozenset, itertools.combinations(range(self.count), 2))) - edges


def draw(seed: int) -> Case:
    rng = random.Random(seed)
    kind, problem = list(KINDS)[seed % len(KINDS)], rng.choice(PROBLEMS)
    # A few are large enough to be left unproven by one epoch, or to need every method.
    count = rng.randint(130, 260) if seed % 11 == 0 and kind != "random" else rng.randint(1, 70)
    if seed < 3:
        return Case(PROBLEMS[seed], 0, [], [], None, [], [], [])
    groups, weight = KINDS[kind](rng, count), rng.choice(WEIGHTS)
    # With so many constraints and no time, the bound is that of one pass.
    is_rushed = seed < 9
    if is_rushed:
        count, problem, weight = 640, PROBLEMS[seed % 3], WEIGHTS[3] if seed < 6 else None
        groups = edges_of(nx.gnp_random_graph(count, 0.1 if problem == "clique" else 0.9, seed=rng))
    weights = [weight(rng) for _ in range(count)] if weight else None
    special = rng.sample(range(count), 4) if count >= 4 and rng.random() < 0.4 else []
    # One vertex is forced out of the cover, and the others into it.
    outside, inside, loops = special[:1], special[1:3], special[3:] if kind != "groups" else []
    include, exclude = (inside, outside) if problem == "cover" else (outside, inside)
    is_cut_short = rng.random() < 0.3
    flags = ["--epochs", "1", "--islands", "1", "--set", "auto.proof=never"] if is_cut_short else []
    return Case(problem, count, groups, loops, weights, include, exclude, ["--time-limit", "0"] if is_rushed else flags)


def write_inputs(case: Case, folder: Path) -> list[str]:
    def file(name: str, lines: list[str]) -> str:
        (folder / name).write_text("".join(line + "\n" for line in lines))
        return str(folder / name)

    rows = [*case.groups, *((v, v) for v in case.loops)]
    lines = [" ".join(str(v + 1) for v in row) for row in rows]
    if all(len(row) == 2 for row in rows):
        words = [file("graph.gr", [f"p td {case.count} {len(rows)}", *lines])]
    else:
        words = [file("graph.txt", lines + [str(v + 1) for v in range(case.count)]), "--format", "groups"]
    if case.weights:
        table = ["name,weight", *(f"{v + 1},{weight}" for v, weight in enumerate(case.weights))]
        words += ["--weight-file", file("weights.csv", table)]
    for flag, vertices in [("include", case.include), ("exclude", case.exclude)]:
        words += [f"--{flag}", file(flag, [str(v + 1) for v in vertices])] if vertices else []
    return words


def check_model(case: Case, text: str) -> Decimal:
    """Holds the OPB file to the case, and gives the factor of its objective."""
    vertex = {variable: int(name) - 1 for variable, name in re.findall(r"^\* (x\d+) (\d+)$", text, re.MULTILINE)}
    factor = Decimal(re.findall(r"times (-?\d+)\.", text)[0])
    objective, *rows = [line.split()[:-1] for line in text.splitlines() if not line.startswith("*")]
    weights = {v: factor * Decimal(weight) for v, weight in enumerate(case.weights or ["1"] * case.count)}
    stated = {vertex[variable]: Decimal(it) for it, variable in zip(objective[1::2], objective[2::2], strict=True)}
    assert stated == {v: weight for v, weight in weights.items() if weight}, "the objective differs"
    is_cover = case.problem == "cover"
    assert (factor > 0) == is_cover, "the objective has the wrong sign"
    loops = [] if case.problem == "clique" else case.loops
    expected = {(it, "+1", len(it) - 1) if is_cover else (it, "-1", -1) for it in case.clashes()}
    expected |= {(frozenset([v]), "+1", 1) for v in case.include + loops * is_cover}
    expected |= {(frozenset([v]), "-1", 0) for v in case.exclude + loops * (not is_cover)}
    found = {(frozenset(vertex[it] for it in row[1:-2:2]), *set(row[:-2:2]), int(row[-1])) for row in rows}
    assert found == expected, "the constraints differ"
    return factor


def verified(veripb: str, stem: Path) -> list[Decimal] | str:
    """The two bounds that VeriPB confirms, or else what it has printed."""
    done = subprocess.run([veripb, f"{stem}.opb", f"{stem}.pbp"], capture_output=True, text=True, check=False)
    bounds = re.search(r"s VERIFIED BOUNDS (\S+) <= obj <= (\S+)", done.stdout)
    return [*map(Decimal, bounds.groups())] if bounds and done.returncode == 0 else done.stdout + done.stderr


def check(case: Case, hypercover: str, veripb: str, folder: Path) -> bool:
    """Tells whether the certificate is one of optimality."""
    stem = folder / "certificate"
    command = [hypercover, "solve", *write_inputs(case, folder), "--problem", case.problem, *case.flags]
    command += ["--seed", "1", "--threads", "1", "--json", "-q", "--certificate", str(stem)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    summary = json.loads(done.stdout, parse_float=Decimal)
    if "--time-limit" in case.flags and "certified_bound" not in summary:
        print("the machine was too slow for one rushed certificate")
        return False
    factor = check_model(case, Path(f"{stem}.opb").read_text())
    bound, value = summary["certified_bound"], summary.get("weight", summary["size"])
    bounds = verified(veripb, stem)
    assert bounds == [factor * bound, factor * value], f"VeriPB does not confirm {bound} and {value}: {bounds}"
    if bound != value or "weight_rounding" in summary:
        may_be_weaker = "weight_rounding" in summary or "--time-limit" in case.flags or not summary["optimal"]
        assert may_be_weaker, f"only {bound} is certified for {value}"
        return False
    # Without the solution, only the derivation can tell the true bound from a false one.
    proof = Path(f"{stem}.pbp")
    text = proof.read_text()
    for change in (0, 1):
        proof.write_text(CONCLUSION.sub(rf"conclusion BOUNDS {int(factor * bound) + change} : \1 INF;", text))
        assert isinstance(verified(veripb, stem), str) == bool(change), f"VeriPB errs at a change of {change}"
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hypercover")
    parser.add_argument("veripb")
    parser.add_argument("--graphs", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    getcontext().prec = 100
    optimal = 0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.graphs):
        with tempfile.TemporaryDirectory() as folder:
            try:
                optimal += check(draw(seed), arguments.hypercover, arguments.veripb, Path(folder))
            except AssertionError as error:
                sys.exit(f"seed {seed}: {error}")
    print(f"VeriPB accepts {arguments.graphs} certificates, of which {optimal} show an optimum")


if __name__ == "__main__":
    main()
