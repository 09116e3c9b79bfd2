"""What CoreHD and Min-Sum share: break every cycle, break the trees, then put nodes back."""

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.compiling import kernel
from prefloc.placement.problem import Problem
from prefloc.placement.reinsertion import COARSE, FINE, order_around, ranked, reinsert


def working_cap(problem: Problem) -> int:
    """The largest cell to aim for. Without one, the literature's 1% of the nodes."""
    return problem.max_cell or max(problem.n_nodes // 100, 1)


def plan_from_forest(problem: Problem, removed: Flags, cap: int, growth: float = FINE) -> Flags:
    """Observers for cells of at most `cap`, from nodes whose removal leaves a forest."""
    removed = removed | problem.kept
    return reinsert(problem, removed | break_trees(*problem.links, removed, cap), cap, growth)


def as_order(problem: Problem, observers: Flags) -> Ints:
    """As much of an order as the problem needs, starting with `observers`."""
    if problem.max_cell is None:
        return order_around(problem, observers)
    return ranked(problem, observers, COARSE)


@kernel
def degrees_without(indptr: Ints, indices: Ints, removed: Flags) -> Ints:
    """Each node's neighbours that are not removed."""
    degree = np.zeros(len(removed), np.int32)
    for node in range(len(removed)):
        for edge in range(indptr[node], indptr[node + 1]):
            degree[node] += not removed[indices[edge]]
    return degree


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
