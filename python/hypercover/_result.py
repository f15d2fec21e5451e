"""What a run finds."""

import json
from dataclasses import dataclass, field, fields
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import Ending

SHOWN_VERTICES = 6


@dataclass(frozen=True)
class Improvement:
    """The best solution and bound so far, as a callback gets them. The fields are those of `Result`."""

    vertices: set[Any] = field(repr=False)
    size: int
    bound: int
    weight: float
    weight_bound: float
    seconds: float


class LazyJson:
    """A field that takes JSON text and parses it when it is first read, which spares a brief call much time."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, instance: object, value: str | dict[str, Any]) -> None:
        vars(instance)[self.name] = value

    def __get__(self, instance: object, owner: type) -> dict[str, Any]:
        if instance is None:
            raise AttributeError(self.name)  # The field has no default.
        value: str | dict[str, Any] = vars(instance)[self.name]
        parsed: dict[str, Any] = json.loads(value) if isinstance(value, str) else value
        vars(instance)[self.name] = parsed
        return parsed


@dataclass(frozen=True, repr=False)
class Result:
    """The best solution of a run, checked against the graph, and the run's summary.

    Attributes:
        vertices: The chosen vertices, by the graph's own labels.
        size: Their number.
        bound: No cover has fewer vertices, and no independent set or clique more.
        weight: Their weight; without weights, their number. It is an `int` if it is whole.
        weight_bound: No cover is lighter, and no independent set or clique heavier.
        optimal: Whether the weight is proven to be the best.
        weight_tolerance: By how much an optimal weight may miss its bound, if floats had to be rounded.
        certified_bound: The bound that the certificate shows, in the terms of `weight_bound`, if one was written.
        stop_reason: "optimal", "target", "target_unreachable", "gap", "stall", "time_limit", "epochs",
            "completed" or "interrupted".
        vertex_count, edge_count: The size of the graph. The edges of large groups are not counted, and are None.
        groups: The number of items of a set packing, and else None.
        solutions: With `solutions=` or `diverse=`, the listed solutions, the best first. It is empty if
            `on_solution` has taken them.
        listed: How many were listed.
        all_solutions: Whether it is proven that there are no more.
        least_distance: Of diverse solutions, the fewest vertices in which two differ.
        optimum_count: With `count=True`, the number of optimal solutions, or None if the count did not end.
        in_every_optimum, in_no_optimum: With that count, the vertices that all of them hold, and that none does.
        only_paired_vertices: Whether the graph is a list of pairs, which has no place for an item that is in none.
        objective: That of an MPS file's model, if a constant or a sign makes it differ from the weight.
        warnings: Those of the run, which the logger has had too.
        seed: The seed, given or drawn.
        config: Every setting, as resolved.

    The others are the fields of the command's JSON summary.
    """

    vertices: set[Any]
    size: int
    bound: int
    weight: float
    weight_bound: float
    weight_rounding: float | None
    optimal: bool
    stop_reason: str
    problem: str
    algorithm: str
    vertex_count: int
    edge_count: int | None
    seconds: float
    seconds_to_best: float
    seconds_to_search: float
    evaluations: int
    epochs: int
    threads: int
    islands: int
    seed: int
    traffic: dict[str, float]
    instructions: str
    version: str
    config: LazyJson = LazyJson()
    weight_tolerance: float | None = None
    groups: int | None = None
    certified_bound: float | None = None
    solutions: list[set[Any]] | None = None
    listed: int | None = None
    all_solutions: bool | None = None
    least_distance: int | None = None
    optimum_count: int | None = None
    in_every_optimum: set[Any] | None = None
    in_no_optimum: set[Any] | None = None
    only_paired_vertices: bool = False
    objective: float | None = None
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        shown = [*map(repr, islice(self.vertices, SHOWN_VERTICES)), *["..."] * (self.size > SHOWN_VERTICES)]
        weight = f", weight {self.weight}" if self.weight != self.size else ""
        quality = "proven optimal" if self.optimal else f"bound {self.weight_bound}, stopped by {self.stop_reason}"
        quality += f" to within {self.weight_tolerance:.0e}" if self.weight_tolerance else ""
        quality += f", {self.listed} listed" if self.listed is not None else ""
        if self.only_paired_vertices and self.problem == "independent-set":
            quality += f", among the {self.vertex_count} vertices in pairs (items in none need `vertices`)"
        return f"<{self.problem} of size {self.size}{weight}, {quality}: {{{', '.join(shown)}}}>"


RESULT_FIELDS = [field.name for field in fields(Result)]


def result_of(ending: "Ending", warnings: list[str], has_only_pairs: bool) -> Result:
    # The settings are the summary's last field.
    others, _, config = ending.summary.removesuffix("}").rpartition(',"config":')
    values = json.loads(others + "}")
    count = values.get("optimum_count")
    values |= {
        "config": config,
        "warnings": warnings + values["warnings"],
        "only_paired_vertices": has_only_pairs or "only_paired_vertices" in values,
        "weight": values.get("weight", values["size"]),
        "weight_bound": values.get("weight_bound", values["bound"]),
        "vertices": ending.vertices,
        "vertex_count": values["vertices"],
        "edge_count": values["edges"],
        "solutions": ending.solutions if "solutions" in values else None,
        "listed": values.get("solutions"),
        # `int` refuses a text of many digits.
        "optimum_count": count and int(Decimal(count)),
        "in_every_optimum": ending.in_every_optimum,
        "in_no_optimum": ending.in_no_optimum,
    }
    # As `pickle` does it, since the constructor of a frozen class is slow.
    result = object.__new__(Result)
    vars(result).update(zip(RESULT_FIELDS, map(values.get, RESULT_FIELDS), strict=True))
    return result


def improvement_of(summary: str, vertices: set[Any]) -> Improvement:
    values = json.loads(summary)
    if values["weight"] is None:
        values |= {"weight": len(vertices), "weight_bound": values["bound"]}
    return Improvement(vertices, len(vertices), **values)
