"""Tells a real difference between two sets of runs from noise."""

import math
from collections.abc import Callable
from decimal import Decimal
from statistics import fmean, median_low

from .results import Row, cost

# A time counts as worse from this factor on, and only if it is longer by more than the clock's noise.
SLOWER = 1.5
NOISE_SECONDS = 0.03
# Chance alone gives a lead of so many standard deviations about once in twenty times, or less often.
LEAST_DEVIATIONS = 1.9
# Added to every time in a ratio, so that runs of a millisecond do not decide it.
START_SECONDS = 0.005


def exceeds(runs: list[Row], others: list[Row], key: Callable[[Row], Decimal | float]) -> bool:
    """Mann and Whitney's test. With up to three runs a side, each of `runs` must exceed each of the `others`."""
    pairs = [(key(run), key(other)) for run in runs for other in others]
    lead = sum((own > other) - (own < other) for own, other in pairs)
    deviation = math.sqrt(len(pairs) * (len(runs) + len(others) + 1) / 3)
    return lead >= min(len(pairs), LEAST_DEVIATIONS * deviation)


def loss(runs: list[Row], others: list[Row]) -> str | None:
    """Says how `runs` are worse than the `others`, if they are beyond noise."""

    def medians(column: str) -> tuple[Decimal | float, Decimal | float]:
        """The means stand in where the medians are equal."""
        own, other = ([Decimal(run[column]) for run in side] for side in (runs, others))
        if median_low(own) == median_low(other):
            return round(fmean(own), 1), round(fmean(other), 1)
        return median_low(own), median_low(other)

    if exceeds(runs, others, cost):
        return "{:,} for {:,}".format(*medians("value"))
    if exceeds(runs, others, lambda run: run["finished"] != "True"):
        return "no proof"
    own, other = map(float, medians("seconds_to_goal"))
    is_much_longer = own > SLOWER * other and own > other + NOISE_SECONDS
    if is_much_longer and exceeds(runs, others, lambda run: float(run["seconds_to_goal"])):
        return f"{own / max(other, 0.001):.1f} times as long"
    if runs[0]["task"] == "proof" and exceeds(runs, others, lambda run: -cost(run, "bound")):
        return "bound {:,} for {:,}".format(*medians("bound"))
    return None
