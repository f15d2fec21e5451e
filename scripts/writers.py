"""The ways in which NetworkX, igraph, pandas, NumPy and SciPy save a graph as text, at default options."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io


@dataclass
class Writer:
    name: str
    suffix: str
    write: Callable[[nx.Graph, str], Any]
    keeps_isolated: bool = True
    keeps_names: bool = True
    # Whether we must read it, at least where names hold no spaces. Otherwise a refusal will do.
    is_read: bool = True


def as_json(data: Callable[[nx.Graph], Any]) -> Callable[[nx.Graph, str], Any]:
    return lambda graph, path: Path(path).write_text(json.dumps(data(graph)))


def as_igraph(graph: nx.Graph) -> igraph.Graph:
    converted = igraph.Graph.from_networkx(nx.relabel_nodes(graph, str), vertex_attr_hashable="name")
    converted.es["capacity"] = 1
    return converted


def numbered_edges(graph: nx.Graph) -> Any:
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def networkx_writers() -> list[Writer]:
    def own(name: str, suffix: str, **traits: bool) -> Writer:
        return Writer(f"networkx.write_{name}", suffix, getattr(nx, f"write_{name}"), **traits)

    def tree_data(graph: nx.Graph) -> Any:
        root = next(iter(graph))
        return nx.tree_data(nx.bfs_tree(graph, root), root)

    return [
        own("adjlist", "adjlist"),
        own("multiline_adjlist", "adjlist"),
        own("edgelist", "edgelist", keeps_isolated=False),
        own("weighted_edgelist", "edgelist", keeps_isolated=False),
        own("gexf", "gexf"),
        own("gml", "gml", keeps_names=False),
        own("graphml", "graphml"),
        own("graph6", "g6", keeps_names=False),
        own("sparse6", "s6", keeps_names=False),
        own("pajek", "net"),
        own("latex", "tex", is_read=False),
        own("network_text", "txt", is_read=False),
        Writer("networkx.bipartite.write_edgelist", "txt", nx.bipartite.write_edgelist, keeps_isolated=False),
        Writer("networkx.nx_pydot.write_dot", "dot", nx.nx_pydot.write_dot),
        Writer("networkx.node_link_data", "json", as_json(nx.node_link_data)),
        Writer("networkx.adjacency_data", "json", as_json(nx.adjacency_data), is_read=False),
        Writer("networkx.cytoscape_data", "json", as_json(nx.cytoscape_data), is_read=False),
        Writer("networkx.tree_data", "json", as_json(tree_data), is_read=False),
    ]


def igraph_writers() -> list[Writer]:
    def own(name: str, suffix: str, *arguments: int, **traits: bool) -> Writer:
        def write(graph: nx.Graph, path: str) -> None:
            getattr(as_igraph(graph), f"write_{name}")(path, *arguments)

        return Writer(f"igraph.write_{name}", suffix, write, **traits)

    return [
        own("adjacency", "txt", keeps_names=False),
        own("dimacs", "dimacs", 0, 1, keeps_names=False),
        own("dot", "dot", keeps_names=False),
        own("edgelist", "txt", keeps_names=False, keeps_isolated=False),
        own("gml", "gml", keeps_names=False),
        own("graphml", "graphml", keeps_names=False),
        own("graphmlz", "graphmlz", keeps_names=False),
        own("leda", "gw", is_read=False),
        own("lgl", "lgl", is_read=False),
        own("ncol", "ncol", keeps_isolated=False),
        own("pajek", "net"),
        own("svg", "svg", is_read=False),
    ]


def pandas_writers() -> list[Writer]:
    def adjacency(graph: nx.Graph) -> pd.DataFrame:
        return nx.to_pandas_adjacency(nx.relabel_nodes(graph, str))

    def unnamed(graph: nx.Graph) -> pd.DataFrame:
        return pd.DataFrame(list(graph.edges))

    def writer(frame: Callable[[nx.Graph], pd.DataFrame], method: str, suffix: str) -> Writer:
        return Writer(
            f"pandas.to_{method} of {frame.__name__}",
            suffix,
            lambda graph, path: getattr(frame(graph), f"to_{method}")(path),
            keeps_isolated=frame is adjacency,
            # Three edges under the headings 0 and 1 are a square of numbers.
            is_read=method in ("csv", "string", "markdown") and frame is not unnamed,
        )

    suffixes = dict(csv="csv", string="txt", markdown="md", json="json", html="html", latex="tex", xml="xml")
    # XML has no tags for columns without names.
    frames = (nx.to_pandas_edgelist, unnamed, adjacency)
    return [
        writer(frame, method, suffix)
        for frame in frames
        for method, suffix in suffixes.items()
        if (frame, method) != (unnamed, "xml")
    ]


def array_writers() -> list[Writer]:
    def writer(name: str, save: Callable[[str, Any], Any], array: Callable[[nx.Graph], Any], **traits: bool) -> Writer:
        suffix = "mtx" if "mmwrite" in name else "txt"
        return Writer(name, suffix, lambda graph, path: save(path, array(graph)), keeps_names=False, **traits)

    def mmwrite(path: str, matrix: Any) -> None:
        with open(path, "wb") as file:
            scipy.io.mmwrite(file, matrix)

    def columns(graph: nx.Graph) -> Any:
        return nx.to_scipy_sparse_array(graph, format="csc", dtype=float)

    return [
        writer("numpy.savetxt of a matrix", np.savetxt, nx.to_numpy_array),
        writer("numpy.savetxt of edges", np.savetxt, numbered_edges, keeps_isolated=False),
        writer(
            "numpy.savetxt of an edge index",
            np.savetxt,
            lambda graph: numbered_edges(graph).T,
            keeps_isolated=False,
            is_read=False,
        ),
        writer("scipy.mmwrite of an array", mmwrite, nx.to_numpy_array),
        writer("scipy.mmwrite of a sparse array", mmwrite, nx.to_scipy_sparse_array),
        writer("scipy.hb_write", scipy.io.hb_write, columns, is_read=False),
    ]


WRITERS = networkx_writers() + igraph_writers() + pandas_writers() + array_writers()
