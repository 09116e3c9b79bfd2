"""Rounds of the relationship-related (RR) strategy on segments of an order."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from prefloc.arrays import Flags, Ints, Longs, Words
from prefloc.compiling import kernel
from prefloc.network.graph import Adjacency
from prefloc.placement.cells import ABSENT, join, no_cells, put_back, root
from prefloc.streams import below, uniform


class Rules(NamedTuple):
    rounds: int
    """T-hat: the rounds on each segment."""
    draws: int
    """Delta-hat: the most candidates drawn for one position."""
    max_cell: int
    """The segment in which the largest cell passes this minimises q_c. The others minimise F."""
    gentle: float = 0.0
    """The share of rounds that are gentle, which the published strategy does not have.

    In a gentle round the node that holds a position is one of its candidates, and a small cell
    counts for less the more of the segment's nodes it touches, since one of them will soon take it.
    """


@dataclass(frozen=True)
class Stretch:
    """Consecutive segments of an order. By Observation 2, no other stretch affects them."""

    order: Ints
    bounds: Longs
    rules: Rules
    stream: Words
    halt: Flags


def improve_stretch(links: Adjacency, stretch: Stretch) -> Ints:
    """The nodes from the stretch's first bound to its last, in an order that is no worse."""
    order, bounds = stretch.order.copy(), stretch.bounds
    cells = no_cells(len(order))
    largest = int(put_back(*links, *cells, order[bounds[-1] :]).max(initial=0))
    stream = stretch.stream.copy()
    _improve_segments(*links, *cells, order, bounds, largest, stretch.rules, stream, stretch.halt)
    return order[bounds[0] : bounds[-1]]


@kernel
def _improve_segments(
    indptr: Ints,
    indices: Ints,
    parent: Ints,
    size: Ints,
    order: Ints,
    bounds: Longs,
    largest: int,
    rules: Rules,
    stream: Words,
    halt: Flags,
) -> None:
    local = np.full(len(order), ABSENT, np.int32)
    for segment in range(len(bounds) - 1, 0, -1):
        nodes = order[bounds[segment - 1] : bounds[segment]].copy()
        rows, heads, weights = _contract(indptr, indices, parent, size, nodes, local)
        best = _best_of_rounds(rows, heads, weights, largest, rules, stream, halt)
        for turn in range(len(nodes) - 1, -1, -1):
            order[bounds[segment - 1] + turn] = nodes[best[turn]]
            largest = max(largest, join(indptr, indices, parent, size, nodes[best[turn]]))


@kernel
def _contract(
    indptr: Ints, indices: Ints, parent: Ints, size: Ints, nodes: Ints, local: Ints
) -> tuple[Ints, Ints, Ints]:
    """The segment as a small network: its nodes, then one weighted node for each cell it touches.

    A round then costs the segment's edges, not the network's. `local` is scratch, all `ABSENT`.
    """
    n_edges = 0
    for turn in range(len(nodes)):
        local[nodes[turn]] = turn
        n_edges += indptr[nodes[turn] + 1] - indptr[nodes[turn]]
    rows, heads = np.zeros(len(nodes) + 1, np.int32), np.zeros(n_edges, np.int32)
    most = min(len(nodes) + n_edges, len(local))
    weights, roots = np.zeros(most, np.int32), np.zeros(most, np.int32)
    listed_for = np.full(most, ABSENT, np.int32)
    n_local, n_edges = len(nodes), 0
    for turn in range(len(nodes)):
        roots[turn] = nodes[turn]
        for edge in range(indptr[nodes[turn]], indptr[nodes[turn] + 1]):
            other = indices[edge]
            if parent[other] != ABSENT:
                other = root(parent, other)
                if local[other] == ABSENT:
                    local[other], roots[n_local], weights[n_local] = n_local, other, size[other]
                    n_local += 1
            if local[other] != ABSENT and listed_for[local[other]] != turn:
                heads[n_edges], listed_for[local[other]] = local[other], turn
                n_edges += 1
        rows[turn + 1] = n_edges
    for node in roots[:n_local]:
        local[node] = ABSENT
    return rows, heads, weights[:n_local]


@kernel
def _best_of_rounds(
    rows: Ints, heads: Ints, weights: Ints, floor: int, rules: Rules, stream: Words, halt: Flags
) -> Ints:
    """The best order of a contracted segment. `floor` is the largest cell without its nodes."""
    length = len(rows) - 1
    best, claims = np.zeros(length, np.int32), np.zeros(len(weights))
    for node in range(length):
        best[node] = node
        for edge in range(rows[node], rows[node + 1]):
            claims[heads[edge]] += 1
    for node in range(len(weights)):
        claims[node] = math.sqrt(max(claims[node], 1.0))
    parent, size = np.empty_like(weights), np.empty_like(weights)
    counted_at = np.zeros(len(weights), np.int64)
    best_cost, clock = (0, 0), 0
    # Round 0 draws nothing: it measures the order as it stands.
    for attempt in range(rules.rounds + 1):
        for node in range(len(weights)):
            parent[node], size[node] = (ABSENT if node < length else node), weights[node]
        order = best.copy()
        draws = 1 + below(stream, rules.draws) if attempt else 0
        reach = 1 + int(uniform(stream) * length)
        gentle = uniform(stream) < rules.gentle
        by_product = not gentle and uniform(stream) < 0.5
        largest, too_large, area = floor, 0, 0
        for position in range(length - 1, -1, -1):
            if halt[0]:
                return best
            pick, lowest = position, np.inf
            for draw in range(draws):
                drawn = position
                if draw or not gentle:
                    drawn -= below(stream, min(reach, position) + 1)
                score = 1.0
                clock += 1
                for edge in range(rows[order[drawn]], rows[order[drawn] + 1]):
                    if parent[heads[edge]] == ABSENT:
                        continue
                    cell = root(parent, heads[edge])
                    if counted_at[cell] == clock:
                        continue
                    counted_at[cell] = clock
                    if by_product:
                        score *= size[cell]
                    elif gentle and size[cell] < largest // 2:
                        score += size[cell] / claims[cell]
                    else:
                        score += size[cell]
                    if score >= lowest:
                        break
                if score < lowest:
                    pick, lowest = drawn, score
            order[pick], order[position] = order[position], order[pick]
            largest = max(largest, join(rows, heads, parent, size, order[position]))
            too_large += largest > rules.max_cell
            area += largest
        if attempt == 0 or (too_large, area) < best_cost:
            best, best_cost = order, (too_large, area)
    return best
