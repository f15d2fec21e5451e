"""A graph as the solver has it, with the way from the caller's labels to its numbers."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _native


@dataclass
class Source:
    graph: _native.Graph
    # For each vertex, in the order of their numbers.
    labels: Sequence[Hashable]
    # Gives the values of a vertex attribute in that order, with None where it is missing.
    attribute: Callable[[str], list[Any]] | None = None
    # Whether the caller has given that order. The ends of edges come in none.
    is_ordered: bool = True
    # Whether the solver knows the labels, as it does those of a file.
    is_named: bool = False
    # Whether it has no other vertices than those of its pairs.
    has_only_pairs: bool = False

    def name(self) -> None:
        """Tells the solver the labels, for messages and for files of vertices."""
        if not self.is_named:
            self.graph, self.is_named = self.graph.named([str(label) for label in self.labels]), True

    @cached_property
    def numbers(self) -> dict[Hashable, int]:
        return numbering(self.labels)

    def numbered(self, vertices: Iterable[Hashable] | None, role: str) -> list[int]:
        if vertices is None:
            return []
        if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
            raise TypeError(f"`{role}` takes a collection of vertices, such as [{vertices!r}]")
        labels = listed(vertices)
        if labels and all(isinstance(label, bool) for label in labels) and not isinstance(self.labels[0], bool):
            raise TypeError(f"`{role}` takes the vertices themselves, not a mask of truth values")
        try:
            return [self.numbers[label] for label in labels]
        except KeyError as error:
            raise ValueError(f"`{role}` has {error.args[0]!r}, which is no vertex of the graph") from None

    def weighted(self, weight: Any) -> _native.Graph:
        if weight is False:
            return self.graph.unweighted()
        return self.graph if weight is None else self.graph.weighted(self.weights(weight), self.labels)

    def weights(self, weight: Any) -> list[Any]:
        """The weight of each vertex, from an attribute's name, a mapping or an array."""
        if type(weight) is list and self.is_ordered and len(weight) == len(self.labels):
            return weight
        if isinstance(weight, str):
            if self.attribute is None:
                raise TypeError("this kind of graph has no vertex attributes; give `weight` as a mapping or an array")
            return self.complete(self.attribute(weight), f"has no attribute {weight!r}")
        if is_mapping(weight):
            return self.complete(self.looked_up(weight), "has no weight")
        if not is_array(weight):
            raise TypeError(f"`weight` is an attribute's name, a mapping or an array, not {type(weight).__name__}")
        if not self.is_ordered:
            raise ValueError(
                "the vertices of these edges have no order for an array of weights; give their labels to the Graph "
                "as `vertices`, or the weights as a mapping"
            )
        weights = listed(weight)
        if len(weights) != len(self.labels):
            raise ValueError(f"there are {len(weights)} weights for {len(self.labels)} vertices")
        return weights

    def looked_up(self, mapping: Any) -> list[Any]:
        """A mapping may have more keys, as for a subgraph, and may make up the values that it lacks."""
        if not isinstance(mapping, Mapping):
            pairs = list(mapping.items())
            numbering([label for label, _ in pairs])
            mapping = dict(pairs)
        has_default = hasattr(mapping, "__missing__")
        return [mapping[label] if has_default or label in mapping else None for label in self.labels]

    def complete(self, weights: list[Any], lack: str) -> list[Any]:
        for label, weight in zip(self.labels, weights, strict=True):
            if weight is None:
                raise ValueError(f"the vertex {label!r} {lack}")
        return weights


def numbering(labels: Sequence[Hashable]) -> dict[Hashable, int]:
    numbers = {label: number for number, label in enumerate(labels)}
    if len(numbers) < len(labels):
        repeated = next(label for number, label in enumerate(labels) if numbers[label] != number)
        raise ValueError(f"two vertices have the label {repeated!r}")
    return numbers


def listed(values: Any) -> list[Any]:
    """The values of an array become Python's own."""
    if hasattr(values, "tolist"):
        return list(values.tolist())
    if converts_to_array(values):
        import numpy

        return list(numpy.asarray(values).tolist())
    return list(values)


def converts_to_array(value: object) -> bool:
    """Such as a tensor. Its elements may hash by identity, so it must not be iterated. A table is none."""
    protocols = ("__array__", "__array_interface__", "__array_struct__")
    return any(hasattr(value, name) for name in protocols) and not hasattr(value, "columns")


def is_mapping(value: object) -> bool:
    """A pandas series is one, by its index."""
    return hasattr(value, "items")


def is_array(value: object) -> bool:
    is_sequence = isinstance(value, Iterable) or (converts_to_array(value) and getattr(value, "ndim", 1) > 0)
    return is_sequence and not isinstance(value, str | bytes | Set) and not is_mapping(value)
