"""Results against the exact methods of NetworkX and igraph."""

import random
from itertools import combinations

import igraph
import networkx as nx
import pytest

import hypercover


def random_graphs(count):
    for seed in range(count):
        rng = random.Random(seed)
        yield nx.gnp_random_graph(rng.randint(1, 32), rng.random(), seed=seed), rng


def test_cliques_weigh_what_networkx_finds():
    for graph, rng in random_graphs(300):
        nx.set_node_attributes(graph, {v: rng.randint(0, 50) for v in graph}, "w")
        for weight in (None, "w"):
            result = hypercover.maximum_clique(graph, weight=weight)
            assert result.weight == result.weight_bound == nx.max_weight_clique(graph, weight)[1]
            assert result.weight == sum(graph.nodes[v]["w"] if weight else 1 for v in result.vertices)
            assert result.optimal and all(graph.has_edge(*pair) for pair in combinations(result.vertices, 2))


def test_independent_sets_and_covers_meet_igraphs_independence_number():
    for graph, _ in random_graphs(300):
        own = igraph.Graph(len(graph), list(graph.edges))
        independent, cover = hypercover.maximum_independent_set(own), hypercover.minimum_vertex_cover(own)
        assert independent.size == own.independence_number() == len(graph) - cover.size
        assert graph.subgraph(independent.vertices).size() == graph.subgraph(graph.nodes - cover.vertices).size() == 0


def test_fractional_weights_give_the_heaviest_clique():
    for graph, rng in random_graphs(60):
        weights = {v: rng.random() for v in graph}
        best = max(sum(weights[v] for v in clique) for clique in nx.find_cliques(graph))
        assert hypercover.maximum_clique(graph, weight=weights).weight == pytest.approx(best)
