"""What each part of the benchmarks runs. `PARTS`, at the end, names them all."""

import importlib
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType

from . import ablation, builds, edges, formulas, generated, islands, machine, ours, paper, peers, results, tables
from .cases import GRAPHS, REPOSITORY, WEIGHTED, WORK, Case, best_known, listed, matching, public, without_targets
from .generated import LARGE
from .ours import output, solve, sweep, without
from .peers import heuristics
from .results import RECORDED, Row
from .runner import Bench

SCRIPTS = REPOSITORY / "scripts"
BY_SWEEP, BY_SOLVE = {"hypercover": sweep()}, {"hypercover": solve()}


@dataclass(frozen=True)
class Part:
    """`measure` adds the rows of the part's CSV file to the bench, or writes other files into `bench.out`."""

    measure: Callable[[Bench], object]
    print_tables: Callable[[list[Row]], None] | None = None


def public_graphs(bench: Bench) -> None:
    bench.compare(listed("index"), BY_SWEEP, seeds=5, peers=heuristics("numvc", "fastvc", "redumis", "chils"))


def hard(bench: Bench) -> None:
    bench.compare(listed("hard"), BY_SWEEP, seeds=5, peers=heuristics("numvc", "redumis", "chils"))


def longer(bench: Bench) -> None:
    bench.compare(matching("C2000|exact_183|frb(53-24-1|56|59|100)", listed("index", "hard")), BY_SWEEP, limit=60)


def shuffled(bench: Bench) -> None:
    for case in bench.cases(listed("index")):
        bench.compare([generated.shuffled(bench.binary, case, bench.scratch)], BY_SWEEP, seeds=1)


def speed(bench: Bench) -> None:
    """On the graphs on which NuMVC is recorded to reach the best known size, but not at once."""
    for run in results.read(RECORDED / "public.csv"):
        if run["solver"] == "numvc" and run["value"] == run["best_known"] and float(run["seconds_to_best"]) >= 0.05:
            bench.compare([public(run["graph"])], BY_SWEEP | heuristics("numvc"), seeds=5)


def large(bench: Bench) -> None:
    cases = [generated.large(name) for name in LARGE]
    bench.compare(cases, BY_SOLVE, peers=heuristics("fastvc", "chils"), peer_limit=30)
    bench.compare(cases, BY_SOLVE, limit=3)
    bench.compare([replace(generated.large("powerlaw-1000000"), problem="clique")], BY_SOLVE, seeds=1)


def efficiency(bench: Bench) -> None:
    for count, epochs, seeds in [(2, 800, 3), (2, 1300, 3), (32, 100, 3), (64, 100, 1)]:
        solvers = {f"{count} x {epochs}": solve(f"--islands {count} --epochs {epochs}")}
        bench.compare(map(generated.large, LARGE), solvers, seeds, limit=600)


def switches(bench: Bench) -> None:
    cases = matching("MANN_a81|frb50-23-1|exact_(153|183)|star$", listed("index"))
    cases += [generated.large("mesh-1000000"), generated.large("geometric-1000000")]
    solvers = {
        "no reductions": sweep("--set auto.reductions=false"),
        "no local search": sweep("--set auto.local_search=false"),
        "no migration": sweep("--set topology.shape=hypergamous"),
        "no pots": sweep("--set auto.pots=false"),
        "isolated": sweep("--set topology.shape=isolated --set auto.climb_share=0"),
    }
    bench.compare(cases, BY_SWEEP | solvers, limit=4)


def proofs(bench: Bench) -> None:
    for case in listed("proofs") + without_targets([public("NY"), public("COL")]):
        if case.problem == "cover":
            bench.compare([case], BY_SOLVE, peers={"wegotyoucovered": peers.wegotyoucovered})
        elif case.graph in ("brock400_2", "p_hat700-3", "C250.9"):
            bench.compare([case], BY_SOLVE, limit=60, peers={"momc": peers.momc})
        else:
            bench.compare([case], BY_SOLVE, peers={"momc": peers.momc}, peer_limit=30)


def proof_threads(bench: Bench) -> None:
    pace = "exact_(043|047|053|063|067|069|073|081|083|085|091|093|161|189|193)"
    cases = matching(f"{pace}|MANN_a45|brock400|p_hat500-3|p_hat1500-1|sanr200_0.9|monoton-7", listed("proofs"))
    bench.compare(cases, {"two threads": sweep(), "one thread": sweep("--threads 1")}, limit=30)


def certificates(bench: Bench) -> None:
    cases = matching("^(pace|dimacs)/", listed("proofs"))
    cases += map(generated.model, bench.chosen("model", best_known("applications")))
    bench.compare(cases, {"hypercover": peers.certified}, seeds=1, limit=60)


def networks(bench: Bench) -> None:
    solvers = {"one thread": solve("--threads 1"), "two threads": solve()}
    for case in map(generated.network, bench.chosen("network", best_known("networks"))):
        peer = peers.wlmc if case.flags == WEIGHTED else peers.mcbrb
        bench.compare([case], solvers, peers={"peer": peer}, peer_limit=25)


def lattices(bench: Bench) -> None:
    for name in bench.chosen("lattice", best_known("lattices")):
        case = Case(name, "lattice", GRAPHS / f"lattices/{name}.graph", best_known=best_known("lattices")[name])
        bench.run(case, "peer", peers.lattice_counter, 1, 30)
        bench.compare([generated.shuffled(bench.binary, case, bench.scratch)], {"two threads": ours.count})


def huge(bench: Bench) -> None:
    case = generated.by_hypercover(bench.binary, bench.scratch / "gnm-10000000.clq", "gnm 10000000 40000000")
    for limit in (15, 60):
        bench.compare([case], BY_SOLVE, seeds=1, limit=limit)


def mixed(bench: Bench) -> None:
    bench.compare(generated.mixed(1) + generated.mixed(2), BY_SOLVE)


def symmetric(bench: Bench) -> None:
    cases = [generated.symmetric(name) for name in bench.chosen("symmetric", best_known("symmetric"))]
    bench.compare(cases, {"default": sweep()}, seeds=5)
    bench.compare(matching("16-6-8|cycle-(7|11)", cases), {"10 minutes": sweep()}, seeds=1, limit=600)
    solvers = {f"no {name}": sweep(without(name)) for name in ("orbits", "automorphisms")}
    bench.compare(matching("code-3|permutation", cases), solvers, limit=5)


def symmetric_proofs(bench: Bench) -> None:
    transitive = """paley-1009 paley-2017 paley-4001 circulant-200-10 circulant-300-25 circulant-500-80
        circulant-1000-250 torus-5-5-5 torus-3-5-7 torus-7-7-7 torus-31-33"""
    codes = """cycle-5-3 cycle-7-3 code-2-8-3 code-2-9-4 code-2-9-5 code-2-10-5 code-3-5-3 code-3-6-4 weight-10-4-4
        weight-11-4-4 weight-12-6-5 weight-13-6-6 weight-14-8-7"""
    cases = [generated.transitive(name) for name in bench.chosen("transitive", transitive.split())]
    cases += map(generated.symmetric, bench.chosen("symmetric", codes.split()))
    for dimension in (4, 5):
        file = bench.scratch / f"keller-{dimension}.graph"
        cases.append(generated.by_hypercover(bench.binary, file, f"keller {dimension}", "clique"))
    ablation.switch_off(bench, "branch-on-orbits", cases, limit=10)


def records(bench: Bench) -> None:
    cases = map(generated.record_entry, bench.chosen("record", best_known("records")))
    bench.compare(cases, BY_SOLVE)


def records_long(bench: Bench) -> None:
    """On the entries on which some recorded seed falls short in 10 s."""
    short = [run for run in results.read(RECORDED / "records.csv") if run["finished"] != "True"]
    cases = map(generated.record_entry, bench.chosen("record", results.distinct(short, "graph")))
    bench.compare(cases, BY_SOLVE, seeds=1, limit=600)


def beside_chils(bench: Bench, cases: list[Case], limit: int = 10, chils_limit: int = 10, race: bool = False) -> None:
    """In a race, hypercover stops at the weight that CHILS reached."""
    for case in bench.cases(without_targets(cases)):
        weight = bench.run(case, "chils", peers.weighted_chils, 1, chils_limit)["value"]
        solver = ours.against_chils(weight, is_checked=not race and case.family != "large")
        bench.compare([replace(case, target=weight) if race else case], {"hypercover": solver}, limit=limit)


def weighted_large(bench: Bench) -> None:
    names = bench.chosen("large", sorted(["labels-100000", *(f"{name}-w" for name in LARGE)]))
    beside_chils(bench, [generated.large_weighted(name) for name in names], limit=5, chils_limit=30)


def weighted_dense(bench: Bench) -> None:
    """As in the literature, a vertex weighs its number modulo 200, plus 1."""
    bests = {"frb59-26-1": "6591", "MANN_a45": "34265", "MANN_a81": "111400", "keller6": "8062", "C2000.9": "10999"}
    for case in bench.cases(map(public, bests)):
        vertices, best = edges.read(bench.binary, case).vertices, bests[case.graph]
        table = generated.write_weights(bench.scratch / "weights", [v % 200 + 1 for v in range(1, vertices + 1)])
        weighted = replace(case, best_known=best, target=best, flags=("--weight-file", table))
        bench.compare([weighted], {"default": sweep()}, seeds=5)


def models(bench: Bench) -> None:
    for draw in bench.seeds(3):
        for name in bench.chosen("model", best_known("applications")):
            case, groups = generated.model(name, draw), generated.groups(name, draw)
            bench.run(case, "graph", sweep(), 1, 10)
            bench.run(groups, "groups", sweep(), 1, 10)
            for peer in ("highs", "cp-sat"):
                bench.run(case, peer, partial(peers.general_solver, peer), 1, 10)
            bench.run(case, "chils", peers.weighted_chils, 1, 10)
            bench.run(case, "lp-ipm", peers.linear_programme, 1, 100)


def auctions(bench: Bench) -> None:
    limits = {"30000-200-2-5": 3, "100000-20000-5-5": 10, "1000000-1000-5-5": 10, "1000000-200000-3-7": 10}
    limits["3000000-600000-3-7"] = 20
    for sizes in bench.chosen("auction", limits):
        bench.compare([generated.auction(f"auction-{sizes}")], BY_SOLVE, seeds=1, limit=limits[sizes])


def strong_scaling(bench: Bench) -> None:
    flags = ["--problem", "cover", "--threads", "1,2", "--epochs", 25, "--seeds", len(bench.seeds(5))]
    print(output(bench.binary, "sweep", public("C2000.9").file, *flags, "--out", bench.out / "strong-scaling"))


def long_run(bench: Bench) -> None:
    flags = [generated.model("trains").file, *WEIGHTED, "--problem", "independent-set", "--hypercover", bench.binary]
    (bench.out / "long-run.csv").write_text(output(sys.executable, SCRIPTS / "long_run.py", *flags))


def limits(bench: Bench) -> None:
    flags = [bench.binary, "--vertices", 1000000, "--seconds", 3]
    (bench.out / "limits.csv").write_text(output(sys.executable, SCRIPTS / "check_limits.py", *flags))


def decoder(bench: Bench) -> None:
    printed = output("cargo", "bench", "-q", "-p", "hypercover-decoder", "--bench", "decode")
    (bench.out / "decoder.csv").write_text(printed)


def paper_tables(bench: Bench) -> None:
    with (bench.out / "paper-tables.md").open("w") as out, redirect_stdout(out):
        paper.print_tables(bench)


def with_package(module: str) -> ModuleType:
    """Such a module imports the package, so it loads only once this tree's is built."""
    if str(WORK / "python") not in sys.path:
        output(sys.executable, "-m", "pip", "install", "-q", "--upgrade", "--no-deps", ".", "--target", WORK / "python")
        sys.path.insert(0, str(WORK / "python"))
    return importlib.import_module(f"bench.{module}")


def calls() -> ModuleType:
    return with_package("calls")


def modes(bench: Bench) -> None:
    output("cargo", "build", "-q", "--release", "--locked", "-p", "hypercover-c")
    with_package("interfaces").measure(bench, REPOSITORY / "target/release/libhypercover.so")


BUILDS = Part(builds.measure, builds.tables)
PARTS = {
    "public": Part(public_graphs, tables.quality),
    "hard": Part(hard, partial(tables.shortfalls, "Hard graphs")),
    "longer": Part(longer, partial(tables.shortfalls, "In 60 s")),
    "shuffled": Part(shuffled),
    "speed": Part(speed, tables.speed),
    "large": Part(large, tables.large),
    "serial-start": Part(machine.serial_start),
    "efficiency": Part(efficiency, tables.efficiency),
    "span": Part(islands.span, islands.span_table),
    "proofs": Part(proofs, tables.proofs),
    "proof-threads": Part(proof_threads, tables.proof_threads),
    "networks": Part(networks, tables.beside_peer),
    "lattices": Part(lattices, tables.beside_peer),
    "huge": Part(huge, tables.single_runs),
    "mixed": Part(mixed, tables.mixed),
    "weighted": Part(lambda bench: beside_chils(bench, listed("weighted")), tables.weighted),
    "weighted-race": Part(lambda bench: beside_chils(bench, listed("weighted"), race=True), tables.weighted_race),
    "weighted-large": Part(weighted_large, tables.weighted),
    "weighted-dense": Part(weighted_dense),
    "models": Part(models, tables.models),
    "auctions": Part(auctions, tables.single_runs),
    "python": Part(lambda bench: calls().beside_libraries(bench), tables.python),
    "lists-all": Part(lambda bench: calls().all_cliques(bench)),
    "lists-diverse": Part(lambda bench: calls().diverse(bench)),
    "lists-calls": Part(lambda bench: calls().brief_calls(bench)),
    "clouds": Part(lambda bench: calls().clouds(bench), tables.clouds),
    "modes": Part(modes, tables.modes),
    "switches": Part(switches, tables.switches),
    "throughput": Part(machine.throughputs, tables.throughput),
    "cooperation": Part(islands.cooperation, islands.cooperation_table),
    "constraints": Part(formulas.constraints, tables.median_seconds),
    "cdcl": Part(formulas.cdcl, tables.median_seconds),
    "certificates": Part(certificates),
    "symmetric": Part(symmetric, ablation.losses_table),
    "symmetric-proofs": Part(symmetric_proofs, ablation.losses_table),
    "records": Part(records, tables.records),
    "records-long": Part(records_long, tables.records),
    "ablation": Part(ablation.every_subsolver, ablation.losses_table),
    "ablation-close": Part(ablation.close_calls, ablation.losses_table),
    "ablation-models": Part(ablation.on_models, ablation.losses_table),
    "ablation-auctions": Part(ablation.on_auctions, ablation.losses_table),
    "ablation-plateau": Part(ablation.on_plateau, ablation.losses_table),
    "ablation-constraints": Part(ablation.on_constraints, ablation.losses_table),
    "strong-scaling": Part(strong_scaling),
    "decoder": Part(decoder),
    "long-run": Part(long_run),
    "limits": Part(limits),
    "paper": Part(paper_tables),
}
