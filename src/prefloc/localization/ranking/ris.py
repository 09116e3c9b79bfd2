"""The paper's ranker: reverse influence sampling."""

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.localization.ranking._walks import breadth_first
from prefloc.localization.ranking.search import Search
from prefloc.network.graph import Adjacency

WALKS = 10**6
LONGEST_HEAD_START = 10
LAYERS = 5
_MOST_STEPS = 1_000


def reverse_walks(search: Search, generator: np.random.Generator) -> Floats:
    """How many random walks, from the hits around the candidates, end at each candidate.

    The walks are independent, so their counts are multinomial. Working out where one walk ends and
    drawing the counts at once gives just what taking each step would.
    """
    ends = walk_ends(search)
    if not ends.any():
        return np.ones(len(ends))
    counts = generator.multinomial(WALKS, np.r_[ends, max(1 - ends.sum(), 0)] / max(ends.sum(), 1))
    return counts[:-1] + 1e-9


def walk_ends(search: Search) -> Floats:
    """The chance that one walk ends at each candidate."""
    evidence = search.evidence
    arcs = Adjacency(evidence.incoming.indptr, evidence.incoming.indices)
    tails, heads = arcs.tails, arcs.indices
    inside = search.is_candidate.copy()
    inside[tails[inside[heads]]] = True
    starts = search.dated_hits[inside[search.dated_hits]]
    if len(starts) == 0:
        return np.zeros(len(search.candidates))

    inside = search.is_candidate.copy()
    inside[starts] = True
    number = np.cumsum(inside) - 1
    size, kept = int(number[-1]) + 1, inside[tails] & inside[heads]
    tails, heads = number[tails[kept]], number[heads[kept]]
    degrees = np.bincount(tails, minlength=size)

    lags = evidence.windows.closes[search.dated_hits] - evidence.windows.closes[starts[0]]
    step = max(np.gcd.reduce(lags), lags.max() / _MOST_STEPS, 1)
    lags = np.rint((evidence.windows.closes[starts] - evidence.windows.closes[starts[0]]) / step)
    chances = np.zeros(size)
    for steps_left in range(int(lags.max()) + LONGEST_HEAD_START, -1, -1):
        moved = np.bincount(heads, (chances / np.maximum(degrees, 1))[tails], size)
        chances = moved + chances * (degrees == 0)
        setting_out = (lags <= steps_left) & (steps_left <= lags + LONGEST_HEAD_START)
        chances[number[starts[setting_out]]] += 1 / (len(starts) * (LONGEST_HEAD_START + 1))
    return chances[number[search.candidates]]


def neighbour_layers(search: Search, best: int) -> list[Ints]:
    """The paper's search region: the best estimate, then the candidates at each further hop."""
    links = search.evidence.facts.network.links
    passable = search.is_candidate | search.evidence.facts.hit
    hops = breadth_first(*links, passable, np.array([best], np.int32)).hops[search.candidates]
    return [search.candidates[hops == hop] for hop in range(min(LAYERS, hops.max()) + 1)]
