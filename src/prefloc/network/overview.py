"""A network's size and shape."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from prefloc.network.graph import Network
from prefloc.network.percolation import percolation


def overview(network: Network) -> dict[str, Any]:
    """Components and degrees ignore direction."""
    count, component = connected_components(network.links.as_matrix(), directed=False)
    return {
        "nodes": network.n_nodes,
        "edges": network.n_edges,
        "directed": network.directed,
        "dated": network.arc_times is not None,
        "components": int(count),
        "largest_component": int(np.bincount(component).max()),
        "mean_degree": float(network.links.degrees.mean()),
        "max_degree": int(network.links.degrees.max()),
        **percolation(network)._asdict(),
        "notes": list(network.notes),
    }
