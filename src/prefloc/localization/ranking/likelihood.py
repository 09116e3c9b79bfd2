"""The default ranker: each candidate's likelihood, averaged over start times and speeds."""

import math

import numpy as np

from prefloc.arrays import Floats, Longs
from prefloc.localization.ranking._trees import source_odds
from prefloc.localization.ranking._walks import refine_colours
from prefloc.localization.ranking.nearness import nearness
from prefloc.localization.ranking.pace import Fit, plausible_paces
from prefloc.localization.ranking.search import Search
from prefloc.localization.ranking.staging import Stage, set_stage
from prefloc.network.graph import Adjacency

_MOST_FITS = 4
_MOST_ARC_STEPS = 40_000_000
_FEWEST_ARCS = 100
_MOST_ARCS = 2_000
_CROWDING = 0.1
_DOUBT = 0.01
"""The part of the probability that follows plain nearness, in case the model is wrong."""


def likelihoods(search: Search, generator: np.random.Generator) -> Floats:
    rough = nearness(search)
    if len(search.dated_hits) == 0:
        return rough
    stage = set_stage(search)
    fits = plausible_paces(stage, search.evidence.missed > 0)
    fits = [fit for fit in fits[:_MOST_FITS] if fit.log_weight > fits[0].log_weight - 3]
    staged = np.flatnonzero(stage.number[search.candidates] >= 0)

    # When work runs short: first fewer paces, then smaller trees, then fewer candidates.
    affordable = _MOST_ARC_STEPS // (_lead(fits[0]) + fits[0].scene.end)
    fits = fits[: max(affordable // (4 * _FEWEST_ARCS * len(staged) + 1), 1)]
    most_arcs = min(max(affordable // (len(fits) * len(staged) + 1), _FEWEST_ARCS), _MOST_ARCS)
    if len(staged) > affordable // most_arcs:
        staged = staged[np.argsort(-rough[staged], kind="stable")[: affordable // most_arcs]]

    sources = stage.number[search.candidates[staged]]
    scores = np.full(len(staged), -np.inf)
    for fit in fits:
        odds, reaches = source_odds(fit.scene, fit.onward, fit.pace, sources, _lead(fit), most_arcs)
        scores = np.logaddexp(scores, odds + fit.log_weight - math.log(fit.parts))
    if not reaches.any():
        return rough

    scored, weights = staged[reaches], rough.copy()
    weights[scored] = np.exp(_confidence(fits[0]) * (scores[reaches] - scores.max()))
    weights[scored] *= rough[scored].sum() / weights[scored].sum()
    return _levelled(search, stage, (1 - _DOUBT) * weights + _DOUBT * rough)


def _lead(fit: Fit) -> int:
    """How many steps before the first hit an outbreak may have begun."""
    return min(math.ceil(6 / fit.pace.rate) + 4, 64)


def _confidence(fit: Fit) -> float:
    """Hits whose order is unknown are treated as independent, which overstates a crowd of them."""
    scene = fit.scene
    may_be_first = np.sum(scene.opens[: len(fit.onward.hazards)] <= scene.first_close)
    return float(may_be_first**-_CROWDING) if scene.first_close else 1.0


def _levelled(search: Search, stage: Stage, weights: Floats) -> Floats:
    """Average over candidates that look alike, for a tree breaks ties by the nodes' numbers."""
    scene, number = stage.scene, stage.number
    hops: Longs = np.zeros(len(scene.role), np.int64)
    hops[number[number >= 0]] = search.approach.hops[number >= 0] + 1
    colours = np.zeros(len(hops), np.uint64)
    for trait in (scene.role, scene.opens, scene.closes, scene.missable, hops):
        colours = colours * np.uint64(1_000_003) + trait.astype(np.uint64)
    tails = Adjacency(scene.indptr, scene.heads).tails
    colours = refine_colours(tails, scene.heads, scene.allowed, colours << np.uint64(3), 6)

    staged = np.flatnonzero(number[search.candidates] >= 0)
    kind = np.unique(colours[number[search.candidates[staged]]], return_inverse=True)[1]
    weights[staged] = (np.bincount(kind, weights[staged]) / np.bincount(kind))[kind]
    return weights
