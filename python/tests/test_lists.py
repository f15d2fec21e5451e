"""Several solutions, graphs that are converted once, and the column generation that needs both."""

import itertools
import os
import random
import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy
import pytest

from hypercover import Graph, maximum_clique, maximum_independent_set, maximum_set_packing, minimum_vertex_cover

TRIANGLES = nx.disjoint_union_all([nx.complete_graph(3)] * 10_000)


@pytest.mark.parametrize("seed", range(20))
def test_cliques_near_the_optimum_are_those_of_networkx(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(40, 0.2 + 0.03 * seed, seed), str)
    cliques = [frozenset(clique) for clique in nx.find_cliques(graph)]
    result = maximum_clique(graph, solutions="all", within=seed % 3)
    assert set(map(frozenset, result.solutions)) == {it for it in cliques if len(it) >= result.size - seed % 3}
    assert result.all_solutions and result.listed == len(result.solutions) == len(set(map(frozenset, result.solutions)))


def test_a_count_may_have_thousands_of_digits():
    result = minimum_vertex_cover(nx.union(TRIANGLES, nx.path_graph("abc")), count=True, time_limit=600)
    assert result.optimum_count == 3**10_000 and result.solutions is None
    assert (result.in_every_optimum, result.in_no_optimum) == ({"b"}, {"a", "c"})


def test_solutions_stream_until_the_listener_has_had_enough():
    seen = []
    result = maximum_independent_set(
        TRIANGLES, solutions="all", time_limit=600, on_solution=lambda found: seen.append(found) or len(seen) == 5
    )
    assert (len(seen), result.listed, result.solutions, result.all_solutions) == (5, 5, [], False)


def test_diverse_packings_report_their_distance():
    bids = {name: [lot] for lot, names in enumerate(["ab", "cd", "ef"]) for name in names}
    result = maximum_set_packing(bids, diverse=2)
    assert result.least_distance == len(result.solutions[0] ^ result.solutions[1]) == 6


def test_a_callback_hears_of_a_better_bound():
    seen = []
    graph = nx.gnp_random_graph(200, 0.6, 1)
    result = maximum_clique(graph, initial=maximum_clique(graph).vertices, callback=seen.append, time_limit=600)
    assert {it.size for it in seen} == {result.size} and seen[0].bound > seen[-1].bound == result.size


def test_a_graph_answers_as_its_source_does_from_any_thread():
    edges = list(nx.gnp_random_graph(30, 0.3, 1).edges)
    random.Random(1).shuffle(edges)
    graph, rounds = Graph(iter(edges)), numpy.random.default_rng(1).random((40, 30)) - 0.1
    for solve in (minimum_vertex_cover, maximum_independent_set, maximum_clique):
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda weight, solve=solve: solve(graph, weight=weight, exclude=[3]), rounds))
        assert [it.vertices for it in found] == [solve(edges, weight=it, exclude=[3]).vertices for it in rounds]
        assert solve(graph).weight == solve(edges).size


def test_a_graph_keeps_its_weights_and_may_be_sets_or_a_file(tmp_path):
    bids, prices = {"ann": ["north", "south"], "bo": ["north"], "cy": ["south"]}, {"ann": 9, "bo": 3, "cy": 4}
    assert maximum_set_packing(Graph(bids), weight=prices).vertices == {"ann"}
    assert maximum_set_packing(Graph([[1, 2, 3], [1], [2]])).vertices == {1, 2}
    auction = Graph.from_sets(bids, weight=prices)
    assert [maximum_independent_set(auction, weight=it).weight for it in (None, [1, 1, 1], None)] == [9, 2, 9]
    (tmp_path / "path.txt").write_text("a b\nb c\n")
    assert minimum_vertex_cover(Graph(tmp_path / "path.txt"), exclude=["b"]).vertices == {"a", "c"}
    with pytest.raises(ValueError, match="no order for an array"):
        maximum_clique(Graph([(5, 1), (1, 9)]), weight=[1, 2, 3])
    with pytest.raises(TypeError, match="does not apply to a hypercover.Graph"):
        maximum_clique(auction, layout="edges")
    with pytest.raises(TypeError, match="expected a NetworkX"):
        Graph(7)


def test_an_easy_call_starts_no_thread():
    threads = []
    before = set(os.listdir("/proc/self/task"))
    maximum_clique(nx.petersen_graph(), callback=lambda _: threads.extend(os.listdir("/proc/self/task")))
    assert threads and set(threads) <= before


def test_the_example_finds_the_fractional_chromatic_number_of_a_kneser_graph():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/fractional_colouring.py"))
    triples = [set(triple) for triple in itertools.combinations(range(7), 3)]
    edges = [(u, v) for u, v in itertools.combinations(range(35), 2) if not triples[u] & triples[v]]
    assert example["fractional_chromatic_number"](Graph(edges), []) == pytest.approx(7 / 3)


def test_large_solutions_are_sets_of_their_own():
    lone = [f"lone {number}" for number in range(150)]
    pairs = [("a", "b"), ("c", "d")]
    result = maximum_independent_set(pairs, vertices=[*"ab", *lone, *"cd"], solutions="all")
    assert sorted(map(sorted, result.solutions)) == [sorted([one, other, *lone]) for one in "ab" for other in "cd"]
