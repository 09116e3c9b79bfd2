"""The paper's main competitor, which sees every infected and recovered node."""

import numpy as np

from prefloc.arrays import Ints
from prefloc.experiments._distances import eccentricities
from prefloc.network.graph import Network, adjacency


def jordan_ranking(network: Network, infected: Ints) -> tuple[Ints, Ints]:
    """The infected nodes and their eccentricities among one another, most central first."""
    nodes = np.sort(infected)
    number = np.full(network.n_nodes, -1)
    number[nodes] = np.arange(len(nodes))
    tails, heads = number[network.arcs.tails], number[network.arcs.indices]
    inside = (tails >= 0) & (heads >= 0)
    farthest = eccentricities(*adjacency(len(nodes), tails[inside], heads[inside]))
    order = np.argsort(farthest, kind="stable")
    return nodes[order], farthest[order]
