"""Collective influence (Morone and Makse 2015), with reinsertion.

A node's influence is (k - 1) times the sum of (k' - 1) over the nodes exactly `RADIUS` hops away,
where k and k' are degrees in what is left. The most influential node is removed, again and again.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from prefloc.arrays import Flags, Ints
from prefloc.compiling import kernel
from prefloc.network.graph import Adjacency
from prefloc.placement.cells import shortest_prefix
from prefloc.placement.problem import Problem
from prefloc.placement.published.decycling import as_order, degrees_without, working_cap
from prefloc.placement.reinsertion import reinsert
from prefloc.placement.search import Search

RADIUS = 2
MOST_PATHS = 5_000
"""Beyond this many two-hop paths, each is taken to end at a node of its own, of mean degree.
Walking them all for each of a hub's neighbours would take hours on a web graph."""


def collective_influence(problem: Problem, search: Search) -> Iterator[Ints]:
    search.report(0.0, "collective influence")
    # On a worker, so that this thread is free to notice Ctrl-C.
    (start,) = search.workers.map(
        _removals, problem.links, [(problem.kept, problem.free, search.halt)]
    )
    cap = working_cap(problem)
    removed = problem.flags(shortest_prefix(problem.links, problem.complete(start), cap))
    yield as_order(problem, reinsert(problem, removed, cap, search.halt), search.halt)


def _removals(links: Adjacency, task: tuple[Flags, Flags, Flags]) -> Ints:
    kept, free, halt = task
    return remove_by_influence(*links, kept.copy(), free, halt)


@kernel
def remove_by_influence(
    indptr: Ints, indices: Ints, removed: Flags, free: Flags, halt: Flags
) -> Ints:
    """The free nodes by influence, then degree, until no edge is left.

    Influence nearly always falls as nodes go, so only the top of the heap is brought up to date.
    """
    degree = degrees_without(indptr, indices, removed)
    ball, in_ball = np.empty_like(degree), np.zeros(len(removed), np.bool_)
    order, count = np.empty_like(degree), 0
    heap = [(-np.inf, 0, node) for node in range(len(removed)) if free[node]]
    while len(heap) and not halt[0]:
        node = heapq.heappop(heap)[2]
        if not degree[node]:
            continue
        score = influence(indptr, indices, removed, degree, ball, in_ball, node)
        entry = (-score, 0 - degree[node], node)
        if len(heap) and entry > heap[0]:
            heapq.heappush(heap, entry)
            continue
        order[count], removed[node] = node, True
        count += 1
        for edge in range(indptr[node], indptr[node + 1]):
            degree[indices[edge]] -= 1
    return order[:count]


@kernel
def influence(
    indptr: Ints, indices: Ints, removed: Flags, degree: Ints, ball: Ints, in_ball: Flags, node: int
) -> float:
    """`ball` and `in_ball` are scratch. The latter is all False before and after."""
    if degree[node] <= 1:
        return 0.0
    paths = 0
    for other in indices[indptr[node] : indptr[node + 1]]:
        paths += 0 if removed[other] else degree[other] - 1
    if paths > MOST_PATHS:
        return float(degree[node] - 1) * paths * len(indices) / len(removed)
    ball[0], in_ball[node], rim, size = node, True, 0, 1
    for _ in range(RADIUS):
        inner, rim = rim, size
        for member in ball[inner:rim]:
            for edge in range(indptr[member], indptr[member + 1]):
                other = indices[edge]
                if not (removed[other] or in_ball[other]):
                    ball[size], in_ball[other] = other, True
                    size += 1
    onward = 0.0
    for turn in range(size):
        in_ball[ball[turn]] = False
        if turn >= rim:
            onward += degree[ball[turn]] - 1
    return float(degree[node] - 1) * onward
