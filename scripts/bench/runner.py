"""Gives the solvers their turns, and keeps a journal from which a stopped part goes on."""

import json
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .cases import Case, matching
from .results import Figures, Row, as_row

CORES = 2


@dataclass(frozen=True)
class Trial:
    """One run. `binary` is hypercover, which also converts the graph for a peer."""

    case: Case
    seed: int
    limit: float | None
    binary: Path
    scratch: Path


# hypercover and every peer stand behind this one interface.
Solver = Callable[[Trial], Figures]


@dataclass
class Bench:
    """One part at work. `only`, `seed_count` and `time_limit` are the user's choices, which win over the part's."""

    builds: dict[str, Path]
    journal: Path
    out: Path
    scratch: Path
    only: str = ""
    seed_count: int | None = None
    time_limit: float | None = None
    rows: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.binary = list(self.builds.values())[-1]
        self.journal.touch()
        self.done: dict[str, Figures] = dict(map(json.loads, self.journal.read_text().splitlines()))

    def chosen(self, family: str, names: Iterable[str]) -> list[str]:
        """Choosing by name saves generating the other graphs."""
        return [name for name in names if re.search(self.only, f"{family}/{name}")]

    def cases(self, cases: Iterable[Case]) -> list[Case]:
        return matching(self.only, cases)

    def seeds(self, count: int) -> range:
        return range(1, (self.seed_count or count) + 1)

    def turns(self, seed: int) -> Iterator[str]:
        """The builds. The second run finds warm caches, so they change places from seed to seed."""
        return iter(self.builds) if seed % 2 else reversed(self.builds)

    def add(self, **figures: object) -> Row:
        self.rows.append(as_row(figures))
        return self.rows[-1]

    def run(self, case: Case, name: str, solver: Solver, seed: int, limit: float | None, build: str = "") -> Row:
        limit = limit and (self.time_limit or limit)
        about = {"graph": case.graph, "draw": case.draw, "family": case.family, "problem": case.problem}
        about |= {"best_known": case.best_known, "task": "target" if case.target else "proof", "build": build}
        about |= {"solver": name, "seed": str(seed), "limit": f"{limit:g}" if limit else ""}
        key = " ".join([*about.values(), case.target])
        if key not in self.done:
            with tempfile.TemporaryDirectory(dir=self.scratch) as scratch:
                row = as_row(solver(Trial(case, seed, limit, self.builds.get(build, self.binary), Path(scratch))))
            self.done[key] = row
            with self.journal.open("a") as journal:
                print(json.dumps([key, row]), file=journal)
            print(case.graph, build, name, f"seed {seed}:", row.get("value"), row.get("seconds"), file=sys.stderr)
        return self.add(**about, **self.done[key])

    def compare(
        self,
        cases: Iterable[Case],
        solvers: Mapping[str, Solver],
        seeds: int = 3,
        limit: float | None = 10,
        peers: Mapping[str, Solver] | None = None,
        peer_limit: float | None = None,
    ) -> None:
        """Graph by graph and seed by seed, so that a machine that slows down favours none. The `peers` run once."""
        for case in self.cases(cases):
            for name, peer in (peers or {}).items():
                self.run(case, name, peer, 1, peer_limit or limit)
            for seed in self.seeds(seeds):
                for name, solver in solvers.items():
                    for build in self.turns(seed):
                        self.run(case, name, solver, seed, limit, build)
