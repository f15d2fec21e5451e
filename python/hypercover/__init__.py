"""Minimum vertex cover, maximum independent set, maximum clique and set packing, on all cores.

>>> import hypercover
>>> result = hypercover.maximum_independent_set([("a", "b"), ("b", "c")])
>>> sorted(result.vertices), result.optimal
(['a', 'c'], True)
"""

from ._graph import Graph
from ._native import VERSION as __version__
from ._problems import Options, maximum_clique, maximum_independent_set, maximum_set_packing, minimum_vertex_cover
from ._result import Improvement, Result

__all__ = [
    "Graph",
    "Improvement",
    "Options",
    "Result",
    "__version__",
    "maximum_clique",
    "maximum_independent_set",
    "maximum_set_packing",
    "minimum_vertex_cover",
]
