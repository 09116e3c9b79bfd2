"""CoreHD (Zdeborová, Zhang and Zhou 2016): remove the node of highest degree in the 2-core."""

from collections.abc import Iterator

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.compiling import kernel
from prefloc.placement.problem import Problem
from prefloc.placement.published.decycling import (
    as_order,
    degrees_without,
    plan_from_forest,
    working_cap,
)
from prefloc.placement.search import Search


def corehd(problem: Problem, search: Search) -> Iterator[Ints]:
    removed = decycle(problem, problem.kept, search.generator)
    yield as_order(problem, plan_from_forest(problem, removed, working_cap(problem)))


def decycle(problem: Problem, removed: Flags, generator: np.random.Generator) -> Flags:
    """Add to `removed` until no cycle is left, other than among excluded nodes."""
    nodes = generator.permutation(problem.n_nodes).astype(np.int32)
    nodes = nodes[problem.free[nodes]]
    hubs_first = nodes[np.argsort(-problem.links.degrees[nodes], kind="stable")]
    return removed | _empty_core(*problem.links, removed, hubs_first)


@kernel
def _empty_core(indptr: Ints, indices: Ints, removed: Flags, hubs_first: Ints) -> Flags:
    degree = degrees_without(indptr, indices, removed)
    outside, chosen = removed.copy(), np.zeros(len(removed), np.bool_)
    stack = np.empty_like(degree)
    for node in range(len(removed)):
        if not outside[node] and degree[node] < 2:
            _peel(indptr, indices, degree, outside, stack, node)
    # Each level scans only the nodes that began with that degree or more: linear time in all.
    for level in range(len(removed) - 1, 1, -1):
        for node in hubs_first:
            if indptr[node + 1] - indptr[node] < level:
                break
            if not outside[node] and degree[node] == level:
                chosen[node] = True
                _peel(indptr, indices, degree, outside, stack, node)
    return chosen


@kernel
def _peel(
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
