"""The four functions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from difflib import get_close_matches
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar

from ._inputs import Converter, sets_of, source_of
from ._result import Improvement, Result
from ._run import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Weight = str | bool | Mapping[Any, Any] | Iterable[Any] | None
Duration = float | str | timedelta
Function = TypeVar("Function")


class Default(int):
    """A value that gives way to epochs, and to a time limit among the settings."""


TEN_SECONDS = Default(10)


class Options(TypedDict, total=False):
    """The further keyword arguments of the four functions."""

    include: Iterable[Hashable] | None
    exclude: Iterable[Hashable] | None
    initial: Iterable[Hashable] | None
    target: float | None
    gap: float | str | None
    stall: float | str | timedelta | None
    solutions: int | Literal["all"] | None
    diverse: int | None
    within: float | None
    count: bool
    on_solution: Callable[[set[Any]], object] | None
    epochs: int | None
    islands: int | None
    algorithm: str | None
    checkpoint: str | PathLike[str] | None
    certificate: str | PathLike[str] | None
    config: str | PathLike[str] | None
    settings: Mapping[str, Any] | None
    callback: Callable[[Improvement], object] | None
    progress: bool
    layout: Literal["edges", "matrix"] | None
    columns: Sequence[Hashable] | None
    vertices: Iterable[Hashable] | None


ARGUMENTS = """

    The search ends at a proof, the target or a limit. Ctrl-C ends it too, and its result is returned.

    Args:
        graph: A NetworkX, igraph or rustworkx graph; a SciPy, NumPy or pandas adjacency matrix; a list, an array
            or a table of edges; a mapping from vertices to their neighbours; a file's path; or a
            `hypercover.Graph`.
        weight: The name of a vertex attribute, a mapping or an array. A file's own weights count by default; False
            ignores them, and True demands them.
        time_limit: Seconds, a `timedelta`, a text such as "12h", or `math.inf`. With `epochs` or `stall` there is no
            default.
        threads: By default, the cores that the process may use.
        seed: By default it is drawn, and the result has it.
        include, exclude: Vertices that the solution must, or must not, hold.
        initial: A solution to start from. The result is never worse.
        target: A size, or with weights a weight, that is good enough.
        gap: How close the solution and the bound must come: a size or a weight, or a text such as "0.5%".
        stall: How long to go on without a better solution, given as `time_limit` is.
        solutions: How many optimal solutions to list, or "all". With `target`, those that reach it are listed.
        diverse: How many good solutions to list that are far apart.
        within: How much worse than the best those may be. They are then sets and cliques that cannot be extended,
            and covers that cannot be shrunk.
        count: Whether to count the optimal solutions, and to find the vertices that are in all of them and in none.
        on_solution: Gets each listed solution, which the result then does not keep. It stops the run by returning True.
        epochs: A counted budget, with which the result depends on the seed and `islands` alone.
        islands: By default one a thread, or 8 with `epochs`.
        algorithm: "auto", or another that the command knows.
        checkpoint: A file for the run's state. If it exists, the run goes on from there.
        certificate: A stem. The problem goes to STEM.opb, and a proof of the bound that VeriPB checks to STEM.pbp.
        config: A TOML file of settings. Arguments win over it.
        settings: Any settings, such as {"auto.proof": "always"}. `hypercover config` lists them.
        callback: Gets an `Improvement` for each better solution or bound, and stops the run by returning True.
        progress: Whether to draw a progress bar.
        layout: Whether an array, a list or a table is "edges" or a "matrix", where it could be both.
        columns: The two columns of a table that hold an edge's ends.
        vertices: The labels of a matrix's rows, or all vertices of a list of edges, isolated ones too.

    Raises:
        ValueError, TypeError: The graph or an argument is not valid.
        RuntimeError: The run does not fit the machine, or has failed. An exception that ends a run has the best
            solution up to then as its `result`.
    """


def with_arguments(function: Function) -> Function:
    function.__doc__ = (function.__doc__ or "") + ARGUMENTS
    return function


@with_arguments
def minimum_vertex_cover(
    graph: Any,
    *,
    weight: Weight = None,
    time_limit: Duration | None = TEN_SECONDS,
    threads: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the fewest, or the lightest, vertices that touch every edge."""
    return solve("cover", graph, weight, time_limit, threads, seed, options)


@with_arguments
def maximum_independent_set(
    graph: Any,
    *,
    weight: Weight = None,
    time_limit: Duration | None = TEN_SECONDS,
    threads: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the most, or the heaviest, vertices of which no two are adjacent."""
    return solve("independent-set", graph, weight, time_limit, threads, seed, options)


@with_arguments
def maximum_clique(
    graph: Any,
    *,
    weight: Weight = None,
    time_limit: Duration | None = TEN_SECONDS,
    threads: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the most, or the heaviest, vertices of which every two are adjacent."""
    return solve("clique", graph, weight, time_limit, threads, seed, options)


def maximum_set_packing(
    sets: Any,
    *,
    weight: Weight = None,
    time_limit: Duration | None = TEN_SECONDS,
    threads: int | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds the most, or the heaviest, choices of which no two take the same item.

    >>> bids = {"ann": ["north", "south"], "bo": ["north"], "cy": ["south"]}
    >>> sorted(maximum_set_packing(bids, weight={"ann": 5, "bo": 3, "cy": 4}).vertices)
    ['bo', 'cy']

    Args:
        sets: A mapping from each choice to its items; a sequence of collections of items, whose positions are the
            choices; a SciPy or NumPy matrix with a row for each item and a column for each choice; a table of
            pandas, polars or Arrow with a column of choices and their items; a file's path; or a
            `hypercover.Graph` of one of those.
        weight: A mapping or an array. For a table, the name of a column. By default the weights of a file count,
            and so does a column headed weight, value, price or profit; False ignores them.
        columns: The column of a table that holds the choices, and then those of the items.
        vertices: The labels of the choices of a sequence or a matrix.

    The other arguments are those of `maximum_independent_set`. The result's `vertices` are the choices to take.
    """
    return solve("independent-set", sets, weight, time_limit, threads, seed, options, sets_of)


def solve(
    problem: str,
    graph: Any,
    weight: Weight,
    time_limit: Duration | None,
    threads: int | None,
    seed: int | None,
    options: Options,
    convert: Converter = source_of,
) -> Result:
    for name in options.keys() - Options.__annotations__.keys():
        known = [*Options.__annotations__, "weight", "time_limit", "threads", "seed"]
        hint = "".join(f"; did you mean {guess!r}?" for guess in get_close_matches(name, known, 1))
        raise TypeError(f"unexpected keyword argument {name!r}{hint or '; other settings go in `settings`'}")
    limit = None if time_limit is TEN_SECONDS else time_limit
    settings = {"problem": problem, "time_limit": limit, "threads": threads, "seed": seed}
    return run(graph, convert, weight, settings, options)
