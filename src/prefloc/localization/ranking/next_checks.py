"""Whom to check next."""

import numpy as np

from prefloc.arrays import Floats, Ints
from prefloc.localization.ranking._walks import subtree_sums
from prefloc.localization.ranking.search import Search

_SUGGESTIONS = 5


def best_checks(search: Search, probabilities: Floats) -> Ints:
    """The nodes whose time and infector leave the fewest candidates, as an expected logarithm.

    On the tree of shortest paths to the first hit, a checked node is the source, or points into
    one of its subtrees, or points away from them all.
    """
    facts, walk = search.evidence.facts, search.approach
    chance = np.zeros(len(walk.hops))
    chance[search.candidates] = probabilities
    mass = subtree_sums(walk, chance)
    count = subtree_sums(walk, search.is_candidate.astype(np.float64))

    children = walk.order[walk.hops[walk.order] > 0]
    if_behind = mass[children] * np.log2(np.maximum(count[children], 1))
    left = (1 - mass) * np.log2(np.maximum(len(search.candidates) - count, 1))
    left += np.bincount(walk.parents[children], if_behind, len(chance))

    traced = (facts.infectors.degrees + facts.external == 1) & ~np.isnan(facts.hit_by)
    useful = np.flatnonzero((count > 0) & ~traced)
    useful = useful[left[useful] < np.log2(len(search.candidates)) - 1e-12]
    best = np.lexsort((-chance[useful], left[useful].round(9)))[:_SUGGESTIONS]
    return np.asarray(useful[best], np.int32)
