"""A rough ranking from distances alone, for candidates that the likelihood cannot afford."""

import numpy as np

from prefloc.arrays import Floats
from prefloc.localization.ranking._walks import Walk, walls_passed
from prefloc.localization.ranking.search import Search

_LANDMARKS = 12
_COST_OF_A_WALL = 0.35


def nearness(search: Search) -> Floats:
    """Favours few hops to the first hit, few late observers on the way, and hits due in turn."""
    if search.first_hit is None:
        return np.full(len(search.candidates), 1 / len(search.candidates))
    evidence, walk = search.evidence, search.approach
    wall = evidence.windows.opens > evidence.windows.closes[search.first_hit]
    walls = walls_passed(evidence.outgoing.indptr, evidence.outgoing.indices, walk, wall)
    walls[walk.hops < 0] = walls.max()
    score = -1.5 * np.log1p(_hops(search, walk)) - _COST_OF_A_WALL * walls[search.candidates]
    score += _agreement(search)
    weights = np.exp(np.maximum(score - score.max(), -200))
    return np.asarray(weights / weights.sum())


def _agreement(search: Search) -> Floats | float:
    """The log-likelihood of a straight line through the early hits' distances and times."""
    closes, hits = search.evidence.windows.closes, search.dated_hits
    if len(hits) > _LANDMARKS:
        # Hits of one moment are all taken or all left, so that symmetric nodes stay level.
        hits = hits[closes[hits] < closes[hits[_LANDMARKS]]]
    if len(hits) < 3 or np.ptp(closes[hits]) == 0:
        return 0.0
    times = (closes[hits] - closes[hits[0]]) / np.ptp(closes[hits])
    times -= times.mean()
    hops = np.array([_hops(search, search.walk_back(hit)) for hit in hits[:, None]])
    hops -= hops.mean(axis=0)
    spread = np.sqrt(((hops**2).sum(axis=0) + 1) * (times @ times))
    correlation = np.maximum((times[:, None] * hops).sum(axis=0) / spread, 0)
    return np.asarray(-(len(hits) - 2) / 2 * np.log(1.02 - correlation**2))


def _hops(search: Search, walk: Walk) -> Floats:
    hops = walk.hops[search.candidates]
    return np.where(hops < 0, walk.hops.max() + 1.0, hops)
