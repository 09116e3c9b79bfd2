"""What CoreHD and Min-Sum share: break every cycle, break the trees, then put nodes back."""

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.compiling import kernel
from prefloc.network.graph import Adjacency, adjacency
from prefloc.placement.problem import Problem
from prefloc.placement.reinsertion import order_around, ranked, reinsert


def working_cap(problem: Problem) -> int:
    """The largest cell to aim for. Without one, the literature's 1% of the nodes."""
    return problem.max_cell or max(problem.n_nodes // 100, 1)


def plan_from_forest(problem: Problem, removed: Flags, halt: Flags) -> Flags:
    """Observers for the working cap, from nodes whose removal leaves a forest."""
    removed, cap = removed | problem.kept, working_cap(problem)
    return reinsert(problem, removed | break_trees(*problem.links, removed, cap), cap, halt)


def as_order(problem: Problem, observers: Flags, halt: Flags) -> Ints:
    """As much of an order as the problem needs, starting with `observers`."""
    if problem.max_cell is None:
        return order_around(problem, observers, halt)
    return ranked(problem, observers)


def induced(links: Adjacency, inside: Flags) -> Adjacency:
    """The network among the nodes `inside`, which are numbered in their old order."""
    number = (np.cumsum(inside) - 1).astype(np.int32)
    within = inside.repeat(links.degrees) & inside[links.indices]
    return adjacency(int(inside.sum()), number[links.tails[within]], number[links.indices[within]])


@kernel
def opposite_edges(indptr: Ints, indices: Ints) -> Ints:
    """For each entry of `indices`, the position of the same edge seen from its other end."""
    # Rows ascend, so a node meets its edges in the order in which its row lists them.
    upcoming, opposite = indptr.copy(), np.empty_like(indices)
    for edge in range(len(indices)):
        opposite[edge] = upcoming[indices[edge]]
        upcoming[indices[edge]] += 1
    return opposite


@kernel
def degrees_without(indptr: Ints, indices: Ints, removed: Flags) -> Ints:
    """Each node's neighbours that are not removed."""
    degree = np.zeros(len(removed), np.int32)
    for node in range(len(removed)):
        for edge in range(indptr[node], indptr[node + 1]):
            degree[node] += not removed[indices[edge]]
    return degree


@kernel
def peel(
    indptr: Ints, indices: Ints, degree: Ints, outside: Flags, stack: Ints, first: int
) -> None:
    """Take `first` out of the 2-core, and every node that falls out with it."""
    stack[0], outside[first], height = first, True, 1
    while height:
        height -= 1
        node = stack[height]
        for edge in range(indptr[node], indptr[node + 1]):
            other = indices[edge]
            degree[other] -= 1
            if not outside[other] and degree[other] < 2:
                stack[height], outside[other] = other, True
                height += 1


@kernel
def two_core(indptr: Ints, indices: Ints, removed: Flags) -> tuple[Flags, Ints]:
    """The nodes outside the 2-core of what is left, and the degrees within it."""
    outside, degree = removed.copy(), degrees_without(indptr, indices, removed)
    stack = np.empty_like(degree)
    for node in range(len(removed)):
        if not outside[node] and degree[node] < 2:
            peel(indptr, indices, degree, outside, stack, node)
    return outside, degree


@kernel
def break_trees(indptr: Ints, indices: Ints, removed: Flags, cap: int) -> Flags:
    """The fewest nodes that cut a forest into trees of at most `cap`.

    Working inwards from the leaves, a node is cut only when it and what hangs from it is too large.
    """
    degree = degrees_without(indptr, indices, removed)
    hanging = np.full(len(removed), 1, np.int32)
    done, cut = removed.copy(), np.zeros(len(removed), np.bool_)
    for first in range(len(removed)):
        leaf = first
        while not done[leaf] and degree[leaf] <= 1:
            done[leaf], cut[leaf] = True, hanging[leaf] > cap
            for edge in range(indptr[leaf], indptr[leaf + 1]):
                stem = indices[edge]
                if not done[stem]:
                    hanging[stem] += 0 if cut[leaf] else hanging[leaf]
                    degree[stem] -= 1
                    leaf = stem
                    break
    return cut
