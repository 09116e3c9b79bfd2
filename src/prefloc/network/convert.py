"""Anything that holds a network becomes a `Network`."""

import os
from typing import Any

from prefloc.files.edge_table import number_ends, table_edges
from prefloc.files.frames import texts_of
from prefloc.files.reading import read_table
from prefloc.files.records import EdgeList
from prefloc.files.source import load
from prefloc.files.writing import PathLike
from prefloc.network.graph import Network, build_network

NetworkLike = Network | PathLike | Any


def read_network(
    path: NetworkLike,
    *,
    format: str | None = None,
    directed: bool = False,
    contact_time_column: str | None = None,
    date_order: str | None = None,
) -> Network:
    if isinstance(path, Network):
        return path
    if isinstance(path, str | os.PathLike):
        return build_network(table_edges(read_table(load(path))), directed=directed)
    import numpy as np

    graph = hasattr(path, "edges")
    pairs = list(path.edges()) if graph else [tuple(pair) for pair in np.asarray(path, object)]
    nodes = list(path) if graph else list(dict.fromkeys(end for pair in pairs for end in pair))
    number = {node: index for index, node in enumerate(nodes)}
    ends = np.array([[number[u], number[v]] for u, v in pairs], np.int32).reshape(-1, 2)
    edges = EdgeList(texts_of(nodes), ends[:, 0], ends[:, 1])
    return build_network(
        edges, directed=directed or (graph and path.is_directed()), originals=nodes
    )


def as_network(network: NetworkLike) -> Network:
    return read_network(network)
