"""One run, from the caller's graph to a result in the caller's labels."""

import math
import time
from collections.abc import Mapping
from typing import Any

from . import _native
from ._graph import Graph, converted, reading_settings
from ._inputs import Converter, is_path
from ._listener import Bar, Listener, Wishes, log_level, warn
from ._result import Result, result_of
from ._settings import config_of
from ._source import Source

# The options that are settings of the same name.
SETTINGS = (
    *("target", "gap", "stall", "epochs", "islands", "algorithm", "checkpoint", "certificate"),
    *("solutions", "within", "diverse", "count"),
)
# A second Ctrl-C this soon after one that ended a run is raised, so that a loop of runs can be left.
REPEAT_SECONDS = 2.0
last_interrupt = -math.inf


def run(graph: Any, convert: Converter, weight: Any, settings: dict[str, Any], options: Mapping[str, Any]) -> Result:
    settings |= {key: options[key] for key in SETTINGS if key in options}
    settings["resume"] = True if options.get("checkpoint") is not None else None
    own_settings, weight = reading_settings(graph, weight, options)
    config = config_of(options.get("config"), options.get("settings") or {}, settings | own_settings)
    unheeded = config.unheeded(is_path(graph), isinstance(graph, Graph))
    warnings = [f"the setting `{key}` has no effect here" for key in unheeded]
    for warning in warnings:
        warn(warning)

    source = converted(graph, weight, config, options, convert)
    wishes = wishes_of(source, options)
    if wishes.initial is not None or wishes.include or wishes.exclude or config.needs_names():
        source.name()

    bar = Bar(*config.limits()) if wishes.wants_progress else None
    listener = Listener(source.labels, options.get("callback"), options.get("on_solution"), bar)
    ending = _native.solve(source.weighted(weight), config, wishes, listener)
    result, error = result_of(ending, warnings, source.has_only_pairs), ending.error
    if bar:
        bar.finish(result)
    if error is not None and not ends_only_the_run(error, result):
        error.result = result  # type: ignore[attr-defined]
        raise error
    return result


def wishes_of(source: Source, options: Mapping[str, Any]) -> Wishes:
    for name in ("callback", "on_solution"):
        if options.get(name) is not None and not callable(options[name]):
            raise TypeError(f"`{name}` is a function, not {type(options[name]).__name__}")
    initial = options.get("initial")
    return Wishes(
        initial=None if initial is None else source.numbered(initial, "initial"),
        include=source.numbered(options.get("include"), "include"),
        exclude=source.numbered(options.get("exclude"), "exclude"),
        log_level=log_level(),
        wants_improvements=options.get("callback") is not None,
        wants_solutions=options.get("on_solution") is not None,
        wants_progress=bool(options.get("progress")),
    )


def ends_only_the_run(error: BaseException, result: Result) -> bool:
    """Whether `error` is a Ctrl-C that has done its job by cutting the run short."""
    global last_interrupt
    if not isinstance(error, KeyboardInterrupt) or result.stop_reason != "interrupted":
        return False
    before, last_interrupt = last_interrupt, time.monotonic()
    if last_interrupt - before < REPEAT_SECONDS:
        return False
    warn("interrupted; the result is the best solution so far. Interrupt again at once to stop the program")
    return True
