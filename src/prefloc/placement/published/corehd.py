"""CoreHD (Zdeborová, Zhang and Zhou 2016): remove the node of highest degree in the 2-core."""

from collections.abc import Iterator

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.compiling import kernel
from prefloc.placement.problem import Problem
from prefloc.placement.published.decycling import (
    as_order,
    peel,
    plan_from_forest,
    two_core,
)
from prefloc.placement.search import Search


def corehd(problem: Problem, search: Search) -> Iterator[Ints]:
    yield as_order(problem, corehd_plan(problem, search), search.halt)


def corehd_plan(problem: Problem, search: Search) -> Flags:
    return plan_from_forest(problem, decycle(problem, problem.kept, search.generator), search.halt)


def decycle(problem: Problem, removed: Flags, generator: np.random.Generator) -> Flags:
    """Add to `removed` until no cycle is left, other than among excluded nodes."""
    nodes = generator.permutation(problem.n_nodes).astype(np.int32)
    nodes = nodes[problem.free[nodes]]
    hubs_first = nodes[np.argsort(-problem.links.degrees[nodes], kind="stable")]
    return removed | _empty_core(*problem.links, removed, hubs_first)


@kernel
def _empty_core(indptr: Ints, indices: Ints, removed: Flags, hubs_first: Ints) -> Flags:
    outside, degree = two_core(indptr, indices, removed)
    chosen, stack = np.zeros(len(removed), np.bool_), np.empty_like(degree)
    # Each level scans only the nodes that began with that degree or more: linear time in all.
    for level in range(len(removed) - 1, 1, -1):
        for node in hubs_first:
            if indptr[node + 1] - indptr[node] < level:
                break
            if not outside[node] and degree[node] == level:
                chosen[node] = True
                peel(indptr, indices, degree, outside, stack, node)
    return chosen
