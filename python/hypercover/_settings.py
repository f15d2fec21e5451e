"""Writes keyword arguments as the settings that the solver reads."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from datetime import timedelta
from functools import lru_cache
from typing import Any

from . import _native

# Stands for no time limit.
CENTURY = timedelta(days=36_525)
REMEMBERED_CONFIGS = 16


def config_of(file: Any, *layers: Mapping[str, Any]) -> _native.Config:
    if file is not None:
        os.stat(file)  # Raises the usual exception for a missing file.
    settings = [setting for layer in layers for setting in texts(layer)]
    return config_without_file(*settings) if file is None else _native.Config(os.fsdecode(file), settings)


@lru_cache(maxsize=REMEMBERED_CONFIGS)
def config_without_file(*settings: tuple[str, str]) -> _native.Config:
    """An inner loop gives the same settings each time."""
    return _native.Config(None, list(settings))


def texts(settings: Mapping[str, Any], table: str = "") -> Iterator[tuple[str, str]]:
    """Each setting that is not `None`, with its full key, and its value as `--set` takes it."""
    for key, value in settings.items():
        if value is None:
            continue
        if isinstance(value, Mapping):
            yield from texts(value, f"{table}{key}.")
        else:
            yield f"{table}{key}", text(CENTURY if (key, value) == ("time_limit", math.inf) else value)


def text(value: Any) -> str:
    if type(value) in (str, int, float):
        return str(value)
    if isinstance(value, timedelta):
        return str(value.total_seconds())
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    return json.dumps(value) if isinstance(value, bool | list | tuple) else str(value)
