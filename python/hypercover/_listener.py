"""Passes a run's events on to `logging`, the callback and the progress bar."""

import json
import logging
import shutil
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from ._result import Improvement, Result, improvement_of

LOGGER = logging.getLogger("hypercover")
LEVELS = (logging.DEBUG, logging.INFO, logging.WARNING, logging.CRITICAL)
BAR_WIDTH = 12


@dataclass
class Wishes:
    """What the native part is asked for. Vertices go by their numbers."""

    initial: list[int] | None
    include: list[int]
    exclude: list[int]
    log_level: int
    wants_improvements: bool
    wants_solutions: bool
    wants_progress: bool


def warn(message: str) -> None:
    LOGGER.warning(message, extra={"event": "warning", "fields": {}})


def log_level() -> int:
    return next(filter(LOGGER.isEnabledFor, LEVELS), logging.CRITICAL)


class Bar:
    """One line of standard error, which terminals and notebooks alike redraw after a carriage return."""

    def __init__(self, time_limit: float | None, epochs: int | None) -> None:
        self.time_limit, self.epochs, self.width = time_limit, epochs, 0

    def show(self, seconds: float, epochs: int, standing: str) -> None:
        shares = (done / limit for done, limit in ((seconds, self.time_limit), (epochs, self.epochs)) if limit)
        self.draw(min(1, max(shares, default=0)), seconds, standing)

    def finish(self, result: Result) -> None:
        quality = "proven optimal" if result.optimal else f"bound {result.weight_bound}"
        if result.stop_reason == "interrupted":
            self.show(result.seconds, result.epochs, f"best {result.weight}, {quality}")
        else:
            self.draw(1, result.seconds, f"best {result.weight}, {quality}")
        print(file=sys.stderr, flush=True)

    def draw(self, share: float, seconds: float, standing: str) -> None:
        line = f"[{'#' * round(share * BAR_WIDTH):{BAR_WIDTH}}] {seconds:.1f} s  {standing}"
        # A line that wraps cannot be redrawn.
        line = line[: shutil.get_terminal_size().columns - 1] if sys.stderr.isatty() else line
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = len(line)


@dataclass
class Listener:
    """The native part calls these methods, with fields as JSON. A true answer stops the run."""

    labels: Sequence[Hashable]
    callback: Callable[[Improvement], object] | None
    on_solution: Callable[[set[Hashable]], object] | None
    bar: Bar | None

    def log(self, level: int, fields: str) -> None:
        values = json.loads(fields)
        LOGGER.log(level, "%s", values.pop("message"), extra={"event": values.pop("event"), "fields": values})

    def improve(self, fields: str, vertices: set[Hashable]) -> object:
        return self.callback and self.callback(improvement_of(fields, vertices))

    def take(self, vertices: set[Hashable]) -> object:
        return self.on_solution and self.on_solution(vertices)

    def show(self, fields: str) -> None:
        if self.bar:
            self.bar.show(**json.loads(fields))
