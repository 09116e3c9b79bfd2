"""Cutting the evidence down to a scene: the early hits, their surroundings, and whole steps."""

from dataclasses import dataclass

import numpy as np

from prefloc.arrays import Flags, Ints, Longs
from prefloc.localization.ranking._scene import FREE, HIT, WALL, Scene
from prefloc.localization.ranking._walks import breadth_first
from prefloc.localization.ranking.search import Search
from prefloc.localization.ticks import ALWAYS
from prefloc.network.graph import Adjacency, simple_adjacency

_MOST_HITS = 150
_MOST_STEPS = 64
_MOST_ARC_STEPS = 4_000_000


@dataclass(frozen=True)
class Stage:
    scene: Scene
    n_hits: int
    number: Ints
    """Each network node's number in the scene, or -1."""

    def subdivided(self, parts: int) -> Scene:
        """The same evidence with shorter steps, for a spread faster than the records' own."""
        scene = self.scene
        return scene._replace(
            opens=scene.opens * np.int32(parts),
            closes=(scene.closes + np.int32(1)) * np.int32(parts) - np.int32(1),
            first_close=(scene.first_close + 1) * parts - 1,
            end=scene.end * parts,
        )


def set_stage(search: Search) -> Stage:
    evidence, hits = search.evidence, search.dated_hits
    opens, closes, first_close, end = _in_steps(search)
    role = np.where((evidence.windows.opens > ALWAYS) & ~search.is_candidate, WALL, FREE)
    hits = hits[opens[hits] < end]
    hits = hits[np.argsort(opens[hits], kind="stable")]
    role[hits] = HIT

    sending = _surroundings(search, role, hits, _MOST_ARC_STEPS // (end + 2))
    outgoing = Adjacency(evidence.outgoing.indptr, evidence.outgoing.indices)
    tails, heads = outgoing.tails, outgoing.indices
    kept = sending[tails] & (sending | (role == WALL))[heads]
    tails, heads = tails[kept], heads[kept]
    sending[heads] = True
    nodes = np.r_[hits, np.flatnonzero(sending & (role != HIT))]
    number = np.full(len(role), -1, np.int32)
    number[nodes] = np.arange(len(nodes))

    arcs = simple_adjacency(len(nodes), number[tails], number[heads])
    keys = _keys(arcs.tails, arcs.indices)
    scene = Scene(
        *arcs,
        reverse=_positions(keys, _keys(arcs.indices, arcs.tails)),
        allowed=_allowed(search, nodes, number, keys, arcs.indices),
        role=role[nodes].astype(np.int32),
        opens=opens[nodes],
        closes=closes[nodes],
        missable=evidence.windows.missable[nodes],
        first_close=first_close,
        end=end,
    )
    return Stage(scene, len(hits), number)


def _in_steps(search: Search) -> tuple[Ints, Ints, int, int]:
    """Windows, the first close and the end, in steps taken from the times and not their unit."""
    evidence, hits = search.evidence, search.dated_hits
    opens, closes = evidence.windows.opens, evidence.windows.closes
    first = int(closes[hits[0]])
    delay = evidence.grid.at_least(evidence.assumptions.delay)
    lags = closes[hits] - first
    step = int(np.gcd.reduce(np.r_[lags, delay, evidence.min_step, evidence.as_of - first])) or 2

    # Later hits say little more, and past as_of - delay the silent ones say nothing.
    horizon = evidence.as_of - delay - first
    latest = int(lags[min(_MOST_HITS, len(hits)) - 1])
    horizon = min(horizon, latest if len(hits) >= _MOST_HITS else 2 * latest + 16 * step)
    horizon, before = max(horizon, 0), first - int(opens[hits].min())
    step *= max(-(-(horizon + before) // (step * _MOST_STEPS)), 1)
    lead = before // step
    end = lead + -(-horizon // step) + 1

    def steps(ticks: Longs) -> Ints:
        return np.clip(lead - (first - ticks) // step, 0, 4 * _MOST_STEPS).astype(np.int32)

    return steps(opens), steps(closes), lead, end


def _surroundings(search: Search, role: Longs, hits: Ints, most_arcs: int) -> Flags:
    """The hits and the free nodes nearest to them, in whole layers."""
    links, outgoing = search.evidence.facts.network.links, search.evidence.outgoing
    hops = breadth_first(*links, role == FREE, hits).hops
    # A link that only a report shows is not among the network's.
    hops = np.where((hops < 0) & (role == FREE), search.approach.hops, hops)
    reached = hops >= 0
    arcs = np.cumsum(np.bincount(hops[reached], np.diff(outgoing.indptr)[reached]))
    return np.asarray(reached & (hops < max(int(np.searchsorted(arcs, most_arcs)), 1)))


def _allowed(search: Search, nodes: Longs, number: Ints, keys: Longs, heads: Ints) -> Flags:
    facts = search.evidence.facts
    allowed = ~facts.names_infector[nodes][heads]
    named = _positions(keys, _keys(number[facts.infectors.indices], number[facts.infectors.tails]))
    allowed[named[named >= 0]] = True
    return np.asarray(allowed)


def _keys(tails: Ints, heads: Ints) -> Longs:
    return tails.astype(np.int64) << 32 | heads


def _positions(sorted_keys: Longs, wanted: Longs) -> Ints:
    """Where each wanted key is, or -1."""
    places = np.searchsorted(sorted_keys, wanted)
    return np.where(np.r_[sorted_keys, -2][places] == wanted, places, -1).astype(np.int32)
