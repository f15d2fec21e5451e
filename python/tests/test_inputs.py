"""Each form of graph and of weights, and what is refused."""

import gzip
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import rustworkx
from scipy import sparse, spatial

from hypercover import maximum_clique, maximum_independent_set, minimum_vertex_cover

# A path of five, whose only minimum cover is its second and fourth vertex.
EDGES = [(0, 1), (1, 2), (2, 3), (3, 4)]
MATRIX = nx.to_numpy_array(nx.path_graph(5))
NAMED = [("abcde"[u], "abcde"[v]) for u, v in EDGES]
TUPLES = [((u, 0), (v, 0)) for u, v in EDGES]


def rustworkx_with_a_hole():
    graph = rustworkx.PyGraph()
    graph.add_nodes_from({"w": weight} for weight in (0, 1, 9, 1, 1, 9))
    graph.add_edges_from_no_data([(u + 1, v + 1) for u, v in EDGES])
    graph.remove_node(0)
    return graph


def with_a_stored_zero():
    rows, columns = zip(*EDGES, (0, 4), strict=True)
    return sparse.csr_array(([1, 1, 1, 1, 0], (rows, columns)), shape=(5, 5))


@pytest.mark.parametrize(
    ("graph", "options", "cover"),
    [
        (nx.Graph(TUPLES), {}, {(1, 0), (3, 0)}),
        (nx.MultiDiGraph(NAMED + NAMED), {}, {"b", "d"}),
        (nx.Graph(NAMED).edges, {}, {"b", "d"}),
        (nx.Graph(NAMED).edges(data=True), {}, {"b", "d"}),
        (igraph.Graph(EDGES), {}, {1, 3}),
        (igraph.Graph.TupleList(NAMED), {}, {"b", "d"}),
        (rustworkx_with_a_hole(), {}, {2, 4}),
        (TUPLES, {}, {(1, 0), (3, 0)}),
        (iter(NAMED), {}, {"b", "d"}),
        (set(map(frozenset, NAMED)), {}, {"b", "d"}),
        ([(u, v, 0.5) for u, v in EDGES], {"layout": "edges"}, {1, 3}),
        ({"b": ["a", "c"], "d": {"c", "e"}}, {}, {"b", "d"}),
        (np.array(EDGES) + 2, {}, {3, 5}),
        (np.array(EDGES) * -(10**12), {}, {-(10**12), -3 * 10**12}),
        (np.asfortranarray(EDGES, dtype=">i4"), {}, {1, 3}),
        (np.array(NAMED), {}, {"b", "d"}),
        (np.array([[0, 1], [1, 2]]), {"layout": "edges"}, {1}),
        (MATRIX, {}, {1, 3}),
        (MATRIX + np.eye(5), {"vertices": "abcde"}, {"b", "d"}),
        (np.tril(MATRIX).astype(bool), {}, {1, 3}),
        (MATRIX.tolist(), {"layout": "matrix"}, {1, 3}),
        *((sparse.coo_array(MATRIX).asformat(kind), {}, {1, 3}) for kind in ("coo", "csr", "csc", "lil", "dok", "dia")),
        (sparse.csr_matrix(np.triu(MATRIX)), {}, {1, 3}),
        (with_a_stored_zero(), {}, {1, 3}),
        (pd.DataFrame(NAMED), {}, {"b", "d"}),
        (pd.DataFrame(TUPLES), {}, {(1, 0), (3, 0)}),
        (pd.DataFrame([(9, *edge) for edge in EDGES], columns=["w", "Source", "Target"]), {}, {1, 3}),
        (pd.DataFrame([(9, *edge) for edge in NAMED], columns=list("wxy")), {"columns": ("x", "y")}, {"b", "d"}),
        (nx.to_pandas_adjacency(nx.Graph(NAMED))[list("edcba")], {}, {"b", "d"}),
        (pl.DataFrame([(9, *edge) for edge in EDGES], ["w", "source", "target"], orient="row"), {}, {1, 3}),
        (pl.DataFrame(NAMED, ["gene_a", "gene_b"], orient="row"), {}, {"b", "d"}),
        (pa.table({"from": list("abcd"), "to": list("bcde")}), {}, {"b", "d"}),
        ({"source": [0, 1, 2, 3], "target": [1, 2, 3, 4]}, {}, {1, 3}),
        ({"b": ["a", "c"], "d": ["c", "e"]}, {}, {"b", "d"}),
        (np.where(MATRIX, MATRIX * np.arange(1, 6), np.inf), {}, {1, 3}),
        (np.ma.masked_array(np.ones((5, 5)), mask=MATRIX == 0), {}, {1, 3}),
        ([], {}, set()),
        (nx.Graph(), {}, set()),
        (np.zeros((0, 2), dtype=int), {}, set()),
    ],
)
def test_the_cover_is_in_the_callers_labels(graph, options, cover):
    result = minimum_vertex_cover(graph, **options)
    assert result.vertices == cover and result.optimal
    assert {type(vertex) for vertex in result.vertices} == {type(vertex) for vertex in cover}


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (np.array([[0, 1], [1, 0]]), {}, 'layout="matrix" or layout="edges"'),
        ([[0, 1], [1, 0]], {}, 'layout="matrix" or layout="edges"'),
        (pd.DataFrame([(0, 1), (1, 2)]), {}, 'layout="matrix" or layout="edges"'),
        (np.array([[0, 1, 5], [1, 2, 3], [2, 0, 1]]), {}, 'layout="matrix" or layout="edges"'),
        (np.array(EDGES).T, {}, "array.T"),
        (np.full((4, 4), np.nan), {}, "NaN"),
        (np.array([[0, 1], [1, np.nan], [2, 3]]), {}, "missing end"),
        (sparse.csr_array((3, 4)), {}, "square"),
        (np.random.default_rng(1).random((9, 2)), {}, "coordinate"),
        ([(0.5, 1.5), (2.5, 3.0), (1.0, 4.0)], {}, "coordinate"),
        (pd.DataFrame({"job": list("abc"), "start": [1, 2, 5], "end": [3, 6, 9]}), {}, "measurements"),
        (pd.DataFrame({"user": [1, 1, 2], "film": [1, 3, 1]}), {}, "different things"),
        ({"who": [0, 0, 1], "whom": [1, 2, 2]}, {}, "`columns` or `vertices`"),
        (np.random.default_rng(1).random((6, 6)), {}, "threshold"),
        (sparse.csr_array(([0, 0.5, 0.2], ([0, 0, 2], [1, 2, 3])), shape=(4, 4)), {}, "no edge or no distance"),
        (["ab", "bc"], {}, "edge 0 is 'ab'"),
        ([(0, 1), (1, 2, 7)], {}, r"edge 1 is \(1, 2, 7\)"),
        (pd.DataFrame([("a", "b"), ("b", None), ("c", "d")]), {}, "row 1 has a missing end"),
        (pd.DataFrame([(1, 2, 3)], columns=list("xyz")), {}, "columns="),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), {}, "two vertices have the label 'a'"),
        (NAMED, {"vertices": "abcd"}, "'e', which is not among"),
        (MATRIX, {"vertices": "abc"}, "3 labels for a matrix of 5"),
        (NAMED, {"weight": [1] * 5}, "give their labels as `vertices`"),
        (np.array(EDGES), {"weight": [1] * 4}, "ends at 4"),
        (MATRIX, {"weight": [1] * 4}, "4 weights for 5 vertices"),
        (NAMED, {"weight": {"a": 1}}, "'b' has no weight"),
        (nx.Graph(NAMED), {"weight": "w"}, "'a' has no attribute 'w'"),
        (NAMED, {"weight": dict.fromkeys("abcde", float("nan"))}, "vertex 'a' is nan"),
        (NAMED, {"include": ["z"]}, "`include` has 'z'"),
        (NAMED, {"exclude": ["b", "c"]}, "b.*c"),
        (NAMED, {"initial": ["b"]}, "the edge c -- d is not covered"),
        (NAMED, {"threads": 0}, "`threads` is 0"),
        (NAMED, {"time_limit": -1}, "not a duration"),
        (NAMED, {"settings": {"auto.prof": "never"}}, "did you mean `auto.proof`"),
    ],
)
def test_bad_values_are_refused_with_their_cause(graph, options, words):
    with pytest.raises(ValueError, match=words):
        minimum_vertex_cover(graph, **options)


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (42, {}, "not builtins.int"),
        (NAMED, {"timelimit": 1}, "did you mean 'time_limit'"),
        (NAMED, {"include": "ab"}, "collection of vertices"),
        (EDGES, {"include": np.array([True, False, False, False, False])}, "mask"),
        (NAMED, {"weight": "w"}, "no vertex attributes"),
        (nx.Graph(NAMED), {"layout": "edges"}, "does not apply"),
    ],
)
def test_wrong_types_are_refused(graph, options, words):
    with pytest.raises(TypeError, match=words):
        minimum_vertex_cover(graph, **options)


@pytest.mark.parametrize("count", [9, 64, 203])
def test_a_dense_matrix_means_the_same_in_any_type_order_and_triangle(count):
    upper = np.triu(np.random.default_rng(count).random((count, count)) < 0.3, 1)
    whole = upper | upper.T
    padded = np.repeat(whole, 2, axis=1)[:, ::2]
    likenesses = whole * np.linspace(1, 2, count) + np.eye(count)
    expected = maximum_clique(sparse.csr_array(whole), solutions="all")
    for matrix in (whole, upper, upper.T, padded, whole.astype("int8"), np.asfortranarray(upper * 1.0), likenesses):
        result = maximum_clique(matrix, solutions="all")
        assert (result.edge_count, sorted(map(sorted, result.solutions))) == (
            upper.sum(),
            sorted(map(sorted, expected.solutions)),
        )


def test_a_large_dense_matrix_gives_its_planted_clique_under_a_short_limit_or_none():
    upper = np.triu(np.random.default_rng(1).random((2500, 2500)) < 0.4, 1)
    upper[:900, :900] = True
    np.fill_diagonal(upper, False)
    assert maximum_clique(upper, time_limit=0.001).vertices == set(range(900))
    assert maximum_clique(upper, exclude=[0], weight=[2] * 2500).vertices == set(range(1, 900))


def test_identical_points_clash():
    points = np.array([[0, 0], [0, 0], [0.5, 0], [9, 9]])
    tree = spatial.KDTree(points)
    for distances in (
        tree.sparse_distance_matrix(tree, 1),
        np.ma.masked_greater(spatial.distance_matrix(points, points), 1),
    ):
        assert maximum_independent_set(distances).size == 2


def test_a_set_from_pairs_says_whom_it_cannot_know():
    assert "5 vertices in pairs" in repr(maximum_independent_set(EDGES))
    assert "in pairs" not in repr(maximum_independent_set(EDGES, vertices=range(6)))


def test_loops_and_isolated_vertices():
    looped = nx.Graph([("a", "a"), ("a", "b")])
    looped.add_node("alone")
    assert maximum_independent_set(looped).vertices == {"b", "alone"}
    assert maximum_clique(looped).vertices == {"a", "b"}
    assert minimum_vertex_cover(np.diag([0, 1, 0, 0])).vertices == {1}
    assert minimum_vertex_cover([(1, 1)], settings={"input.self_loops": "ignore"}).vertices == set()
    assert maximum_independent_set(NAMED, vertices="abcdez").vertices == set("acez")


WEIGHTS = [1, 9, 1, 1, 9]


@pytest.mark.parametrize(
    ("graph", "weight", "heaviest"),
    [
        (EDGES, WEIGHTS, {1, 4}),
        (EDGES[::-1], np.array(WEIGHTS, dtype=np.float32), {1, 4}),
        (np.array(EDGES), WEIGHTS + [0], {1, 4, 5}),
        (MATRIX, map(Decimal, WEIGHTS), {1, 4}),
        (MATRIX, [Fraction(weight) for weight in WEIGHTS], {1, 4}),
        (NAMED, dict(zip("abcdez", WEIGHTS + [5], strict=True)), {"b", "e"}),
        (NAMED, defaultdict(lambda: 1, b=9, e=9), {"b", "e"}),
        (EDGES, pd.Series(WEIGHTS)[::-1], {1, 4}),
        (igraph.Graph(EDGES, vertex_attrs={"w": WEIGHTS}), "w", {1, 4}),
        (rustworkx_with_a_hole(), "w", {2, 5}),
    ],
)
def test_weights(graph, weight, heaviest):
    result = maximum_independent_set(graph, weight=weight)
    assert (result.vertices, result.weight, result.optimal) == (heaviest, 18, True)


def test_weights_stay_exact():
    assert maximum_clique([(0, 1)], weight=[0.1, 0.2]).weight == 0.3
    assert maximum_clique([(0, 1)], weight=[10**25, 10**25 + 1]).weight == 2 * 10**25 + 1


def test_files(tmp_path):
    numbered, table, saved = tmp_path / "path.clq.gz", tmp_path / "path.csv", tmp_path / "path.graphml"
    numbered.write_bytes(gzip.compress(b"p edge 3 2\nn 1 1\nn 2 5\nn 3 1\ne 1 2\ne 2 3\n"))
    assert minimum_vertex_cover(numbered, weight=False).vertices == {2}
    assert minimum_vertex_cover(str(numbered)).vertices == {1, 3}
    assert minimum_vertex_cover(numbered, weight={1: 1, 2: 3, 3: 1}, include=[2]).vertices == {2}
    pd.DataFrame([(9, *edge) for edge in NAMED], columns=list("wxy")).to_csv(table, index=False)
    assert minimum_vertex_cover(table, columns=("x", "y")).vertices == {"b", "d"}
    graph = nx.Graph(NAMED)
    nx.set_node_attributes(graph, dict(zip("abcde", WEIGHTS, strict=True)), "w")
    nx.write_graphml(graph, saved)
    assert maximum_independent_set(saved, weight="w").vertices == {"b", "e"}

    (tmp_path / "bad.clq").write_text("p edge 2 1\ne 1 7\n")
    with pytest.raises(ValueError, match=r"bad\.clq.*2"):
        minimum_vertex_cover(tmp_path / "bad.clq")
    with pytest.raises(FileNotFoundError):
        minimum_vertex_cover(tmp_path / "none.clq")


def test_no_other_package_is_imported(python):
    program = """
import sys, hypercover
hypercover.maximum_clique([(1, 2)], weight={1: 1, 2: 2}, progress=True)
print(sys.modules.keys() & {"numpy", "scipy", "pandas", "networkx", "igraph", "rustworkx", "typing_extensions"})
"""
    assert python(program) == "set()\n"


class Tensor:
    """As in PyTorch, an element is a tensor too, and hashes by identity."""

    def __init__(self, values):
        self.values = np.asarray(values)
        self.ndim = self.values.ndim

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __iter__(self):
        return map(Tensor, self.values)

    def __len__(self):
        return len(self.values)


class TensorOnDevice(Tensor):
    def __array__(self, dtype=None, copy=None):
        raise TypeError("copy it to the host first")


def test_a_tensor_is_converted_or_refused():
    for graph in (Tensor(EDGES), Tensor(MATRIX), list(Tensor(EDGES))):
        assert minimum_vertex_cover(graph).vertices == {1, 3}
    assert minimum_vertex_cover(MATRIX, weight=Tensor([1, 9, 1, 9, 1])).vertices == {0, 2, 4}
    with pytest.raises(TypeError, match="tolist"):
        minimum_vertex_cover([(Tensor(u), Tensor(v)) for u, v in EDGES])
    with pytest.raises(TypeError, match="copy it to the host"):
        minimum_vertex_cover(TensorOnDevice(EDGES))
