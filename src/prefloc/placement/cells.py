"""Cells that grow as nodes are put back into an empty network: union-find with sizes."""

from typing import NamedTuple

import numpy as np

from prefloc.arrays import Ints, Longs
from prefloc.compiling import kernel
from prefloc.network.graph import Adjacency

ABSENT = -1


class Cells(NamedTuple):
    parent: Ints
    """`ABSENT` for a node that has not been put back."""
    size: Ints
    """A cell's size, at its root."""


def no_cells(n_nodes: int) -> Cells:
    return Cells(np.full(n_nodes, ABSENT, np.int32), np.zeros(n_nodes, np.int32))


def largest_cells(links: Adjacency, order: Ints) -> Longs:
    """The largest cell after the first 0, 1, ..., n nodes of a whole order are taken out."""
    grown = put_back(*links, *no_cells(len(order)), order[::-1].copy())
    return np.append(np.maximum.accumulate(grown)[::-1], 0).astype(np.int64)


def shortest_prefix(links: Adjacency, order: Ints, max_cell: int) -> Ints:
    """The start of a whole order that leaves no cell above `max_cell`."""
    return order[: np.count_nonzero(largest_cells(links, order) > max_cell)]


@kernel
def root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def join(indptr: Ints, indices: Ints, parent: Ints, size: Ints, node: int) -> int:
    """Put `node` back, and return the size of its cell."""
    parent[node], size[node] = node, 1
    own = node
    for edge in range(indptr[node], indptr[node + 1]):
        if parent[indices[edge]] == ABSENT:
            continue
        other = root(parent, indices[edge])
        if other != own:
            if size[other] > size[own]:
                own, other = other, own
            parent[other] = own
            size[own] += size[other]
    return int(size[own])


@kernel
def put_back(indptr: Ints, indices: Ints, parent: Ints, size: Ints, nodes: Ints) -> Ints:
    """Put `nodes` back in turn, and return the size of the cell that each one made."""
    grown = np.empty_like(nodes)
    for turn in range(len(nodes)):
        grown[turn] = join(indptr, indices, parent, size, nodes[turn])
    return grown
