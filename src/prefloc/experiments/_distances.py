"""Hop distances for scoring an estimate, and for the Jordan centre."""

import numpy as np

from prefloc.arrays import Ints
from prefloc.compiling import kernel


@kernel
def hops_between(indptr: Ints, indices: Ints, start: int, goal: int) -> int:
    """-1 if there is no path."""
    hops = np.full(len(indptr) - 1, -1, np.int32)
    queue = np.empty(len(hops), np.int32)
    queue[0], hops[start] = start, 0
    position, reached = 0, 1
    while position < reached and hops[goal] < 0:
        node = queue[position]
        position += 1
        for other in indices[indptr[node] : indptr[node + 1]]:
            if hops[other] < 0:
                hops[other], queue[reached] = hops[node] + 1, other
                reached += 1
    return int(hops[goal])


@kernel
def eccentricities(indptr: Ints, indices: Ints) -> Ints:
    """Each node's most hops to another, or the number of nodes if it cannot reach them all.

    Searches towards 64 nodes at once, one to a bit.
    """
    n_nodes = len(indptr) - 1
    farthest = np.zeros(n_nodes, np.int32)
    for first in range(0, n_nodes, 64):
        reaches, everything = np.zeros(n_nodes, np.uint64), np.uint64(0)
        for node in range(first, min(first + 64, n_nodes)):
            reaches[node] = np.uint64(1) << np.uint64(node - first)
            everything |= reaches[node]
        hops, growing = 0, True
        while growing:
            hops, growing, before = hops + 1, False, reaches.copy()
            for node in range(n_nodes):
                if before[node] == everything:
                    continue
                for arc in range(indptr[node], indptr[node + 1]):
                    reaches[node] |= before[indices[arc]]
                if reaches[node] != before[node]:
                    farthest[node], growing = max(farthest[node], hops), True
        for node in range(n_nodes):
            if reaches[node] != everything:
                farthest[node] = n_nodes
    return farthest
