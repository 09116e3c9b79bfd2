"""The likeliest chains of infection behind the first hits, as a small tree that can be drawn."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prefloc.arrays import Floats, Ints
from prefloc.localization.inquiry import Inquiry

MOST_HITS = 24
_AGAINST_THE_DRAWS = 1e-3


class Step(NamedTuple):
    node: int
    time: float
    """Its mean time of infection, on the user's scale; but never before its origin's."""
    origin: int | None
    """The row of the step that led to it."""
    direct: bool
    """False if nodes without a report lie between the two."""
    chance: float
    """Of the least sure link between the two."""


def likeliest_chains(inquiry: Inquiry) -> list[Step]:
    """Each step comes after its origin. Only hits, introductions and forks are kept."""
    solution = inquiry.whole
    infected = solution.nodes["infected"]
    times = np.divide(
        solution.nodes["time"], infected, out=np.full(len(infected), np.inf), where=infected > 0
    )
    if len(inquiry.early.starts):
        times[inquiry.suspects.nodes[0]] = np.median(np.concatenate(inquiry.early.starts))
    hits = inquiry.evidence.hits
    hits = hits[infected[hits] > 0.5][:MOST_HITS].tolist()
    parents, chances = _likeliest_ways(inquiry)

    children: dict[int, list[int]] = {-1: []}
    for node in hits:
        below = None
        while node not in children:
            children[node] = [] if below is None else [below]
            below, node = node, int(parents[node])
        children[node] += [] if below is None else [below]

    steps: list[Step] = []
    outward = solution.problem.timeline.clock.outward(times)
    waiting: list[tuple[int, int | None]] = [(-1, None)]
    while waiting:
        node, origin = waiting.pop()
        if node >= 0:
            first, chance = node, chances[node]
            while origin is not None and len(children[node]) == 1 and node not in hits:
                node = children[node][0]
                chance = min(chance, chances[node])
            time = outward[node] if outward[node] < np.inf else outward[hits].min()
            time = time if origin is None else max(time, steps[origin].time)
            steps.append(Step(node, float(time), origin, node == first, float(chance)))
        row = len(steps) - 1 if node >= 0 else None
        waiting += [(child, row) for child in sorted(children[node], key=lambda n: -times[n])]
    return steps


def _likeliest_ways(inquiry: Inquiry) -> tuple[Ints, Floats]:
    """Each node's infector on the likeliest way from an introduction, and that link's chance."""
    infected, (heads, tails, shares) = inquiry.whole.nodes["infected"], inquiry.links
    shares = shares / np.maximum(infected, np.bincount(heads, shares, len(infected)))[heads]
    chances = csr_array((shares, (tails, heads)), shape=(len(infected),) * 2)
    costs = chances.copy()
    if not inquiry.evidence.facts.network.directed:
        # Where the source is in doubt, so is the direction of the first links.
        costs = costs.maximum(_AGAINST_THE_DRAWS * chances.T)
    costs.data = 1e-6 - np.log(costs.data)
    source, entries = inquiry.suspects.nodes[0], inquiry.introductions.nodes
    roots = [source, *entries[entries != source][: int(inquiry.further + 0.5)]]
    parents = dijkstra(costs, indices=roots, return_predecessors=True, min_only=True)[1]
    parents = np.maximum(parents, -1).astype(np.int32)
    return parents, chances[np.maximum(parents, 0), np.arange(len(parents))] * (parents >= 0)
