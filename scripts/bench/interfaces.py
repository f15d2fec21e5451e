"""Times every mode through the command, Python and C, on a small and a large input of each kind."""

import ctypes
import json
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import hypercover

from . import edges, generated
from .cases import Case
from .runner import CORES, Bench

LIMIT = 5
# The settings of each mode, and the field of the summary that tells whether it has ended.
MODES: dict[str, tuple[dict[str, Any], str]] = {
    "solve": ({}, "optimal"),
    "list": ({"solutions": 100}, "solutions"),
    "count": ({"count": True}, "optimum_count"),
    "diverse": ({"diverse": 5}, "solutions"),
    "certificate": ({"certificate": "proof"}, "certified_bound"),
}


@dataclass(frozen=True)
class Input:
    """`rows` has an edge in each row, or else a row for each item and a column for each choice."""

    case: Case
    vertices: int
    rows: Any

    @property
    def has_groups(self) -> bool:
        return bool(sparse.issparse(self.rows))


class Result(ctypes.Structure):
    """Of `hypercover_result`, only the last field is needed."""

    _fields_ = (("earlier", ctypes.c_uint64 * 9), ("summary", ctypes.c_char_p))


def packing(choices: int, file: Path) -> Input:
    """Each choice takes two or three items, of which there are so many that reductions settle most."""
    rng = np.random.default_rng(1)
    taken = [set(rng.integers(0, 4 * choices, rng.integers(2, 4)).tolist()) for _ in range(choices)]
    lines = (f"bid{choice} {' '.join(map(str, items))}\n" for choice, items in enumerate(taken))
    file.write_text("".join(lines))
    places = np.array([(item, choice) for choice, items in enumerate(taken) for item in items])
    rows = sparse.csr_array((np.ones(len(places), dtype=bool), places.T), shape=(4 * choices, choices))
    return Input(Case(file.stem, "modes", file, flags=("--format", "sets")), choices, rows)


def inputs(bench: Bench) -> Iterator[Input]:
    """All are proven within the limit, so that each mode has something to do."""
    for name, recipe, problem in (
        ("sparse-small", "gnm 200 300", "independent-set"),
        ("sparse-large", "gnm 500000 600000", "independent-set"),
        ("dense-small", "gnm 100 2500", "clique"),
        ("dense-large", "", "clique"),
    ):
        for _ in bench.chosen("modes", [name]):
            file = bench.scratch / f"{name}.clq"
            made = generated.by_hypercover(bench.binary, file, recipe) if recipe else generated.network("nci60-0.4")
            graph = edges.read(bench.binary, made)
            yield Input(Case(name, "modes", made.file, problem, flags=()), graph.vertices, graph.edges)
    for name, choices in (("groups-small", 200), ("groups-large", 300_000)):
        yield from (packing(choices, bench.scratch / f"{name}.txt") for _ in bench.chosen("modes", [name]))


def command(binary: Path, given: Input, verb: str, *words: object) -> str:
    line = [binary, verb, given.case.file, *words, *given.case.flags]
    return subprocess.run([str(word) for word in line], capture_output=True, text=True, check=True).stdout


def by_command(bench: Bench, given: Input, settings: dict[str, Any]) -> Callable[[], dict[str, Any]]:
    flags = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    flags += ["--output", str(bench.scratch / f"solution-{time.monotonic_ns()}"), "--json"]
    return lambda: dict(json.loads(command(bench.binary, given, "solve", *flags)))


def by_python(given: Input, settings: dict[str, Any]) -> Callable[[], dict[str, Any]]:
    options = {key: value for key, value in settings.items() if key != "problem"}
    function: Any = hypercover.maximum_set_packing
    graph = given.rows
    if given.case.problem == "clique":
        function, graph = hypercover.maximum_clique, np.zeros((given.vertices, given.vertices), dtype=bool)
        graph[tuple(given.rows.T)] = True
    elif not given.has_groups:
        shape = (given.vertices, given.vertices)
        function = hypercover.maximum_independent_set
        graph = sparse.csr_array((np.ones(len(given.rows), dtype=bool), given.rows.T), shape=shape)

    def call() -> dict[str, Any]:
        result = function(graph, **options)
        summary = {field: getattr(result, field) for _, field in MODES.values()}
        return summary | {"solutions": result.solutions and len(result.solutions)}

    return call


def by_c(library: Any, given: Input, settings: dict[str, Any]) -> Callable[[], dict[str, Any]]:
    lists = [given.rows.indptr.astype("uint64"), given.rows.indices] if given.has_groups else [given.rows]
    lists[-1] = np.ascontiguousarray(lists[-1], dtype="uint32")
    build = library.hypercover_graph_from_groups if given.has_groups else library.hypercover_graph_from_edges
    sizes = [ctypes.c_size_t(size) for size in (given.vertices, given.rows.shape[0])]

    def call() -> dict[str, Any]:
        graph, config, result = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.POINTER(Result)()
        statuses = [build(*sizes, *(array.ctypes for array in lists), ctypes.byref(graph))]
        statuses.append(library.hypercover_config_new(ctypes.byref(config)))
        for key, value in settings.items():
            statuses.append(library.hypercover_config_set(config, key.encode(), json.dumps(value).encode()))
        if any(statuses) or library.hypercover_solve(graph, config, None, None, ctypes.byref(result)):
            raise SystemExit(f"the C library fails on {given.case.graph}")
        summary: dict[str, Any] = json.loads(result.contents.summary)
        library.hypercover_result_free(result)
        library.hypercover_config_free(config)
        library.hypercover_graph_free(graph)
        return summary

    return call


def measure(bench: Bench, library_file: Path) -> None:
    def add(given: Input, mode: str, way: str, call: Callable[[], Any], field: str = "") -> None:
        started = time.perf_counter()
        summary = call()
        seconds = f"{time.perf_counter() - started:.3f}"
        finished = not field or bool(summary.get(field))
        bench.add(graph=given.case.graph, task=mode, solver=way, seconds=seconds, finished=finished)

    ways: dict[str, Callable[[Input, dict[str, Any]], Callable[[], dict[str, Any]]]] = {
        "command": partial(by_command, bench),
        "Python": by_python,
        "C": partial(by_c, ctypes.CDLL(str(library_file))),
    }
    for given in inputs(bench):
        usual = {"problem": given.case.problem, "time_limit": LIMIT, "threads": CORES, "seed": 1}
        for mode, (own, field) in MODES.items():
            for way, prepare in ways.items():
                settings = usual | own | {key: str(bench.scratch / way) for key in own if key == "certificate"}
                add(given, mode, way, prepare(given, settings), field)
        solution, copy = bench.scratch / f"{given.case.graph}.solution", bench.scratch / f"{given.case.graph}.hgr"
        command(bench.binary, given, "solve", "--problem", given.case.problem, "--output", solution)
        add(
            given,
            "verify",
            "command",
            partial(command, bench.binary, given, "verify", solution, "--problem", given.case.problem),
        )
        add(
            given,
            "convert",
            "command",
            partial(command, bench.binary, given, "convert", copy if given.has_groups else copy.with_suffix(".graph")),
        )
